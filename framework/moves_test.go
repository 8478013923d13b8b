package framework_test

import (
	"math"
	"slices"
	"testing"

	"github.com/smcgraph/smcgraph/framework"
	"github.com/smcgraph/smcgraph/framework/dist"
	"github.com/smcgraph/smcgraph/internal/testmodels"
	"github.com/smcgraph/smcgraph/internal/testutil"
)

// bounded has a variable for each kind of Metropolis move.
//
//smc:model
type bounded struct {
	Share framework.State[float64]    `smc:"latent"`
	Rate  framework.State[float64]    `smc:"latent"`
	X     framework.State[float64]    `smc:"latent"`
	Turn  framework.State[dist.Angle] `smc:"latent"`

	Prior framework.Factor[float64]    `smc:"on=Share,dist=prior"`
	Decay framework.Factor[float64]    `smc:"on=Share+Rate,log=decay"`
	Near  framework.Factor[float64]    `smc:"on=Rate+X,dist=near"`
	Well  framework.Factor[float64]    `smc:"on=X,log=well"`
	Pull  framework.Factor[dist.Angle] `smc:"on=Turn,log=pull"`
	Twice framework.Factor[dist.Angle] `smc:"on=X+Turn,log=twice"`

	NextShare framework.Proposal[float64]    `smc:"for=Share,from=Prior"`
	NextRate  framework.Proposal[float64]    `smc:"for=Rate,given=Share,dist=rate"`
	NextX     framework.Proposal[float64]    `smc:"for=X,adapt=Near"`
	NextTurn  framework.Proposal[dist.Angle] `smc:"for=Turn,adapt=Pull"`
}

func (*bounded) prior() dist.Uniform                   { return dist.Uniform{Min: 0, Max: 1} }
func (*bounded) rate(share float64) dist.Exponential   { return dist.Exponential{Rate: 0.5 + share} }
func (*bounded) near(rate float64) dist.Normal         { return dist.Normal{Mu: rate, Sigma: 1} }
func (*bounded) well(x float64) float64                { return -x * x * x * x / 4 }
func (*bounded) pull(a dist.Angle) float64             { return a.Cos }
func (*bounded) twice(x float64, a dist.Angle) float64 { return 2 * math.Tanh(x) * a.Cos * a.Cos }

func (*bounded) decay(share, rate float64) float64 {
	if share < 0 || share > 1 || rate < 0 {
		panic("outside the support")
	}
	return math.Log(rate) - (2+2*share)*rate
}

func TestMovesOfEveryKind(t *testing.T) {
	m := new(bounded)
	m.Share.SetLen(1)
	m.Rate.SetLen(1)
	m.X.SetLen(1)
	m.Turn.SetLen(1)
	m.Prior.Add(0)
	m.Decay.Add(0, 0)
	m.Near.Add(0, 0)
	m.Well.Add(0)
	m.Pull.Add(0)
	m.Twice.Add(0, 0)
	m.NextRate.Add(0, 0)
	score := func(share, rate, x, cos float64) float64 { return share + rate + x*x + cos*cos }
	rules := []testutil.Rule{
		testutil.Legendre(8, 0, 1), testutil.Legendre(30, 0, 8), testutil.Legendre(50, -4, 4), testutil.Circle(20),
	}
	logZ, means := testutil.Integrate(rules, func(x []float64) float64 {
		turn := []dist.Angle{dist.AngleOf(x[3])}
		return m.LogDensity(&boundedValues{Share: x[:1], Rate: x[1:2], X: x[2:3], Turn: turn})
	}, func(x []float64) float64 { return score(x[0], x[1], x[2], math.Cos(x[3])) })
	scoreOf := func(x *boundedValues) float64 { return score(x.Share[0], x.Rate[0], x.X[0], x.Turn[0].Cos) }
	for name, method := range methods(10) {
		s := framework.Settings{Particles: 32, Method: method}
		testutil.Check(t, name, unbiasedWithMoves(m, s, logZ, scoreOf, means[0]))
	}
}

// The observation is 8 standard deviations from the prior that is drawn from, so only a random walk gets there.
func TestMovesReachTheTailOfAProposal(t *testing.T) {
	testutil.Slow(t)
	m := testmodels.NewWalk(1, func(_ int, x float64) float64 { return dist.Normal{Mu: x, Sigma: 0.3}.LogProb(8) })
	s := framework.Settings{Particles: 200, Runs: 30, Method: framework.SMCWith(framework.Moves{Window: 1, Bridge: 500})}
	r := testutil.Must(framework.Estimate(t.Context(), m, s))
	testutil.Check(t, "log Z", estimatesWell(r, dist.Normal{Sigma: math.Sqrt(1.09)}.LogProb(8), 0.2))
}

// scaled has a wall that keeps its scale positive. Beyond it, Child is no distribution.
//
//smc:model
type scaled struct {
	Scale framework.State[float64] `smc:"latent"`
	X     framework.State[float64] `smc:"latent"`

	Prior framework.Factor[float64] `smc:"on=Scale,dist=prior"`
	Wall  framework.Factor[float64] `smc:"on=Scale,log=wall"`
	Child framework.Factor[float64] `smc:"on=Scale+X,dist=child"`
	Seen  framework.Factor[float64] `smc:"on=X,log=seen"`
}

func (*scaled) prior() dist.Normal              { return dist.Normal{Mu: 1, Sigma: 1} }
func (*scaled) child(scale float64) dist.Normal { return dist.Normal{Sigma: scale} }
func (*scaled) seen(x float64) float64          { return -math.Log1p(x * x) }

func (*scaled) wall(scale float64) float64 {
	if scale <= 0 {
		return math.Inf(-1)
	}
	return 0
}

func TestAZeroExcusesInvalidParameters(t *testing.T) {
	m := new(scaled)
	m.Scale.SetLen(1)
	m.X.SetLen(1)
	m.Prior.Add(0)
	m.Wall.Add(0)
	m.Child.Add(0, 0)
	m.Seen.Add(0)
	rules := []testutil.Rule{testutil.Legendre(60, 0, 8), testutil.Legendre(300, -7, 7)}
	logZ, means := testutil.Integrate(rules, func(x []float64) float64 {
		return m.prior().LogProb(x[0]) + m.child(1).LogProb(x[1]) + m.seen(x[0]*x[1]) // x[1] is X/Scale
	}, func(x []float64) float64 { return x[0] })
	oneStep := framework.Steps(framework.Step{Variables: []int{0, 1}})
	scale := func(x *scaledValues) float64 { return x.Scale[0] }
	for name, method := range methods(5) {
		s := framework.Settings{Particles: 20, Method: method, Order: oneStep}
		m.Wall.Each(1)
		testutil.Check(t, name, unbiasedWithMoves(m, s, logZ, scale, means[0]))
		m.Wall.Clear()
		wantError(t, failure(t, m, s), `Child\[0\] has invalid parameters`)
	}
}

// ratios divides by values that only another factor rules out.
//
//smc:model
type ratios struct {
	X        framework.State[int]  `smc:"latent"`
	Positive framework.Factor[int] `smc:"on=X,weight=positive"`
	Ratio    framework.Factor[int] `smc:"on=X+X,log=ratio"`
}

func (*ratios) positive(a int) float64 { return float64(a) }
func (*ratios) ratio(a, b int) float64 { return float64(b) / float64(3*a) }

func TestASoftZeroExcusesNaN(t *testing.T) {
	const n = 4
	m := new(ratios)
	m.X.SetLen(n)
	m.X.SetDomain(3)
	m.Ratio.Chain(n)
	exact := func(x []int) float64 {
		if slices.Contains(x, 0) {
			return math.Inf(-1)
		}
		return m.LogDensity(&ratiosValues{X: x})
	}
	m.Positive.Each(n)
	domains := slices.Repeat([]int{3}, n)
	logZ, _ := testutil.Enumerate(domains, exact)
	weighted, _ := testutil.Enumerate(domains, func(x []int) float64 { return exact(x) + math.Log(totalOf(x)) })
	total := func(x *ratiosValues) float64 { return totalOf(x.X) }
	for name, method := range methods(6) {
		s := framework.Settings{Particles: 32, Method: method}
		testutil.Check(t, name, unbiasedWithMoves(m, s, logZ, total, math.Exp(weighted-logZ)))
	}
	m.Positive.Clear()
	for _, method := range methods(6) {
		wantError(t, failure(t, m, framework.Settings{Particles: 32, Method: method}), `Ratio\[`)
	}
}

// positives has variables that are drawn from their normal factor, and so often where their prior is zero.
//
//smc:model
type positives struct {
	X     framework.State[float64]  `smc:"latent"`
	Prior framework.Factor[float64] `smc:"on=X,dist=prior"`
	Seen  framework.Factor[float64] `smc:"on=X,log=seen"`
	Pull  framework.Factor[float64] `smc:"on=X,log=pull"`
}

func (*positives) pull(x float64) float64  { return -math.Abs(x + 5) }
func (*positives) prior() dist.Exponential { return dist.Exponential{Rate: 1} }
func (*positives) seen(x float64) float64  { return dist.Normal{Mu: x, Sigma: 1}.LogProb(0) }

// A draw from the start is positive throughout with a chance of 1e-9.
func TestAnnealingPassesWalls(t *testing.T) {
	testutil.Slow(t)
	const n = 30
	m := new(positives)
	m.X.SetLen(n)
	m.Prior.Each(n)
	m.Seen.Each(n)
	m.Pull.Clear()
	logZ := n * (0.5 + math.Log(math.Erfc(1/math.Sqrt2)/2))
	for _, name := range []string{"AIS", "ASIR"} {
		s := framework.Settings{Particles: 32, Runs: 30, Method: methods(400)[name]}
		r := testutil.Must(framework.Estimate(t.Context(), m, s))
		testutil.Check(t, name, estimatesWell(r, logZ, 0.2))
	}
}

// No one of these factors would pay for crossing the wall, but together they would.
func TestWallsHoldAgainstManyFactors(t *testing.T) {
	const pulls = 20
	m := new(positives)
	m.X.SetLen(1)
	m.Prior.Add(0)
	m.Seen.Add(0)
	for range pulls {
		m.Pull.Add(0)
	}
	logZ, _ := testutil.Integrate([]testutil.Rule{testutil.Legendre(60, 0, 2)}, func(x []float64) float64 {
		return m.LogDensity(&positivesValues{X: x})
	})
	s := framework.Settings{Particles: 32, Runs: 30, Method: framework.AIS(framework.Adaptive(200))}
	r := testutil.Must(framework.Estimate(t.Context(), m, s))
	testutil.Check(t, "log Z", estimatesWell(r, logZ, 0.1))
}

// stiff has a spring that is convex in X where the wall rules Stiffness out.
//
//smc:model
type stiff struct {
	Stiffness framework.State[float64] `smc:"latent"`
	X         framework.State[float64] `smc:"latent"`

	Prior  framework.Factor[float64] `smc:"on=Stiffness,dist=prior"`
	Wall   framework.Factor[float64] `smc:"on=Stiffness,log=wall"`
	Spring framework.Factor[float64] `smc:"on=Stiffness+X,log=spring"`
}

func (*stiff) prior() dist.Uniform         { return dist.Uniform{Min: -1, Max: 4} }
func (*stiff) spring(k, x float64) float64 { return -k * x * x / 2 }

func (*stiff) wall(k float64) float64 {
	if k < 1 {
		return math.Inf(-1)
	}
	return 0
}

func TestASoftZeroExcusesAConvexFactor(t *testing.T) {
	m := new(stiff)
	m.Stiffness.SetLen(1)
	m.X.SetLen(1)
	m.Prior.Add(0)
	m.Wall.Add(0)
	m.Spring.Add(0, 0)
	logZ := math.Log(0.4 * math.Sqrt(2*math.Pi))
	stiffness := func(x *stiffValues) float64 { return x.Stiffness[0] }
	for name, method := range methods(5) {
		s := framework.Settings{Particles: 20, Method: method}
		testutil.Check(t, name, unbiasedWithMoves(m, s, logZ, stiffness, 7.0/3))
	}
}
