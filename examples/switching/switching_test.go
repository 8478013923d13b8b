package main

import (
	"math"
	"testing"

	"github.com/smcgraph/smcgraph/examples/internal/slow"
	"github.com/smcgraph/smcgraph/framework/smctest"
)

// likelihood runs a Kalman filter along every sequence of regimes. The mean and
// variance are those of the level at time t, before its reading.
func likelihood(m *Switching, t, regime int, mean, variance float64) float64 {
	density := 1.0
	if y := m.Readings[t]; !math.IsNaN(y) {
		total := variance + m.NoiseSD*m.NoiseSD
		density = math.Exp(-(y-mean)*(y-mean)/(2*total)) / math.Sqrt(2*math.Pi*total)
		gain := variance / total
		mean += gain * (y - mean)
		variance *= 1 - gain
	}
	if t == len(m.Readings)-1 {
		return density
	}
	given := func(next int) float64 {
		r := m.Regimes[next]
		return likelihood(m, t+1, next, mean+r.Trend, variance+r.SD*r.SD)
	}
	stay := m.Regimes[regime].Stay
	return density * (stay*given(regime) + (1-stay)*given(1-regime))
}

func TestAgainstEnumeration(t *testing.T) {
	m := NewSwitching(readings)
	want := math.Log((likelihood(m, 0, 0, 0, 1) + likelihood(m, 0, 1, 0, 1)) / 2)
	smctest.Unbiased(t, m, want)
}

func TestGeneratedCode(t *testing.T) {
	smctest.Generated(t, NewSwitching(readings[4:8]))
}

func TestSamplers(t *testing.T) {
	slow.Skip(t)
	m := NewSwitching(readings[4:8])
	smctest.Invariant(t, m)
	smctest.NoAllocations(t, m)
}
