package dist_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/smcgraph/smcgraph/framework/dist"
	"github.com/smcgraph/smcgraph/internal/testutil"
	"gonum.org/v1/gonum/integrate/quad"
	"gonum.org/v1/gonum/stat/distuv"
)

func draws[T any](next func(*dist.Rand) T, as func(T) float64) []float64 {
	r, x := dist.NewRand(1), make([]float64, 50_000)
	for i := range x {
		x[i] = as(next(r))
	}
	return x
}

func same(x float64) float64 { return x }

func TestAgainstGonum(t *testing.T) {
	type ours interface {
		Rand(*dist.Rand) float64
		LogProb(float64) float64
	}
	type theirs interface {
		CDF(float64) float64
		LogProb(float64) float64
	}
	for d, want := range map[ours]theirs{dist.Normal{Mu: 1, Sigma: 3}: distuv.Normal{Mu: 1, Sigma: 3}, dist.Uniform{Min: -1, Max: 4}: distuv.Uniform{Min: -1, Max: 4}} {
		testutil.Check(t, fmt.Sprintf("%#v", d), testutil.Distributed(draws(d.Rand, same), want.CDF))
		for _, x := range []float64{-2, -1, 0.3, 4, 50} {
			testutil.Check(t, fmt.Sprintf("%#v at %g", d, x), testutil.Close(d.LogProb(x), want.LogProb(x), 1e-13))
		}
	}
	asSource := func(r *dist.Rand) float64 { return rand.New(r).ExpFloat64() }
	testutil.Check(t, "as a Source", testutil.Distributed(draws(asSource, same), distuv.Exponential{Rate: 1}.CDF))
}

func TestFinite(t *testing.T) {
	r, die, coin := dist.NewRand(1), dist.Categorical{Weights: []float64{0, 2, 0, 5, 1, 0}}, dist.Bernoulli{P: 0.3}
	counts, heads := make([]float64, 6), 0.0
	for range 50_000 {
		if counts[die.Rand(r)]++; coin.Rand(r) {
			heads++
		}
	}
	testutil.Check(t, "Categorical", testutil.Frequencies(counts, []float64{0, 0.25, 0, 0.625, 0.125, 0}))
	testutil.Check(t, "Bernoulli", testutil.Frequencies([]float64{heads, 50_000 - heads}, []float64{0.3, 0.7}))
	for i, c := range [][2]float64{
		{die.LogProb(3), math.Log(0.625)}, {die.LogProb(2), math.Inf(-1)}, {die.LogProb(6), math.Inf(-1)},
		{coin.LogProb(true), math.Log(0.3)}, {coin.LogProb(false), math.Log(0.7)}, {dist.Bernoulli{P: 5e-324}.LogProb(true), -1074 * math.Ln2},
	} {
		testutil.Check(t, fmt.Sprint("log probability ", i), testutil.Close(c[0], c[1], 1e-13))
	}
}

func TestVonMises(t *testing.T) {
	sharp := dist.VonMises{Mu: dist.AngleOf(0), Kappa: 800}
	testutil.Check(t, "pdf(0.1; 800)", testutil.Close(math.Exp(sharp.LogProb(dist.AngleOf(0.1))), 0.20732725444588, 1e-12))
	testutil.Check(t, "log pdf(π; 800)", testutil.Close(sharp.LogProb(dist.AngleOf(math.Pi)), -1597.576789017154, 1e-11))
	for _, d := range []dist.VonMises{{}, {Mu: dist.AngleOf(2), Kappa: 1.5}} {
		density := func(x float64) float64 { return math.Exp(d.LogProb(dist.AngleOf(x))) }
		rule := testutil.Legendre(16, 0, 1)
		cdf := func(x float64) (p float64) {
			for i, u := range rule.Nodes {
				p += (x + math.Pi) * rule.Weights[i] * density(u*(x+math.Pi)-math.Pi)
			}
			return p
		}
		testutil.Check(t, "total", testutil.Close(quad.Fixed(density, -math.Pi, math.Pi, 60, nil, 0), 1, 1e-13))
		testutil.Check(t, fmt.Sprint(d), testutil.Distributed(draws(d.Rand, dist.Angle.Radians), cdf))
	}
	// At κ = 1e15 it is the normal density to fifteen digits.
	narrow := dist.VonMises{Mu: dist.AngleOf(0), Kappa: 1e15}
	testutil.Check(t, "κ = 1e15", testutil.Close(narrow.LogProb(dist.AngleOf(3e-8)), distuv.Normal{Sigma: math.Sqrt(1e-15)}.LogProb(3e-8), 1e-12))
}

func invalid[T any](d interface {
	Rand(*dist.Rand) T
	LogProb(T) float64
}) float64 {
	return d.LogProb(d.Rand(dist.NewRand(1)))
}

func TestInvalidParametersGiveNaN(t *testing.T) {
	nan, inf, east := math.NaN(), math.Inf(1), dist.AngleOf(0)
	for i, log := range []float64{
		invalid(dist.Normal{}), invalid(dist.Normal{Sigma: -1}), invalid(dist.Normal{Sigma: inf}), invalid(dist.Normal{Mu: inf, Sigma: 1}),
		invalid(dist.Uniform{}), invalid(dist.Uniform{Max: inf}), invalid(dist.Bernoulli{P: 1.5}), invalid(dist.Bernoulli{P: nan}),
		invalid(dist.Categorical{}), invalid(dist.Categorical{Weights: []float64{2, -1}}),
		invalid(dist.VonMises{Kappa: 1}), invalid(dist.VonMises{Mu: east, Kappa: -1}), invalid(dist.VonMises{Mu: east, Kappa: nan}),
	} {
		if !math.IsNaN(log) {
			t.Errorf("case %d gives %g", i, log)
		}
	}
}

func ExampleNormal() {
	fmt.Printf("%.4f\n", dist.Normal{Mu: 1, Sigma: 2}.LogProb(3))
	// Output: -2.1121
}
