package smc

import (
	"github.com/smcgraph/smcgraph/framework/kernel"
	"github.com/smcgraph/smcgraph/internal/model"
	"github.com/smcgraph/smcgraph/internal/program"
	"github.com/smcgraph/smcgraph/internal/vec"
)

// An urn is a factor whose weight at the value k is slopes[k]·(cell k of a tally) + offsets[k].
// A draw from it reads the cells where they are stored, with no copy.
type urn struct {
	term            *model.Term // whose coefficients the mixture has, if any
	slopes, offsets []float64
	byClass         []int // scratch for ordering the values
}

// sizeClasses is how many groups the values are sorted into, by their weights.
const sizeClasses = 3

func newUrn(domain int) urn {
	return urn{
		slopes:  make([]float64, domain),
		offsets: make([]float64, domain),
		byClass: make([]int, sizeClasses*domain),
	}
}

// useUrn points the mixture at the tally's cells, and reports whether that gives the weights.
func (w *Worker) useUrn(t *model.Term) bool {
	field, _ := t.TallyRead()
	cells := w.sampler.store.Column(w.sampler.program.TallyColumn(field), 0)
	if w.choices.urn.term != t && !w.fillUrn(t, cells.Stride) {
		return false
	}
	m := &w.choices.mixture
	if w.model.Spec.Tallies[field].Counts {
		m.Narrow = vec.Halves[float32](cells.Data)[w.block.From:]
		return true
	}
	m.Planes = cells.Data[w.block.From:]
	m.Narrow = nil
	for _, start := range m.Starts { // a negative cell could make a weight negative, unnoticed
		if !(vec.Min(m.Planes[start:][:w.Len()]) >= 0) {
			return false
		}
	}
	return true
}

// fillUrn reports whether the urn's coefficients make a mixture. Otherwise
// enumeration gives the weights, or finds what is wrong with them.
func (w *Worker) fillUrn(t *model.Term, stride int) bool {
	c, u := &w.choices, &w.choices.urn
	domain := w.model.State(t.Last()).Domain
	c.resize(domain)
	u.slopes, u.offsets = u.slopes[:domain], u.offsets[:domain]
	t.Urn(w.Bind(t), int(t.Index), u.slopes, u.offsets)
	largest, valid := u.largest()
	if !valid {
		return false
	}
	u.order(c.values, largest)
	m, offsets := &c.mixture, 0.0
	for i, k := range c.values {
		offsets += u.offsets[k]
		m.Starts[i] = k * stride
		m.Slopes[i] = u.slopes[k]
		m.Offsets[i] = offsets
	}
	u.term = t
	return true
}

// largest returns the largest weight at a count of 1, and whether no coefficient is negative or huge.
func (u *urn) largest() (largest float64, valid bool) {
	for k, slope := range u.slopes {
		size := slope + u.offsets[k]
		if !(slope >= 0 && u.offsets[k] >= 0 && size < 1e280) {
			return 0, false
		}
		if size > largest {
			largest = size
		}
	}
	return largest, true
}

// order lists the values with the heavy ones first, since a draw stops once every particle has chosen.
// Where each goes is unpredictable, so they are sorted without a branch.
func (u *urn) order(values []int, largest float64) {
	domain, byClass := len(values), u.byClass
	var counts [sizeClasses]int
	for k, slope := range u.slopes {
		size := slope + u.offsets[k]
		class := oneIf(8*size < largest) + oneIf(256*size < largest)
		byClass[class*domain+counts[class]] = k
		counts[class]++
	}
	for class, count := range counts {
		copy(values, byClass[class*domain:][:count])
		values = values[count:]
	}
}

// checkUrn compares an urn's coefficients with its method, at the values just drawn.
func (w *Worker) checkUrn(d *program.Draw) error {
	t := w.sampler.program.UrnOf(d)
	if w.choices.urn.term != t {
		return nil
	}
	u, b := &w.choices.urn, w.Bind(t)
	vector := w.buffer(spareBuffer)
	x := kernel.Values[int](w.sampler.store.Column(d.Variable, w.block.From))
	for i := range vector {
		k := x.At(i)
		vector[i] = vec.ScalarLog(u.slopes[k]*b.Cells(i).At(k) + u.offsets[k])
	}
	return w.compare(t, vector, w.ValueOf(t))
}
