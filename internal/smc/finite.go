package smc

import (
	"fmt"
	"math"

	"github.com/smcgraph/smcgraph/internal/program"
	"github.com/smcgraph/smcgraph/internal/vec"
)

// finite is the family of a variable that has a domain. Its weights come from a lookup, from an urn
// or by enumeration. The variable's column holds their total, or the particle's row of the lookup.
type finite struct{ oneColumn }

// choices holds the weight of each value of a finite variable, for each particle.
type choices struct {
	mixture vec.Mixture
	values  []int     // the number in the domain of each of the mixture's choices
	planes  []float64 // the weights that enumeration found, value by value
	urn     urn
}

// planePadding lets vector code read past the last plane.
const planePadding = 8

func newChoices(domain, planeSize int) choices {
	return choices{
		mixture: vec.Mixture{
			Starts:  make([]int, domain),
			Slopes:  make([]float64, domain),
			Offsets: make([]float64, domain),
		},
		values: make([]int, domain),
		planes: make([]float64, planeSize+planePadding),
		urn:    newUrn(domain),
	}
}

func (c *choices) resize(domain int) {
	c.urn.term = nil
	c.values = c.values[:domain]
	c.mixture.Starts = c.mixture.Starts[:domain]
	c.mixture.Slopes = c.mixture.Slopes[:domain]
	c.mixture.Offsets = c.mixture.Offsets[:domain]
}

func (finite) prepare(w *Worker, d *program.Draw, early bool) error {
	if w.hasLookup(d) {
		w.lookUp(d)
		return nil
	}
	logScales, err := w.weighChoices(d, early)
	if err != nil {
		return err
	}
	total := w.Floats(d.Variable, 0)
	w.choices.mixture.Total(total)
	w.addNormaliser(total, early && logScales == nil)
	if logScales != nil {
		w.gain.AddScaled(1, logScales)
	}
	return nil
}

func (finite) draw(w *Worker, d *program.Draw, early bool) error {
	if w.hasLookup(d) {
		w.drawFromLookup(d)
		return nil
	}
	mixture, total := &w.choices.mixture, w.Floats(d.Variable, 0)
	if early { // the particles may have been resampled, so their weights are worked out again
		if _, err := w.weighChoices(d, early); err != nil {
			return err
		}
		if mixture.Narrow == nil { // otherwise it was an urn of counts both times, and the total holds
			mixture.Total(total)
		}
	}
	points := w.uniforms()
	vec.Product(points, 1-0x1p-52, points, total) // so that none rounds up to its total
	mixture.Choose(points)
	x, numbers, values := total, w.choices.values, w.model.Values(d.Variable)
	for i, choice := range points {
		x[i] = values[numbers[min(int(choice), len(numbers)-1)]] // past the end only at weight zero
	}
	if d.Fullest && w.checksCode() {
		return w.checkUrn(d)
	}
	return nil
}

func (w *Worker) uniforms() []float64 {
	w.stream.Uniform(w.wholeBuffer(spareBuffer))
	return w.buffer(spareBuffer)
}

// weighChoices sets up the mixture of a draw. It returns the logarithms by which
// each particle's weights have been scaled down, or nil if none has been.
func (w *Worker) weighChoices(d *program.Draw, early bool) (logScales []float64, err error) {
	if t := w.sampler.program.UrnOf(d); t != nil && w.useUrn(t) {
		return nil, nil
	}
	return w.enumerate(d, early)
}

// Planes returns room for a number for each particle at each value of a finite variable, value by value.
func (w *Worker) Planes(v int32) []float64 {
	c := &w.choices
	if size := len(w.model.Values(v))*w.Len() + planePadding; len(c.planes) < size { // an urn that has come here
		c.planes = make([]float64, size)
	}
	return c.planes
}

// enumerate evaluates the factors at each value of the variable in turn.
func (w *Worker) enumerate(d *program.Draw, early bool) (logScales []float64, err error) {
	c, n := &w.choices, w.Len()
	x, values, planes := w.Floats(d.Variable, 0), w.model.Values(d.Variable), w.Planes(d.Variable)
	c.resize(len(values))
	c.mixture.Planes = planes
	c.mixture.Narrow = nil
	top := w.buffer(shapeBuffer)
	vec.Fill(top, -math.MaxFloat64)
	for k, value := range values {
		vec.Fill(x, value)
		w.loss.Reset(planes[k*n:][:n])
		w.Add(&w.loss, d.Product...)
		log := w.loss.Values()
		if !early && hasFaults(log) {
			w.excuseBefore(log, w.sampler.step.Gains, d.Variable)
		}
		if err := w.Check(log, d.Product, nil); err != nil {
			return nil, err
		}
		vec.SelectLess(top, top, log, log, top)
		c.values[k] = k
		c.mixture.Starts[k] = k * n
		c.mixture.Slopes[k] = 1
		c.mixture.Offsets[k] = 0
	}
	for k := range values {
		plane := planes[k*n:][:n]
		vec.AddScaled(plane, -1, top, plane)
		vec.Exp(plane, plane, 0)
	}
	return top, nil
}

// excuse has nothing to do, since enumeration has asked the factors at each value.
func (finite) excuse(*Worker, *program.Draw, []float64) {}

func (finite) explain(w *Worker, d *program.Draw, _ int) error {
	return fmt.Errorf("cannot draw %s: %s is negative or not finite at some value",
		w.model.Name(d.Variable), d.Product[0].Label())
}

func oneIf(condition bool) int {
	if condition {
		return 1
	}
	return 0
}
