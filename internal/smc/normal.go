package smc

import (
	"math"

	"github.com/smcgraph/smcgraph/internal/model"
	"github.com/smcgraph/smcgraph/internal/program"
	"github.com/smcgraph/smcgraph/internal/vec"
)

// normal is the family of a real variable whose factors have quadratic logarithms.
// The variable's column holds the mean.
type normal struct{}

// A spread is the standard deviation of a normal draw. Often it is the same for
// all particles, and then it needs no column.
type spread struct {
	shared float64
	varies bool
}

// spreads returns where a spread that varies is kept.
func (normal) spreads(w *Worker, early bool) []float64 {
	if early {
		return w.Floats(w.sampler.program.SpreadColumn(), 0)
	}
	return w.buffer(shapeBuffer)
}

// The integral of a Gaussian function is its peak times σ·√(2π). Evaluating the
// factors at the peak avoids the cancellation of completing the square.
func (f normal) prepare(w *Worker, d *program.Draw, early bool) error {
	c := &w.coefficients
	c.Const.Reset(w.buffer(constantBuffer))
	c.Linear[0].Reset(w.Floats(d.Variable, 0))
	c.Quadratic.Reset(f.spreads(w, early))
	w.addCoefficients(d)

	mean := c.Linear[0].Values()
	if quadratic, shared := c.Quadratic.Shared(); shared {
		variance := -0.5 / quadratic
		vec.Affine(mean, variance, mean, 0)
		w.spread = spread{shared: math.Sqrt(variance)}
		w.gain.Add(vec.ScalarLog(w.spread.shared))
	} else {
		sigma, scratch := c.Quadratic.Values(), w.buffer(spareBuffer)
		vec.Fill(scratch, -0.5)
		vec.Div(sigma, scratch, sigma) // the variance, for now
		vec.Product(mean, 1, mean, sigma)
		vec.Sqrt(sigma, sigma)
		vec.Log(scratch, sigma)
		w.gain.AddScaled(1, scratch)
		w.spread = spread{varies: true}
	}
	w.gain.Add(model.Log2Pi / 2)
	w.Add(&w.gain, d.Product...)
	if early && w.block.Index == 0 { // another worker may make the draw
		w.sampler.spread = w.spread
	}
	return nil
}

func (f normal) draw(w *Worker, d *program.Draw, early bool) error {
	if early {
		w.spread = w.sampler.spread
	}
	x, z := w.Floats(d.Variable, 0), w.wholeBuffer(spareBuffer)
	w.stream.Normal(z)
	if w.spread.varies {
		vec.AddProduct(x, 1, f.spreads(w, early), z, x)
	} else {
		vec.AddScaled(x, w.spread.shared, z, x)
	}
	return nil
}

func (normal) reserve(s *Sampler) { s.store.Add(s.program.SpreadColumn(), 1) }

func (normal) refresh(s *Sampler) {
	if s.spread.varies {
		s.store.Refresh(s.program.SpreadColumn())
	}
}

func (normal) release(s *Sampler) { s.store.Drop(s.program.SpreadColumn()) }

var harmlessReal = []float64{1}

func (normal) excuse(w *Worker, d *program.Draw, log []float64) {
	w.excuseProduct(log, d, harmlessReal)
}

func (normal) explain(w *Worker, d *program.Draw, i int) error {
	return w.explainProduct(d, i, harmlessReal, "its log must be concave in the variable, and its coefficients finite; "+
		"if it cannot be, give the state a Proposal field with from= or dist=")
}
