package framework_test

import (
	"fmt"
	"math"
	"regexp"
	"strings"
	"testing"

	"github.com/smcgraph/smcgraph/framework"
	"github.com/smcgraph/smcgraph/internal/testutil"
)

// Each run's squared error, less its own estimate of that, must have the mean 0.
func TestGenealogyEstimatesTheVariance(t *testing.T) {
	m, exact := grid(5, 0)
	logZ, _, _ := exact.Solve()
	for _, scheme := range schemes {
		for _, threshold := range []float64{0.5, 1} {
			settings := framework.Settings{Particles: 300, Runs: 1000, Resample: scheme, ESSThreshold: &threshold, Lookahead: framework.LookaheadNone}
			var excess []float64
			for _, run := range testutil.Must(framework.Estimate(t.Context(), m, settings)).Runs {
				excess = append(excess, math.Pow(run.LogZ-logZ, 2)-run.Health.Variance)
			}
			testutil.Check(t, fmt.Sprint(scheme, threshold), testutil.Mean(excess, 0))
		}
	}
}

func runsOf(h framework.Health, logZ ...float64) (runs []framework.Run) {
	for _, z := range logZ {
		runs = append(runs, framework.Run{LogZ: z, Health: h})
	}
	return runs
}

func TestEachSymptomWarns(t *testing.T) {
	sound := framework.Health{Particles: 1000, Variance: 0.01, LeastESS: 400}
	for want, runs := range map[string][]framework.Run{
		`^$`: runsOf(sound, 0, 0.1, -0.1),
		`\(the weights collapsed to an ESS of 12.0 at step 7\): use more`: runsOf(framework.Health{Particles: 1000, Variance: 0.1, LeastESS: 12, Step: 7}, 0),
		`\(the particles descend from too few ancestors\)`:                runsOf(framework.Health{Particles: 1000, Variance: 2, LeastESS: 400}, 0, 0.1),
		`\(the runs' log Z have a standard deviation of 2.0\)`:            runsOf(framework.Health{}, 0, 0, 0, -4),
		`\(one run makes up 57% of the estimate\)`:                        runsOf(sound, math.Log(12), 0, 0, 0, 0, 0, 0, 0, 0, 0),
	} {
		if got := strings.Join(pool(runs).Warnings, "\n"); !regexp.MustCompile(want).MatchString(got) {
			t.Errorf("got %q, want %s", got, want)
		}
	}
}

func TestRunsThatAgreeByLuck(t *testing.T) {
	h := framework.Health{Particles: 1000, Variance: 0.01, LeastESS: 400}
	if got := pool(runsOf(h, 0, 0)).StdErr; !(got > 0.06 && got < 0.08) {
		t.Errorf("two runs with an sd of 0.1 have the standard error %g", got)
	}
	// The plain standard error is 0.1, and Student's 95% interval is 12.706 of those.
	testutil.Check(t, "two runs with no genealogy", testutil.Close(pool(runsOf(framework.Health{}, math.Log(0.9), math.Log(1.1))).StdErr, 1.2706/1.96, 1e-4))
	if got := pool(runsOf(framework.Health{}, 0)).StdErr; !math.IsInf(got, 1) {
		t.Errorf("one run with no genealogy has the standard error %g", got)
	}
}

func pool(runs []framework.Run) *framework.Result { return framework.Pool(runs, framework.Settings{}) }
