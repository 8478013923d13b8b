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
	runs := 1000
	if testing.Short() {
		runs = 300
	}
	m, exact := grid(5, 0)
	logZ, _, _ := exact.Solve()
	for _, scheme := range schemes {
		for _, threshold := range []float64{0.5, 1} {
			settings := framework.Settings{
				Particles: 300, Runs: runs, Resample: scheme, ESSThreshold: &threshold, Lookahead: none,
			}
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
	collapsed := framework.Health{Particles: 1000, Variance: 0.1, LeastESS: 12, Step: 7}
	inbred := framework.Health{Particles: 1000, Variance: 2, LeastESS: 400}
	for _, c := range []struct {
		runs []framework.Run
		want string
	}{
		{runsOf(sound, 0, 0.1, -0.1), `^$`},
		{runsOf(collapsed, 0), `\(the weights collapsed to an ESS of 12.0 at step 7\): use more`},
		{runsOf(inbred, 0, 0.1), `\(the particles descend from too few ancestors\)`},
		{runsOf(framework.Health{}, 0, 0, 0, -4), `\(the runs' log Z have a standard deviation of 2.0\)`},
		{runsOf(sound, math.Log(12), 0, 0, 0, 0, 0, 0, 0, 0, 0), `\(one run makes up 57% of the estimate\)`},
	} {
		if got := strings.Join(pool(c.runs).Warnings, "\n"); !regexp.MustCompile(c.want).MatchString(got) {
			t.Errorf("got %q, want %s", got, c.want)
		}
	}
}

func TestRunsThatAgreeByLuck(t *testing.T) {
	h := framework.Health{Particles: 1000, Variance: 0.01, LeastESS: 400}
	if got := pool(runsOf(h, 0, 0)).StdErr; !(got > 0.06 && got < 0.08) {
		t.Errorf("two runs with an sd of 0.1 have the standard error %g", got)
	}
	// The plain standard error is 0.1, and Student's 95% interval is 12.706 of those.
	two := pool(runsOf(framework.Health{}, math.Log(0.9), math.Log(1.1)))
	testutil.Check(t, "two runs with no genealogy", testutil.Close(two.StdErr, 1.2706/1.96, 1e-4))
	if got := pool(runsOf(framework.Health{}, 0)).StdErr; !math.IsInf(got, 1) {
		t.Errorf("one run with no genealogy has the standard error %g", got)
	}
}

func pool(runs []framework.Run) *framework.Result { return framework.Pool(runs, framework.Settings{}) }
