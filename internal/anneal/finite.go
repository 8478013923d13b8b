package anneal

import (
	"math"

	"github.com/smcgraph/smcgraph/internal/model"
	"github.com/smcgraph/smcgraph/internal/vec"
)

// finiteMove evaluates the target at each value of a variable, and draws from that.
type finiteMove struct{}

func (finiteMove) covers(*variable) (adapts bool, drawnFrom *model.Term) { return false, nil }

func (finiteMove) make(m *mover, v int32) error {
	m.flush()
	x, values, planes := m.worker.Floats(v, 0), m.model.Values(v), m.worker.Planes(v)
	plane := func(k int) []float64 { return planes[k*len(x):][:len(x)] }
	top := m.filled(beforeVector, -math.MaxFloat64)
	for k, value := range values {
		vec.Fill(x, value)
		if err := m.logRest(plane(k)); err != nil {
			return err
		}
		vec.SelectLess(top, top, plane(k), plane(k), top)
	}
	for k := range values { // each plane becomes the weight of the values up to its own
		vec.AddScaled(plane(k), -1, top, plane(k))
		vec.Exp(plane(k), plane(k), 0)
		if k > 0 {
			vec.AddScaled(plane(k), 1, plane(k-1), plane(k))
		}
	}
	points := m.uniforms()
	vec.Product(points, 1, points, plane(len(values)-1))
	vec.Fill(x, values[0])
	for k, value := range values[1:] {
		vec.SelectLess(x, plane(k), points, m.filled(spareVector, value), x)
	}
	return nil
}
