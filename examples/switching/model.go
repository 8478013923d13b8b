package main

import (
	"math"

	"github.com/smcgraph/smcgraph/framework"
	"github.com/smcgraph/smcgraph/framework/dist"
)

//go:generate go tool smcgen

// A Regime is a way for the level to move.
type Regime struct {
	Trend, SD float64 // the mean and standard deviation of a move
	Stay      float64 // the probability that the next move is in the same regime
}

// Switching is a level that moves in one of two regimes, seen through noise.
// Both proposals are derived: the regime's by enumeration, and the level's as a
// normal given the regime and the reading.
//
//smc:model
type Switching struct {
	Regimes  [2]Regime
	NoiseSD  float64
	Readings []float64 // NaN where there is none

	Regime framework.State[int]      `smc:"latent"`
	Level  framework.State[float64]  `smc:"latent"`
	First  framework.Factor[int]     `smc:"on=Regime,weight=first"`
	Switch framework.Factor[int]     `smc:"on=Regime+Regime,weight=change"`
	Start  framework.Factor[float64] `smc:"on=Level,dist=start"`
	Move   framework.Factor[float64] `smc:"on=Regime+Level+Level,dist=move"`
	Seen   framework.Factor[float64] `smc:"on=Level,log=seen"`
}

// NewSwitching returns a model with a calm regime and a falling one.
func NewSwitching(readings []float64) *Switching {
	calm := Regime{Trend: 0.1, SD: 0.2, Stay: 0.9}
	falling := Regime{Trend: -1, SD: 0.8, Stay: 0.7}
	m := &Switching{Regimes: [2]Regime{calm, falling}, NoiseSD: 0.5, Readings: readings}
	n := len(readings)
	m.Regime.SetLen(n)
	m.Regime.SetDomain(len(m.Regimes))
	m.Level.SetLen(n)
	m.First.Add(0)
	m.Switch.Chain(n)
	m.Start.Add(0)
	for t := 1; t < n; t++ {
		m.Move.Add(t, t-1, t) // the regime at t, and the levels at t−1 and t
	}
	m.Seen.Each(n)
	return m
}

// first returns the probability of the first regime.
func (m *Switching) first(int) float64 { return 0.5 }

// start is the distribution of the first level.
func (m *Switching) start() dist.Normal { return dist.Normal{Sigma: 1} }

// change returns the probability that one regime follows another.
func (m *Switching) change(from, to int) float64 {
	if from == to {
		return m.Regimes[from].Stay
	}
	return 1 - m.Regimes[from].Stay
}

// move is the distribution of a level, given its regime and the level before.
func (m *Switching) move(regime int, previous float64) dist.Normal {
	return dist.Normal{Mu: previous + m.Regimes[regime].Trend, Sigma: m.Regimes[regime].SD}
}

// seen returns the log density of reading t. A missing one says nothing.
func (m *Switching) seen(t int, level float64) float64 {
	if math.IsNaN(m.Readings[t]) {
		return 0
	}
	return dist.Normal{Mu: level, Sigma: m.NoiseSD}.LogProb(m.Readings[t])
}
