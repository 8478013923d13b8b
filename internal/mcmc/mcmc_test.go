package mcmc_test

import (
	"context"
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/smcgraph/smcgraph/framework/dist"
	"github.com/smcgraph/smcgraph/internal/driver"
	"github.com/smcgraph/smcgraph/internal/finite"
	"github.com/smcgraph/smcgraph/internal/mcmc"
	"github.com/smcgraph/smcgraph/internal/smc"
	"github.com/smcgraph/smcgraph/internal/testmodels"
	"github.com/smcgraph/smcgraph/internal/testutil"
	"github.com/smcgraph/smcgraph/internal/vec"
)

var config = driver.Config{Particles: 3, Workers: 1, Threshold: 1, PathBytes: 1 << 20}

// In Pair, the first variable is 1 with probability 3/4.
func Example() {
	const sweeps = 20_000
	var pgas mcmc.Transition = mcmc.WholeSweep(testmodels.Compile(testmodels.Pair()), true).NewSweeper(config)
	defer pgas.Close()
	state, ones := &mcmc.State{Assignment: testmodels.Assignment([]int{0, 0})}, 0
	for sweep := range sweeps {
		if err := pgas.Move(context.Background(), vec.NewKey(0).Child(sweep), sweep, state); err != nil {
			fmt.Println(err)
		}
		ones += testmodels.Integers(state.Assignment)[0]
	}
	fmt.Printf("%.0f in 4\n", 4*float64(ones)/sweeps)
	// Output: 3 in 4
}

// The update here is an exact draw, so the state after each cycle must be one too.
func TestACycleOfAnUpdateAndBlocksKeepsThePosterior(t *testing.T) {
	pair := testmodels.Pair()
	_, probabilities := testutil.Enumerate(pair.Domains, pair.Exact)
	drawn, moved := []int{}, 0
	exact := &mcmc.Update{Change: func(s *mcmc.State, r *dist.Rand) error {
		i := dist.Categorical{Weights: probabilities}.Rand(r)
		drawn = []int{i / 2, i % 2}
		s.Assignment = testmodels.Assignment(drawn)
		return nil
	}}
	blocks := testutil.Must(mcmc.NewSweep(testmodels.Bind(pair), [][]int32{{1}, {0}}, false, true))
	cycle := mcmc.Cycle{exact, blocks.NewSweeper(config)}
	defer cycle.Close()
	state, counts := new(mcmc.State), make([]float64, 4)
	for sweep := range 20_000 {
		testutil.Check(t, "move", cycle.Move(t.Context(), vec.NewKey(1).Child(sweep), sweep, state))
		x := testmodels.Integers(state.Assignment)
		counts[2*x[0]+x[1]]++
		if !slices.Equal(x, drawn) {
			moved++
		}
	}
	testutil.Check(t, "frequencies", testutil.Frequencies(counts, probabilities))
	if moved == 0 {
		t.Error("no sweep changed the state")
	}
}

// A runnerFunc is an estimator that holds nothing.
type runnerFunc func(ctx context.Context, key vec.Key) (driver.Outcome, error)

func (f runnerFunc) Run(ctx context.Context, key vec.Key, _ []driver.Record) (driver.Outcome, error) {
	return f(ctx, key)
}

// With exp θ in place of Pair's 4, Z is 4 + 3·exp θ. A standard normal prior then gives a
// mixture of N(0, 1) and N(1, 1), in the ratio of 4 to 3·√e.
func TestPMMHTakesAnyEstimatorOfZ(t *testing.T) {
	const burnIn, batches = 500, 50
	pair := testmodels.Pair()
	enumerated := testmodels.Bind(testmodels.NewEnumerated(pair))
	byTables := runnerFunc(func(ctx context.Context, key vec.Key) (driver.Outcome, error) {
		d := testutil.Must(finite.NewDriver(ctx, enumerated, finite.Request{Bytes: 1 << 20, Workers: 1, Particles: 1}))
		return d.NewRunner(driver.Config{Particles: 1}).Run(ctx, key, nil)
	})
	type estimator struct {
		runner    driver.Runner
		batchSize int
	}
	estimators := map[string]estimator{"SMC": {smc.New(testmodels.Compile(pair), config), 1000}}
	if !testing.Short() {
		estimators["exact tables"] = estimator{byTables, 200}
	}
	for name, e := range estimators {
		walk := &mcmc.PMMH{
			LogPrior: func(theta []float64) float64 { return -theta[0] * theta[0] / 2 },
			Set:      func(theta []float64) { pair.Factors[0].Values[1] = math.Exp(theta[0]) },
			Runner:   e.runner,
			BurnIn:   burnIn,
		}
		defer walk.Close()
		state, key, means := &mcmc.State{Theta: []float64{0}}, vec.NewKey(1), make([]float64, batches)
		walk.Set(state.Theta)
		testutil.Check(t, name, walk.Start(t.Context(), key, state))
		for sweep := range burnIn + batches*e.batchSize {
			testutil.Check(t, name, walk.Move(t.Context(), key.Child(sweep), sweep, state))
			if sweep >= burnIn {
				means[(sweep-burnIn)/e.batchSize] += state.Theta[0] / float64(e.batchSize)
			}
		}
		testutil.Check(t, name, testutil.Mean(means, 3*math.SqrtE/(4+3*math.SqrtE)))
	}
}

func TestFindStartTriesAgainWithOtherKeys(t *testing.T) {
	var keys []vec.Key
	failing := func(times int) runnerFunc {
		keys = nil
		return func(_ context.Context, key vec.Key) (driver.Outcome, error) {
			keys = append(keys, key)
			return driver.Outcome{LogZ: math.Log(float64(max(0, len(keys)-times)))}, nil
		}
	}
	logZ, err := mcmc.FindStart(t.Context(), failing(2), vec.NewKey(1))
	if logZ != 0 || err != nil || len(slices.Compact(keys)) != 3 {
		t.Errorf("got %g and %v, by the keys %v", logZ, err, keys)
	}
	if _, err := mcmc.FindStart(t.Context(), failing(100), vec.NewKey(1)); err == nil {
		t.Error("runs that all die give a start")
	}
}
