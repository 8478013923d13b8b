package engine_test

import (
	"context"
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/smcgraph/smcgraph/framework"
	"github.com/smcgraph/smcgraph/framework/dist"
	"github.com/smcgraph/smcgraph/framework/kernel"
	"github.com/smcgraph/smcgraph/internal/engine"
	"github.com/smcgraph/smcgraph/internal/graph"
	"github.com/smcgraph/smcgraph/internal/resample"
	"github.com/smcgraph/smcgraph/internal/testmodels"
	"github.com/smcgraph/smcgraph/internal/testutil"
	"github.com/smcgraph/smcgraph/internal/vec"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat/distmv"
	"pgregory.net/rapid"
)

// compile follows a random order, with one or several variables a step.
func compile(t *rapid.T, spec kernel.Spec) *engine.Program {
	m := testutil.Must(engine.NewModel(&spec))
	s := graph.Schedule{Order: rapid.Permutation(testmodels.Factors(0, m.Graph.Variables)).Draw(t, "order")}
	for end := 0; end < len(s.Order); s.Ends = append(s.Ends, end) {
		end = min(len(s.Order), end+rapid.SampledFrom([]int{1, 1, 2, 0}).Draw(t, "step size"))
	}
	return testutil.Must(m.Compile(testutil.Must(m.Graph.Decompose(s)), false))
}

// An oracle is what is known of a model. Its functions take assignments.
type oracle struct {
	logZ       float64
	draw       func(x []float64, r *dist.Rand)
	statistics []func(x []float64) float64
	means      []float64
}

// check tests that runs are unbiased, and that a sweep from an exact draw gives an exact draw.
func (o oracle) check(t *rapid.T, p *engine.Program) {
	const repeats = 1500
	s := testmodels.RandomSettings(t, 2)
	config := engine.Config{Particles: s.Particles, Workers: 1, Scheme: resample.Scheme(s.Resample), Threshold: *s.ESSThreshold, PathBytes: 1 << 30}
	sampler, sweeper := p.NewSampler(config), engine.WholeSweep(p, rapid.IntRange(0, 4).Draw(t, "keep") < 4).NewSweeper(config)
	defer sampler.Close()
	defer sweeper.Close()
	logs, values, x, r := make([]float64, repeats), make([][]float64, len(o.means)), make([]float64, p.Words()), dist.NewRand(s.Seed)
	for i := range logs {
		key, err := vec.NewKey(s.Seed).Child(i), error(nil)
		if logs[i], _, err = sampler.Run(context.Background(), key, nil); err != nil {
			t.Fatal(err)
		}
		o.draw(x, r)
		if err := sweeper.Run(context.Background(), key, x); err != nil {
			t.Fatal(err)
		}
		for j, statistic := range o.statistics {
			values[j] = append(values[j], statistic(x))
		}
	}
	if err := testutil.Unbiased(logs, o.logZ); err != nil {
		t.Fatal(err)
	}
	for j, mean := range o.means {
		if err := testutil.Mean(values[j], mean); err != nil {
			t.Fatalf("statistic %d after a sweep: %v", j, err)
		}
	}
}

func TestLaplaceKeepsZAndThePosteriorHoweverPoor(t *testing.T) {
	testutil.Property(t, func(t *rapid.T) {
		m, exact := testmodels.RandomSprings(t)
		logZ, mean, covariance := exact.Solve()
		var root mat.Cholesky
		root.Factorize(covariance)
		o := oracle{logZ: logZ, draw: func(x []float64, r *dist.Rand) { distmv.NormalRand(x, mean, &root, r) }}
		for i := range mean {
			o.statistics, o.means = append(o.statistics, func(x []float64) float64 { return x[i] }), append(o.means, mean[i])
			for j := range i + 1 {
				o.statistics = append(o.statistics, func(x []float64) float64 { return (x[i] - mean[i]) * (x[j] - mean[j]) })
				o.means = append(o.means, covariance.At(i, j))
			}
		}
		scale, push := rapid.SampledFrom([]float64{0.5, 0.8, 1}).Draw(t, "scale"), rapid.SampledFrom([]float64{0.3, -0.2, 0}).Draw(t, "push")
		o.check(t, compile(t, m.SMCKernel().Spec).WithSpoiltLaplace(scale, push))
	})
}

// Some bonds are straight, of either sign, and go into the Gaussian with the fields.
// The twisted ones stay beside it.
func TestGaussianKeepsZAndThePosteriorAtAnyMass(t *testing.T) {
	testutil.Property(t, func(t *rapid.T) {
		m, logDensity := testmodels.RandomRotors(t)
		top := 0.0
		for i := range m.Bonds {
			if b := &m.Bonds[i]; i == 0 || rapid.Bool().Draw(t, "straight") {
				b.Mu, b.Kappa = dist.Angle{Cos: rapid.SampledFrom([]float64{1, -1}).Draw(t, "sign")}, max(b.Kappa, 0.2)
			}
			top += m.Bonds[i].Kappa + 0.25
		}
		angles := make([]float64, m.Spin.Len())
		o := oracle{draw: func(x []float64, r *dist.Rand) {
			for accepted := false; !accepted; accepted = math.Log(r.Float64()) < logDensity(angles)-top {
				for i := range angles {
					angles[i] = 2 * math.Pi * r.Float64()
				}
			}
			for i, angle := range angles {
				x[2*i+1], x[2*i] = math.Sincos(angle)
			}
		}}
		var functions []func([]float64) float64
		for i := range angles {
			j := (i + 1) % len(angles)
			functions = append(functions, func(a []float64) float64 { return math.Cos(a[i]) }, func(a []float64) float64 { return math.Cos(a[i] - a[j]) })
			o.statistics = append(o.statistics, func(x []float64) float64 { return x[2*i] }, func(x []float64) float64 { return x[2*i]*x[2*j] + x[2*i+1]*x[2*j+1] })
		}
		o.logZ, o.means = testutil.Integrate(slices.Repeat([]testutil.Rule{testutil.Circle(20)}, len(angles)), logDensity, functions...)
		o.check(t, compile(t, m.SMCKernel().Spec).WithMass(rapid.SampledFrom([]float64{1e-6, 100, 0.5}).Draw(t, "mass"), true))
	})
}

// Batches only regroup sums, so a run is the same but for rounding.
func TestBatchesChangeNothing(t *testing.T) {
	hidden := 0
	testutil.Property(t, func(t *rapid.T) {
		m, r := new(testmodels.Rotors), dist.NewRand(rapid.Uint64().Draw(t, "seed"))
		n := rapid.IntRange(30, 50).Draw(t, "spins")
		m.Spin.SetLen(n)
		m.Field.Clear()
		for i := range 5 * n {
			m.Bond.Add(i%n, (i+1+int(r.Float64()*float64(n-1)))%n)
			m.Bonds = append(m.Bonds, dist.VonMises{Mu: dist.Angle{Cos: 1}, Kappa: r.Float64()})
		}
		p := compile(t, m.SMCKernel().Spec)
		config := engine.Config{Particles: rapid.SampledFrom([]int{5, 1, 300, 1030}).Draw(t, "particles"), Workers: 1, Threshold: 1, Paths: true, PathBytes: 1 << 30}
		run := func(p *engine.Program) []float64 {
			s, path := p.NewSampler(config), make([]float64, p.Words())
			defer s.Close()
			logZ, _, err := s.Run(context.Background(), vec.NewKey(1), nil)
			if err != nil || !s.DrawPath(path) {
				t.Fatal(logZ, err)
			}
			return append(path, logZ)
		}
		batched := p.WithMass(0.1, false)
		if got, want := run(batched), run(p.WithMass(0.1, true)); !floats.EqualApprox(got, want, 1e-9) {
			t.Fatalf("a path and log Z are %v, and without batches %v", got, want)
		}
		hidden += batched.Hidden()
	})
	if hidden == 0 {
		t.Error("no model had a batch")
	}
}

// The program here has never been near the code that builds look-aheads.
func TestNoneIsThePlainProgramBitForBit(t *testing.T) {
	model := testmodels.NewWalk(6, func(t int, x float64) float64 { return float64(t)*x - math.Exp(x) })
	k := model.SMCKernel()
	m := testutil.Must(engine.NewModel(&k.Spec))
	plain := testutil.Must(m.Compile(testutil.Must(m.Graph.Decompose(graph.Schedule{Order: m.NarrowOrder()})), false))
	sampler := plain.NewSampler(engine.Config{Particles: 100, Workers: 1, Threshold: 0.5, Genealogy: true})
	defer sampler.Close()
	for twist, name := range map[framework.LookaheadMode]string{framework.LookaheadNone: "none", framework.LookaheadAuto: "laplace"} {
		result := testutil.Must(framework.Estimate(t.Context(), model, framework.Settings{Particles: 100, Seed: 4, Lookahead: twist}))
		for i, run := range result.Runs {
			want, _, err := sampler.Run(t.Context(), vec.NewKey(4).Child(i), nil)
			testutil.Check(t, fmt.Sprint("run ", i), err)
			if result.Lookahead != name || (run.LogZ == want) != (name == "none") {
				t.Errorf("look-ahead %s, run %d: got %v, and the plain program gives %v", result.Lookahead, i, run.LogZ, want)
			}
		}
	}
}
