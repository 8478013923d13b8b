package main

import (
	"math"
	"testing"

	"github.com/smcgraph/smcgraph/examples/internal/slow"
	"github.com/smcgraph/smcgraph/framework"
	"github.com/smcgraph/smcgraph/framework/smctest"
)

// These are from Kaufman's formula, for sides of 4 and 16.
const logZOf4, logZOf16 = 15.5047265387, 238.3872472042

func TestLogZ(t *testing.T) {
	const rounding = 1e-10
	side, want := 16, logZOf16
	settings := framework.Settings{Particles: 20000, Runs: 50}
	if testing.Short() {
		side, want = 4, logZOf4
		settings.Particles = 500
	}
	for _, lookahead := range []framework.LookaheadMode{framework.LookaheadNone, framework.LookaheadAuto} {
		settings.Lookahead = lookahead
		result, err := framework.Estimate(t.Context(), NewIsing(side, 0.44), settings)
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
	smctest.Unbiased(t, NewIsing(4, 0.44), logZOf4)
}

func TestGeneratedCode(t *testing.T) {
	smctest.Generated(t, NewIsing(3, 0.44))
}

func TestSamplers(t *testing.T) {
	slow.Skip(t)
	m := NewIsing(3, 0.44)
	smctest.Invariant(t, m)
	smctest.NoAllocations(t, m)
}
