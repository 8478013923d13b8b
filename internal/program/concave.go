package program

import (
	"slices"

	"github.com/smcgraph/smcgraph/framework/kernel"
	"github.com/smcgraph/smcgraph/internal/model"
	"github.com/smcgraph/smcgraph/internal/vec"
)

const trialCount = 32

// trials are configurations at which a normal draw is tried before any run.
type trials struct {
	model             *model.Model
	points            *model.Points
	coefficients      kernel.Terms
	linear, quadratic [trialCount]float64
}

func newTrials(m *model.Model) *trials {
	return &trials{model: m, points: model.NewPoints(trialCount, m.MostArity, m.MostWords)}
}

// flatten reports whether the log of a draw's product fails to be concave in some trial.
// Data can make a square term vanish, as a missing reading does, and so can a finite variable.
// NaN or a panic shows nothing, since a run may never come to those values.
func (t *trials) flatten(d *Draw) bool {
	defer func() { _ = recover() }()
	t.coefficients.Linear[0].Reset(t.linear[:])
	t.coefficients.Quadratic.Reset(t.quadratic[:])
	for _, factor := range d.Product {
		for position, v := range factor.Scope {
			t.set(position, v)
		}
		factor.CoefficientsIn(d.Variable)(t.points.Bind(factor, trialCount), int(factor.Index), &t.coefficients)
	}
	return slices.ContainsFunc(t.coefficients.Quadratic.Values(), func(square float64) bool { return square >= 0 })
}

// set gives a finite variable values from its domain, and any other its zero value.
func (t *trials) set(position int, v int32) {
	for word := range t.model.MostWords {
		clear(t.points.At(position, word, trialCount))
	}
	values := t.model.Values(v)
	if len(values) == 0 {
		return
	}
	x := t.points.At(position, 0, trialCount)
	key := vec.Key{}.Child(t.model.Variable(v).Word)
	for i := range x {
		x[i] = values[int(key.Child(i).Float64()*float64(len(values)))]
	}
	x[0] = values[0] // which often means "none"
}
