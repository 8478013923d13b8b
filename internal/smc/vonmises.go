package smc

import (
	"github.com/smcgraph/smcgraph/internal/model"
	"github.com/smcgraph/smcgraph/internal/program"
	"github.com/smcgraph/smcgraph/internal/team"
	"github.com/smcgraph/smcgraph/internal/vec"
)

// vonMises is the family of an angle whose log factors are linear in its cosine and sine.
// The variable's column holds their two coefficients.
type vonMises struct{ oneColumn }

// The integral of exp(c + h·x) over the circle is exp(c)·2π·I0(|h|).
func (vonMises) prepare(w *Worker, d *program.Draw, early bool) error {
	c := &w.coefficients
	c.Const.Reset(w.buffer(constantBuffer))
	c.Linear[0].Reset(w.Floats(d.Variable, 0))
	c.Linear[1].Reset(w.Floats(d.Variable, 1))
	w.addCoefficients(d)

	if constant, shared := c.Const.Shared(); shared {
		w.gain.Add(constant)
	} else {
		w.gain.AddScaled(1, c.Const.Values())
	}
	w.gain.Add(model.Log2Pi)
	kappa, i0 := w.buffer(spareBuffer), w.buffer(secondSpareBuffer)
	vec.SquaredNorm(kappa, c.Linear[0].Values(), c.Linear[1].Values())
	if vec.I0OfRoot(i0, kappa) {
		w.addNormaliser(i0, early)
		return nil
	}
	// Some concentration is so large that I0 must be taken by its logarithm.
	n := w.Len()
	vec.Sqrt(kappa, kappa)
	vec.LogI0Scaled(i0, kappa, vec.Scratch{w.scratch[:n], w.scratch[n : 2*n], w.scratch[2*n : 3*n]})
	w.gain.AddScaled(1, i0)
	w.gain.AddScaled(1, kappa)
	return nil
}

func (vonMises) draw(w *Worker, d *program.Draw, _ bool) error {
	w.stream.VonMises(w.Floats(d.Variable, 0), w.Floats(d.Variable, 1), w.scratch, w.upcoming(d)...)
	return nil
}

// upcoming lists what to prefetch during a long draw: what this particle block reads
// after it, and the next one before it.
func (w *Worker) upcoming(d *program.Draw) []*float64 {
	s := w.sampler
	if s.config.Particles <= 4*team.BlockSize { // it is all in cache
		return nil
	}
	soon := w.soon[:0]
	add := func(column int32, words, from int) {
		c := s.store.Column(column, from)
		for word := range min(words, len(w.soon)-len(soon)) {
			soon = append(soon, &c.Data[word*c.Stride])
		}
	}
	if w.block.To < s.config.Particles {
		add(d.Variable, 2, w.block.To)
	}
	for field := range s.sumFields {
		add(s.program.SumColumn(field), 1, w.block.From)
	}
	for _, v := range s.step.After {
		add(v, w.model.Variables[v].Words, w.block.From)
	}
	return soon
}

var harmlessAngle = []float64{1, 0}

func (vonMises) excuse(w *Worker, d *program.Draw, log []float64) {
	w.excuseProduct(log, d, harmlessAngle)
}

func (vonMises) explain(w *Worker, d *program.Draw, i int) error {
	return w.explainProduct(d, i, harmlessAngle, "its concentration must be under 1e150")
}
