package main

import (
	"math"
	"testing"

	"github.com/smcgraph/smcgraph/examples/internal/slow"
	"github.com/smcgraph/smcgraph/framework"
	"github.com/smcgraph/smcgraph/framework/smctest"
)

var square = framework.Lattice{Rows: 2, Columns: 2}

// The trapezoid rule converges faster than any power on so smooth an integrand.
func TestAgainstQuadrature(t *testing.T) {
	const points, spacing, mass2, lambda = 25, 0.25, -0.5, 0.5
	z := 0.0
	for n := range points * points * points * points {
		var ring [4]float64 // the digits of n pick a point for each site
		for i := range ring {
			ring[i] = spacing * float64(n%points-points/2)
			n /= points
		}
		action := 0.0
		for i, phi := range ring {
			gap := phi - ring[(i+1)%4]
			action += gap*gap/2 + mass2*phi*phi/2 + lambda*phi*phi*phi*phi
		}
		z += math.Exp(-action)
	}
	smctest.Unbiased(t, NewPhi4(square, mass2, lambda), math.Log(z)+4*math.Log(spacing))
}

func TestGeneratedCode(t *testing.T) {
	smctest.Generated(t, NewPhi4(square, -0.5, 0.5))
}

func TestSamplers(t *testing.T) {
	slow.Skip(t)
	m := NewPhi4(square, -0.5, 0.5)
	smctest.Invariant(t, m)
	smctest.NoAllocations(t, m)
}
