package smc_test

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/smcgraph/smcgraph/framework/dist"
	"github.com/smcgraph/smcgraph/internal/driver"
	"github.com/smcgraph/smcgraph/internal/program"
	"github.com/smcgraph/smcgraph/internal/smc"
	"github.com/smcgraph/smcgraph/internal/testmodels"
	"github.com/smcgraph/smcgraph/internal/testutil"
	"github.com/smcgraph/smcgraph/internal/vec"
	"gonum.org/v1/gonum/floats"
	"pgregory.net/rapid"
)

// Pair has Z = 16. A run is a loop over Step.
func Example() {
	sampler := smc.New(testmodels.Compile(testmodels.Pair()), driver.Config{Particles: 100_000, Workers: 1})
	defer sampler.Close()
	sampler.Start(vec.NewKey(0), nil)
	for !sampler.Done() {
		if err := sampler.Step(context.Background()); err != nil {
			fmt.Println(err)
			return
		}
	}
	outcome, err := sampler.Finish()
	fmt.Printf("%.0f after %d steps, %v\n", math.Exp(outcome.LogZ), sampler.Steps(), err)
	// Output: 16 after 2 steps, <nil>
}

func squares(t int, x float64) float64 { return -(x - float64(t)) * (x - float64(t)) }

// With no resampling, SMC is importance sampling, so each weight can be worked out from its path.
func TestWeightsAreThoseOfThePaths(t *testing.T) {
	const particles, steps = 1100, 4
	p := testmodels.Compile(testmodels.NewWalk(steps, squares))
	s := smc.New(p, driver.Config{Particles: particles, Workers: 2, Paths: true, PathBytes: 1 << 30})
	defer s.Close()
	outcome := testutil.Must(s.Run(t.Context(), vec.NewKey(1), make([]driver.Record, steps)))
	paths, logs := make([][steps]float64, particles), make([]float64, particles)
	for i := range paths {
		s.Trace(i, paths[i][:])
	}
	for k, record := range outcome.Records {
		for i := range logs {
			logs[i] += squares(k, paths[i][k])
		}
		want := floats.LogSumExp(logs) - math.Log(particles)
		testutil.Check(t, fmt.Sprint("log Z at step ", k), testutil.Close(record.LogZ, want, 1e-12))
	}
	total := floats.LogSumExp(logs)
	testutil.Check(t, "log Z", testutil.Close(outcome.LogZ, total-math.Log(particles), 1e-12))
	for i, log := range logs {
		testutil.Check(t, fmt.Sprint("weight ", i), testutil.Close(s.Weight(i), math.Exp(log-total), 1e-14))
	}
}

func TestRecordsSayWhenTheThresholdWasPassed(t *testing.T) {
	const particles, steps = 200, 12
	p := testmodels.Compile(testmodels.NewWalk(steps, func(t int, x float64) float64 { return -x * x / 4 }))
	calls := 0
	s := smc.New(p, driver.Config{Particles: particles, Workers: 1, Threshold: 0.6, OnStep: func() { calls++ }})
	defer s.Close()
	records := testutil.Must(s.Run(t.Context(), vec.NewKey(1), make([]driver.Record, steps))).Records
	resampled := 0
	for k, record := range records[:steps-1] {
		if record.Resampled != (record.ESS < 0.6*particles) {
			t.Errorf("step %d has %+v", k, record)
		}
		if record.Resampled {
			resampled++
		}
	}
	if calls != steps || resampled == 0 || resampled == steps-1 {
		t.Errorf("%d steps were reported, and %d resampled", calls, resampled)
	}
}

func TestARunEndsWithItsLastWeight(t *testing.T) {
	wall := func(t int, _ float64) float64 { return math.Log(float64(2 - t)) }
	s := smc.New(testmodels.Compile(testmodels.NewWalk(5, wall)), driver.Config{Particles: 10, Workers: 1})
	defer s.Close()
	outcome := testutil.Must(s.Run(t.Context(), vec.NewKey(1), make([]driver.Record, 5)))
	if !math.IsInf(outcome.LogZ, -1) || len(outcome.Records) != 3 {
		t.Errorf("got %+v", outcome)
	}
}

func TestAStepDoesNotBeginOnceTheContextHasEnded(t *testing.T) {
	s := smc.New(testmodels.Compile(testmodels.Pair()), driver.Config{Particles: 10, Workers: 1})
	defer s.Close()
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	s.Start(vec.NewKey(1), nil)
	if err := s.Step(ctx); !errors.Is(err, context.Canceled) || s.Steps() != 0 {
		t.Errorf("got %v after %d steps", err, s.Steps())
	}
}

// One adapted variable has no weight but its normaliser, so any run gives Z exactly.
func TestEachFamilyHasItsNormaliser(t *testing.T) {
	const besselI0Of2 = 2.2795853023360673
	normal := &testmodels.Springs{Anchors: []testmodels.Spring{{Precision: 4, Offset: 3}}}
	normal.X.SetLen(1)
	normal.Anchor.Each(1)
	normal.Link.Clear()
	angle := &testmodels.Rotors{Fields: []dist.VonMises{{Mu: dist.AngleOf(1), Kappa: 2}}}
	angle.Spin.SetLen(1)
	angle.Field.Each(1)
	angle.Bond.Clear()
	table := testmodels.Table{Scope: []int{0}, Values: []float64{1, 2, 4}}
	finite := testmodels.NewEnumerated(&testmodels.Tables{Domains: []int{3}, Factors: []testmodels.Table{table}})
	for p, z := range map[*program.Program]float64{
		testmodels.Compile(normal): math.Sqrt(2 * math.Pi / 4),
		testmodels.Compile(angle):  2 * math.Pi * besselI0Of2 * math.Exp(-2),
		testmodels.Compile(finite): 7,
	} {
		for _, particles := range []int{1, 100} { // of which the second have a lookup
			config := driver.Config{Particles: particles, Workers: 1}
			logZ := testmodels.LogZs(smc.Driver{Program: p}, config, vec.NewKey(1), 1)[0]
			testutil.Check(t, p.Model.Spec.Name, testutil.Close(logZ, math.Log(z), 1e-13))
		}
	}
}

func TestEachFamilyIsUnbiased(t *testing.T) {
	for name, draw := range map[string]func(*rapid.T) (p *program.Program, logZ float64){
		"normal": func(t *rapid.T) (*program.Program, float64) {
			m, exact := testmodels.RandomSprings(t)
			logZ, _, _ := exact.Solve()
			return testmodels.CompileRandomly(t, m), logZ
		},
		"von Mises": func(t *rapid.T) (*program.Program, float64) {
			m, logDensity := testmodels.RandomRotors(t)
			logZ, _ := testutil.Integrate(slices.Repeat([]testutil.Rule{testutil.Circle(16)}, m.Spin.Len()), logDensity)
			return testmodels.CompileRandomly(t, m), logZ
		},
		"finite": func(t *rapid.T) (*program.Program, float64) {
			m := testmodels.RandomTables(t)
			m.Children = nil
			logZ, _ := testutil.Enumerate(m.Domains, m.Exact)
			return testmodels.CompileRandomly(t, testmodels.NewEnumerated(m)), logZ
		},
		"urn": func(*rapid.T) (*program.Program, float64) {
			m := testmodels.NewClusters(0.3, -1, 2)
			logZ, _ := testutil.Enumerate([]int{2, 2, 2}, m.Exact)
			return testmodels.Compile(m), logZ
		},
	} {
		cases := rapid.Custom(func(t *rapid.T) error {
			p, logZ := draw(t)
			config, key := testmodels.RandomConfig(t, 1)
			return testutil.Unbiased(testmodels.LogZs(smc.Driver{Program: p}, config, key, 3000), logZ)
		})
		for seed := range 3 {
			testutil.Check(t, fmt.Sprint(name, ", case ", seed), cases.Example(seed))
		}
	}
}

// A worker keeps what is the same for all the particles of a step. That must not outlive the run.
func TestARunSeesNewDataUnderAnOldKey(t *testing.T) {
	one := &testmodels.Tables{Domains: []int{2}, Factors: []testmodels.Table{{Scope: []int{0}, Values: []float64{1, 0}}}}
	s := smc.New(testmodels.Compile(testmodels.NewEnumerated(one)), driver.Config{Particles: 100, Workers: 1})
	defer s.Close()
	for _, weight := range []float64{1, 9} {
		one.Factors[0].Values[1] = weight
		outcome := testutil.Must(s.Run(t.Context(), vec.NewKey(1), nil))
		testutil.Check(t, "log Z", testutil.Close(outcome.LogZ, math.Log(1+weight), 1e-14))
	}
}
