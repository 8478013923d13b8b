package main

import (
	"math"
	"os"
	"path/filepath"
	"testing"

	"github.com/smcgraph/smcgraph/examples/internal/slow"
	"github.com/smcgraph/smcgraph/framework"
)

// check compares the log-likelihood with the exact one, with the look-ahead and without.
func check(t *testing.T, returns []float64, want float64) {
	for name, settings := range map[string]framework.Settings{
		"laplace": {Particles: 500, Runs: 50},
		"none":    {Particles: 4000, Runs: 50, Lookahead: framework.LookaheadNone},
	} {
		result, err := framework.Estimate(t.Context(), NewVolatility(returns), settings)
		if err != nil {
			t.Fatal(err)
		}
		if result.Lookahead != name || !(math.Abs(result.LogZ-want) < 5*result.StdErr) {
			t.Errorf("got %f ± %f with the look-ahead %s, want %f with %s",
				result.LogZ, result.StdErr, result.Lookahead, want, name)
		}
	}
}

func poundAgainstDollar(t testing.TB) (path string, returns []float64) {
	folder := os.Getenv("SMCGRAPH_DATA")
	if folder == "" {
		t.Skip("needs series/poundd.dat: set SMCGRAPH_DATA to the data folder")
	}
	path = filepath.Join(folder, "series", "poundd.dat")
	returns, err := read(path)
	if err != nil {
		t.Fatal(err)
	}
	return path, returns
}

func TestPoundAgainstDollar(t *testing.T) {
	slow.Skip(t)
	_, returns := poundAgainstDollar(t)
	check(t, returns, -923.488103)
}

func TestAgainstAGridFilter(t *testing.T) {
	const points, spacing = 121, 0.1
	normal := func(x, sd float64) float64 { return math.Exp(-x*x/(2*sd*sd)) / (sd * math.Sqrt(2*math.Pi)) }
	h := func(i int) float64 { return spacing * float64(i-points/2) }
	var mass [points]float64
	for i := range mass {
		mass[i] = spacing * normal(h(i), 0.1726/math.Sqrt(1-0.9731*0.9731))
	}
	returns := simulate(100)
	likelihood := 0.0
	for _, y := range returns {
		var next [points]float64
		likelihood = 0
		for i := range mass {
			joint := mass[i] * normal(y, 0.6338*math.Exp(h(i)/2))
			likelihood += joint
			for j := range next {
				next[j] += joint * spacing * normal(h(j)-0.9731*h(i), 0.1726)
			}
		}
		mass = next
	}
	check(t, returns, math.Log(likelihood))
}
