package main

import (
	"math"

	"github.com/smcgraph/smcgraph/framework"
	"github.com/smcgraph/smcgraph/framework/dist"
)

//go:generate go tool smcgen

// LocalLevel is a random walk seen through noise.
//
//smc:model
type LocalLevel struct {
	Volumes          []float64
	DriftSD, NoiseSD float64

	Level framework.State[float64]  `smc:"latent"`
	Start framework.Factor[float64] `smc:"on=Level,dist=start"`
	Drift framework.Factor[float64] `smc:"on=Level+Level,dist=drift"`
	Seen  framework.Factor[float64] `smc:"on=Level,log=seen"`
}

// NewLocalLevel returns the model with the variances that maximise the
// likelihood of the Nile's flow.
func NewLocalLevel(volumes []float64) *LocalLevel {
	m := &LocalLevel{Volumes: volumes, DriftSD: math.Sqrt(1469.1), NoiseSD: math.Sqrt(15099)}
	m.Level.SetLen(len(volumes))
	m.Start.Add(0)
	m.Drift.Chain(len(volumes))
	m.Seen.Each(len(volumes))
	return m
}

// start is the distribution of the first level.
func (m *LocalLevel) start() dist.Normal { return dist.Normal{Mu: 1120, Sigma: 100} }

// drift is the distribution of a level, given that of the year before.
func (m *LocalLevel) drift(previous float64) dist.Normal {
	return dist.Normal{Mu: previous, Sigma: m.DriftSD}
}

// seen returns the log density of a year's volume. The first parameter numbers the placements of Seen.
func (m *LocalLevel) seen(year int, level float64) float64 {
	return dist.Normal{Mu: level, Sigma: m.NoiseSD}.LogProb(m.Volumes[year])
}
