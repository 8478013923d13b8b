package framework_test

import (
	"errors"
	"math"
	"regexp"
	"runtime"
	"testing"
	"time"

	"github.com/smcgraph/smcgraph/framework"
	"github.com/smcgraph/smcgraph/framework/dist"
	"github.com/smcgraph/smcgraph/framework/kernel"
	"github.com/smcgraph/smcgraph/internal/testmodels"
	"github.com/smcgraph/smcgraph/internal/testutil"
)

func wantError(t *testing.T, err error, pattern string) {
	t.Helper()
	if err == nil || !regexp.MustCompile(pattern).MatchString(err.Error()) {
		t.Errorf("got the error %v\nwant one that matches %s", err, pattern)
	}
}

func failure[X any](t *testing.T, m framework.Model[X], s framework.Settings) error {
	_, err := framework.Estimate(t.Context(), m, s)
	return err
}

func TestImpossibleSettings(t *testing.T) {
	type settings = framework.Settings
	step := func(v int, factors ...int) framework.Step {
		return framework.Step{Variables: []int{v}, Factors: factors}
	}
	for pattern, s := range map[string]settings{
		`number of particles is -1`:                    {Particles: -1},
		`number of particles is 1073741825`:            {Particles: 1<<30 + 1},
		`number of runs is -3`:                         {Runs: -3},
		`number of workers is -1`:                      {Workers: -1},
		`ESS threshold is NaN`:                         {ESSThreshold: new(math.NaN())},
		`ESS threshold is 50`:                          {ESSThreshold: new(50.0)},
		`unknown resampling scheme 9`:                  {Resample: 9},
		`memory limit is -1`:                           {Memory: -1},
		`1000000000 particles needs 46.6 GiB.* 4 GiB`:  {Particles: 1e9},
		`frontier of 1 variables needs`:                {Particles: 8e7},
		`recording 10000000 runs .* fewer runs`:        {Runs: 1e7, Memory: 1 << 30},
		`plan needs`:                                   {Memory: 100},
		`adds X\[0\] twice, at steps 0 and 1`:          {Order: framework.Sequence(0, 0)},
		`never adds X\[0\]: it has 1 of the 2`:         {Order: framework.Sequence(1)},
		`never adds X\[0\]: it has 0`:                  {Order: framework.Steps()},
		`step 1 of the order adds variable 2, but`:     {Order: framework.Sequence(0, 2)},
		`Factor\[1\] at step 0, but its last variable`: {Order: framework.Steps(step(0, 1), step(1))},
		`Factor\[0\] twice`:                            {Order: framework.Steps(step(0, 0), step(1, 0))},
		`brings in factor -1`:                          {Order: framework.Steps(step(0, -1), step(1))},
		`for a 3x3 lattice, but X has 2`:               {Order: framework.Lattice{Rows: 3, Columns: 3}.Snake()},
		`a 0x2 lattice has no sites`:                   {Order: framework.Lattice{Columns: 2}.Spiral()},
	} {
		wantError(t, failure(t, testmodels.Pair(), s), pattern)
	}
	backwards := settings{Order: framework.Sequence(1, 0)}
	wantError(t, failure(t, testmodels.NewWalk(2, seenAtOne), backwards),
		`step 0 cannot draw X\[1\]: no proposal \(Next\)`)
	wantError(t, failure(t, (*testmodels.Walk)(nil), settings{}), `nil pointer`)
}

func TestJobsTooLargeForTheMachineAreRefused(t *testing.T) {
	if runtime.GOOS != "linux" {
		t.Skip("the machine's memory is not known")
	}
	const memory = 1 << 60
	long := testmodels.NewWalk(testutil.Repeats(50_000, 10_000), seenAtOne)
	manyParticles := framework.Settings{Particles: 1 << 30, Memory: memory, Method: framework.AIS(framework.Linear(2))}
	wantError(t, failure(t, long, manyParticles), `needs .*, and this machine has \d`)
	manyRuns := framework.Settings{Runs: 1 << 24, Memory: memory, Lookahead: none}
	wantError(t, failure(t, long, manyRuns), `recording .*, and this machine has \d`)
	manyChains := framework.ChainSettings{Chains: 1024, Particles: 1 << 28, Memory: memory, Lookahead: none}
	_, err := framework.Sample(t.Context(), long, manyChains, framework.Hooks[testmodels.WalkValues]{})
	wantError(t, err, `needs .*, and this machine has \d`)
}

func TestMisplacedFields(t *testing.T) {
	type walk = testmodels.Walk
	for pattern, spoil := range map[string]func(*walk){
		`Walk.Seen is never placed`:                             func(m *walk) { m.Seen = framework.Factor[float64]{} },
		`Walk.Drift\[2\] is placed on X\[3\], but X has 3`:      func(m *walk) { m.Drift.Add(2, 3) },
		`Walk.Drift is placed on the index -1, in scope 2`:      func(m *walk) { m.Drift.Add(-1, 0) },
		`Walk.Drift\[2\] is placed on 1 variables, but .* 2`:    func(m *walk) { m.Drift.Add(1) },
		`Walk.Drift\[2\] has X\[1\] twice`:                      func(m *walk) { m.Drift.Add(1, 1) },
		`Walk.Next draws from factors`:                          func(m *walk) { m.Next.Add(0) },
		`Walk.X has -1 variables`:                               func(m *walk) { m.X.SetLen(-1) },
		`Walk.X has 2147483647 variables, and .* 4194304`:       func(m *walk) { m.X.SetLen(math.MaxInt32) },
		`Walk.Drift has more than 33554432 indices`:             func(m *walk) { m.Drift.Chain(math.MaxInt) },
		`cannot draw X\[0\]`:                                    func(m *walk) { m.Start.Clear() },
		`step 2: factor Drift\[1\] has invalid parameters at X`: func(m *walk) { m.Sigmas[1] = -1 },
		`step 1: factor Drift\[0\] has invalid parameters`:      func(m *walk) { m.Sigmas[0] = 0 },
		`Drift\[1\] on X\[1\], X\[2\] panicked at .*/hooks.go:`: func(m *walk) { m.Sigmas = m.Sigmas[:1] },
	} {
		m := testmodels.NewWalk(3, seenAtOne)
		spoil(m)
		wantError(t, failure(t, m, framework.Settings{Particles: 100}), pattern)
	}
}

func TestBadFactorValues(t *testing.T) {
	for text, value := range map[string]float64{"NaN": math.NaN(), `\+Inf`: math.Inf(1)} {
		m := testmodels.NewWalk(5, func(t int, x float64) float64 {
			if t == 3 && x > 5 {
				return value
			}
			return 0
		})
		pattern := `^step 3: factor Seen\[3\] returned ` + text + ` at X\[3\] = [5-9]\.\d+$`
		wantError(t, failure(t, m, framework.Settings{}), pattern)
	}
	huge := testmodels.NewWalk(5, func(int, float64) float64 { return 1e308 })
	for _, ess := range []float64{0, 1} {
		wantError(t, failure(t, huge, framework.Settings{ESSThreshold: &ess}), `more than a float64 can hold`)
	}

	tables := testmodels.Pair()
	tables.Hints = []testmodels.Table{{Scope: []int{0, 1}, Values: []float64{1, -1}}}
	wantError(t, failure(t, tables.Place(), framework.Settings{}),
		`^step 1: multiplier Hint\[0\] returned NaN at X\[0\] = 1$`)
	tables = testmodels.Pair()
	tables.Blind[1].Values = []float64{0, 0}
	wantError(t, failure(t, tables, framework.Settings{}), `^step 1: proposal FromAlone\[1\] has invalid parameters`)
}

func TestBadAdaptedFactors(t *testing.T) {
	m, _ := grid(3, 0)
	settings := framework.Settings{Order: framework.Sequence(0, 1, 2, 3, 4, 5, 6, 7, 8)}
	m.Anchors[1].Precision = -5
	wantError(t, failure(t, m, settings),
		`^step 1: cannot draw X\[1\] from the product of Anchor\[1\], Link\[0\]: .* concave`)
	m.Anchors[1] = testmodels.Spring{Precision: 1, Offset: math.NaN()}
	wantError(t, failure(t, m, settings), `^step 1: factor Anchor\[1\] returned NaN`)

	rotors := &testmodels.Rotors{Fields: []dist.VonMises{{Mu: dist.AngleOf(1), Kappa: 1e200}}}
	rotors.Spin.SetLen(1)
	rotors.Bond.Clear()
	rotors.Field.Add(0)
	wantError(t, failure(t, rotors, framework.Settings{}), `cannot draw Spin\[0\] .* under 1e150`)
}

func TestStaleVectorCodeIsNoticed(t *testing.T) {
	m, _ := grid(3, 0)
	for _, edit := range []func(x float64) float64{
		func(float64) float64 { return 0.01 },
		func(float64) float64 { return math.Inf(-1) },
		func(x float64) float64 { return min(0, 1-x) }, // only in a tail
	} {
		stale := altered[testmodels.SpringsValues]{m, func(s *kernel.Spec) {
			method := s.Factors[1].Scalar
			s.Factors[1].Scalar = func(b *kernel.Block, i int, out *kernel.Total) {
				method(b, i, out)
				for p, x := range b.Floats(0, 0) {
					out.Values()[p] += edit(x)
				}
			}
		}}
		wantError(t, failure(t, stale, framework.Settings{}),
			`factor Link\[\d+\] has changed since smcgen ran: run go generate`)
		singly := framework.ChainSettings{Blocks: framework.SingleSites()}
		_, err := framework.Sample(t.Context(), stale, singly, springsHooks{
			Start: func(_ int, x *testmodels.SpringsValues) { x.X[4] = 2 },
		})
		wantError(t, err, `has changed since smcgen ran|state is impossible: factor Link`)
	}
}

func TestFailuresLeaveNoGoroutine(t *testing.T) {
	before := runtime.NumGoroutine()
	for _, runs := range []int{1, 8} {
		settings := framework.Settings{Particles: 9000, Runs: runs, Workers: 8}
		in := func(fail func()) error {
			return failure(t, testmodels.NewWalk(5, func(t int, x float64) float64 {
				if t == 2 && x > 3 {
					fail()
				}
				return 0
			}), settings)
		}
		wantError(t, in(func() { panic("oh no") }),
			`^step 2: factor Seen\[2\] on X\[2\] panicked at .*errors_test.go:\d+: oh no$`)
		wantError(t, in(runtime.Goexit), `ended its goroutine`)

		m := testmodels.NewWalk(5, seenAtOne)
		full := errors.New("the disk is full")
		failToWrite := func(int, *testmodels.WalkValues, float64) error { return full }
		_, err := framework.Infer(t.Context(), m, settings, walkQuery{Draw: failToWrite})
		if !errors.Is(err, full) {
			t.Errorf("got %v from a failing callback", err)
		}
		first := []func(*testmodels.WalkValues) float64{
			func(x *testmodels.WalkValues) float64 { return math.Log(x.X[0]) },
		}
		_, err = framework.Infer(t.Context(), m, settings, walkQuery{Expect: first})
		wantError(t, err, `function 0 of Query.Expect returned NaN`)
		_, err = framework.Infer(t.Context(), m, settings, walkQuery{Expect: first, SumsOnly: true})
		wantError(t, err, `a callback panicked at .*errors_test.go:\d+: .*index out of range`)
	}
	// A goroutine is counted for a moment after it has signalled its end.
	deadline := time.Now().Add(time.Minute)
	for runtime.NumGoroutine() > before {
		if time.Now().After(deadline) {
			t.Fatalf("%d goroutines, and %d before", runtime.NumGoroutine(), before)
		}
		time.Sleep(time.Millisecond)
	}
}

func TestPathsStayWithinTheMemoryLimit(t *testing.T) {
	// It is never resampled, so nothing can be pruned.
	flat := testmodels.NewWalk(2000, func(int, float64) float64 { return 0 })
	_, err := framework.Infer(t.Context(), flat, framework.Settings{Runs: 1, Memory: 40 << 20}, walkQuery{
		Draw: func(int, *testmodels.WalkValues, float64) error { return nil },
	})
	wantError(t, err, `paths have outgrown the memory limit of 40 MiB`)
}
