package engine

import (
	"math"

	"github.com/smcgraph/smcgraph/framework/kernel"
	"github.com/smcgraph/smcgraph/internal/vec"
)

// A finite is a worker's space for adapted draws of an integer.
type finite struct {
	mixture vec.Mixture
	urn     *term // whose coefficients the mixture has, if any's
	planes  []float64
	slopes  []float64
	offsets []float64
}

// urnOf returns the draw's factor, if it has just one and that is linear in a tally.
func (m *Model) urnOf(d *draw) *term {
	if t := d.product; len(t) == 1 && t[0].Urn != nil && m.Spec.Tallies[t[0].Reads-1].Width == m.state(d.variable).Domain {
		return t[0].term
	}
	return nil
}

// weighChoices sets up the mixture of a draw. It returns the logarithms by which
// each particle's weights have been scaled down, or nil if none has been.
func (w *worker) weighChoices(d *draw) (logScales []float64, err error) {
	f, domain := &w.finite, w.state(d.variable).Domain
	f.mixture.Slopes, f.mixture.Offsets = f.slopes[:domain], f.offsets[:domain]
	if t := w.urnOf(d); t != nil && (f.urn == t || w.fillUrn(t)) {
		c := w.store.Column(w.tallyColumn(t.Reads-1), w.From)
		f.mixture.Planes, f.mixture.Stride = c.Data, c.Stride
		return nil, nil
	}
	return w.enumerate(d)
}

// fillUrn reports whether the urn's coefficients make a mixture. Otherwise
// enumeration gives the weights, or finds what is wrong with them.
func (w *worker) fillUrn(t *term) bool {
	m := &w.finite.mixture
	w.finite.urn = nil
	t.Urn(w.bind(t), int(t.index), m.Slopes, m.Offsets)
	sum := 0.0
	for k, offset := range m.Offsets {
		if sum += offset; !(offset >= 0 && m.Slopes[k] >= 0 && sum+m.Slopes[k] < 1e290) {
			return false
		}
		m.Offsets[k] = sum
	}
	w.finite.urn = t
	return true
}

// enumerate evaluates the factors at each value of the variable in turn.
func (w *worker) enumerate(d *draw) (top []float64, err error) {
	f, n := &w.finite, w.Len()
	m, x := &f.mixture, kernel.Values[int](w.store.Column(d.variable, w.From))
	if need := len(m.Slopes) * n; len(f.planes) < need { // an urn that has come here after all
		f.planes = make([]float64, need)
	}
	f.urn, m.Planes, m.Stride, top = nil, f.planes, n, w.buffers[4][:n]
	vec.Fill(top, -math.MaxFloat64)
	for k := range m.Slopes {
		x.Set(0, k)
		vec.Fill(x.Data[:n], x.Data[0])
		w.loss.Reset(m.Planes[k*n:][:n])
		w.evaluate(d.terms, &w.loss)
		log := w.loss.Values()
		if err := w.check(log, d.terms, nil); err != nil {
			return nil, err
		}
		vec.SelectLess(top, top, log, log, top)
		m.Slopes[k], m.Offsets[k] = 1, 0
	}
	for k := range m.Slopes {
		plane := m.Planes[k*n:][:n]
		vec.AddScaled(plane, -1, top, plane)
		vec.Exp(plane, plane, 0)
	}
	return top, nil
}

// prepareFinite adds the logarithm of the total weight to the gain, and leaves
// the total in the variable's column.
func (w *worker) prepareFinite(d *draw) error {
	logScales, err := w.weighChoices(d)
	if err != nil {
		return err
	}
	total, log := w.floats(d.variable, 0), w.buffers[5][:w.Len()]
	w.finite.mixture.Total(total)
	vec.Log(log, total)
	if w.gain.AddScaled(1, log); logScales != nil {
		w.gain.AddScaled(1, logScales)
	}
	return nil
}

// drawFinite draws the variable. The first of a step may have been resampled
// since it was prepared, so its weights are worked out again.
func (w *worker) drawFinite(d *draw, first bool) error {
	total, points := w.floats(d.variable, 0), w.buffers[5][:vec.Whole(w.Len())]
	if first {
		logScales, err := w.weighChoices(d)
		if err != nil {
			return err
		}
		if logScales != nil { // enumeration has used the column
			w.finite.mixture.Total(total)
		}
	}
	w.stream.Uniform(points)
	points = points[:w.Len()]
	vec.Product(points, 1-0x1p-52, points, total) // so that none rounds up to its total
	w.finite.mixture.Choose(points)
	x, last := kernel.Values[int](w.store.Column(d.variable, w.From)), len(w.finite.mixture.Slopes)-1
	for i, choice := range points {
		x.Set(i, min(int(choice), last)) // beyond it only at weight zero
	}
	return nil
}

// checkUrn compares an urn's coefficients with its method, at the values just drawn.
func (w *worker) checkUrn(d *draw) error {
	t, m := w.urnOf(d), &w.finite.mixture
	if t == nil || w.finite.urn != t {
		return nil
	}
	w.finite.urn = nil
	t.Urn(w.bind(t), int(t.index), m.Slopes, m.Offsets)
	vector, x := w.buffers[5][:w.Len()], kernel.Values[int](w.store.Column(d.variable, w.From))
	for i := range vector {
		k := x.At(i)
		vector[i] = vec.ScalarLog(m.Slopes[k]*w.args.Cells(i).At(k) + m.Offsets[k])
	}
	return w.compare(t, vector, w.valueOf(t))
}
