package program

import (
	"slices"

	"github.com/smcgraph/smcgraph/framework/kernel"
	"github.com/smcgraph/smcgraph/internal/particles"
)

// Each variable is the column of its own number. The other columns of a particle follow them.

// SpreadColumn holds the standard deviation of a normal draw that is prepared early.
func (p *Program) SpreadColumn() int32 { return int32(len(p.Model.Variables)) }

// AncestryColumn holds the running total of an [Ancestry].
func (p *Program) AncestryColumn() int32 { return p.SpreadColumn() + 1 }

// SumColumn holds the total of a Sum field.
func (p *Program) SumColumn(field int) int32 { return p.AncestryColumn() + 1 + int32(field) }

// TallyColumn holds the cells of a Tally field.
func (p *Program) TallyColumn(field int) int32 { return p.SumColumn(len(p.Model.Spec.Sums) + field) }

// TallyWords returns the words of a particle's cells.
func TallyWords(t *kernel.Tally) int {
	if t.Counts {
		return (t.Width + 1) / 2
	}
	return t.Width
}

// countColumns finds the most columns of each width that are ever live together.
func (p *Program) countColumns() {
	spec := p.Model.Spec
	widest := 1
	for _, s := range spec.States {
		widest = max(widest, s.Words)
	}
	for _, t := range spec.Tallies {
		widest = max(widest, TallyWords(&t))
	}
	live := make([]int, widest+1) // by width
	live[1] = 2 + len(spec.Sums)  // with the spread and the ancestry
	for _, t := range spec.Tallies {
		live[TallyWords(&t)]++
	}
	most := slices.Clone(live)
	for k := range int32(len(p.Steps)) {
		for _, v := range p.Plan.VariablesOf(k) {
			words := p.Model.Variables[v].Words
			live[words]++
			most[words] = max(most[words], live[words])
		}
		for _, v := range p.Dropped.Of(k) {
			live[p.Model.Variables[v].Words]--
		}
	}
	p.Needs = particles.Needs{Columns: int(p.TallyColumn(len(spec.Tallies))), ByWords: most}
}
