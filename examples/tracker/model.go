package main

import (
	"github.com/smcgraph/smcgraph/framework"
	"github.com/smcgraph/smcgraph/framework/dist"
)

//go:generate go tool smcgen

// A Craft has a position and a velocity in the plane.
type Craft struct{ Position, Velocity [2]float64 }

// Around is a distribution of crafts: independent normals about a centre.
type Around struct {
	Centre                 Craft
	PositionSD, VelocitySD float64
}

// Rand draws a craft.
func (d Around) Rand(r *dist.Rand) Craft {
	c := d.Centre
	for axis := range 2 {
		c.Position[axis] += d.PositionSD * r.NormFloat64()
		c.Velocity[axis] += d.VelocitySD * r.NormFloat64()
	}
	return c
}

// LogProb returns the log density of a craft.
func (d Around) LogProb(c Craft) (log float64) {
	for axis := range 2 {
		log += dist.Normal{Mu: d.Centre.Position[axis], Sigma: d.PositionSD}.LogProb(c.Position[axis])
		log += dist.Normal{Mu: d.Centre.Velocity[axis], Sigma: d.VelocitySD}.LogProb(c.Velocity[axis])
	}
	return log
}

// Tracker follows a craft of nearly constant velocity from noisy fixes of its
// position. The derived proposal draws from Start and Move.
//
//smc:model
type Tracker struct {
	Fixes [][2]float64

	Craft framework.State[Craft]  `smc:"latent"`
	Start framework.Factor[Craft] `smc:"on=Craft,dist=start"`
	Move  framework.Factor[Craft] `smc:"on=Craft+Craft,dist=move"`
	Fix   framework.Factor[Craft] `smc:"on=Craft,log=fix"`
}

// The standard deviations of a move and of a fix.
const positionSD, velocitySD, fixSD = 0.3, 0.2, 1.0

// NewTracker returns the model of one fix at each time.
func NewTracker(fixes [][2]float64) *Tracker {
	m := &Tracker{Fixes: fixes}
	m.Craft.SetLen(len(fixes))
	m.Start.Add(0)
	m.Move.Chain(len(fixes))
	m.Fix.Each(len(fixes))
	return m
}

// start is the distribution of the craft at the first time.
func (m *Tracker) start() Around { return Around{PositionSD: 1, VelocitySD: 1} }

// move is the distribution of the craft, given how it was at the time before.
func (m *Tracker) move(c Craft) Around {
	for axis := range 2 {
		c.Position[axis] += c.Velocity[axis]
	}
	return Around{Centre: c, PositionSD: positionSD, VelocitySD: velocitySD}
}

// fix returns the log density of the fix at time t.
func (m *Tracker) fix(t int, c Craft) (log float64) {
	for axis, seen := range m.Fixes[t] {
		log += dist.Normal{Mu: c.Position[axis], Sigma: fixSD}.LogProb(seen)
	}
	return log
}
