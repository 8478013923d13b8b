package smc

import (
	"github.com/smcgraph/smcgraph/framework/kernel"
	"github.com/smcgraph/smcgraph/internal/program"
)

func (s *Sampler) startTallies() {
	for field := range s.program.Model.Spec.Tallies {
		tally, column := &s.program.Model.Spec.Tallies[field], s.program.TallyColumn(field)
		s.addZeroed(column, program.TallyWords(tally))
		if tally.Counts {
			s.store.Halve(column)
		}
	}
}

// bindTally gives a block the cells of the particles from the given one on.
func (s *Sampler) bindTally(b *kernel.Block, field, from int, adding bool) {
	c := s.store.Column(s.program.TallyColumn(field), 0)
	b.SetTally(&s.program.Model.Spec.Tallies[field], c.Data, c.Stride, from, adding)
}

// refreshTallies refreshes those that the step adds to, which are all that it can read.
func (s *Sampler) refreshTallies() {
	for _, t := range s.step.Tallies {
		s.store.Refresh(s.program.TallyColumn(int(t.Field)))
	}
}
