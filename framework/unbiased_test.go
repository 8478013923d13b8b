package framework_test

import (
	"context"
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/smcgraph/smcgraph/framework"
	"github.com/smcgraph/smcgraph/framework/kernel"
	"github.com/smcgraph/smcgraph/internal/testmodels"
	"github.com/smcgraph/smcgraph/internal/testutil"
	"pgregory.net/rapid"
)

var schemes = []framework.Scheme{framework.Systematic, framework.Stratified, framework.Multinomial, framework.Residual}

// unbiased checks the mean of Z over 5000 runs, or 1000 under -short.
func unbiased[X any](model framework.Model[X], settings framework.Settings, logZ float64) error {
	return unbiasedOver(testutil.Repeats(5000, 1000), model, settings, logZ)
}

func unbiasedOver[X any](runs int, model framework.Model[X], settings framework.Settings, logZ float64) error {
	settings.Runs = runs
	result, err := framework.Estimate(context.Background(), model, settings)
	if err != nil {
		panic(err)
	}
	var estimates []float64
	for _, run := range result.Runs {
		estimates = append(estimates, run.LogZ)
	}
	return testutil.Unbiased(estimates, logZ)
}

// altered is a model whose kernel has been tampered with.
type altered[X any] struct {
	framework.Model[X]
	alter func(*kernel.Spec)
}

func (a altered[X]) SMCKernel() kernel.Model[X] {
	k := a.Model.SMCKernel()
	a.alter(&k.Spec)
	return k
}

type finiteCase struct {
	model    *testmodels.Tables
	settings framework.Settings
	logZ     float64
}

var finiteCases = rapid.Custom(func(t *rapid.T) finiteCase {
	m := testmodels.RandomTables(t)
	settings := testmodels.RandomSettings(t, 1)
	settings.Order = testmodels.RandomOrder(t, len(m.Domains), testmodels.Factors(0, len(m.Factors)+len(m.Children)))
	logZ, _ := testutil.Enumerate(m.Domains, m.Exact)
	return finiteCase{m, settings, logZ}
})

func TestUnbiasedOnFiniteModels(t *testing.T) {
	testutil.Property(t, func(t *rapid.T) {
		c := finiteCases.Draw(t, "case")
		for x := range testutil.Assignments(c.model.Domains) {
			got := c.model.LogDensity(&testmodels.TablesValues{X: x})
			if err := testutil.Close(got, c.model.Exact(x), 1e-12); err != nil {
				t.Fatalf("LogDensity(%v): %v", x, err)
			}
		}
		if err := unbiased(c.model, c.settings, c.logZ); err != nil {
			t.Fatal(err)
		}
	})
}

// The property above must fail for each of these, on the cases that it draws.
func TestPlantedBiasesAreCaught(t *testing.T) {
	testutil.Slow(t)
	// The sampler evaluates ν and q twice: to multiply, and then to divide.
	skip := func(f *kernel.Function, skipped int) {
		value := f.Value
		calls := map[int]int{}
		f.Value = func(b *kernel.Block, i int, out *kernel.Total) {
			calls[i]++
			if calls[i]%2 != skipped {
				value(b, i, out)
			}
		}
	}
	for name, plant := range map[string]func(*kernel.Spec){
		"ν dropped from the resampling weights": func(s *kernel.Spec) { skip(&s.Multipliers[0], 1) },
		"ν dropped from W":                      func(s *kernel.Spec) { skip(&s.Multipliers[0], 0) },
		"q left in the target":                  func(s *kernel.Spec) { skip(&s.Lookaheads[0], 0) },
		"a proposal density 2% too high": func(s *kernel.Spec) {
			value := s.Proposals[2].Value
			s.Proposals[2].Value = func(b *kernel.Block, i int, out *kernel.Total) {
				value(b, i, out)
				out.Add(0.02)
			}
			s.Proposals[2].Scalar = nil // or it would be caught as stale code
		},
	} {
		catches := func(seed int) bool {
			c := finiteCases.Example(seed)
			c.settings.Workers = 1
			return unbiased(altered[testmodels.TablesValues]{c.model, plant}, c.settings, c.logZ) != nil
		}
		if !slices.ContainsFunc(testmodels.Factors(0, 100), catches) {
			t.Errorf("%s went unnoticed", name)
		}
	}
}

func TestUnbiasedWithAdaptedNormals(t *testing.T) {
	testutil.Property(t, func(t *rapid.T) {
		m, exact := testmodels.RandomSprings(t)
		settings := testmodels.RandomSettings(t, 1)
		n := m.X.Len()
		settings.Order = testmodels.RandomOrder(t, n, testmodels.Factors(n, n+len(m.Links)))
		logZ, _, _ := exact.Solve()
		if err := unbiased(m, settings, logZ); err != nil {
			t.Fatal(err)
		}
	})
}

func TestUnbiasedWithAdaptedAngles(t *testing.T) {
	testutil.Property(t, func(t *rapid.T) {
		m, logDensity := testmodels.RandomRotors(t)
		settings := testmodels.RandomSettings(t, 1)
		n := m.Spin.Len()
		settings.Order = testmodels.RandomOrder(t, n, testmodels.Factors(0, len(m.Bonds)+len(m.Fields)))
		logZ, _ := testutil.Integrate(slices.Repeat([]testutil.Rule{testutil.Circle(24)}, n), logDensity)
		if err := unbiased(m, settings, logZ); err != nil {
			t.Fatal(err)
		}
	})
}

func TestPairAtEveryThresholdAndScheme(t *testing.T) {
	for _, scheme := range schemes {
		for _, threshold := range []float64{0, 0.5, 1} {
			for _, n := range []int{1, 3, 1100} {
				if n > 1000 && (testing.Short() || threshold < 1) {
					continue // several particle blocks matter only when resampling
				}
				if (threshold == 0 || n == 1) && scheme != framework.Systematic {
					continue // the scheme has nothing to choose
				}
				settings := framework.Settings{Particles: n, Resample: scheme, ESSThreshold: &threshold}
				err := unbiased(testmodels.Pair(), settings, math.Log(16))
				testutil.Check(t, fmt.Sprint(scheme, threshold, n), err)
			}
		}
	}
}

// integrateMixed returns log Z, and the means of functions of the scale, the value and the number of the switch.
func integrateMixed(m *testmodels.Mixed, functions ...func(x []float64) float64) (logZ float64, means []float64) {
	both := testutil.Rule{Nodes: []float64{0, 1}, Weights: []float64{1, 1}}
	rules := []testutil.Rule{testutil.Legendre(150, -7, 7), testutil.Legendre(400, -7, 7), both}
	logDensity := func(x []float64) float64 {
		values := testmodels.MixedValues{Scale: x[:1], Value: x[1:2], Switch: testmodels.Settings[int(x[2]):]}
		return m.LogDensity(&values)
	}
	return testutil.Integrate(rules, logDensity, functions...)
}

func TestMixedStates(t *testing.T) {
	m := testmodels.NewMixed()
	logZ, means := integrateMixed(m,
		func(x []float64) float64 { return x[0] * x[1] },
		func(x []float64) float64 { return x[2] })
	query := framework.Query[testmodels.MixedValues]{Expect: []func(*testmodels.MixedValues) float64{
		func(x *testmodels.MixedValues) float64 { return x.Scale[0] * x.Value[0] },
		func(x *testmodels.MixedValues) float64 {
			return float64(slices.Index(testmodels.Settings[:], x.Switch[0]))
		},
	}}

	together := framework.Steps(framework.Step{Variables: []int{2, 0, 1}})
	for i, order := range []framework.Order{{}, framework.Sequence(2, 0, 1), together} {
		settings := framework.Settings{Particles: 3, ESSThreshold: new(1.0), Order: order}
		testutil.Check(t, fmt.Sprint("order ", i), unbiased(m, settings, logZ))

		settings.Particles = 2000
		settings.Runs = testutil.Repeats(100, 30)
		result, err := framework.Infer(t.Context(), m, settings, query)
		if err != nil {
			t.Fatal(err)
		}
		for j, mean := range result.Means {
			err := testutil.Within(mean.Value, mean.StdErr, settings.Runs, means[j], 0)
			testutil.Check(t, fmt.Sprint("order ", i, ", mean ", j), err)
		}
	}
}

// Each weighted draw, times its run's Z, is unbiased for the density at any N.
func TestWeightedDrawsAreUnbiased(t *testing.T) {
	testutil.Property(t, func(t *rapid.T) {
		c := finiteCases.Draw(t, "case")
		want := logZWithTotal(c.model.Domains, c.model.Exact)
		c.settings.Runs = testutil.Repeats(3000, 1000)
		means := make([]float64, c.settings.Runs)
		result, err := framework.Infer(t.Context(), c.model, c.settings, framework.Query[testmodels.TablesValues]{
			Draw: func(run int, x *testmodels.TablesValues, weight float64) error {
				if x.Total != totalOf(x.X) || math.IsInf(c.model.Exact(x.X), -1) {
					return fmt.Errorf("impossible draw %+v", x)
				}
				means[run] += weight * (1 + x.Total)
				return nil
			},
		})
		if err != nil {
			t.Fatal(err)
		}
		for i, run := range result.Runs {
			means[i] = run.LogZ + math.Log(means[i])
		}
		if err := testutil.Unbiased(means, want); err != nil {
			t.Fatal(err)
		}
	})
}
