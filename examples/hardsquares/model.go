package main

import "github.com/smcgraph/smcgraph/framework"

//go:generate go tool smcgen

// HardSquares gives the weight 1 to each array of bits with no two ones side by
// side, so Z counts those arrays.
//
//smc:model
type HardSquares struct {
	Bit   framework.State[bool]  `smc:"latent"`
	Apart framework.Factor[bool] `smc:"on=Bit+Bit,weight=apart"`
}

// NewHardSquares returns the model of a square array.
func NewHardSquares(side int) *HardSquares {
	grid := framework.Lattice{Rows: side, Columns: side}
	m := new(HardSquares)
	m.Bit.SetLen(grid.Sites())
	m.Apart.Edges(grid.Edges())
	return m
}

// apart rules out two ones side by side.
func (m *HardSquares) apart(a, b bool) float64 {
	if a && b {
		return 0
	}
	return 1
}
