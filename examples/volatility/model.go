package main

import (
	"math"

	"github.com/smcgraph/smcgraph/framework"
	"github.com/smcgraph/smcgraph/framework/dist"
)

//go:generate go tool smcgen

// Volatility has returns Scale·exp(h/2)·e, where e is standard normal and the
// log-volatility h is a stationary autoregression.
//
//smc:model
type Volatility struct {
	Rho, Sigma, Scale float64
	Returns           []float64

	H     framework.State[float64]  `smc:"latent"`
	Start framework.Factor[float64] `smc:"on=H,dist=start"`
	Drift framework.Factor[float64] `smc:"on=H+H,dist=drift"`
	Seen  framework.Factor[float64] `smc:"on=H,log=seen"`
}

// NewVolatility returns the model with parameters that fit the pound against
// the dollar, in percent a day.
func NewVolatility(returns []float64) *Volatility {
	m := &Volatility{Rho: 0.9731, Sigma: 0.1726, Scale: 0.6338, Returns: returns}
	m.H.SetLen(len(returns))
	m.Start.Add(0)
	m.Drift.Chain(len(returns))
	m.Seen.Each(len(returns))
	return m
}

// start is the stationary distribution, from which the first day's h comes.
func (m *Volatility) start() dist.Normal {
	return dist.Normal{Sigma: m.Sigma / math.Sqrt(1-m.Rho*m.Rho)}
}

// drift is the distribution of h, given that of the day before.
func (m *Volatility) drift(previous float64) dist.Normal {
	return dist.Normal{Mu: m.Rho * previous, Sigma: m.Sigma}
}

// seen returns the log density of the return on day t, which is normal with the variance Scale²·exp(h).
func (m *Volatility) seen(t int, h float64) float64 {
	z := m.Returns[t] / m.Scale
	return -0.5 * (math.Log(2*math.Pi*m.Scale*m.Scale) + h + z*z*math.Exp(-h))
}
