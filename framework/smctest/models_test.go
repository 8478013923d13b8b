package smctest

import (
	"math"

	"github.com/smcgraph/smcgraph/framework"
	"github.com/smcgraph/smcgraph/framework/dist"
	"github.com/smcgraph/smcgraph/framework/kernel"
	"github.com/smcgraph/smcgraph/internal/testmodels"
	"github.com/smcgraph/smcgraph/internal/testutil"
)

//go:generate go tool smcgen

// A custom is a distribution whose two halves a test chooses.
type custom[T any] struct {
	rand    func(*dist.Rand) T
	logProb func(T) float64
}

func (d custom[T]) Rand(r *dist.Rand) T { return d.rand(r) }
func (d custom[T]) LogProb(x T) float64 { return d.logProb(x) }

// A guess is a unit normal about its centre, with the flaws of a guided.
type guess struct {
	centre float64
	flaws
}

type flaws struct {
	excess float64 // of the log density
	pull   float64 // of the draws towards zero
	folded bool    // it is right, but only above its centre
}

func (d guess) Rand(r *dist.Rand) float64 {
	z := r.NormFloat64()
	if d.folded {
		z = math.Abs(z)
	}
	return d.centre*(1-d.pull) + z
}

func (d guess) LogProb(x float64) float64 {
	log := dist.Normal{Mu: d.centre, Sigma: 1}.LogProb(x) + d.excess
	switch {
	case !d.folded:
		return log
	case x < d.centre:
		return math.Inf(-1)
	}
	return log + math.Ln2
}

// guided is a random walk seen through noise, with a proposal of its own.
//
//smc:model
type guided struct {
	y     []float64
	flaws flaws

	X     framework.State[float64]    `smc:"latent"`
	Start framework.Factor[float64]   `smc:"on=X,dist=start"`
	Drift framework.Factor[float64]   `smc:"on=X+X,dist=drift"`
	Seen  framework.Factor[float64]   `smc:"on=X,log=seen"`
	First framework.Proposal[float64] `smc:"for=X,from=Start"`
	Next  framework.Proposal[float64] `smc:"for=X,given=X,dist=follow"`
}

func (m *guided) start() dist.Normal            { return dist.Normal{Sigma: 1} }
func (m *guided) drift(x float64) dist.Normal   { return dist.Normal{Mu: x, Sigma: 1} }
func (m *guided) seen(t int, x float64) float64 { return -(x - m.y[t]) * (x - m.y[t]) / 2 }
func (m *guided) follow(t int, x float64) guess { return guess{(x + m.y[t+1]) / 2, m.flaws} }

func newGuided(f flaws) *guided {
	m := &guided{y: []float64{0.5, 1.5, 1}, flaws: f}
	m.X.SetLen(3)
	m.Start.Add(0)
	m.Drift.Chain(3)
	m.Seen.Each(3)
	m.Next.Chain(3)
	return m
}

func (m *guided) logZ() float64 {
	g := testutil.NewGaussian(len(m.y))
	g.Add(1, 0, map[int]float64{0: 1})
	for t, y := range m.y {
		g.Add(1, y, map[int]float64{t: 1})
		if t > 0 {
			g.Add(1, 0, map[int]float64{t - 1: -1, t: 1})
		}
	}
	logZ, _, _ := g.Solve()
	return logZ - float64(len(m.y))*math.Log(2*math.Pi)/2
}

// newSprings and newRotors return adapted models of two variables.
func newSprings(slope float64) *testmodels.Springs {
	m := &testmodels.Springs{
		Anchors: []testmodels.Spring{{Precision: 1}, {Precision: 2, Offset: 1}},
		Links:   []testmodels.Spring{{Precision: 1, Offset: 0.3, Slope: slope}},
	}
	m.X.SetLen(2)
	m.Anchor.Each(2)
	m.Link.Chain(2)
	return m
}

func newRotors(kappa float64) *testmodels.Rotors {
	pull := []dist.VonMises{{Mu: dist.AngleOf(1), Kappa: kappa}}
	m := &testmodels.Rotors{Bonds: pull, Fields: pull}
	m.Spin.SetLen(2)
	m.Field.Add(0)
	m.Bond.Chain(2)
	return m
}

// altered is a model whose kernel has been changed.
type altered[X any] struct {
	framework.Model[X]
	alter func(*kernel.Spec)
}

func (a altered[X]) SMCKernel() kernel.Model[X] {
	k := a.Model.SMCKernel()
	a.alter(&k.Spec)
	return k
}

func alter[X any](m framework.Model[X], f func(*kernel.Spec)) framework.Model[X] {
	return altered[X]{m, f}
}
