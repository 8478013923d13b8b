package engine

import (
	"math"
	"slices"

	"github.com/smcgraph/smcgraph/framework/kernel"
	"github.com/smcgraph/smcgraph/internal/team"
	"github.com/smcgraph/smcgraph/internal/vec"
)

// A spread is the standard deviation of a normal draw. Often it is the same for
// all particles, and then it needs no column.
type spread struct {
	shared float64
	varies bool
}

// prepare multiplies the factors of an adapted draw. It leaves the product's
// parameters in the variable's column, and adds its log normaliser to the gain.
// The first draw of a step may be resampled before it is made.
func (w *worker) prepare(d *draw, first bool) (spread, error) {
	if d.family == kernel.Finite {
		return spread{}, w.prepareFinite(d, first)
	}
	t := &w.terms
	t.Const.Reset(w.buffer(constantBuffer))
	t.Linear[0].Reset(w.floats(d.variable, 0))
	if d.family == kernel.VonMises {
		t.Linear[1].Reset(w.floats(d.variable, 1))
	} else {
		t.Quadratic.Reset(w.spreads(first))
	}
	for _, f := range d.product {
		f.Terms[slices.Index(f.scope, d.variable)](w.bind(f), int(f.index), t)
	}
	if d.family == kernel.VonMises {
		w.prepareVonMises(first)
		return spread{}, nil
	}
	return w.prepareNormal(d), nil
}

func (w *worker) spreads(first bool) []float64 {
	if first {
		return w.floats(w.spreadColumn(), 0)
	}
	return w.buffer(shapeBuffer)
}

// The integral of exp(c + h·x) over the circle is exp(c)·2π·I0(|h|).
func (w *worker) prepareVonMises(first bool) {
	n, t := w.Len(), &w.terms
	if c, ok := t.Const.Shared(); ok {
		w.gain.Add(c)
	} else {
		w.gain.AddScaled(1, t.Const.Values())
	}
	w.gain.Add(log2Pi)
	kappa, i0 := w.buffer(spareBuffer), w.buffer(spareBuffer+1)
	vec.SquaredNorm(kappa, t.Linear[0].Values(), t.Linear[1].Values())
	if vec.I0OfRoot(i0, kappa) {
		w.addNormaliser(i0, first)
		return
	}
	vec.Sqrt(kappa, kappa)
	vec.LogI0Scaled(i0, kappa, vec.Scratch{w.scratch[:n], w.scratch[n : 2*n], w.scratch[2*n : 3*n]})
	w.gain.AddScaled(1, i0)
	w.gain.AddScaled(1, kappa)
}

// addNormaliser adds the logarithm of a draw's normaliser to the gain. That of
// the first draw goes straight into the weights if it can, which is faster.
func (w *worker) addNormaliser(normaliser []float64, first bool) {
	if first && w.weights.Scale(w.Block, normaliser) {
		return
	}
	log := w.buffer(spareBuffer)
	vec.Log(log, normaliser)
	w.gain.AddScaled(1, log)
}

// The integral of a Gaussian function is its peak times σ·√(2π). Evaluating the
// factors at the peak avoids the cancellation of completing the square.
func (w *worker) prepareNormal(d *draw) (s spread) {
	t := &w.terms
	mean := t.Linear[0].Values()
	if quadratic, ok := t.Quadratic.Shared(); ok {
		variance := -0.5 / quadratic
		vec.Affine(mean, variance, mean, 0)
		s.shared = math.Sqrt(variance)
		w.gain.Add(vec.ScalarLog(s.shared))
	} else {
		sigma, scratch := t.Quadratic.Values(), w.buffer(spareBuffer)
		vec.Fill(scratch, -0.5)
		vec.Div(sigma, scratch, sigma)
		vec.Product(mean, 1, mean, sigma)
		vec.Sqrt(sigma, sigma)
		vec.Log(scratch, sigma)
		w.gain.AddScaled(1, scratch)
		s.varies = true
	}
	w.gain.Add(log2Pi / 2)
	w.evaluate(d.product, &w.gain)
	return s
}

// drawAdapted replaces the parameters that prepare left by a draw.
func (w *worker) drawAdapted(d *draw, s spread, first bool) {
	x := w.floats(d.variable, 0)
	if d.family == kernel.VonMises {
		w.stream.VonMises(x, w.floats(d.variable, 1), w.scratch, w.upcoming(d)...)
		return
	}
	z := w.buffers[spareBuffer][:vec.Whole(len(x))]
	if w.stream.Normal(z); s.varies {
		vec.AddProduct(x, 1, w.spreads(first), z, x)
	} else {
		vec.AddScaled(x, s.shared, z, x)
	}
}

// upcoming lists what this block reads after the draw, and the next block before it.
func (w *worker) upcoming(d *draw) []*float64 {
	soon := w.soon[:0]
	add := func(column int32, words, from int) {
		c := w.store.Column(column, from)
		for word := 0; word < words && len(soon) < len(w.soon); word++ {
			soon = append(soon, &c.Data[word*c.Stride])
		}
	}
	if w.config.Particles <= 4*team.BlockSize { // it is all in cache
		return nil
	}
	if w.To < w.config.Particles {
		add(d.variable, 2, w.To)
	}
	for field := range w.sumFields {
		add(w.sumColumn(field), 1, w.From)
	}
	for _, v := range w.step.after {
		add(v, w.variable(v).words, w.From)
	}
	return soon
}
