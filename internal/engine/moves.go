package engine

import (
	"fmt"
	"math"

	"github.com/smcgraph/smcgraph/framework/kernel"
	"github.com/smcgraph/smcgraph/internal/vec"
)

// checkMovable reports a model whose variables cannot be moved one at a time.
func (m *Model) checkMovable() error {
	if len(m.Spec.Tallies) > 0 {
		return fmt.Errorf("%s.%s is a tally, which Markov moves cannot keep up to date: use plain SMC", m.Spec.Name, m.Spec.Tallies[0].Name)
	}
	return nil
}

// update moves one variable, and leaves the present target invariant. It is a
// Gibbs move if the variable's conditional distribution is of its family.
func (m *mover) update(v int32) error {
	s := &m.run.tempered.sites[v]
	if m.sortLinks(s); s.family == kernel.VonMises && len(m.rest) == 0 {
		m.enqueue(v, s.colour)
		return nil
	}
	switch m.flush(); {
	case s.family == kernel.Finite:
		return m.gibbsFinite(v)
	case s.family == 0 || len(m.rest) > 0:
		return m.metropolis(v, s)
	}
	if i := m.drawReal(v, 1); i >= 0 && !m.onFloor(i) {
		return fmt.Errorf("cannot move %s: the product of its factors is not a normal distribution, since its log is not concave or not finite", m.name(v))
	}
	return nil
}

// metropolis proposes a value, and accepts it by the terms that the proposal leaves out.
func (m *mover) metropolis(v int32, s *site) error {
	before, after, n, words := m.vector(beforeVector), m.vector(afterVector), m.Len(), m.variables[v].words
	old, proposed := m.saved[:words*n], m.saved[words*n:]
	for word := range words {
		copy(old[word*n:], m.floats(v, word))
	}
	divisor, err := m.propose(v, s, old)
	if err == nil {
		err = m.logRatio(after, divisor)
	}
	if err != nil {
		return err
	}
	for word := range words {
		copy(proposed[word*n:], m.floats(v, word))
		copy(m.floats(v, word), old[word*n:])
	}
	if err := m.logRatio(before, divisor); err != nil {
		return err
	}
	bar := m.uniforms()
	vec.Log(bar, bar)
	vec.AddScaled(bar, 1, before, bar)
	for word := range words {
		x := m.floats(v, word)
		vec.SelectLess(x, bar, after, proposed[word*n:], x)
	}
	return nil
}

// propose draws from the adapted terms, or else by the variable's own proposal.
// It returns a density that the rest must be divided by, if there is one.
func (m *mover) propose(v int32, s *site, old []float64) (divisor *term, err error) {
	// The target may be much narrower than the proposal, or far in its tail, so some steps are short.
	strides := [...]float64{1, 0.5, 0.2, 0.05}
	stride := strides[int(m.stream.Float64()*float64(len(strides)))]
	switch s.family {
	case kernel.VonMises:
		m.angleCoefficients(m.floats(v, 0), m.floats(v, 1))
		m.stream.VonMises(m.floats(v, 0), m.floats(v, 1), m.scratch)
		return nil, nil
	case kernel.Normal:
		m.drawReal(v, stride)
		return nil, nil
	}
	m.args.DrewReal = false
	if err := m.redraw(s.from); err != nil {
		return nil, err
	}
	if m.args.DrewReal && stride < 1 {
		return nil, m.walk(v, s.from, old, stride)
	}
	if s.from.kind == proposalKind {
		return s.from, nil
	}
	return nil, nil // a factor that is drawn from is not in the rest
}

func (m *mover) redraw(t *term) error {
	if t.Draw(m.bind(t), int(t.index)) {
		return nil
	}
	for i, log := range m.valueOf(t) {
		if math.IsNaN(log) && m.alive(i) {
			return m.badValue(t, m.args, i, "has invalid parameters")
		}
	}
	return nil
}

// walk replaces a draw by a step from the old value. The step is a multiple of the
// difference between two draws, so it is symmetric, and has the proposal's scale.
func (m *mover) walk(v int32, from *term, old []float64, stride float64) error {
	x, step := m.floats(v, 0), m.vector(linearVector)
	copy(step, x)
	if err := m.redraw(from); err != nil {
		return err
	}
	vec.AddScaled(step, -1, x, step)
	vec.AddScaled(x, stride, step, old)
	// No other method is shown a value that the proposal could not have drawn.
	vec.SelectLess(x, m.filled(spareVector, math.Inf(-1)), m.valueOf(from), x, old)
	if from.kind == factorKind {
		m.rest, m.powers = append(m.rest, from), append(m.powers, 1)
	}
	return nil
}

// logRatio sets log to the target over the proposal's density, up to a constant.
func (m *mover) logRatio(log []float64, divisor *term) error {
	err := m.logRest(log)
	if divisor != nil {
		vec.AddScaled(log, -1, m.valueOf(divisor), log)
	}
	return err
}

func (m *mover) uniforms() []float64 {
	m.stream.Uniform(m.vectors[randomVector][:vec.Whole(m.Len())])
	return m.vector(randomVector)
}

// addCoefficients adds those of the adapted terms, each times its power, to m.sum.
func (m *mover) addCoefficients(family kernel.Family) {
	t := &m.terms
	for p, links := range m.adapted {
		if len(links) == 0 {
			continue
		}
		t.Const.Reset(m.buffer(constantBuffer))
		t.Linear[0].Reset(m.buffer(spareBuffer))
		t.Linear[1].Reset(m.buffer(spareBuffer + 1))
		t.Quadratic.Reset(m.buffer(shapeBuffer))
		for _, l := range links {
			l.coefficients(m.bind(l.term), int(l.index), t)
		}
		power := m.power(phase(p))
		if addTimes(&m.sum.Linear[0], power, &t.Linear[0]); family == kernel.VonMises {
			addTimes(&m.sum.Linear[1], power, &t.Linear[1])
		} else {
			addTimes(&m.sum.Quadratic, power, &t.Quadratic)
		}
	}
}

func addTimes(sum *kernel.Total, a float64, x *kernel.Total) {
	if shared, ok := x.Shared(); ok {
		sum.Add(a * shared)
	} else {
		sum.AddScaled(a, x.Values())
	}
}

// angleCoefficients sets x and y to those of the cosine and sine in the adapted terms.
func (m *mover) angleCoefficients(x, y []float64) {
	m.sum.Linear[0].Reset(x)
	m.sum.Linear[1].Reset(y)
	m.addCoefficients(kernel.VonMises)
	m.sum.Linear[0].Values()
	m.sum.Linear[1].Values()
}

// drawReal takes x to μ + √(1 − stride²)·(x − μ) + stride·σ·z, which is reversible for
// the product N(μ, σ²) of the adapted terms. A stride of 1 is a draw from that.
// Where there is no such product x stays, and the first such particle is returned, or else −1.
func (m *mover) drawReal(v int32, stride float64) (stuck int) {
	m.sum.Linear[0].Reset(m.vector(linearVector))
	m.sum.Quadratic.Reset(m.vector(quadraticVector))
	m.addCoefficients(kernel.Normal)
	x, y, z := m.floats(v, 0), m.sum.Linear[0].Values(), m.vector(randomVector)
	m.stream.Normal(z[:vec.Whole(len(z))])
	keep := math.Sqrt(1 - stride*stride)
	if quadratic, ok := m.sum.Quadratic.Shared(); ok {
		variance := -0.5 / quadratic
		vec.Affine(y, (1-keep)*variance, y, 0)
		vec.AddScaled(y, stride*math.Sqrt(variance), z, y)
	} else {
		variance := m.sum.Quadratic.Values()
		vec.Div(variance, m.filled(spareVector, -0.5), variance)
		vec.Product(y, 1-keep, y, variance)
		vec.Sqrt(variance, variance)
		vec.AddProduct(y, stride, variance, z, y)
	}
	if keep > 0 {
		vec.AddScaled(y, keep, x, y)
	}
	stuck = -1
	if sum, _ := vec.Sums(y); !finiteNumber(sum) {
		for i := len(y) - 1; i >= 0; i-- {
			if finiteNumber(y[i]) {
				continue
			}
			if y[i] = x[i]; m.alive(i) {
				stuck = i
			}
		}
	}
	copy(x, y)
	return stuck
}

// gibbsFinite evaluates the target at each value of the variable, and draws from that.
func (m *mover) gibbsFinite(v int32) error {
	x, values, n := m.floats(v, 0), m.values(v), m.Len()
	plane := func(k int) []float64 { return m.finite.planes[k*n:][:n] }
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
		if vec.Exp(plane(k), plane(k), 0); k > 0 {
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
