package dist_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/smcgraph/smcgraph/framework/dist"
	"github.com/smcgraph/smcgraph/internal/testutil"
	"gonum.org/v1/gonum/stat/distuv"
)

func TestAsSource(t *testing.T) {
	asSource := func(r *dist.Rand) float64 { return rand.New(r).ExpFloat64() }
	testutil.Check(t, "exponential", testutil.Distributed(draws(asSource), distuv.Exponential{Rate: 1}.CDF))
}

func TestFinite(t *testing.T) {
	r := dist.NewRand(1)
	die := dist.Categorical{Weights: []float64{0, 2, 0, 5, 1, 0}}
	counts := make([]float64, 6)
	for range 50_000 {
		counts[die.Rand(r)]++
	}
	testutil.Check(t, "Categorical", testutil.Frequencies(counts, []float64{0, 0.25, 0, 0.625, 0.125, 0}))
	testutil.Check(t, "subnormal P", testutil.Close(dist.Bernoulli{P: 5e-324}.LogProb(true), -1074*math.Ln2, 1e-13))
}

func TestVonMises(t *testing.T) {
	sharp := dist.VonMises{Mu: dist.AngleOf(0), Kappa: 800}
	density := math.Exp(sharp.LogProb(dist.AngleOf(0.1)))
	testutil.Check(t, "pdf(0.1; 800)", testutil.Close(density, 0.20732725444588, 1e-12))
	testutil.Check(t, "log pdf(π; 800)", testutil.Close(sharp.LogProb(dist.AngleOf(math.Pi)), -1597.576789017154, 1e-11))
	// At κ = 1e15 it is the normal density to fifteen digits.
	narrow := dist.VonMises{Mu: dist.AngleOf(0), Kappa: 1e15}
	normal := distuv.Normal{Sigma: math.Sqrt(1e-15)}
	testutil.Check(t, "κ = 1e15", testutil.Close(narrow.LogProb(dist.AngleOf(3e-8)), normal.LogProb(3e-8), 1e-12))
}

func TestEdges(t *testing.T) {
	normal := distuv.Normal{Mu: 1, Sigma: 2}
	for i, c := range [][2]float64{
		{dist.Poisson{}.LogProb(0), 0}, {dist.Poisson{}.LogProb(1), -inf}, {dist.Poisson{Lambda: 1e300}.LogProb(3), -1e300},
		{dist.Binomial{P: 0.3}.LogProb(0), 0}, {dist.Binomial{P: 0.3}.LogProb(1), -inf}, {dist.Binomial{P: 1}.LogProb(0), 0},
		{dist.Binomial{N: 5}.LogProb(0), 0}, {dist.Binomial{N: 5}.LogProb(1), -inf}, {dist.Binomial{N: 1e9}.LogProb(0), 0},
		{dist.Binomial{N: 5, P: 1}.LogProb(5), 0}, {dist.Binomial{N: 5, P: 1}.LogProb(4), -inf},
		{dist.Binomial{N: 1e9, P: 1e-18}.LogProb(0), -1e-9},
		{dist.Gamma{Shape: 1, Rate: 3}.LogProb(0), math.Log(3)}, {dist.Exponential{Rate: 3}.LogProb(0), math.Log(3)},
		{dist.Gamma{Shape: 2, Rate: 3}.LogProb(0), -inf}, {dist.Gamma{Shape: 0.5, Rate: 3}.LogProb(0), inf},
		{dist.Gamma{Shape: 1, Rate: 1e-200}.LogProb(1e-200), math.Log(1e-200)}, {dist.LogNormal{Sigma: 1}.LogProb(0), -inf},
		{dist.Beta{Alpha: 1, Beta: 3}.LogProb(0), math.Log(3)}, {dist.Beta{Alpha: 1, Beta: 3}.LogProb(1), -inf},
		{dist.Beta{Alpha: 3, Beta: 1}.LogProb(1), math.Log(3)}, {dist.Beta{Alpha: 3, Beta: 0.5}.LogProb(1), inf},
		{dist.StudentT{Mu: 1, Sigma: 2, Nu: 1e15}.LogProb(4), normal.LogProb(4)},
		{dist.StudentT{Mu: 1, Sigma: 2, Nu: math.MaxFloat64}.LogProb(4), normal.LogProb(4)},
		{dist.StudentT{Sigma: 1, Nu: 1}.LogProb(-1e200), -math.Log(math.Pi) - 400*math.Ln10},
	} {
		testutil.Check(t, fmt.Sprint("case ", i), testutil.Close(c[0], c[1], 1e-12))
	}
}

// The textbook formulas, gonum's included, are off by 1e-6 or more at these sizes.
func TestLargeParametersKeepPrecision(t *testing.T) {
	for _, d := range []distribution[int]{dist.Poisson{Lambda: 5e8}, dist.Binomial{N: 1e9, P: 0.5}} {
		total := 0.0
		for k := -200_000; k <= 200_000; k += 100 { // a sum of so smooth a function needs few terms
			total += 100 * math.Exp(d.LogProb(5e8+k))
		}
		testutil.Check(t, fmt.Sprintf("%#v", d), testutil.Close(total, 1, 1e-12))
	}
	const large = 1 << 40
	for _, d := range []distribution[float64]{
		dist.Gamma{Shape: large, Rate: 2 * large},
		dist.Beta{Alpha: large, Beta: large},
	} {
		total := 0.0
		for k := -100.0; k <= 100; k++ {
			total += 0x1p-24 * math.Exp(d.LogProb(0.5+k*0x1p-24))
		}
		testutil.Check(t, fmt.Sprintf("%#v", d), testutil.Close(total, 1, 1e-12))
	}
}

func possible[T any](t *testing.T, d distribution[T]) {
	r := dist.NewRand(1)
	for range 200 {
		if x := d.Rand(r); !(math.Abs(d.LogProb(x)) < inf) {
			t.Fatalf("%#v draws %v, whose LogProb is %g", d, x, d.LogProb(x))
		}
	}
}

func TestExtremeDrawsHaveFiniteLogProb(t *testing.T) {
	shapes := []float64{1e-300, 1e-3, 0.01, 1, 1e9, 1e15}
	for _, rate := range []float64{5e-324, 1e-300, 1, math.MaxFloat64} {
		possible(t, dist.Exponential{Rate: rate})
		for _, shape := range shapes {
			possible(t, dist.Gamma{Shape: shape, Rate: rate})
		}
	}
	for _, alpha := range shapes {
		for _, beta := range shapes {
			possible(t, dist.Beta{Alpha: alpha, Beta: beta})
		}
	}
	for _, mu := range []float64{-1e75, 0.1, 1e75} {
		for _, sigma := range []float64{1e-75, 1000, 1e75} {
			possible(t, dist.LogNormal{Mu: mu, Sigma: sigma})
			for _, nu := range append(shapes, math.MaxFloat64) {
				possible(t, dist.StudentT{Mu: mu, Sigma: sigma, Nu: nu})
			}
		}
	}
	const most = min(1e15, math.MaxInt/2)
	for _, p := range []float64{0, 5e-324, 1e-15, 0.5, 1 - 0x1p-53, 1} {
		possible(t, dist.Poisson{Lambda: p * most})
		for _, n := range []int{0, 1, 20, most} {
			possible(t, dist.Binomial{N: n, P: p})
		}
	}
}

func invalid[T any](d distribution[T]) float64 { return d.LogProb(d.Rand(dist.NewRand(1))) }

func TestInvalidParametersGiveNaN(t *testing.T) {
	east := dist.AngleOf(0)
	for i, log := range []float64{
		invalid(dist.Normal{}), invalid(dist.Normal{Sigma: -1}),
		invalid(dist.Normal{Sigma: inf}), invalid(dist.Normal{Mu: inf, Sigma: 1}),
		invalid(dist.Uniform{}), invalid(dist.Uniform{Max: inf}),
		invalid(dist.Bernoulli{P: 1.5}), invalid(dist.Bernoulli{P: nan}),
		invalid(dist.Categorical{}), invalid(dist.Categorical{Weights: []float64{2, -1}}),
		invalid(dist.VonMises{Kappa: 1}), invalid(dist.VonMises{Mu: east, Kappa: -1}),
		invalid(dist.VonMises{Mu: east, Kappa: nan}),
		invalid(dist.LogNormal{}), invalid(dist.Exponential{}), invalid(dist.Gamma{Shape: 1}), invalid(dist.Gamma{Rate: 1}),
		invalid(dist.Beta{Alpha: 1}), invalid(dist.Beta{Alpha: 1, Beta: 2e15}), invalid(dist.StudentT{Sigma: 1}),
		invalid(dist.Poisson{Lambda: 2e15}), invalid(dist.Binomial{N: -1}),
		invalid(dist.Binomial{N: math.MaxInt}), invalid(dist.Binomial{N: 1, P: 1.5}),
	} {
		if !math.IsNaN(log) {
			t.Errorf("case %d gives %g", i, log)
		}
	}
}

func TestEveryParameterIsChecked(t *testing.T) {
	for _, v := range []float64{nan, inf, -inf, -1} {
		for i, d := range []distribution[float64]{
			dist.LogNormal{Mu: v * 1e80, Sigma: 1}, dist.LogNormal{Sigma: v}, dist.Exponential{Rate: v},
			dist.Gamma{Shape: v, Rate: 1}, dist.Gamma{Shape: 1, Rate: v},
			dist.Beta{Alpha: v, Beta: 1}, dist.Beta{Alpha: 1, Beta: v},
			dist.StudentT{Mu: v * 1e80, Sigma: 1, Nu: 1}, dist.StudentT{Sigma: v, Nu: 1}, dist.StudentT{Sigma: 1, Nu: v},
		} {
			if !math.IsNaN(invalid(d)) || !math.IsNaN(d.LogProb(-1)) || !math.IsNaN(d.LogProb(0.5)) {
				t.Errorf("case %d accepts %g", i, v)
			}
		}
		for _, d := range []distribution[int]{dist.Poisson{Lambda: v}, dist.Binomial{N: 100, P: v}} {
			if !math.IsNaN(invalid(d)) || !math.IsNaN(d.LogProb(-1)) || !math.IsNaN(d.LogProb(0)) {
				t.Errorf("%#v is accepted", d)
			}
		}
	}
}

func ExampleNormal() {
	fmt.Printf("%.4f\n", dist.Normal{Mu: 1, Sigma: 2}.LogProb(3))
	// Output: -2.1121
}
