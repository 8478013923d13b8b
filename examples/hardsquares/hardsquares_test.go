package main

import (
	"math"
	"testing"

	"github.com/smcgraph/smcgraph/examples/internal/slow"
	"github.com/smcgraph/smcgraph/framework"
	"github.com/smcgraph/smcgraph/framework/smctest"
)

func TestCounts(t *testing.T) {
	smctest.Unbiased(t, NewHardSquares(4), math.Log(1234))
	smctest.Unbiased(t, NewHardSquares(6), math.Log(5598861))
	for _, lookahead := range []framework.LookaheadMode{framework.LookaheadNone, framework.LookaheadAuto} {
		result, err := framework.Estimate(t.Context(), NewHardSquares(10), framework.Settings{Particles: 10000, Runs: 50, Lookahead: lookahead})
		if err != nil {
			t.Fatal(err)
		}
		if want := math.Log(2030049051145980050); !(math.Abs(result.LogZ-want) < 5*result.StdErr+1e-10) { // the last is for rounding
			t.Errorf("got %.10f ± %g, want %.10f", result.LogZ, result.StdErr, want)
		}
	}
}

func TestSamplers(t *testing.T) {
	slow.Skip(t)
	m := NewHardSquares(3)
	smctest.Generated(t, m)
	smctest.Invariant(t, m)
	smctest.NoAllocations(t, m)
}
