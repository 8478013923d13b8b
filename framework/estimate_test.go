package framework_test

import (
	"context"
	"errors"
	"fmt"
	"math"
	"reflect"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/smcgraph/smcgraph/framework"
	"github.com/smcgraph/smcgraph/internal/testmodels"
	"github.com/smcgraph/smcgraph/internal/testutil"
)

type (
	walkQuery    = framework.Query[testmodels.WalkValues]
	springsQuery = framework.Query[testmodels.SpringsValues]
)

// none keeps a test on the model's own proposals.
const none = framework.LookaheadNone

func seenAtOne(_ int, x float64) float64 { return -(x - 1) * (x - 1) / 2 }

// grid returns springs on a torus, and their oracle.
func grid(side int, offset float64) (*testmodels.Springs, *testutil.Gaussian) {
	l := framework.Lattice{Rows: side, Columns: side, Periodic: true}
	m, exact := new(testmodels.Springs), testutil.NewGaussian(l.Sites())
	m.X.SetLen(l.Sites())
	m.Anchor.Each(l.Sites())
	m.Link.Edges(l.Edges())
	for v := range l.Sites() {
		m.Anchors = append(m.Anchors, testmodels.Spring{Precision: 1, Offset: offset + math.Sin(float64(v))})
		exact.Add(1, math.Sin(float64(v)), map[int]float64{v: 1})
	}
	for _, e := range l.Edges() {
		m.Links = append(m.Links, testmodels.Spring{Precision: 0.7, Slope: 1})
		exact.Add(0.7, 0, map[int]float64{e[0]: -1, e[1]: 1})
	}
	return m, exact
}

func TestSameBitsForAnyWorkers(t *testing.T) {
	fourth := func(x *testmodels.SpringsValues) float64 { return x.X[3] }
	m, _ := grid(4, 0)
	for _, scheme := range schemes {
		for _, size := range [][2]int{{9001, 1}, {100, 9}, {4100, 3}} {
			var first *framework.Result
			var firstDraws []float64
			for _, workers := range []int{1, 2, 8} {
				var draws []float64
				settings := framework.Settings{
					Particles: size[0], Runs: size[1], Workers: workers,
					Resample: scheme, ESSThreshold: new(0.9), Seed: 7, Lookahead: none,
				}
				result := testutil.Must(framework.Infer(t.Context(), m, settings, springsQuery{
					Expect: []func(*testmodels.SpringsValues) float64{fourth},
					Draw: func(run int, x *testmodels.SpringsValues, weight float64) error {
						draws = append(draws, float64(run), x.X[0], weight)
						return nil
					},
				}))
				result.Elapsed = 0
				if first == nil {
					first, firstDraws = result, draws
				}
				if !reflect.DeepEqual(result, first) || !slices.Equal(draws, firstDraws) {
					t.Errorf("%v, %v particles and runs: %d workers differ from 1", scheme, size, workers)
				}
				if plain := testutil.Must(framework.Estimate(t.Context(), m, settings)); plain.LogZ != result.LogZ {
					t.Errorf("Estimate gives %v and Infer %v", plain.LogZ, result.LogZ)
				}
			}
		}
	}
}

func TestNoAllocationPerStep(t *testing.T) {
	m, _ := grid(24, 0)
	tried := schemes
	if testing.Short() {
		tried = []framework.Scheme{framework.Systematic}
	}
	check := func(name string, estimate func(framework.Settings) (*framework.Result, error)) {
		for _, scheme := range tried {
			for _, workers := range []int{1, 2} {
				counts := make([]uint64, 0, 100)
				var stats runtime.MemStats
				testutil.Must(estimate(framework.Settings{
					Particles: 8000, Runs: 1, Workers: workers,
					Resample: scheme, ESSThreshold: new(1.0), Lookahead: none,
					Progress: func(float64) {
						runtime.ReadMemStats(&stats)
						counts = append(counts, stats.Mallocs)
					},
				}))
				// Progress is reported every 130 steps. The runtime allocates now
				// and then, and may whenever reading its counts puts a helper to sleep.
				least := uint64(math.MaxUint64)
				for i := range len(counts) - 2 {
					least = min(least, counts[i+1]-counts[i])
				}
				if least > uint64(10*(workers-1)) {
					t.Errorf("%s, %v, %d workers: allocations so far %v", name, scheme, workers, counts)
				}
			}
		}
	}
	check("adapted", func(s framework.Settings) (*framework.Result, error) {
		return framework.Estimate(t.Context(), m, s)
	})
	check("look-ahead", func(s framework.Settings) (*framework.Result, error) {
		s.Lookahead = framework.LookaheadAuto
		return framework.Estimate(t.Context(), testmodels.NewWalk(576, seenAtOne), s)
	})
	check("bootstrap", func(s framework.Settings) (*framework.Result, error) {
		return framework.Estimate(t.Context(), testmodels.NewWalk(576, seenAtOne), s)
	})
}

func TestEveryStepEstimatesItsOwnTarget(t *testing.T) {
	const steps = 6
	settings := framework.Settings{Particles: 20, Runs: 4000, ESSThreshold: new(0.7), Lookahead: none}
	result := testutil.Must(framework.Estimate(t.Context(), testmodels.NewWalk(steps, seenAtOne), settings))
	for k := range steps {
		exact := testutil.NewGaussian(k + 1)
		exact.Add(1, 0, map[int]float64{0: 1})
		for i := range k + 1 {
			exact.Add(1, 1, map[int]float64{i: 1})
			if i > 0 {
				exact.Add(1, 0, map[int]float64{i - 1: -1, i: 1})
			}
		}
		logZ, _, _ := exact.Solve()
		var estimates []float64
		for _, run := range result.Runs {
			s := run.Steps[k]
			estimates = append(estimates, s.LogZ)
			if s.ESS < 1 || s.ESS > 20 || s.Resampled != (s.ESS < 14 && k < steps-1) {
				t.Fatalf("step %d: %+v", k, s)
			}
		}
		logZ -= float64(k+1) * math.Log(2*math.Pi) / 2
		testutil.Check(t, fmt.Sprint("step ", k), testutil.Unbiased(estimates, logZ))
	}
}

// Completing the square about zero would lose every digit here.
func TestAdaptedNormalFarFromZero(t *testing.T) {
	m, exact := grid(3, 1e8)
	logZ, _, _ := exact.Solve()
	testutil.Check(t, "log Z", unbiased(m, framework.Settings{Particles: 10, Lookahead: none}, logZ))
}

func TestLongIsingChain(t *testing.T) {
	m := &testmodels.Tables{Domains: slices.Repeat([]int{2}, 1000)}
	for i := range 999 {
		values := []float64{math.E, 1 / math.E, 1 / math.E, math.E}
		m.Factors = append(m.Factors, testmodels.Table{Scope: []int{i, i + 1}, Values: values})
		m.Informed = append(m.Informed, m.Factors[i])
	}
	// The proposal is the exact conditional, so there is no variance.
	result := testutil.Must(framework.Estimate(t.Context(), m.Place(), framework.Settings{Particles: 10}))
	testutil.Check(t, "log Z", testutil.Close(result.LogZ, 1126.4942302125, 1e-9))
}

func TestEveryWeightZero(t *testing.T) {
	m := testmodels.NewWalk(5, func(t int, _ float64) float64 { return math.Log(math.Abs(float64(t - 3))) })
	settings := framework.Settings{Particles: 1500, Runs: 2, ESSThreshold: new(1.0)}
	never := func(*testmodels.WalkValues) float64 { panic("no particle is alive") }
	query := walkQuery{Expect: []func(*testmodels.WalkValues) float64{never}}
	result := testutil.Must(framework.Infer(t.Context(), m, settings, query))
	if !math.IsInf(result.LogZ, -1) || !math.IsInf(result.StdErr, 1) ||
		len(result.Runs[1].Steps) != 4 || !math.IsNaN(result.Means[0].Value) ||
		len(result.Warnings) != 1 || !strings.Contains(result.Warnings[0], "2 of 2 runs, first in run 0 at step 3") {
		t.Errorf("got %+v", result)
	}
}

func TestDeadRunsCountAsZero(t *testing.T) {
	// The walk must be positive twice. What a particle of weight zero goes on to give is of no account.
	m := testmodels.NewWalk(3, func(t int, x float64) float64 {
		if x < 0 && t < 2 {
			return math.Inf(-1)
		}
		return 0
	})
	settings := framework.Settings{Particles: 1, Runs: 20_000, Lookahead: none}
	result := testutil.Must(framework.Estimate(t.Context(), m, settings))
	testutil.Check(t, "log Z", testutil.Within(result.LogZ, result.StdErr, 20_000, math.Log(3.0/8), 0))
	const z = 1.959963984540054
	// One particle has no genealogy, so the error is widened to Student's.
	student := 1 + (z*z+1)/(4*19_999) + (5*z*z*z*z+16*z*z+3)/(96*19_999*19_999)
	want := student * math.Sqrt((1/math.Exp(result.LogZ)-1)/19_999)
	testutil.Check(t, "the standard error of a proportion", testutil.Close(result.StdErr, want, 1e-12))
}

func TestNaNAtWeightZeroIsNoError(t *testing.T) {
	m := testmodels.NewWalk(2, func(t int, x float64) float64 {
		if t == 0 {
			return math.Log(max(x, 0))
		}
		return 0 * math.Sqrt(x+1e-6)
	})
	m.Sigmas[0] = 1e-9
	settings := framework.Settings{Particles: 5, ESSThreshold: new(0.0), Lookahead: none}
	testutil.Check(t, "log Z", unbiased(m, settings, -math.Log(2*math.Pi)/2))
}

func TestLastStepOnlyConstrains(t *testing.T) {
	m := testmodels.Pair()
	m.Factors = append(m.Factors, testmodels.Table{Scope: []int{0, 1}, Values: []float64{0, 1, 1, 0}})
	order := framework.Steps([]framework.Step{{Variables: []int{0}}, {Variables: []int{1}}, {Factors: []int{2}}}...)
	settings := framework.Settings{Particles: 50, Runs: 200, ESSThreshold: new(1.0), Order: order}
	result := testutil.Must(framework.Infer(t.Context(), m.Place(), settings, framework.Query[testmodels.TablesValues]{
		Draw: func(_ int, x *testmodels.TablesValues, weight float64) error {
			if x.X[0] == x.X[1] {
				t.Errorf("%v has the weight %g", x.X, weight)
			}
			return nil
		},
	}))
	testutil.Check(t, "log Z", testutil.Within(result.LogZ, result.StdErr, 200, math.Log(5), 0))
}

func TestSmoothedMeansFromPrunedPaths(t *testing.T) {
	testutil.Slow(t)
	const steps, runs = 150, 30 // more than an arena holds unpruned
	exact, query := testutil.NewGaussian(steps), walkQuery{}
	exact.Add(1, 0, map[int]float64{0: 1})
	for i := range steps {
		exact.Add(1, math.Sin(float64(i)), map[int]float64{i: 1})
		if i > 0 {
			exact.Add(1, 0, map[int]float64{i - 1: -1, i: 1})
		}
		query.Expect = append(query.Expect, func(x *testmodels.WalkValues) float64 { return x.X[i] })
	}
	m := testmodels.NewWalk(steps, func(t int, x float64) float64 { return -math.Pow(x-math.Sin(float64(t)), 2) / 2 })
	settings := framework.Settings{Particles: 8000, Runs: runs, Lookahead: none}
	result := testutil.Must(framework.Infer(t.Context(), m, settings, query))
	_, means, _ := exact.Solve()
	for i, mean := range result.Means {
		testutil.Check(t, fmt.Sprint("mean ", i), testutil.Within(mean.Value, mean.StdErr, runs, means[i], 0))
	}
}

func TestDominantRunWarns(t *testing.T) {
	hopeless := testmodels.NewWalk(20, func(_ int, x float64) float64 { return -50 * (x - 9) * (x - 9) })
	r := testutil.Must(framework.Estimate(t.Context(), hopeless, framework.Settings{Particles: 10, Lookahead: none}))
	if w := r.Warnings; len(w) != 1 || !strings.Contains(w[0], "probably too low") {
		t.Errorf("hopeless: warnings %q", w)
	}
	r = testutil.Must(framework.Estimate(t.Context(), testmodels.Pair(), framework.Settings{Runs: 2}))
	if w := r.Warnings; w != nil {
		t.Errorf("easy: warnings %q", w)
	}
}

func TestProgressAndCancellation(t *testing.T) {
	m := testmodels.NewWalk(300, seenAtOne)
	var reports []float64
	record := func(done float64) { reports = append(reports, done) }
	testutil.Must(framework.Estimate(t.Context(), m, framework.Settings{Runs: 4, Progress: record}))
	if len(reports) < 5 || !slices.IsSorted(reports) || slices.Index(reports, 1) != len(reports)-1 {
		t.Errorf("progress went %v", reports)
	}

	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	last := 0.0
	stop := func(done float64) {
		last = done
		cancel()
	}
	_, err := framework.Estimate(ctx, m, framework.Settings{Runs: 1000, Progress: stop})
	if !errors.Is(err, context.Canceled) || last > 0.01 {
		t.Errorf("got %v after %g of the work", err, last)
	}
}

func TestZeroExcusesNaNInTheSameStep(t *testing.T) {
	m := testmodels.Pair()
	m.Factors = append(m.Factors, testmodels.Table{Scope: []int{1}, Values: []float64{-1, 1}})
	m.Factors = append(m.Factors, testmodels.Table{Scope: []int{1}, Values: []float64{0, 1}})
	testutil.Check(t, "log Z", unbiased(m.Place(), framework.Settings{Particles: 4}, math.Log(9)))
}
