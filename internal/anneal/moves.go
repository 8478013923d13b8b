package anneal

import (
	"github.com/smcgraph/smcgraph/framework/kernel"
	"github.com/smcgraph/smcgraph/internal/model"
	"github.com/smcgraph/smcgraph/internal/vec"
)

// A move updates one variable of a family, and leaves the present target invariant.
// It is a Gibbs move if the variable's conditional distribution is of that family.
type move interface {
	// covers says which terms the move's own draw takes care of: those that have coefficients, or one factor.
	covers(v *variable) (adapts bool, drawnFrom *model.Term)

	// make is called once the variable's links have been sorted.
	make(m *mover, v int32) error
}

var moves = [...]move{
	0:               ownMove{},
	kernel.Normal:   normalMove{},
	kernel.VonMises: angleMove{},
	kernel.Finite:   finiteMove{},
}

// A proposer replaces a variable's old values by proposed ones, for a Metropolis move. A stride below 1
// asks for a short step. It returns a density that the rest must be divided by, if there is one.
type proposer interface {
	propose(m *mover, v int32, old []float64, stride float64) (divisor *model.Term, err error)
}

// metropolis proposes a value, and accepts it by the terms that the proposal leaves out.
func (m *mover) metropolis(v int32, p proposer) error {
	m.flush()
	w := m.worker
	n, words := w.Len(), m.model.Variables[v].Words
	old, proposed := m.saved[:words*n], m.saved[words*n:]
	for word := range words {
		copy(old[word*n:], w.Floats(v, word))
	}
	// The target may be much narrower than the proposal, or far in its tail, so some steps are short.
	strides := [...]float64{1, 0.5, 0.2, 0.05}
	stride := strides[int(w.Stream().Float64()*float64(len(strides)))]
	divisor, err := p.propose(m, v, old, stride)
	if err != nil {
		return err
	}
	before, after := m.vector(beforeVector), m.vector(afterVector)
	if err := m.logRatio(after, divisor); err != nil {
		return err
	}
	for word := range words {
		copy(proposed[word*n:], w.Floats(v, word))
		copy(w.Floats(v, word), old[word*n:])
	}
	if err := m.logRatio(before, divisor); err != nil {
		return err
	}
	bar := m.uniforms()
	vec.Log(bar, bar)
	vec.AddScaled(bar, 1, before, bar)
	for word := range words {
		x := w.Floats(v, word)
		vec.SelectLess(x, bar, after, proposed[word*n:], x)
	}
	return nil
}

// logRatio sets log to the target over the proposal's density, up to a constant.
func (m *mover) logRatio(log []float64, divisor *model.Term) error {
	if err := m.logRest(log); err != nil {
		return err
	}
	if divisor != nil {
		vec.AddScaled(log, -1, m.worker.ValueOf(divisor), log)
	}
	return nil
}

// coefficientsOf returns those of the adapted terms of one phase, and their power. It returns nil if there are none.
func (m *mover) coefficientsOf(p phase) (coefficients *kernel.Terms, power float64) {
	if len(m.adapted[p]) == 0 {
		return nil, 0
	}
	c := &m.part
	c.Const.Reset(m.vector(partVectors))
	c.Linear[0].Reset(m.vector(partVectors + 1))
	c.Linear[1].Reset(m.vector(partVectors + 2))
	c.Quadratic.Reset(m.vector(partVectors + 3))
	for _, l := range m.adapted[p] {
		l.coefficients(m.worker.Bind(l.term), int(l.term.Index), c)
	}
	return c, p.power(m.run.b)
}

func addTimes(sum *kernel.Total, a float64, x *kernel.Total) {
	if shared, ok := x.Shared(); ok {
		sum.Add(a * shared)
	} else {
		sum.AddScaled(a, x.Values())
	}
}
