package pilot_test

import (
	"context"
	"fmt"
	"math"
	"testing"

	"github.com/smcgraph/smcgraph/internal/pilot"
	"github.com/smcgraph/smcgraph/internal/program"
	"github.com/smcgraph/smcgraph/internal/testmodels"
	"github.com/smcgraph/smcgraph/internal/testutil"
	"github.com/smcgraph/smcgraph/internal/vec"
)

// tilted draws x from the standard normal and weighs by exp(slope·x). So the log weights have
// the mean 0 and the variance slope², and log Z is slope²/2.
func tilted(slope float64) *program.Program {
	return testmodels.Compile(testmodels.NewWalk(1, func(_ int, x float64) float64 { return slope * x }))
}

// The better a program's proposals, the more even its weights.
func Example() {
	ctx, p := context.Background(), pilot.New(vec.NewKey(0), 1)
	near, far := p.Try(ctx, tilted(0.1)), p.Try(ctx, tilted(3))
	fmt.Println(near.Merit() > far.Merit(), near.Badness(far) < far.Badness(near))
	// Output: true true
}

func TestTrialsAndEstimatesMatchTheirClosedForms(t *testing.T) {
	const slope, repeats = 0.5, 300
	var means, deviations, logs []float64
	of := tilted(slope)
	for seed := range uint64(repeats) {
		p := pilot.New(vec.NewKey(seed), 1)
		trial := p.Try(t.Context(), of)
		logZ, _ := p.Estimate(t.Context(), of)
		means = append(means, trial.Mean)
		deviations = append(deviations, math.Sqrt(trial.Variance))
		logs = append(logs, logZ)
	}
	// To first order, the mean deviation of n normal values from their median is short by π/4n of itself.
	want := slope * (1 - math.Pi/(4*256))
	testutil.Check(t, "mean", testutil.Mean(means, 0))
	testutil.Check(t, "standard deviation", testutil.Mean(deviations, want))
	testutil.Check(t, "Z", testutil.Unbiased(logs, slope*slope/2))
}

func TestZerosAndFaultsCountAgainstATrial(t *testing.T) {
	p := pilot.New(vec.NewKey(0), 1)
	try := func(negative float64) pilot.Trial {
		return p.Try(t.Context(), testmodels.Compile(testmodels.NewWalk(1, func(_ int, x float64) float64 {
			if x < 0 {
				return negative
			}
			return 0
		})))
	}
	if half := try(math.Inf(-1)); !half.Valid || half.Mean >= 0 || half.Variance != -2*half.Mean {
		t.Errorf("with half the weights zero, got %+v", half)
	}
	if faulty := try(math.NaN()); faulty.Valid || !math.IsInf(faulty.Merit(), -1) {
		t.Errorf("with NaN, got %+v", faulty)
	}
}

func TestAPilotSharesNoKeyWithARun(t *testing.T) {
	seed := vec.NewKey(7)
	for run := range 1000 {
		if pilot.New(seed, 10).Key == seed.Child(run) {
			t.Fatalf("it has that of run %d", run)
		}
	}
}
