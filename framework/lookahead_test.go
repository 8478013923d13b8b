package framework_test

import (
	"fmt"
	"math"
	"reflect"
	"slices"
	"testing"
	"testing/synctest"
	"time"

	"github.com/smcgraph/smcgraph/framework"
	"github.com/smcgraph/smcgraph/framework/dist"
	"github.com/smcgraph/smcgraph/internal/testmodels"
	"github.com/smcgraph/smcgraph/internal/testutil"
	"pgregory.net/rapid"
)

func TestGaussiansAreExactWithOneParticle(t *testing.T) {
	testutil.Property(t, func(t *rapid.T) {
		m, exact := testmodels.RandomSprings(t)
		logZ, _, _ := exact.Solve()
		order := testmodels.RandomOrder(t, m.X.Len(), testmodels.Factors(m.X.Len(), m.X.Len()+len(m.Links)))
		result := testutil.Must(framework.Estimate(t.Context(), m, framework.Settings{Particles: 1, Order: order}))
		for _, run := range result.Runs {
			if err := testutil.Close(run.LogZ, logZ, 1e-10); err != nil {
				t.Fatal(err)
			}
		}
	})
}

func TestLaplaceSuitsAnyUnits(t *testing.T) {
	for _, c := range []struct{ offset, unit, tolerance float64 }{
		{0, 1e-9, 1e-9}, {0, 1e9, 1e-9}, {1e4, 1, 1e-9}, {1e8, 1, 1e-6}, {1e-3, 1e-8, 1e-9},
	} {
		m, exact := grid(3, 0)
		for i, s := range m.Anchors {
			m.Anchors[i] = testmodels.Spring{
				Precision: s.Precision / c.unit / c.unit,
				Offset:    c.offset + s.Offset*c.unit,
			}
		}
		for i := range m.Links {
			m.Links[i].Precision /= c.unit * c.unit
		}
		logZ, _, _ := exact.Solve()
		result := testutil.Must(framework.Estimate(t.Context(), m, framework.Settings{Particles: 1, Runs: 1}))
		testutil.Check(t, fmt.Sprint(c), testutil.Close(result.LogZ, logZ+9*math.Log(c.unit), c.tolerance))
	}
}

// filter returns log Z of a walk with unit steps, by the trapezoid rule.
func filter(steps int, likelihood func(t int, x float64) float64) (logZ float64) {
	const half, spacing, reach = 600, 0.02, 350
	var kernel [2*reach + 1]float64
	for j := range kernel {
		kernel[j] = spacing * math.Exp(dist.Normal{Sigma: 1}.LogProb(spacing*float64(j-reach)))
	}
	mass := [2*half + 1]float64{half: 1}
	for t := range steps {
		before, total := mass, 0.0
		for i := range mass {
			sum := 0.0
			for j := max(0, i-reach); j <= min(2*half, i+reach); j++ {
				sum += before[j] * kernel[j-i+reach]
			}
			mass[i] = sum * math.Exp(likelihood(t, spacing*float64(i-half)))
			total += mass[i]
		}
		logZ = math.Log(total)
	}
	return logZ
}

func wave(t int) float64 { return 0.02 * math.Round(100*math.Sin(0.7*float64(t))) } // on the filter's points

// A Gaussian fitted at the mode alone is far too thin for some of these, and
// then log Z comes out low by many standard errors.
func TestLaplaceOnAwkwardLikelihoods(t *testing.T) {
	t.Parallel()
	steps := testutil.Repeats(30, 10)
	runs := testutil.Repeats(60, 30)
	for name, likelihood := range map[string]func(t int, x float64) float64{
		"Poisson":  func(t int, x float64) float64 { return float64(t%4)*x - math.Exp(x) },
		"logistic": func(t int, x float64) float64 { return -math.Log1p(math.Exp(-3 * wave(t+1) * x)) },
		"Cauchy":   func(t int, x float64) float64 { return -math.Log1p(math.Pow((x-wave(t))/0.05, 2)) },
		"Student":  func(t int, x float64) float64 { return -2.5 * math.Log1p(math.Pow((x-wave(t))/0.1, 2)) },
		"a kink":   func(t int, x float64) float64 { return -2 * math.Abs(x-wave(t)) },
		"quartic":  func(t int, x float64) float64 { return -math.Pow(x-wave(t), 4) },
	} {
		if testing.Short() && name != "Cauchy" {
			continue
		}
		m := testmodels.NewWalk(steps, likelihood)
		settings := framework.Settings{Particles: 1000, Runs: runs}
		with := testutil.Must(framework.Estimate(t.Context(), m, settings))
		settings.Lookahead = none
		without := testutil.Must(framework.Estimate(t.Context(), m, settings))
		testutil.Check(t, name, testutil.Within(with.LogZ, with.StdErr, runs, filter(steps, likelihood), 0))
		if with.Lookahead != "laplace" || with.StdErr > without.StdErr {
			t.Errorf("%s: look-ahead %s has a standard error of %g, and none %g",
				name, with.Lookahead, with.StdErr, without.StdErr)
		}
	}
}

func checkFallsBack[X any](t *testing.T, name string, m framework.Model[X], settings framework.Settings) {
	t.Helper()
	settings.Particles, settings.Runs = 50, 2
	auto := testutil.Must(framework.Estimate(t.Context(), m, settings))
	settings.Lookahead = none
	plain := testutil.Must(framework.Estimate(t.Context(), m, settings))
	if auto.Lookahead != "none" || !reflect.DeepEqual(auto.Runs, plain.Runs) {
		t.Errorf("%s: look-ahead %s gives %v, and none %v", name, auto.Lookahead, auto.LogZ, plain.LogZ)
	}
}

func TestUnsuitedModelsFallBackToNone(t *testing.T) {
	var table [100]float64
	bump := func(x float64) float64 { return math.Exp(-50 * x * x) }
	for name, likelihood := range map[string]func(t int, x float64) float64{
		"two peaks":        func(_ int, x float64) float64 { return -math.Pow(x*x-2, 2) },
		"a second far off": func(_ int, x float64) float64 { return math.Log(bump(x) + bump(x-3)) },
		"periodic":         func(_ int, x float64) float64 { return math.Cos(3 * x) },
		"a bound":          func(_ int, x float64) float64 { return math.Log(max(0, x+1)) },
		"zero at 0":        func(_ int, x float64) float64 { return math.Log(math.Abs(x)) },
		"a panic far out":  func(_ int, x float64) float64 { return table[int(x+50)] - x*x },
		"nothing to gain":  func(int, float64) float64 { return 0 },
	} {
		checkFallsBack(t, name, testmodels.NewWalk(4, likelihood), framework.Settings{})
	}
	checkFallsBack(t, "mixed states", testmodels.NewMixed(), framework.Settings{})
	checkFallsBack(t, "finite", testmodels.Pair(), framework.Settings{})
	checkFallsBack(t, "its own", NewSteered(1, 2, 3), framework.Settings{})
	wide, _ := grid(30, 0)
	checkFallsBack(t, "no room", wide, framework.Settings{Memory: 4 << 20})
}

// So a job can be repeated from its result, or extended by more runs.
func TestLookaheadDependsOnNoSize(t *testing.T) {
	m := new(testmodels.Rotors)
	l := framework.Lattice{Rows: 4, Columns: 4, Periodic: true}
	m.Spin.SetLen(l.Sites())
	m.Field.Clear()
	m.Bond.Edges(l.Edges())
	m.Bonds = slices.Repeat([]dist.VonMises{{Mu: dist.Angle{Cos: 1}, Kappa: 0.8}}, m.Bond.Len())
	first := testutil.Must(framework.Estimate(t.Context(), m, framework.Settings{Particles: 4100, Runs: 1, Workers: 1}))
	firstCos := func(x *testmodels.RotorsValues) float64 { return x.Spin[0].Cos }
	for _, s := range []framework.Settings{{Runs: 1, Workers: 8}, {Runs: 9, Workers: 2}} {
		s.Particles = 4100
		r := testutil.Must(framework.Infer(t.Context(), m, s, framework.Query[testmodels.RotorsValues]{
			Expect: []func(*testmodels.RotorsValues) float64{firstCos},
		}))
		if r.Lookahead != "gaussian" || !reflect.DeepEqual(r.Runs[0].Steps, first.Runs[0].Steps) {
			t.Errorf("%d runs on %d workers: look-ahead %s gives %v, and not %v",
				s.Runs, s.Workers, r.Lookahead, r.Runs[0].LogZ, first.LogZ)
		}
	}
}

// With even weights nothing is resampled, so no path would ever be pruned.
func TestLookaheadLeavesRoomForPaths(t *testing.T) {
	testutil.Slow(t)
	m := testmodels.NewWalk(600, seenAtOne)
	for memory, want := range map[int64]string{30 << 20: "none", 60 << 20: "laplace"} {
		settings := framework.Settings{Particles: 4000, Runs: 2, Workers: 2, Memory: memory}
		if r, err := framework.Infer(t.Context(), m, settings, meanOfFirst); err != nil || r.Lookahead != want {
			t.Errorf("in %d bytes: want the look-ahead %s, got the error %v or another", memory, want, err)
		}
	}
}

func TestWideGaussianIsExactWithOneParticle(t *testing.T) {
	m, exact := grid(14, 0)
	logZ, _, _ := exact.Solve()
	result := testutil.Must(framework.Estimate(t.Context(), m, framework.Settings{Particles: 1, Runs: 1}))
	testutil.Check(t, "log Z", testutil.Close(result.LogZ, logZ, 1e-9))
}

func TestSlowLookaheadGivesWayToATime(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		m := cost{step: time.Millisecond, particle: time.Microsecond}.of(testmodels.NewWalk(10, seenAtOne))
		for d, want := range map[time.Duration]string{100 * time.Millisecond: "none", 2 * time.Second: "laplace"} {
			r := testutil.Must(framework.Estimate(t.Context(), m, framework.Settings{Time: d, Workers: 1}))
			if r.Lookahead != want || r.Elapsed > d*6/5 {
				t.Errorf("given %v, it took %v with the look-ahead %s", d, r.Elapsed, r.Lookahead)
			}
		}
	})
}

func TestChainsLookAheadOnOneBlock(t *testing.T) {
	t.Parallel()
	const steps = 40
	likelihood := func(t int, x float64) float64 { return -20 * math.Pow(x-2*wave(t), 2) }
	exact := testutil.NewGaussian(steps)
	exact.Add(1, 0, map[int]float64{0: 1})
	for i := range steps {
		exact.Add(40, 2*wave(i), map[int]float64{i: 1})
		if i > 0 {
			exact.Add(1, 0, map[int]float64{i - 1: -1, i: 1})
		}
	}
	_, means, _ := exact.Solve()
	hooks := framework.Hooks[testmodels.WalkValues]{
		Names:   []string{"X9"},
		Measure: func(x *testmodels.WalkValues, values []float64) { values[0] = x.X[9] },
	}
	sample := func(s framework.ChainSettings) *framework.Posterior {
		s.Particles = 4
		return testutil.Must(framework.Sample(t.Context(), testmodels.NewWalk(steps, likelihood), s, hooks))
	}
	sweeps := testutil.Repeats(1000, 250)
	with := sample(framework.ChainSettings{Sweeps: sweeps})
	without := sample(framework.ChainSettings{Sweeps: sweeps, Lookahead: none})
	blocked := sample(framework.ChainSettings{Sweeps: 10, Blocks: framework.ChainBlocks(10)})
	if with.Lookahead != "laplace" || without.Lookahead != "none" || blocked.Lookahead != "none" {
		t.Errorf("the look-aheads are %s, %s and %s", with.Lookahead, without.Lookahead, blocked.Lookahead)
	}
	s := with.Quantities[0]
	testutil.Check(t, "mean", testutil.Within(s.Mean, s.StdErr, int(s.BulkESS), means[9], 0))
	if s.BulkESS < 2*without.Quantities[0].BulkESS {
		t.Errorf("the ESS is %.0f with the look-ahead, and %.0f without", s.BulkESS, without.Quantities[0].BulkESS)
	}
}

// Each likelihood has one peak, but a Gaussian leaves out a tenth or more of Z, and its runs agree closely.
func TestLaplaceGivesWayToMassThatItMisses(t *testing.T) {
	const tight = 0.05
	outliers := testmodels.NewWalk(4, func(t int, x float64) float64 {
		return math.Log(0.7*math.Exp(dist.Normal{Mu: x, Sigma: 0.1}.LogProb(0.1+1.2*float64(t%2))) + 0.015)
	})
	outliers.Sigmas = []float64{tight, tight, tight}
	oneSided := testmodels.NewWalk(20, func(_ int, x float64) float64 { return -math.Log1p(math.Exp(-50 * x)) })
	oneSided.Sigmas = slices.Repeat([]float64{2 * tight}, 19)
	for seed := range uint64(5) {
		checkFallsBack(t, "two modes", outliers, framework.Settings{Seed: seed})
		checkFallsBack(t, "a wide tail", oneSided, framework.Settings{Seed: seed})
	}
}
