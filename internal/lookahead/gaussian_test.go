package lookahead_test

import (
	"context"
	"math"
	"slices"
	"testing"

	"github.com/smcgraph/smcgraph/framework/dist"
	"github.com/smcgraph/smcgraph/internal/program"
	"github.com/smcgraph/smcgraph/internal/smc"
	"github.com/smcgraph/smcgraph/internal/testmodels"
	"github.com/smcgraph/smcgraph/internal/testutil"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat/distmv"
	"pgregory.net/rapid"
)

// An oracle is what is known of a model. Its functions take assignments.
type oracle struct {
	logZ       float64
	draw       func(x []float64, r *dist.Rand)
	statistics []func(x []float64) float64
	means      []float64
}

func (o *oracle) expect(mean float64, statistic func(x []float64) float64) {
	o.statistics = append(o.statistics, statistic)
	o.means = append(o.means, mean)
}

// check tests that runs are unbiased, and that a sweep from an exact draw gives an exact draw.
func (o oracle) check(t *rapid.T, p *program.Program) {
	const repeats = 1500
	config, key := testmodels.RandomConfig(t, 2)
	if err := testutil.Unbiased(testmodels.LogZs(smc.Driver{Program: p}, config, key, repeats), o.logZ); err != nil {
		t.Fatal(err)
	}
	if rapid.IntRange(0, 4).Draw(t, "keep") < 4 {
		p.AddAncestry()
	}
	updater := smc.NewUpdater(smc.SizeOf(p), config)
	defer updater.Close()
	values := make([][]float64, len(o.means))
	x, r := make([]float64, p.Model.Words()), dist.NewRand(1)
	for i := range repeats {
		o.draw(x, r)
		if err := updater.Update(context.Background(), p, key.Child(i), x); err != nil {
			t.Fatal(err)
		}
		for j, statistic := range o.statistics {
			values[j] = append(values[j], statistic(x))
		}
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
			o.expect(mean[i], func(x []float64) float64 { return x[i] })
			for j := range i + 1 {
				o.expect(covariance.At(i, j), func(x []float64) float64 { return (x[i] - mean[i]) * (x[j] - mean[j]) })
			}
		}
		scale := rapid.SampledFrom([]float64{0.5, 0.8, 1}).Draw(t, "scale")
		push := rapid.SampledFrom([]float64{0.3, -0.2, 0}).Draw(t, "push")
		l := fitted(testmodels.CompileRandomly(t, m), true)
		if !l.Spoil(scale, push) {
			t.Fatal("Q is not positive definite")
		}
		o.check(t, l.Program())
	})
}

// Some bonds are straight, of either sign, and go into the Gaussian with the fields.
// The twisted ones stay beside it.
func TestGaussianKeepsZAndThePosteriorAtAnyMass(t *testing.T) {
	testutil.Property(t, func(t *rapid.T) {
		m, logDensity := testmodels.RandomRotors(t)
		top := 0.0
		for i := range m.Bonds {
			b := &m.Bonds[i]
			if i == 0 || rapid.Bool().Draw(t, "straight") {
				b.Mu = dist.Angle{Cos: rapid.SampledFrom([]float64{1, -1}).Draw(t, "sign")}
				b.Kappa = max(b.Kappa, 0.2)
			}
			top += b.Kappa + 0.25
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
			functions = append(functions,
				func(a []float64) float64 { return math.Cos(a[i]) },
				func(a []float64) float64 { return math.Cos(a[i] - a[j]) })
			o.statistics = append(o.statistics,
				func(x []float64) float64 { return x[2*i] },
				func(x []float64) float64 { return x[2*i]*x[2*j] + x[2*i+1]*x[2*j+1] })
		}
		rules := slices.Repeat([]testutil.Rule{testutil.Circle(20)}, len(angles))
		o.logZ, o.means = testutil.Integrate(rules, logDensity, functions...)
		mass := rapid.SampledFrom([]float64{1e-6, 100, 0.5}).Draw(t, "mass")
		o.check(t, withMass(t, testmodels.CompileRandomly(t, m), mass, true))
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
		p := testmodels.CompileRandomly(t, m)
		particles := rapid.SampledFrom([]int{5, 1, 300, 1030}).Draw(t, "particles")
		batched := withMass(t, p, 0.1, false)
		got, want := pathAndLogZ(batched, particles), pathAndLogZ(withMass(t, p, 0.1, true), particles)
		if !floats.EqualApprox(got, want, 1e-9) {
			t.Fatalf("a path and log Z are %v, and without batches %v", got, want)
		}
		hidden += len(batched.Model.Variables) - n
	})
	if hidden == 0 {
		t.Error("no model had a batch")
	}
}

func withMass(t *rapid.T, p *program.Program, mass float64, sweeps bool) *program.Program {
	l := fitted(p, sweeps)
	if !l.SetMass(mass) {
		t.Fatal("Q is not positive definite")
	}
	return l.Program()
}
