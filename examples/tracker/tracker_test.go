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
	x, v, xx, xv, vv := 0.0, 0.0, 1.0, 0.0, 1.0
	for _, fix := range fixes {
		miss, total := fix[axis]-x, xx+fixSD*fixSD
		log -= (miss*miss/total + math.Log(2*math.Pi*total)) / 2
		x, v = x+xx/total*miss, v+xv/total*miss
		xx, xv, vv = xx-xx*xx/total, xv-xx*xv/total, vv-xv*xv/total
		x, xx, xv, vv = x+v, xx+2*xv+vv+positionSD*positionSD, xv+vv, vv+velocitySD*velocitySD
	}
	return log
}

func TestAgainstAKalmanFilter(t *testing.T) {
	fixes, _ := simulate(20)
	smctest.Unbiased(t, NewTracker(fixes[:2]), kalman(fixes[:2], 0)+kalman(fixes[:2], 1))
	if testing.Short() {
		return
	}
	result, err := framework.Estimate(t.Context(), NewTracker(fixes), framework.Settings{Particles: 20000, Runs: 50})
	if err != nil {
		t.Fatal(err)
	}
	if want := kalman(fixes, 0) + kalman(fixes, 1); !(math.Abs(result.LogZ-want) < 5*result.StdErr) {
		t.Errorf("got %f ± %f, want %f", result.LogZ, result.StdErr, want)
	}
}

func TestSamplers(t *testing.T) {
	slow.Skip(t)
	fixes, _ := simulate(3)
	m := NewTracker(fixes)
	smctest.Generated(t, m)
	smctest.Proposals(t, m)
	smctest.Invariant(t, m)
	smctest.NoAllocations(t, m)
}
