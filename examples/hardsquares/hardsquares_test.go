package main

import (
	"math"
	"testing"

	"github.com/smcgraph/smcgraph/examples/internal/slow"
	"github.com/smcgraph/smcgraph/framework"
	"github.com/smcgraph/smcgraph/framework/smctest"
)

// The counts of a 10x10 and a 6x6 array.
const countOf10, countOf6 = 2030049051145980050, 5598861

func TestCount(t *testing.T) {
	const rounding = 1e-10
	side, want := 10, math.Log(countOf10)
	settings := framework.Settings{Particles: 10000, Runs: 50}
	if testing.Short() {
		side, want = 6, math.Log(countOf6)
		settings.Particles = 500
	}
	for _, lookahead := range []framework.LookaheadMode{framework.LookaheadNone, framework.LookaheadAuto} {
		settings.Lookahead = lookahead
		result, err := framework.Estimate(t.Context(), NewHardSquares(side), settings)
		if err != nil {
			t.Fatal(err)
		}
		if !(math.Abs(result.LogZ-want) < 5*result.StdErr+rounding) {
			t.Errorf("got %.10f ± %g, want %.10f", result.LogZ, result.StdErr, want)
		}
	}
}

func TestUnbiased(t *testing.T) {
	slow.Skip(t)
	smctest.Unbiased(t, NewHardSquares(4), math.Log(1234))
	smctest.Unbiased(t, NewHardSquares(6), math.Log(countOf6))
}

func TestGeneratedCode(t *testing.T) {
	smctest.Generated(t, NewHardSquares(3))
}

func TestSamplers(t *testing.T) {
	slow.Skip(t)
	m := NewHardSquares(3)
	smctest.Invariant(t, m)
	smctest.NoAllocations(t, m)
}
