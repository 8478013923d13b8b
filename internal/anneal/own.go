package anneal

import (
	"math"

	"github.com/smcgraph/smcgraph/internal/model"
	"github.com/smcgraph/smcgraph/internal/vec"
)

// ownMove is for a variable of no family. It proposes by the distribution that the program draws it from.
type ownMove struct{}

func (ownMove) covers(v *variable) (adapts bool, drawnFrom *model.Term) {
	if v.from.Kind == model.Factor {
		return false, v.from
	}
	return false, nil
}

func (o ownMove) make(m *mover, v int32) error { return m.metropolis(v, o) }

func (o ownMove) propose(m *mover, v int32, old []float64, stride float64) (divisor *model.Term, err error) {
	from := m.run.tempered.variables[v].from
	onRealLine, err := m.worker.Redraw(from)
	switch {
	case err != nil:
		return nil, err
	case onRealLine && stride < 1:
		return nil, o.walk(m, from, old, stride)
	case from.Kind == model.Proposal:
		return from, nil
	}
	return nil, nil // a factor that is drawn from is not in the rest
}

// walk replaces a draw by a step from the old value. The step is a multiple of the
// difference between two draws, so it is symmetric, and has the proposal's scale.
func (ownMove) walk(m *mover, from *model.Term, old []float64, stride float64) error {
	x, difference := m.worker.Floats(from.Last(), 0), m.vector(linearVector)
	copy(difference, x)
	if _, err := m.worker.Redraw(from); err != nil {
		return err
	}
	vec.AddScaled(difference, -1, x, difference)
	vec.AddScaled(x, stride, difference, old)
	// No other method is shown a value that the proposal could not have drawn.
	vec.SelectLess(x, m.filled(spareVector, math.Inf(-1)), m.worker.ValueOf(from), x, old)
	if from.Kind == model.Factor {
		m.addToRest(from, 1)
	}
	return nil
}
