package main

import "github.com/smcgraph/smcgraph/framework"

//go:generate go tool smcgen

// Ising has spins of ±1 on a torus, at the inverse temperature Beta.
//
//smc:model
type Ising struct {
	Beta float64

	Spin framework.State[int8]  `smc:"latent"`
	Bond framework.Factor[int8] `smc:"on=Spin+Spin,log=bond"`
}

// NewIsing returns the model on a square torus.
func NewIsing(side int, beta float64) *Ising {
	torus := framework.Lattice{Rows: side, Columns: side, Periodic: true}
	m := &Ising{Beta: beta}
	m.Spin.SetLen(torus.Sites())
	m.Spin.SetValues(-1, 1)
	m.Bond.Edges(torus.Edges())
	return m
}

// bond returns the logarithm of the factor between two neighbours, which favours equal spins.
func (m *Ising) bond(a, b int8) float64 { return m.Beta * float64(a*b) }
