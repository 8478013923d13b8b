package xy_test

import (
	"fmt"
	"testing"

	"github.com/smcgraph/smcgraph/framework"
	"github.com/smcgraph/smcgraph/internal/testutil"
)

func TestAnnealingOnTheLargeTorus(t *testing.T) {
	const runs = 12
	_, g := torus(16)
	for _, c := range []struct {
		beta, logZ, stdErr float64
		temperatures       int
	}{{0.5, 504.0084, 0.0001, 100}, {1.1, 658.162, 0.003, 600}, {1.7, 901.073, 0.003, 900}} {
		if testing.Short() && c.beta > 1 {
			break
		}
		schedule := framework.Adaptive(c.temperatures)
		methods := map[string]framework.Method{"AIS": framework.AIS(schedule), "ASIR": framework.ASIR(schedule)}
		for name, method := range methods {
			r := estimate(t, g, c.beta, framework.Settings{Particles: 48, Runs: runs, Method: method})
			label := fmt.Sprint(name, ", β = ", c.beta)
			testutil.Check(t, label, testutil.Within(r.LogZ, r.StdErr, runs, c.logZ, c.stdErr))
			if r.StdErr > 0.2 {
				t.Errorf("%s: the standard error is %g", label, r.StdErr)
			}
		}
	}
}
