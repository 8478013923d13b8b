package testmodels

import (
	"github.com/smcgraph/smcgraph/framework"
	"github.com/smcgraph/smcgraph/framework/dist"
)

// Walk is a random walk whose likelihood a test supplies.
//
//smc:model
type Walk struct {
	Sigmas     []float64
	Likelihood func(t int, x float64) float64

	X     framework.State[float64]    `smc:"latent"`
	Start framework.Factor[float64]   `smc:"on=X,dist=start"`
	Drift framework.Factor[float64]   `smc:"on=X+X,dist=drift"`
	Seen  framework.Factor[float64]   `smc:"on=X,log=seen"`
	Next  framework.Proposal[float64] `smc:"for=X,from=Start+Drift"`
}

// NewWalk returns a walk of n variables with unit steps.
func NewWalk(n int, likelihood func(t int, x float64) float64) *Walk {
	m := &Walk{Likelihood: likelihood}
	for range n - 1 {
		m.Sigmas = append(m.Sigmas, 1)
	}
	m.X.SetLen(n)
	m.Start.Add(0)
	m.Drift.Chain(n)
	m.Seen.Each(n)
	return m
}

func (m *Walk) start() dist.Normal                 { return dist.Normal{Sigma: 1} }
func (m *Walk) drift(t int, x float64) dist.Normal { return dist.Normal{Mu: x, Sigma: m.Sigmas[t]} }
func (m *Walk) seen(t int, x float64) float64      { return m.Likelihood(t, x) }
