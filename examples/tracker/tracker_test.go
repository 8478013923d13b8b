package main

import (
	"math"
	"testing"

	"github.com/smcgraph/smcgraph/examples/internal/slow"
	"github.com/smcgraph/smcgraph/framework"
	"github.com/smcgraph/smcgraph/framework/smctest"
)

// kalman returns the log-likelihood of one axis. The axes are independent.
func kalman(fixes [][2]float64, axis int) (log float64) {
	x, v := 0.0, 0.0            // the means of position and velocity
	xx, xv, vv := 1.0, 0.0, 1.0 // and their covariance
	for _, fix := range fixes {
		miss := fix[axis] - x
		variance := xx + fixSD*fixSD
		log -= (miss*miss/variance + math.Log(2*math.Pi*variance)) / 2

		// Take in the fix.
		gainX, gainV := xx/variance, xv/variance
		x += gainX * miss
		v += gainV * miss
		vv -= gainV * xv
		xv -= gainX * xv
		xx -= gainX * xx

		// Move on.
		x += v
		xx += 2*xv + vv + positionSD*positionSD
		xv += vv
		vv += velocitySD * velocitySD
	}
	return log
}

func exactLogZ(fixes [][2]float64) float64 { return kalman(fixes, 0) + kalman(fixes, 1) }

func TestAgainstAKalmanFilter(t *testing.T) {
	n := 20
	settings := framework.Settings{Particles: 20000, Runs: 50}
	if testing.Short() {
		n = 4
		settings.Particles = 4000
	}
	fixes, _ := simulate(n)
	result, err := framework.Estimate(t.Context(), NewTracker(fixes), settings)
	if err != nil {
		t.Fatal(err)
	}
	if want := exactLogZ(fixes); !(math.Abs(result.LogZ-want) < 5*result.StdErr) {
		t.Errorf("got %f ± %f, want %f", result.LogZ, result.StdErr, want)
	}
}

func TestUnbiased(t *testing.T) {
	slow.Skip(t)
	fixes, _ := simulate(2)
	smctest.Unbiased(t, NewTracker(fixes), exactLogZ(fixes))
}

func TestGeneratedCode(t *testing.T) {
	slow.Skip(t)
	fixes, _ := simulate(3)
	smctest.Generated(t, NewTracker(fixes))
}

func TestSamplers(t *testing.T) {
	slow.Skip(t)
	fixes, _ := simulate(3)
	m := NewTracker(fixes)
	smctest.Proposals(t, m)
	smctest.Invariant(t, m)
	smctest.NoAllocations(t, m)
}
