package smc

import (
	"context"

	"github.com/smcgraph/smcgraph/framework/kernel"
	"github.com/smcgraph/smcgraph/internal/team"
	"github.com/smcgraph/smcgraph/internal/vec"
)

// Weight implements [driver.Population].
func (s *Sampler) Weight(i int) float64 { return s.weights.Share(i) }

// LogWeights returns those of a sampler whose particles fit one particle block.
func (s *Sampler) LogWeights() []float64 { return s.weights.Logs(team.Block{To: s.config.Particles}) }

// Particle implements [driver.Population].
func (s *Sampler) Particle(i int, view kernel.View) {
	for field := range s.sumFields {
		*view.Sums[field] = s.Column(s.program.SumColumn(field), i).Data[0]
	}
	for field, cells := range view.Tallies {
		s.store.Refresh(s.program.TallyColumn(field))
		b := s.workers[0].args
		b.Len = 1
		s.bindTally(b, field, i, false)
		*cells = b.Cells(0).AppendTo((*cells)[:0])
	}
	if s.config.Paths {
		s.Trace(i, s.path)
		s.program.Model.Decode(view, s.path)
	}
}

// Column returns one that has not been dropped, from the given particle on.
func (s *Sampler) Column(column int32, from int) kernel.Column {
	s.store.Refresh(column)
	return s.store.Column(column, from)
}

// Trace writes the variables of particle i into an assignment. Paths must have been kept.
func (s *Sampler) Trace(i int, assignment []float64) {
	if !s.program.Movable {
		s.paths.Trace(i, assignment)
		return
	}
	for v, variable := range s.program.Model.Variables {
		c := s.Column(int32(v), i)
		for word := range variable.Words {
			assignment[variable.Word+word] = c.Data[word*c.Stride]
		}
	}
}

// DrawPath implements [driver.PathDrawer].
func (s *Sampler) DrawPath(assignment []float64) bool {
	if !s.Alive() {
		return false
	}
	s.Trace(s.weights.Pick(s.runKey.Child(pickChild).Float64()), assignment)
	return true
}

// Marginals implements [driver.Marginaliser].
func (s *Sampler) Marginals(ctx context.Context) ([][]float64, error) {
	m := s.program.Model
	numbers := make([]map[uint64]int, len(m.Spec.States)) // in each state's domain, by the word of a value
	for i, state := range m.Spec.States {
		numbers[i] = map[uint64]int{}
		for k, word := range vec.Bits(state.Values) {
			numbers[i][word] = k
		}
	}
	marginals := m.NewMarginals()
	for i := range s.config.Particles {
		if ctx.Err() != nil {
			break
		}
		if weight := s.Weight(i); weight > 0 {
			s.Trace(i, s.path)
			for v, word := range vec.Bits(s.path) {
				marginals[v][numbers[m.Variables[v].State][word]] += weight
			}
		}
	}
	return marginals, context.Cause(ctx)
}

// AddUp works out the model's sums at the end of a run of a movable program,
// since until then any variable may change.
func (s *Sampler) AddUp() error {
	s.Refresh(s.program.Plan.Order)
	s.startSums(len(s.program.Model.Spec.Sums))
	return s.Apply(s.sumTask, false)
}

func (w *Worker) addUp() error {
	for i := range w.model.Sums {
		w.addToSum(&w.model.Sums[i])
	}
	return nil
}
