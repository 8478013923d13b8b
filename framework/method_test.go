package framework_test

import (
	"context"
	"errors"
	"fmt"
	"log"
	"math"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/smcgraph/smcgraph/framework"
	"github.com/smcgraph/smcgraph/framework/dist"
	"github.com/smcgraph/smcgraph/framework/kernel"
	"github.com/smcgraph/smcgraph/internal/testmodels"
	"github.com/smcgraph/smcgraph/internal/testutil"
	"pgregory.net/rapid"
)

func ExampleAIS() {
	settings := framework.Settings{Method: framework.AIS(framework.Adaptive(500))}
	result, err := framework.Estimate(context.Background(), NewSteered(0.5, 1.5), settings)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("log Z = %.1f after %d temperatures\n", result.LogZ, result.Steps)
	// Output: log Z = -3.0 after 500 temperatures
}

func ExampleSMCWith() {
	settings := framework.Settings{Method: framework.SMCWith(framework.Moves{Window: 2, Every: 1})}
	result, err := framework.Estimate(context.Background(), NewSteered(0.5, 1.5), settings)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("log Z = %.4f\n", result.LogZ)
	// Output: log Z = -3.0176
}

// methods returns one of each kind, with about the given number of temperatures.
func methods(temperatures int) map[string]framework.Method {
	return map[string]framework.Method{
		"AIS":     framework.AIS(framework.Linear(temperatures)),
		"ASIR":    framework.ASIR(framework.Adaptive(temperatures)),
		"bridges": framework.SMCWith(framework.Moves{Window: 2, Bridge: temperatures}),
		"moves":   framework.SMCWith(framework.Moves{Window: 3, Every: 1}),
	}
}

// withRandomMethod gives the settings a method, with at least the given number of temperatures.
func withRandomMethod(t *rapid.T, s framework.Settings, least int) framework.Settings {
	count := least + rapid.SampledFrom([]int{1, 2, 0}).Draw(t, "temperatures")
	schedules := []framework.Schedule{
		framework.Linear(count),
		framework.Adaptive(count),
		framework.Geometric(count, 0.2),
		framework.Temperatures(0.1, 0.5, 0.6, 0.9, 1),
	}
	schedule := schedules[rapid.IntRange(0, 3).Draw(t, "schedule")]
	moves := framework.Moves{
		Window: rapid.SampledFrom([]int{5, 1, 2}).Draw(t, "window"),
		Every:  rapid.SampledFrom([]int{1, 1, 2}).Draw(t, "every"),
	}
	switch rapid.SampledFrom([]string{"both", "AIS", "ASIR", "moves", "bridges"}).Draw(t, "method") {
	case "AIS":
		s.Method = framework.AIS(schedule)
		s.ESSThreshold = nil
	case "ASIR":
		s.Method = framework.ASIR(schedule)
	case "bridges":
		s.Method = framework.SMCWith(framework.Moves{Window: moves.Window, Bridge: count})
	case "both":
		moves.Bridge = count
		s.Method = framework.SMCWith(moves)
	case "moves":
		s.Method = framework.SMCWith(moves)
	}
	return s
}

// unbiasedWithMoves checks the mean of Z, and of Z times the mean of a positive function.
func unbiasedWithMoves[X any](
	model framework.Model[X], s framework.Settings, logZ float64, f func(*X) float64, mean float64,
) error {
	s.Runs = testutil.Repeats(1200, 300)
	query := framework.Query[X]{Expect: []func(*X) float64{f}}
	result := testutil.Must(framework.Infer(context.Background(), model, s, query))
	var plain, weighted []float64
	for _, run := range result.Runs {
		plain = append(plain, run.LogZ)
		weighted = append(weighted, run.LogZ)
		if run.Means != nil {
			weighted[len(weighted)-1] += math.Log(run.Means[0])
		}
	}
	return errors.Join(testutil.Unbiased(plain, logZ), testutil.Unbiased(weighted, logZ+math.Log(mean)))
}

// checkTables is given a score that equals totalOf.
func checkTables[X any](
	model framework.Model[X], tables *testmodels.Tables, s framework.Settings, score func(*X) float64,
) error {
	logZ, _ := testutil.Enumerate(tables.Domains, tables.Exact)
	mean := math.Exp(logZWithTotal(tables.Domains, tables.Exact) - max(logZ, -math.MaxFloat64))
	return unbiasedWithMoves(model, s, logZ, func(x *X) float64 { return 1 + score(x) }, mean)
}

// logZWithTotal returns log Z of a density that is multiplied by 1 + totalOf.
func logZWithTotal(domains []int, logDensity func([]int) float64) float64 {
	logZ, _ := testutil.Enumerate(domains, func(x []int) float64 { return logDensity(x) + math.Log(1+totalOf(x)) })
	return logZ
}

// estimatesWell checks an estimate against the exact log Z, and that its standard error is at most a limit.
func estimatesWell(r *framework.Result, logZ, limit float64) error {
	if r.StdErr > limit {
		return fmt.Errorf("the standard error is %g", r.StdErr)
	}
	return testutil.Within(r.LogZ, r.StdErr, len(r.Runs), logZ, 0)
}

// meanOfFirst asks for the mean of a walk's first variable.
var meanOfFirst = walkQuery{Expect: []func(*testmodels.WalkValues) float64{firstOfWalk}}

func firstOfWalk(x *testmodels.WalkValues) float64 { return x.X[0] }

func totalOf(x []int) (total float64) {
	for i, value := range x {
		total += float64((i + 1) * value)
	}
	return total
}

// These models have proposals, multipliers and look-aheads of their own, so their moves are Metropolis.
func TestMethodsAreUnbiasedOnFiniteModels(t *testing.T) {
	testutil.Property(t, func(t *rapid.T) {
		c := finiteCases.Draw(t, "case")
		total := func(x *testmodels.TablesValues) float64 { return x.Total }
		if err := checkTables(c.model, c.model, withRandomMethod(t, c.settings, 1), total); err != nil {
			t.Fatal(err)
		}
	})
}

func TestMethodsAreUnbiasedOnEnumeratedModels(t *testing.T) {
	testutil.Property(t, func(t *rapid.T) {
		tables := testmodels.RandomTables(t)
		s := withRandomMethod(t, testmodels.RandomSettings(t, 1), 2)
		tables.Children = nil
		s.Order = testmodels.RandomOrder(t, len(tables.Domains), testmodels.Factors(0, len(tables.Factors)))
		total := func(x *testmodels.EnumeratedValues) float64 { return totalOf(x.X) }
		if err := checkTables(testmodels.NewEnumerated(tables), tables, s, total); err != nil {
			t.Fatal(err)
		}
	})
}

func TestMethodsAreUnbiasedOnNormals(t *testing.T) {
	testutil.Property(t, func(t *rapid.T) {
		m, exact := testmodels.RandomSprings(t)
		s := withRandomMethod(t, testmodels.RandomSettings(t, 4), 4)
		n := m.X.Len()
		s.Order = testmodels.RandomOrder(t, n, testmodels.Factors(n, n+len(m.Links)))
		logZ, _, _ := exact.Solve()
		exact.Add(1, 0.5, map[int]float64{0: 1})
		weighted, _, _ := exact.Solve()
		bump := func(x *testmodels.SpringsValues) float64 { return math.Exp(-(x.X[0] - 0.5) * (x.X[0] - 0.5) / 2) }
		if err := unbiasedWithMoves(m, s, logZ, bump, math.Exp(weighted-logZ)); err != nil {
			t.Fatal(err)
		}
	})
}

func checkRotors(
	m framework.Model[testmodels.RotorsValues], n int, s framework.Settings, logDensity func([]float64) float64,
) error {
	logZ, means := testutil.Integrate(slices.Repeat([]testutil.Rule{testutil.Circle(20)}, n), logDensity,
		func(x []float64) float64 { return 1.1 + math.Cos(x[0]-x[1]) })
	alignment := func(x *testmodels.RotorsValues) float64 { return 1.1 + x.Spin[0].Dot(x.Spin[1]) }
	return unbiasedWithMoves(m, s, logZ, alignment, means[0])
}

func TestMethodsAreUnbiasedOnAngles(t *testing.T) {
	testutil.Property(t, func(t *rapid.T) {
		m, logDensity := testmodels.RandomRotors(t)
		s := withRandomMethod(t, testmodels.RandomSettings(t, 1), 1)
		n := m.Spin.Len()
		s.Order = testmodels.RandomOrder(t, n, testmodels.Factors(0, len(m.Bonds)+len(m.Fields)))
		if err := checkRotors(m, n, s, logDensity); err != nil {
			t.Fatal(err)
		}
	})
}

// Each variable is drawn before the later one of its bonds, so only a move
// asks for a bond's coefficients in its first variable. Those are left out.
func TestBiasedGibbsMovesAreCaught(t *testing.T) {
	m := &testmodels.Rotors{Bonds: slices.Repeat([]dist.VonMises{{Mu: dist.AngleOf(0), Kappa: 1}}, 3)}
	m.Spin.SetLen(3)
	m.Field.Clear()
	m.Bond.Edges([][2]int{{0, 1}, {0, 2}, {1, 2}})
	logDensity := func(x []float64) float64 {
		return math.Cos(x[0]-x[1]) + math.Cos(x[0]-x[2]) + math.Cos(x[1]-x[2]) + math.Cos(x[0])/2 + math.Cos(x[1])/4
	}
	wrong := altered[testmodels.RotorsValues]{m, func(s *kernel.Spec) {
		s.Factors[0].Terms[0] = func(*kernel.Block, int, *kernel.Terms) {}
	}}
	order := framework.Steps(
		framework.Step{Variables: []int{0}},
		framework.Step{Variables: []int{1}},
		framework.Step{Variables: []int{2}},
		framework.Step{Factors: []int{2}},
	)
	s := framework.Settings{Particles: 8, Order: order, Lookahead: framework.LookaheadNone}
	testutil.Check(t, "with no moves", checkRotors(wrong, 3, s, logDensity))
	for name, method := range methods(4) {
		s.Method = method
		testutil.Check(t, name, checkRotors(m, 3, s, logDensity))
		if checkRotors(wrong, 3, s, logDensity) == nil {
			t.Errorf("%s: the bias went unnoticed", name)
		}
	}
}

// The walk's likelihood is opaque and has a wall, so its moves are Metropolis.
func TestMetropolisMoves(t *testing.T) {
	likelihood := func(t int, x float64) float64 {
		if x < 0 {
			return math.Inf(-1)
		}
		return -math.Pow(x-float64(t), 4)
	}
	m := testmodels.NewWalk(3, likelihood)
	logDensity := func(x []float64) float64 {
		squares := x[0]*x[0] + math.Pow(x[1]-x[0], 2) + math.Pow(x[2]-x[1], 2)
		return likelihood(0, x[0]) + likelihood(1, x[1]) + likelihood(2, x[2]) - (squares+3*math.Log(2*math.Pi))/2
	}
	rules := slices.Repeat([]testutil.Rule{testutil.Legendre(40, 0, 5)}, 3)
	logZ, means := testutil.Integrate(rules, logDensity, func(x []float64) float64 { return x[0] })
	for name, method := range methods(6) {
		s := framework.Settings{Particles: 30, Method: method}
		testutil.Check(t, name, unbiasedWithMoves(m, s, logZ, firstOfWalk, means[0]))
	}
}

func TestMethodsOnMixedStates(t *testing.T) {
	m := testmodels.NewMixed()
	logZ, means := integrateMixed(m, func(x []float64) float64 { return 1 + x[2] + x[1]*x[1] })
	f := func(x *testmodels.MixedValues) float64 {
		return 1 + float64(slices.Index(testmodels.Settings[:], x.Switch[0])) + x.Value[0]*x.Value[0]
	}
	for name, method := range methods(8) {
		s := framework.Settings{Particles: 20, Method: method}
		testutil.Check(t, name, unbiasedWithMoves(m, s, logZ, f, means[0]))
	}
}

// A hint that is zero keeps particles out of part of an early target. Moves must keep out too.
func TestMovesKeepToTheSupportOfAHint(t *testing.T) {
	m := &testmodels.Tables{
		Domains: []int{3, 2, 2},
		Factors: []testmodels.Table{{Scope: []int{0, 2}, Values: []float64{0, 0, 1, 2, 3, 1}}},
		Hints:   []testmodels.Table{{Scope: []int{0, 1}, Values: []float64{0, 1, 2}}},
	}
	s := framework.Settings{Particles: 20, Order: framework.Sequence(0, 1, 2), Method: methods(1)["moves"]}
	testutil.Check(t, "Z", unbiased(m.Place(), s, math.Log(14)))
}

// An adapted draw that a look-ahead foresaw has its normaliser in the weight, beside what is bridged.
func TestMethodsAreUnbiasedWithLookaheadsOfTheModel(t *testing.T) {
	walk := NewSteered(0.5, 3, -1)
	table := [3][3]float64{{3, 1, 0}, {0.5, 2, 4}, {1, 0.1, 0.3}}
	chain := newHinted(3)
	chain.Pair.Chain(3)
	chain.Hint.Chain(3)
	chain.Pairs = [][3][3]float64{table, table}
	chain.Hints = [][3]float64{{2, 3, 1}, {1, 2, 0.7}}
	logZ, _ := chain.enumerate()
	all := methods(5)
	all["both"] = framework.SMCWith(framework.Moves{Window: 2, Every: 1, Bridge: 3})
	for name, method := range all {
		s := framework.Settings{Particles: 16, Method: method}
		testutil.Check(t, name+", normal", unbiased(walk, s, walkLogZ(walk.Y)))
		testutil.Check(t, name+", finite", unbiased(chain, s, logZ))
	}
}

// Neighbours may not both be 1, but each 1 has the weight 1e6, which would pay for a mild stand-in for that zero.
func TestSoftZerosOutweighTheOtherFactors(t *testing.T) {
	testutil.Slow(t)
	const n = 6
	m := &testmodels.Tables{Domains: slices.Repeat([]int{2}, n)}
	for v := range n {
		m.Factors = append(m.Factors, testmodels.Table{Scope: []int{v}, Values: []float64{1, 1e6}})
		if v > 0 {
			m.Factors = append(m.Factors, testmodels.Table{Scope: []int{v - 1, v}, Values: []float64{1, 1, 1, 0}})
		}
	}
	logZ, _ := testutil.Enumerate(m.Domains, m.Exact)
	s := framework.Settings{Particles: 32, Runs: 30, Method: framework.AIS(framework.Adaptive(200))}
	r := testutil.Must(framework.Estimate(t.Context(), testmodels.NewEnumerated(m), s))
	testutil.Check(t, "log Z", estimatesWell(r, logZ, 0.05))
}

// A uniform draw is a proper colouring of this path graph with a chance of 1e-7.
func TestAnnealingPassesHardZeros(t *testing.T) {
	testutil.Slow(t)
	const n = 41
	m := newHinted(n)
	m.Pairs = slices.Repeat([][3][3]float64{{{0, 1, 1}, {1, 0, 1}, {1, 1, 0}}}, n-1)
	m.Pair.Chain(n)
	m.Hint.Clear()
	isProper := func(_ int, x *HintedValues, _ float64) error { return testutil.Close(m.LogDensity(x), 0, 0) }
	query := framework.Query[HintedValues]{Marginals: true, Draw: isProper}
	for _, name := range []string{"AIS", "ASIR"} {
		s := framework.Settings{Particles: 32, Runs: 30, Method: methods(100)[name]}
		r := testutil.Must(framework.Infer(t.Context(), m, s, query))
		testutil.Check(t, name, estimatesWell(r, math.Log(3)+(n-1)*math.Ln2, 0.1))
		testutil.Check(t, name+" marginal", testutil.Close(r.Marginals[7][1], 1.0/3, 0.2))
	}
}

func TestMethodsGiveTheSameBitsForAnyWorkers(t *testing.T) {
	m := testmodels.NewWalk(5, func(t int, x float64) float64 { return -math.Pow(x-float64(t), 4) })
	for name, method := range methods(4) {
		for _, s := range []framework.Settings{{Particles: 7000, Runs: 1}, {Particles: 50, Runs: 5}} {
			s.Method, s.Workers = method, 1
			want := testutil.Must(framework.Infer(t.Context(), m, s, meanOfFirst))
			s.Workers = 3
			got := testutil.Must(framework.Infer(t.Context(), m, s, meanOfFirst))
			if !reflect.DeepEqual(got.Runs, want.Runs) {
				t.Errorf("%s, %d particles: log Z is %v with three workers and %v with one",
					name, s.Particles, got.LogZ, want.LogZ)
			}
		}
	}
}

func TestMethodsOnSeveralBlocks(t *testing.T) {
	y := []float64{0.5, 2, -1, 1}
	m := testmodels.NewWalk(len(y), func(t int, x float64) float64 {
		return dist.Normal{Mu: x, Sigma: 1}.LogProb(y[t])
	})
	for name, method := range methods(4) {
		s := framework.Settings{Particles: 2100, Runs: testutil.Repeats(30, 12), Method: method}
		r := testutil.Must(framework.Estimate(t.Context(), m, s))
		testutil.Check(t, name, testutil.Within(r.LogZ, r.StdErr, s.Runs, walkLogZ(y), 0))
	}
}

// With one variable and no resampling, step j estimates the integral of the likelihood to the power b.
func TestSchedules(t *testing.T) {
	m := testmodels.NewWalk(1, func(int, float64) float64 { return 1 })
	for _, c := range []struct {
		framework.Schedule
		want []float64
	}{
		{framework.Linear(4), []float64{0.25, 0.5, 0.75, 1}},
		{framework.Geometric(3, 0.01), []float64{0.01, 0.1, 1}},
		{framework.Geometric(1, 0.01), []float64{1}},
		{framework.Temperatures(0.3, 1), []float64{0.3, 1}},
		{framework.Adaptive(2), []float64{0.5, 1}},
	} {
		settings := framework.Settings{Runs: 1, Method: framework.AIS(c.Schedule)}
		r := testutil.Must(framework.Estimate(t.Context(), m, settings))
		reaches := func(s framework.StepResult, b float64) bool { return math.Abs(s.LogZ-b) < 1e-12 }
		if !slices.EqualFunc(r.Runs[0].Steps, c.want, reaches) {
			t.Errorf("got the steps %v, want %v", r.Runs[0].Steps, c.want)
		}
	}
}

// The likelihood is 1000 times as narrow as the start, which equal steps cannot follow.
func TestAdaptiveScheduleBeatsLinear(t *testing.T) {
	m := testmodels.NewWalk(1, func(_ int, x float64) float64 { return -5e5 * x * x })
	variance := func(s framework.Schedule) (sum float64) {
		settings := framework.Settings{Runs: 50, Method: framework.AIS(s)}
		for _, run := range testutil.Must(framework.Estimate(t.Context(), m, settings)).Runs {
			sum += math.Pow(run.LogZ+math.Log(1+1e6)/2, 2) / 50
		}
		return sum
	}
	adaptive := variance(framework.Adaptive(100))
	linear := variance(framework.Linear(100))
	if !(3*adaptive < linear) {
		t.Errorf("the mean squared error is %g, and %g with equal steps", adaptive, linear)
	}
}

func TestMethodsRefuse(t *testing.T) {
	ais := framework.AIS(framework.Linear(3))
	for want, s := range map[string]framework.Settings{
		"temperatures is 0":              {Method: framework.AIS(framework.Schedule{})},
		"temperatures is -1":             {Method: framework.ASIR(framework.Adaptive(-1))},
		"starts at 0":                    {Method: framework.AIS(framework.Geometric(3, 0))},
		"1 of the schedule is 0.2":       {Method: framework.AIS(framework.Temperatures(0.5, 0.2, 1))},
		"0 of the schedule is NaN":       {Method: framework.AIS(framework.Temperatures(math.NaN(), 1))},
		"is 0.5: they must rise":         {Method: framework.AIS(framework.Temperatures(0.5))},
		"never resamples":                {Method: ais, ESSThreshold: new(0.5)},
		"window of the moves is 0":       {Method: framework.SMCWith(framework.Moves{Every: 1})},
		"one must be positive":           {Method: framework.SMCWith(framework.Moves{Window: 1})},
		"moving all 50 variables":        {Method: ais, Particles: 1 << 24},
		"16777216 temperatures":          {Method: framework.AIS(framework.Linear(1 << 24)), Memory: 1 << 20},
		"Seen[3] returned NaN at X[3] =": {Method: ais},
	} {
		m := testmodels.NewWalk(50, func(t int, x float64) float64 { return math.Sqrt(float64((t-3)*(t-3)) - 0.5) })
		if _, err := framework.Estimate(t.Context(), m, s); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got the error %v, want %q", err, want)
		}
	}
	for name, method := range methods(3) {
		s := framework.Settings{Method: method}
		wantError(t, failure(t, testmodels.NewClusters(1, 2), s), "is a tally")
		m := testmodels.NewWalk(2, func(int, float64) float64 { panic("no data") })
		if _, err := framework.Estimate(t.Context(), m, s); err == nil || !strings.Contains(err.Error(), "no data") {
			t.Errorf("%s, with a panic: got the error %v", name, err)
		}
	}
}

func TestMethodsOnNothingAndOnZero(t *testing.T) {
	empty := newHinted(0)
	empty.Pair.Clear()
	empty.Hint.Clear()
	never := testmodels.NewWalk(3, func(int, float64) float64 { return math.Inf(-1) })
	for name, method := range methods(3) {
		s := framework.Settings{Particles: 5, Method: method}
		ofNothing := testutil.Must(framework.Estimate(t.Context(), empty, s))
		testutil.Check(t, name, testutil.Close(ofNothing.LogZ, 0, 0))
		ofZero := testutil.Must(framework.Estimate(t.Context(), never, s))
		testutil.Check(t, name, testutil.Close(ofZero.LogZ, math.Inf(-1), 0))
	}
}

func TestAnnealingStopsWithItsContext(t *testing.T) {
	ctx, cancel := context.WithTimeout(t.Context(), 20*time.Millisecond)
	defer cancel()
	s := framework.Settings{Particles: 5000, Runs: 1, Method: framework.AIS(framework.Linear(1 << 20))}
	if _, err := framework.Estimate(ctx, NewSteered(1, 2, 3), s); !errors.Is(err, context.DeadlineExceeded) {
		t.Errorf("got the error %v", err)
	}
}
