package engine

import (
	"math"
	"slices"

	"github.com/smcgraph/smcgraph/framework/kernel"
	"github.com/smcgraph/smcgraph/internal/vec"
)

// A finite is a worker's space for adapted draws of a finite state.
type finite struct {
	mixture         vec.Mixture
	values          []int // of the mixture's choices
	classes         []int // scratch for ordering them
	urn             *term // whose coefficients the mixture has, if any's
	planes          []float64
	slopes, offsets []float64 // of the urn, by value
	table           table
}

func newFinite(domain, planes, entries int) finite {
	floats := func() []float64 { return make([]float64, 0, domain) }
	return finite{
		mixture: vec.Mixture{Starts: make([]int, 0, domain), Slopes: floats(), Offsets: floats()},
		values:  make([]int, 0, domain), classes: make([]int, 3*domain), planes: make([]float64, planes+8), slopes: floats(), offsets: floats(),
		table: newTable(entries),
	}
}

func (f *finite) resize(domain int) {
	m := &f.mixture
	f.urn, f.values, m.Starts, m.Slopes, m.Offsets = nil, f.values[:domain], m.Starts[:domain], m.Slopes[:domain], m.Offsets[:domain]
}

// urnOf returns the draw's factor, if it has just one and that is linear in a tally.
func (m *Model) urnOf(d *draw) *term {
	if t, state := d.product, m.state(d.variable); len(t) == 1 && t[0].Urn != nil && !state.Listed && state.Sizes == nil && m.Spec.Tallies[t[0].Reads-1].Width == state.Domain {
		return t[0]
	}
	return nil
}

// weighChoices sets up the mixture of a draw. It returns the logarithms by which
// each particle's weights have been scaled down, or nil if none has been.
func (w *worker) weighChoices(d *draw) (logScales []float64, err error) {
	if t := w.urnOf(d); t != nil && w.useUrn(t, w.state(d.variable).Domain) {
		return nil, nil
	}
	return w.enumerate(d)
}

// useUrn points the mixture at the tally's cells, and reports whether that gives the weights.
func (w *worker) useUrn(t *term, domain int) bool {
	c, m := w.store.Column(w.tallyColumn(t.Reads-1), 0), &w.finite.mixture
	if w.finite.urn != t && !w.fillUrn(t, domain, c.Stride) {
		return false
	}
	if w.Spec.Tallies[t.Reads-1].Counts {
		m.Narrow = vec.Halves[float32](c.Data)[w.From:]
		return true
	}
	m.Planes, m.Narrow = c.Data[w.From:], nil
	return !w.anyNegative(m)
}

// anyNegative looks for cells that could make a weight negative, which a mixture would not notice.
func (w *worker) anyNegative(m *vec.Mixture) bool {
	return slices.ContainsFunc(m.Starts, func(start int) bool { return !(vec.Min(m.Planes[start:][:w.Len()]) >= 0) })
}

// fillUrn reports whether the urn's coefficients make a mixture. Otherwise
// enumeration gives the weights, or finds what is wrong with them.
func (w *worker) fillUrn(t *term, domain, stride int) bool {
	f := &w.finite
	f.slopes, f.offsets = f.slopes[:domain], f.offsets[:domain]
	t.Urn(w.bind(t), int(t.index), f.slopes, f.offsets)
	largest := 0.0
	for k, slope := range f.slopes {
		size := slope + f.offsets[k]
		if !(slope >= 0 && f.offsets[k] >= 0 && size < 1e280) {
			return false
		}
		if size > largest {
			largest = size
		}
	}
	// A draw stops once every particle has chosen, so the large terms go first.
	// Where each goes is unpredictable, so they are sorted without a branch.
	var counts [3]int
	for k, slope := range f.slopes {
		size := slope + f.offsets[k]
		class := oneIf(8*size < largest) + oneIf(256*size < largest)
		f.classes[class*domain+counts[class]] = k
		counts[class]++
	}
	f.resize(domain)
	m, values := &f.mixture, f.values[:0]
	for class, count := range counts {
		values = append(values, f.classes[class*domain:][:count]...)
	}
	sum := 0.0
	for i, k := range values {
		sum += f.offsets[k]
		m.Starts[i], m.Slopes[i], m.Offsets[i] = k*stride, f.slopes[k], sum
	}
	f.urn = t
	return true
}

// enumerate evaluates the factors at each value of the variable in turn.
func (w *worker) enumerate(d *draw) (top []float64, err error) {
	f, n := &w.finite, w.Len()
	m, x, domain := &f.mixture, w.floats(d.variable, 0), len(w.values(d.variable))
	if len(f.planes) < domain*n+8 { // an urn that has come here after all
		f.planes = make([]float64, domain*n+8)
	}
	f.resize(domain)
	m.Planes, m.Narrow, top = f.planes, nil, w.buffer(shapeBuffer)
	vec.Fill(top, -math.MaxFloat64)
	for k, value := range w.values(d.variable) {
		vec.Fill(x, value)
		w.loss.Reset(m.Planes[k*n:][:n])
		w.evaluate(d.product, &w.loss)
		log := w.loss.Values()
		if err := w.check(log, d.product, nil); err != nil {
			return nil, err
		}
		vec.SelectLess(top, top, log, log, top)
		f.values[k], m.Starts[k], m.Slopes[k], m.Offsets[k] = k, k*n, 1, 0
	}
	for k := range domain {
		plane := m.Planes[k*n:][:n]
		vec.AddScaled(plane, -1, top, plane)
		vec.Exp(plane, plane, 0)
	}
	return top, nil
}

// prepareFinite adds the logarithm of the total weight to the gain, and leaves
// the total in the variable's column.
func (w *worker) prepareFinite(d *draw, first bool) error {
	if w.tabulate(d) {
		w.lookUp(d)
		return nil
	}
	logScales, err := w.weighChoices(d)
	if err != nil {
		return err
	}
	total := w.floats(d.variable, 0)
	w.finite.mixture.Total(total)
	if w.addNormaliser(total, first && logScales == nil); logScales != nil {
		w.gain.AddScaled(1, logScales)
	}
	return nil
}

// drawFinite draws the variable. The first of a step may have been resampled
// since it was prepared, so its weights are worked out again.
func (w *worker) drawFinite(d *draw, first bool) error {
	if w.tabulate(d) {
		w.drawRows(d)
		return nil
	}
	total, points := w.floats(d.variable, 0), w.buffers[spareBuffer][:vec.Whole(w.Len())]
	if first {
		if _, err := w.weighChoices(d); err != nil {
			return err
		}
		if w.finite.mixture.Narrow == nil { // otherwise it was an urn both times, and the total holds
			w.finite.mixture.Total(total)
		}
	}
	w.stream.Uniform(points)
	points = points[:w.Len()]
	vec.Product(points, 1-0x1p-52, points, total) // so that none rounds up to its total
	w.finite.mixture.Choose(points)
	x, values, words := total, w.finite.values, w.values(d.variable)
	for i, choice := range points {
		x[i] = words[values[min(int(choice), len(values)-1)]] // past the end only at weight zero
	}
	return nil
}

// checkUrn compares an urn's coefficients with its method, at the values just drawn.
func (w *worker) checkUrn(d *draw) error {
	t, f := w.urnOf(d), &w.finite
	if t == nil || w.finite.urn != t {
		return nil
	}
	w.bind(t)
	vector, x := w.buffer(spareBuffer), kernel.Values[int](w.store.Column(d.variable, w.From))
	for i := range vector {
		k := x.At(i)
		vector[i] = vec.ScalarLog(f.slopes[k]*w.args.Cells(i).At(k) + f.offsets[k])
	}
	return w.compare(t, vector, w.valueOf(t))
}
