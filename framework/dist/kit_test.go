package dist_test

import (
	"fmt"
	"math"
	"testing"

	"github.com/smcgraph/smcgraph/framework/dist"
	"github.com/smcgraph/smcgraph/internal/testutil"
	"gonum.org/v1/gonum/integrate/quad"
	"gonum.org/v1/gonum/stat/distuv"
)

var nan, inf = math.NaN(), math.Inf(1)

type distribution[T any] interface {
	Rand(*dist.Rand) T
	LogProb(T) float64
}

type reference interface {
	CDF(float64) float64
	LogProb(float64) float64
}

// A subject is a distribution of any type, seen as one over float64.
type subject struct {
	name     string
	draw     func(*dist.Rand) float64
	logProb  func(float64) float64
	discrete bool
	outside  []float64 // points that are not in the support
}

func overReals(d distribution[float64], outside ...float64) subject {
	return subject{name: fmt.Sprintf("%#v", d), draw: d.Rand, logProb: d.LogProb, outside: append(outside, -inf, inf)}
}

func overInts(d distribution[int], outside ...float64) subject {
	return subject{
		name:     fmt.Sprintf("%#v", d),
		draw:     func(r *dist.Rand) float64 { return float64(d.Rand(r)) },
		logProb:  func(x float64) float64 { return d.LogProb(int(x)) },
		discrete: true,
		outside:  append(outside, -1),
	}
}

func overBools(d dist.Bernoulli) subject {
	return subject{
		name:     fmt.Sprintf("%#v", d),
		draw:     func(r *dist.Rand) float64 { return map[bool]float64{true: 1}[d.Rand(r)] },
		logProb:  func(x float64) float64 { return d.LogProb(x == 1) },
		discrete: true,
	}
}

func overAngles(d dist.VonMises) subject {
	return subject{
		name:    fmt.Sprintf("%#v", d),
		draw:    func(r *dist.Rand) float64 { return d.Rand(r).Radians() },
		logProb: func(x float64) float64 { return d.LogProb(dist.AngleOf(x)) },
	}
}

// circular is the von Mises distribution by quadrature, since gonum has none.
type circular struct {
	mu, kappa float64
	rule      testutil.Rule
}

func (c circular) weight(x float64) float64 { return math.Exp(c.kappa * math.Cos(x-c.mu)) }

func (c circular) below(x float64) (sum float64) {
	for i, u := range c.rule.Nodes {
		sum += (x + math.Pi) * c.rule.Weights[i] * c.weight(u*(x+math.Pi)-math.Pi)
	}
	return sum
}

func (c circular) CDF(x float64) float64 { return c.below(x) / c.below(math.Pi) }

func (c circular) LogProb(x float64) float64 {
	return math.Log(c.weight(x) / quad.Fixed(c.weight, -math.Pi, math.Pi, 60, nil, 0))
}

func draws(next func(*dist.Rand) float64) []float64 {
	n := 50_000
	if testing.Short() {
		n = 10_000
	}
	r := dist.NewRand(1)
	x := make([]float64, n)
	for i := range x {
		x[i] = next(r)
	}
	return x
}

// follows checks the draws against cdf. A discrete draw is spread evenly over
// its jump of cdf, which makes it uniform.
func (s subject) follows(cdf func(float64) float64) error {
	x := draws(s.draw)
	if !s.discrete {
		return testutil.Distributed(x, cdf)
	}
	r := dist.NewRand(2)
	for i, k := range x {
		below := cdf(k - 1)
		x[i] = below + r.Float64()*(cdf(k)-below)
	}
	return testutil.Distributed(x, distuv.UnitUniform.CDF)
}

func TestAgainstGonum(t *testing.T) {
	weights := []float64{0, 2, 0, 5, 1, 0}
	rule := testutil.Legendre(16, 0, 1)
	for _, c := range []struct {
		subject
		want reference
	}{
		{overReals(dist.Normal{Mu: 1, Sigma: 3}), distuv.Normal{Mu: 1, Sigma: 3}},
		{overReals(dist.Uniform{Min: -1, Max: 4}, -2, 50), distuv.Uniform{Min: -1, Max: 4}},
		{overReals(dist.LogNormal{Mu: 1, Sigma: 2}, -1), distuv.LogNormal{Mu: 1, Sigma: 2}},
		{overReals(dist.Exponential{Rate: 3}, -1), distuv.Exponential{Rate: 3}},
		{overReals(dist.Gamma{Shape: 0.05, Rate: 3}, -1), distuv.Gamma{Alpha: 0.05, Beta: 3}},
		{overReals(dist.Gamma{Shape: 1, Rate: 0.2}, -1), distuv.Gamma{Alpha: 1, Beta: 0.2}},
		{overReals(dist.Gamma{Shape: 1500.5, Rate: 7}, -1), distuv.Gamma{Alpha: 1500.5, Beta: 7}},
		{overReals(dist.Beta{Alpha: 0.1, Beta: 0.6}, -1, 2), distuv.Beta{Alpha: 0.1, Beta: 0.6}},
		{overReals(dist.Beta{Alpha: 3, Beta: 0.8}, -1, 2), distuv.Beta{Alpha: 3, Beta: 0.8}},
		{overReals(dist.Beta{Alpha: 1200, Beta: 2000}, -1, 2), distuv.Beta{Alpha: 1200, Beta: 2000}},
		{overReals(dist.StudentT{Mu: 1, Sigma: 2, Nu: 0.5}), distuv.StudentsT{Mu: 1, Sigma: 2, Nu: 0.5}},
		{overReals(dist.StudentT{Mu: -3, Sigma: 0.1, Nu: 4}), distuv.StudentsT{Mu: -3, Sigma: 0.1, Nu: 4}},
		{overReals(dist.StudentT{Sigma: 1, Nu: 501}), distuv.StudentsT{Sigma: 1, Nu: 501}},
		{overReals(dist.StudentT{Sigma: 1, Nu: 1e300}), distuv.UnitNormal},
		{overAngles(dist.VonMises{}), distuv.Uniform{Min: -math.Pi, Max: math.Pi}},
		{overAngles(dist.VonMises{Mu: dist.AngleOf(2), Kappa: 1.5}), circular{2, 1.5, rule}},
		{overBools(dist.Bernoulli{P: 0.3}), distuv.Bernoulli{P: 0.3}},
		{overInts(dist.Categorical{Weights: weights}, 2, 6), distuv.NewCategorical(weights, nil)},
		{overInts(dist.Poisson{Lambda: 0.3}), distuv.Poisson{Lambda: 0.3}},
		{overInts(dist.Poisson{Lambda: 9.9}), distuv.Poisson{Lambda: 9.9}},
		{overInts(dist.Poisson{Lambda: 10}), distuv.Poisson{Lambda: 10}},
		{overInts(dist.Poisson{Lambda: 1234.5}), distuv.Poisson{Lambda: 1234.5}},
		{overInts(dist.Binomial{N: 3, P: 0.4}, 4), distuv.Binomial{N: 3, P: 0.4}},
		{overInts(dist.Binomial{N: 90, P: 0.9}, 91), distuv.Binomial{N: 90, P: 0.9}},
		{overInts(dist.Binomial{N: 20, P: 0.5}, 21), distuv.Binomial{N: 20, P: 0.5}},
		{overInts(dist.Binomial{N: 4000, P: 0.7}, 4001), distuv.Binomial{N: 4000, P: 0.7}},
	} {
		testutil.Check(t, c.name, c.follows(c.want.CDF))
		r := dist.NewRand(3)
		for range 100 {
			// Both sides round terms of up to 4000·log 4000.
			x := c.draw(r)
			testutil.Check(t, fmt.Sprint(c.name, " at ", x), testutil.Close(c.logProb(x), c.want.LogProb(x), 5e-11))
		}
		for _, x := range c.outside {
			testutil.Check(t, fmt.Sprint(c.name, " at ", x), testutil.Close(c.logProb(x), -inf, 0))
		}
		if !c.discrete && !math.IsNaN(c.logProb(nan)) {
			t.Errorf("%s at NaN gives %g", c.name, c.logProb(nan))
		}
	}
}

// Each is within 1e-4 of its limit, far closer than the test can tell.
func TestLargeParametersDrawFromTheirLimits(t *testing.T) {
	const most = min(1e15, math.MaxInt/2)
	for _, c := range []struct {
		subject
		want reference
	}{
		{overInts(dist.Poisson{Lambda: 1e9}), distuv.Normal{Mu: 1e9, Sigma: math.Sqrt(1e9)}},
		{overInts(dist.Poisson{Lambda: most}), distuv.Normal{Mu: most, Sigma: math.Sqrt(most)}},
		{overInts(dist.Binomial{N: 1e9, P: 0.8}), distuv.Normal{Mu: 8e8, Sigma: math.Sqrt(1.6e8)}},
		{overInts(dist.Binomial{N: most, P: 0.5}), distuv.Normal{Mu: most / 2, Sigma: math.Sqrt(most) / 2}},
		{overInts(dist.Binomial{N: 1e9, P: 3e-9}), distuv.Poisson{Lambda: 3}},
		{overInts(dist.Binomial{N: 1e9, P: 3e-8}), distuv.Poisson{Lambda: 30}},
		{overReals(dist.Gamma{Shape: 1e15, Rate: 1}), distuv.Normal{Mu: 1e15, Sigma: math.Sqrt(1e15)}},
		{overReals(dist.Beta{Alpha: 2, Beta: 1e15}), distuv.Gamma{Alpha: 2, Beta: 1e15}},
	} {
		testutil.Check(t, c.name, c.follows(c.want.CDF))
	}
}
