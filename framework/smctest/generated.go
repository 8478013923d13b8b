package smctest

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/smcgraph/smcgraph/framework"
	"github.com/smcgraph/smcgraph/framework/kernel"
	"github.com/smcgraph/smcgraph/internal/probe"
)

// Generated checks the code that smcgen wrote against the model's methods, to a
// relative 1e-9. It covers every scope of every field, at values that the model
// visits and at perturbed ones. Vector code for draws is checked as by [Proposals].
//
// Of the settings it uses Order, Seed, Memory and Particles.
func Generated[X any](t testing.TB, model framework.Model[X], settings ...framework.Settings) {
	t.Helper()
	report(t, "Generated", func() ([]string, error) {
		s, err := newSubject(model, settings...)
		if err != nil {
			return nil, err
		}
		visits, err := s.visit()
		if err != nil {
			return nil, err
		}
		s.probe.Block.Literal = true
		c := &comparison{subject: s, probe: s.probe, visits: visits, pools: s.valuesByState(visits)}
		for state, l := range s.layouts {
			c.shapes = append(c.shapes, l.withAngles(c.pools[state]))
		}
		var faults []error
		for _, terms := range probe.Fields(s.model) {
			faults = append(faults, c.field(terms))
		}
		if err := errors.Join(faults...); err != nil {
			return nil, err
		}
		drawsByMethod := func(terms []probe.Term) bool { return terms[0].Scalar == nil }
		drawn := slices.DeleteFunc(probe.DrawnFrom(s.program), drawsByMethod)
		return s.checkDraws(drawn, visits, 8, "run go generate, and if that changes nothing, ")
	})
}

// A comparison is a call of Generated under way.
type comparison struct {
	subject *subject
	probe   *probe.Probe // the subject's
	visits  [][]float64
	pools   [][]value // of each state
	shapes  []layout  // likewise, with their angles

	term      probe.Term   // that is being compared
	args      []probe.Slot // of the term
	perturbed bool         // whether the probe holds other values than those visited
}

// field returns the first fault of a field.
func (c *comparison) field(terms []probe.Term) error {
	if f := terms[0]; f.Scalar == nil && f.Terms == nil && f.Urn == nil {
		return nil
	}
	for _, term := range terms {
		c.term = term
		c.args = c.args[:0]
		for position := range c.term.Arity() {
			c.args = append(c.args, c.term.Arg(position))
		}
		for _, perturb := range []func(probe.Slot, value){nil, c.shuffle, c.borrow, c.jitter, c.shift} {
			if err := guard(c.term.String(), func() error { return c.batch(perturb) }); err != nil {
				return err
			}
		}
	}
	return nil
}

// batch compares the term at the visited values, after perturb has changed them unless it is nil.
func (c *comparison) batch(perturb func(probe.Slot, value)) error {
	c.probe.Load(c.term, c.visits)
	c.perturbed = perturb != nil
	if c.perturbed {
		c.change(perturb)
		if !completes(func() { c.probe.Method() }) { // a method need not cope with values that the model never has
			return nil
		}
	}
	var err error
	if c.term.Scalar != nil {
		err = c.compare("the generated code", slices.Clone(c.probe.Value()), nil)
	}
	for position, terms := range c.term.Terms {
		if terms != nil && err == nil {
			err = c.polynomial(position)
		}
	}
	urnErr := c.urn()
	return cmp.Or(err, urnErr)
}

func (c *comparison) method() []float64 { return slices.Clone(c.probe.Method()) }

// change applies f to every argument of every particle.
func (c *comparison) change(f func(probe.Slot, value)) {
	for position, slot := range c.args {
		v := make(value, slot.Words)
		for i := range width {
			c.probe.Get(position, i, v)
			f(slot, v)
			c.probe.Set(position, i, v)
		}
	}
}

// shuffle makes combinations that the model avoids.
func (c *comparison) shuffle(slot probe.Slot, v value) {
	copy(v, slot.Of(pick(c.visits, c.subject.random)))
}

// borrow gives a variable the values of others.
func (c *comparison) borrow(slot probe.Slot, v value) {
	copy(v, pick(c.pools[slot.State], c.subject.random))
}

// jitter scales each float, and keeps its sign.
func (c *comparison) jitter(slot probe.Slot, v value) {
	for _, n := range c.shapes[slot.State] {
		if !n.whole() {
			n.set(v, n.get(v)*math.Exp(c.subject.random.NormFloat64()))
		}
	}
}

// shift moves each number by a few units, unless the state has a domain to keep to.
func (c *comparison) shift(slot probe.Slot, v value) {
	for _, n := range c.shapes[slot.State] {
		x := n.get(v) + 3*c.subject.random.NormFloat64()
		if n.admits(x) && !c.subject.hasDomain(slot) {
			n.set(v, x)
		}
	}
}

// polynomial checks the coefficients in one argument. Those of a normal leave out the
// constant, so they must give the method's difference between two points.
func (c *comparison) polynomial(position int) error {
	slot := c.args[position]
	isAngle := slot.Words == 2
	coefficients := c.probe.Coefficients(position)
	constant := coefficients.Const.Values()
	linear := coefficients.Linear[0].Values()
	sine := coefficients.Linear[1].Values()
	quadratic := coefficients.Quadratic.Values()
	got := make([]float64, width)
	sizes := make([]float64, width)
	x := make(value, slot.Words)
	others := valuesOf(slot, c.visits)
	others = append(others[1:], others[0])
	for i, y := range others {
		c.probe.Get(position, i, x)
		if isAngle {
			got[i] = constant[i] + linear[i]*x[0] + sine[i]*x[1]
			sizes[i] = math.Abs(constant[i]) + math.Hypot(linear[i], sine[i])
		} else {
			got[i] = (x[0] - y[0]) * (linear[i] + quadratic[i]*(x[0]+y[0]))
			sizes[i] = math.Abs((x[0] - y[0]) * linear[i])
		}
	}
	if slot.Words == 1 {
		base, ok := c.methodAt(position, others)
		if !ok {
			return nil
		}
		for i, log := range base {
			got[i] += log
			sizes[i] += math.Abs(log)
			if !(math.Abs(log) < huge) {
				sizes[i] = math.Inf(1)
			}
		}
	}
	return c.compare("its generated polynomial in "+slot.Name, got, sizes)
}

// methodAt evaluates the method with one argument replaced, unless it panics there.
func (c *comparison) methodAt(position int, values []value) (logs []float64, ok bool) {
	restore := c.save()
	defer restore()
	for i, v := range values {
		c.probe.Set(position, i, v)
	}
	ok = completes(func() { logs = c.method() })
	return logs, ok
}

// save returns a function that puts the arguments back as they are now.
func (c *comparison) save() (restore func()) {
	var saved []float64
	c.change(func(_ probe.Slot, v value) { saved = append(saved, v...) })
	return func() {
		rest := saved
		c.change(func(_ probe.Slot, v value) { rest = rest[copy(v, rest):] })
	}
}

// urn checks the coefficients of an urn, at every value of its variable.
func (c *comparison) urn() error {
	if c.perturbed {
		return nil
	}
	slopes, offsets := c.probe.Urn()
	got := make([]float64, width)
	v := make(value, 1)
	for first := 0; first < len(slopes); first += width {
		for i := range got {
			k := (first + i) % len(slopes)
			kernel.Values[int]{Data: v}.Set(0, k)
			c.probe.Set(0, i, v)
			got[i] = math.Log(slopes[k]*c.probe.Block.Cells(i).At(k) + offsets[k])
		}
		if err := c.compare("its generated urn", got, slices.Repeat([]float64{1}, width)); err != nil {
			return err
		}
	}
	return nil
}

// huge is where overflow may come a little sooner in one code than in the other.
const huge = 1e290

// compare checks generated values against the method. Sizes, if not nil, are
// those of the parts that they were added up from.
func (c *comparison) compare(what string, got, sizes []float64) error {
	want := c.method()
	typical := typicalSize(want)
	var noise []float64
	for i := range want {
		size := math.Abs(want[i]) + typical
		if sizes != nil {
			size += sizes[i]
		}
		finite := math.Abs(want[i]) < huge
		gap := math.Abs(got[i] - want[i])
		agrees := finite && (gap <= 1e-13+1e-9*size || size > huge)
		bothOverflow := !finite && !(math.Abs(got[i]) < huge)
		undefined := c.perturbed && math.IsNaN(want[i])
		if agrees || bothOverflow || undefined {
			continue
		}
		if noise == nil {
			noise = c.noise(want)
		}
		if !(gap <= 16*noise[i]) {
			return fmt.Errorf("%w: run go generate, and see that the method has no side effects",
				c.probe.Fault(i, fmt.Sprintf("returns %.15g, but %s gives %.15g", want[i], what, got[i])))
		}
	}
	return nil
}

// typicalSize returns the median size of the finite values.
func typicalSize(values []float64) float64 {
	sizes := []float64{0}
	for _, x := range values {
		if math.Abs(x) < huge {
			sizes = append(sizes, math.Abs(x))
		}
	}
	slices.Sort(sizes)
	return sizes[len(sizes)/2]
}

// noise returns how far the method moves when the last digits of its arguments
// do. Where its parts cancel, that is how far regrouping them may move it too.
func (c *comparison) noise(want []float64) []float64 {
	noise := make([]float64, width)
	restore := c.save()
	for step := 1e-15; step < 1e-11; step *= 1.4 {
		c.change(func(slot probe.Slot, v value) {
			for _, n := range c.subject.layouts[slot.State] {
				if n.kind == float && n.bits(v)<<44 != 0 { // a round number may stand for a label
					n.set(v, n.get(v)*(1+step*c.subject.random.NormFloat64()))
				}
			}
		})
		for i, moved := range c.probe.Method() {
			if gap := math.Abs(moved - want[i]); gap > noise[i] {
				noise[i] = gap
			}
		}
		restore()
	}
	return noise
}
