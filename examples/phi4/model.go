package main

import (
	"math"

	"github.com/smcgraph/smcgraph/framework"
)

//go:generate go tool smcgen

// Phi4 is a real scalar field with the action Σ ½(φ − φ')² + Σ (½·Mass2·φ² + Lambda·φ⁴).
//
// The free part is quadratic, so the derived proposal adapts to it, and the rest
// goes in the weight. Mass2 may be negative, so the free part has a mass of 1.
//
//smc:model
type Phi4 struct {
	Mass2, Lambda float64

	Phi         framework.State[float64]  `smc:"latent"`
	Kinetic     framework.Factor[float64] `smc:"on=Phi+Phi,log=kinetic"`
	Free        framework.Factor[float64] `smc:"on=Phi,log=free"`
	Interaction framework.Factor[float64] `smc:"on=Phi,log=interaction"`
	Square      framework.Sum             `smc:"over=Phi,term=square"`
}

// NewPhi4 returns the field on a lattice.
func NewPhi4(lattice framework.Lattice, mass2, lambda float64) *Phi4 {
	m := &Phi4{Mass2: mass2, Lambda: lambda}
	m.Phi.SetLen(lattice.Sites())
	m.Kinetic.Edges(lattice.Edges())
	m.Free.Each(lattice.Sites())
	m.Interaction.Each(lattice.Sites())
	return m
}

// Each factor's logarithm is minus its part of the action.

func (m *Phi4) kinetic(a, b float64) float64 { return -(a - b) * (a - b) / 2 }
func (m *Phi4) free(phi float64) float64     { return -phi * phi / 2 }

func (m *Phi4) interaction(phi float64) float64 {
	return -(m.Mass2-1)*phi*phi/2 - m.Lambda*math.Pow(phi, 4)
}

// square is what Square adds up over the sites.
func (m *Phi4) square(phi float64) float64 { return phi * phi }
