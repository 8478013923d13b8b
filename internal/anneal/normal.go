package anneal

import (
	"fmt"
	"math"

	"github.com/smcgraph/smcgraph/internal/model"
	"github.com/smcgraph/smcgraph/internal/vec"
)

// normalMove is for a real variable, some of whose terms have quadratic logarithms.
type normalMove struct{}

func (normalMove) covers(*variable) (adapts bool, drawnFrom *model.Term) { return true, nil }

func (n normalMove) make(m *mover, v int32) error {
	if len(m.rest) > 0 {
		return m.metropolis(v, n)
	}
	m.flush()
	if i, stuck := n.step(m, v, 1); stuck && !m.onFloor(i) {
		return fmt.Errorf("cannot move %s: the product of its factors is not a normal distribution, "+
			"since its log is not concave or not finite", m.model.Name(v))
	}
	return nil
}

func (n normalMove) propose(m *mover, v int32, _ []float64, stride float64) (divisor *model.Term, err error) {
	n.step(m, v, stride)
	return nil, nil
}

// step takes x to μ + √(1 − stride²)·(x − μ) + stride·σ·z, which is reversible for
// the product N(μ, σ²) of the adapted terms. A stride of 1 is a draw from that.
// Where there is no such product x stays, and the first such particle that has weight is returned.
func (normalMove) step(m *mover, v int32, stride float64) (particle int, stuck bool) {
	linear, quadratic := &m.sum.Linear[0], &m.sum.Quadratic
	linear.Reset(m.vector(linearVector))
	quadratic.Reset(m.vector(quadraticVector))
	for p := range spent {
		if c, power := m.coefficientsOf(p); c != nil {
			addTimes(linear, power, &c.Linear[0])
			addTimes(quadratic, power, &c.Quadratic)
		}
	}
	x, y, z := m.worker.Floats(v, 0), linear.Values(), m.vector(randomVector)
	m.worker.Stream().Normal(z[:vec.Whole(len(z))])
	keep := math.Sqrt(1 - stride*stride)
	if shared, ok := quadratic.Shared(); ok {
		variance := -0.5 / shared
		vec.Affine(y, (1-keep)*variance, y, 0)
		vec.AddScaled(y, stride*math.Sqrt(variance), z, y)
	} else {
		spread := quadratic.Values()
		vec.Div(spread, m.filled(spareVector, -0.5), spread) // the variance, for now
		vec.Product(y, 1-keep, y, spread)
		vec.Sqrt(spread, spread)
		vec.AddProduct(y, stride, spread, z, y)
	}
	if keep > 0 {
		vec.AddScaled(y, keep, x, y)
	}
	if sum, _ := vec.Sums(y); model.IsFinite(sum) {
		copy(x, y)
		return 0, false
	}
	for i, value := range y {
		if model.IsFinite(value) {
			x[i] = value
		} else if !stuck && m.worker.Alive(i) {
			particle, stuck = i, true
		}
	}
	return particle, stuck
}
