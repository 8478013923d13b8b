package framework_test

import (
	"context"
	"errors"
	"fmt"
	"log"
	"math"
	"runtime"
	"slices"
	"testing"
	"time"

	"github.com/smcgraph/smcgraph/framework"
	"github.com/smcgraph/smcgraph/internal/testmodels"
	"github.com/smcgraph/smcgraph/internal/testutil"
	"github.com/smcgraph/smcgraph/models/discrete"
)

// One program and one set of particles serve every value of the data.
func ExamplePrepare() {
	ctx := context.Background()
	model := NewLevel(0.5, 0)
	settings := framework.Settings{Lookahead: framework.LookaheadNone} // so that no call needs a set-up
	prepared, err := framework.Prepare(ctx, model, settings, framework.Query[LevelValues]{})
	if err != nil {
		log.Fatal(err)
	}
	defer prepared.Close()
	for i, y := range []float64{0.5, 1.5, 2.5} {
		model.Y[1] = y
		result, err := prepared.Infer(ctx, uint64(i), 20_000)
		if err != nil {
			log.Fatal(err)
		}
		fmt.Printf("y = %.1f: log Z = %.1f\n", y, result.LogZ)
	}
	// Output:
	// y = 0.5: log Z = -2.7
	// y = 1.5: log Z = -3.0
	// y = 2.5: log Z = -3.7
}

// checkRepeatsInfer makes calls of one prepared model, with a change to it before each.
func checkRepeatsInfer[X any](
	t *testing.T, m framework.Model[X], s framework.Settings, query framework.Query[X], change func(),
) {
	t.Helper()
	p := testutil.Must(framework.Prepare(t.Context(), m, s, query))
	defer p.Close()
	for _, c := range []struct {
		seed      uint64
		particles int
	}{{1, 50}, {1, 50}, {2, 50}, {2, 2100}, {2, 2100}, {3, 1}, {1, 50}} {
		change()
		s.Seed, s.Particles = c.seed, c.particles
		got := describe(testutil.Must(p.Infer(t.Context(), c.seed, c.particles)))
		if want := describe(testutil.Must(framework.Infer(t.Context(), m, s, query))); got != want {
			t.Errorf("%+v:\ngot  %.300s\nwant %.300s", c, got, want)
		}
	}
}

func TestPreparedGivesTheBitsOfInfer(t *testing.T) {
	level := NewLevel(0.5, 1.5, 1)
	first := func(x *LevelValues) float64 { return x.X[0] }
	query := framework.Query[LevelValues]{Expect: []func(*LevelValues) float64{first}}
	for workers := 1; workers <= 2; workers++ {
		s := framework.Settings{Runs: 3, Workers: workers, Lookahead: none}
		checkRepeatsInfer(t, level, s, query, func() { level.Y[1] += 0.1 })
	}
	marginals := framework.Query[discrete.ModelValues]{Marginals: true}
	checkRepeatsInfer(t, torus(3, 0), framework.Settings{Runs: 2}, marginals, func() {})
}

// A sampler keeps what it has worked out for one step of one run. Here that is all that there is.
func TestPreparedSeesAChangeUnderTheSameSeed(t *testing.T) {
	table := []float64{1, 2}
	m := testutil.Must(discrete.New(&discrete.Network{
		Variables: []discrete.Variable{{Size: 2}},
		Factors:   []discrete.Factor{{Scope: []int{0}, Table: table}},
	}))
	s := framework.Settings{Runs: 1, Lookahead: none}
	checkRepeatsInfer(t, m, s, framework.Query[discrete.ModelValues]{}, func() { table[0]++ })
}

// A look-ahead must be that of the present numbers, whatever an earlier call had.
func TestPreparedFollowsTheNumbersWithEveryDriver(t *testing.T) {
	s := framework.Settings{Runs: 2}
	walk := testmodels.NewWalk(4, func(t int, x float64) float64 { return float64(t)*x - math.Exp(x) })
	sigmas := []float64{0.5, 1e-9, 0.5, 1e-7, 2, 1, 0.5}
	checkRepeatsInfer(t, walk, s, walkQuery{}, func() {
		walk.Sigmas[1] = sigmas[0]
		sigmas = sigmas[1:]
	})
	pair := testmodels.Pair()
	change := func() { pair.Factors[0].Values[1]++ }
	checkRepeatsInfer(t, testmodels.NewEnumerated(pair), s, framework.Query[testmodels.EnumeratedValues]{}, change)
	s.Method = framework.ASIR(framework.Adaptive(3))
	checkRepeatsInfer(t, pair, s, framework.Query[testmodels.TablesValues]{}, change)
}

func TestPreparedRefusesAnotherShape(t *testing.T) {
	for want, change := range map[string]func(*testmodels.Clusters){
		"Clusters.Label": func(m *testmodels.Clusters) { m.Label.SetLen(3) },
		"Label has":      func(m *testmodels.Clusters) { m.Label.SetValues(1, 0) },
		"Clusters.Stats": func(m *testmodels.Clusters) { m.Stats.SetWidth(5) },
		"Clusters.Point": func(m *testmodels.Clusters) { m.Point.Add(0) },
	} {
		m, s := testmodels.NewClusters(1, 2), framework.Settings{Lookahead: none}
		p := testutil.Must(framework.Prepare(t.Context(), m, s, framework.Query[testmodels.ClustersValues]{}))
		change(m)
		_, err := p.Infer(t.Context(), 1, 10)
		wantError(t, err, want+".* changed its size or its scopes")
		p.Close()
	}
}

func TestPreparedHasALookaheadAndItsSettingsSizes(t *testing.T) {
	m, exact := grid(4, 0)
	logZ, _, _ := exact.Solve()
	p := testutil.Must(framework.Prepare(t.Context(), m, framework.Settings{}, springsQuery{}))
	defer p.Close()
	for particles, want := range map[int]int{0: 10000, 1: 1, 30: 30} {
		r := testutil.Must(p.Infer(t.Context(), 9, particles))
		testutil.Check(t, "log Z", testutil.Close(r.LogZ, logZ, 1e-9))
		if r.Lookahead == "none" || r.Particles != want || len(r.Runs) != 10 {
			t.Errorf("%d runs of %d particles, with the look-ahead %s", len(r.Runs), r.Particles, r.Lookahead)
		}
	}
}

func TestPreparedReusesItsMemoryAndReportsEachCall(t *testing.T) {
	var reports []float64
	s := framework.Settings{Particles: 10_000, Runs: 1, Workers: 1, Lookahead: none}
	s.Progress = func(done float64) { reports = append(reports, done) }
	p := testutil.Must(framework.Prepare(t.Context(), testmodels.NewWalk(150, seenAtOne), s, walkQuery{}))
	defer p.Close()
	testutil.Must(p.Infer(t.Context(), 1, 0))
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	testutil.Must(p.Infer(t.Context(), 2, 0))
	runtime.ReadMemStats(&after)
	if bytes := after.TotalAlloc - before.TotalAlloc; bytes > 8*uint64(s.Particles) {
		t.Errorf("the second call took %d bytes, more than one column", bytes)
	}
	if len(reports) != 4 || !slices.Equal(reports[:2], reports[2:]) {
		t.Errorf("progress went %v", reports)
	}
}

func TestPreparedRefusesMisuse(t *testing.T) {
	m := NewLevel(0.5, 1.5)
	job := testutil.Must(framework.OpenJob(framework.JobSettings{}))
	for want, s := range map[string]framework.Settings{
		"takes no Time": {Time: time.Second}, "or Job": {Job: job}, "no Seed": {Seed: 1},
		"number of runs is -1": {Runs: -1},
	} {
		_, err := framework.Prepare(t.Context(), m, s, framework.Query[LevelValues]{})
		wantError(t, err, want)
	}

	var onDraw func() error
	query := framework.Query[LevelValues]{Draw: func(int, *LevelValues, float64) error { return onDraw() }}
	s := framework.Settings{Particles: 10, Memory: 1 << 20, Lookahead: none}
	p := testutil.Must(framework.Prepare(t.Context(), m, s, query))
	infer := func(ctx context.Context, particles int) error {
		_, err := p.Infer(ctx, 1, particles)
		return err
	}
	wantError(t, infer(t.Context(), -1), "number of particles is -1")
	wantError(t, infer(t.Context(), 1e6), "the memory limit is 1 MiB")
	onDraw = func() error { return infer(t.Context(), 0) }
	wantError(t, infer(t.Context(), 0), "running already")
	onDraw = func() error { return nil }
	ended, cancel := context.WithCancel(t.Context())
	cancel()
	if err := infer(ended, 0); !errors.Is(err, context.Canceled) {
		t.Errorf("a context that has ended gives %v", err)
	}
	m.Y[1] = math.NaN()
	wantError(t, infer(t.Context(), 0), "NaN")
	m.Y[1] = 1.5
	testutil.Check(t, "after the errors", infer(t.Context(), 0))
	p.Close()
	p.Close()
	wantError(t, infer(t.Context(), 0), "is closed")
}
