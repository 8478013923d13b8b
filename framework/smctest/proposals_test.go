package smctest

import (
	"math"
	"testing"

	"github.com/smcgraph/smcgraph/framework/dist"
	"github.com/smcgraph/smcgraph/internal/testmodels"
	"github.com/smcgraph/smcgraph/internal/testutil"
)

func TestRightProposalsPass(t *testing.T) {
	t.Parallel()
	Proposals(t, testmodels.Pair())
	remarks(t, "adapted.*Generated", func(t testing.TB) { Proposals(t, newSprings(0.5)) })
}

func TestRightContinuousProposalsPass(t *testing.T) {
	testutil.Slow(t)
	t.Parallel()
	Proposals(t, newGuided(flaws{}))
	Proposals(t, testmodels.NewMixed())
}

func TestWrongProposalsFail(t *testing.T) {
	testutil.Slow(t)
	t.Parallel()
	for pattern, f := range map[string]flaws{
		`density that is about 1\.0[456]\d* times .*constants`: {excess: 0.05},
		`density that is about 0\.(5|49)\d* times .*constants`: {excess: -math.Ln2},
		"draws that do not follow its density":                 {pull: 0.2},
		`misses part of the model's support.*X\[1\] = .*widen`: {folded: true},
	} {
		fails(t, `guided.Next\[\d\] on .*given X.*`+pattern, func(t testing.TB) { Proposals(t, newGuided(f)) })
	}
}

func TestProposalThatMissesAValueFails(t *testing.T) {
	m := testmodels.Pair()
	m.Blind[1].Values = []float64{1, 0}
	fails(t, `cannot draw X\[1\] = 1`, func(t testing.TB) { Proposals(t, m) })
}

// A track has numbers of several kinds, with padding between them.
type track struct {
	lost     bool
	position [2]float64
	count    int16
	heading  dist.Angle
}

// tracks draws positions with one correlation, and claims another.
func tracks(drawn, claimed float64) custom[track] {
	lost := dist.Bernoulli{P: 0.3}
	count := dist.Poisson{Lambda: 1}
	heading := dist.VonMises{Mu: dist.AngleOf(3), Kappa: 2}
	first := dist.Normal{Sigma: 1}
	second := func(rho, x float64) dist.Normal { return dist.Normal{Mu: rho * x, Sigma: math.Sqrt(1 - rho*rho)} }
	return custom[track]{
		func(r *dist.Rand) track {
			x := first.Rand(r)
			return track{
				lost:     lost.Rand(r),
				position: [2]float64{x, second(drawn, x).Rand(r)},
				count:    int16(count.Rand(r)),
				heading:  heading.Rand(r),
			}
		},
		func(v track) float64 {
			return lost.LogProb(v.lost) + count.LogProb(int(v.count)) + heading.LogProb(v.heading) +
				first.LogProb(v.position[0]) + second(claimed, v.position[0]).LogProb(v.position[1])
		},
	}
}

func TestRightDistributionsPass(t *testing.T) {
	testutil.Slow(t)
	t.Parallel()
	Distribution(t, dist.Normal{Mu: 1e6, Sigma: 1e-3})
	Distribution(t, dist.LogNormal{Sigma: 3})
	Distribution(t, dist.StudentT{Sigma: 1, Nu: 0.5})
	Distribution(t, dist.Uniform{Min: -1, Max: 2})
	Distribution(t, dist.Exponential{Rate: 3})
	Distribution(t, dist.Gamma{Shape: 0.1, Rate: 2})
	Distribution(t, dist.Beta{Alpha: 0.5, Beta: 0.5})
	Distribution(t, dist.VonMises{Mu: dist.AngleOf(math.Pi), Kappa: 50})
	Distribution(t, dist.Bernoulli{P: 0.01})
	Distribution(t, dist.Categorical{Weights: []float64{1, 0, 5}})
	Distribution(t, dist.Poisson{Lambda: 1e5})
	Distribution(t, dist.Binomial{N: 40, P: 0.3})
	Distribution(t, tracks(0.9, 0.9))
}

func TestWrongDistributionsFail(t *testing.T) {
	testutil.Slow(t)
	t.Parallel()
	normal := dist.Normal{Sigma: 1}
	logNormalBare := func(x float64) float64 { return normal.LogProb(math.Log(x)) }
	for name, d := range map[string]custom[float64]{
		"a variance for a deviation": {dist.Normal{Sigma: 1.21}.Rand, dist.Normal{Sigma: 1.1}.LogProb},
		"heavier tails":              {dist.StudentT{Sigma: 1, Nu: 8}.Rand, normal.LogProb},
		"no Jacobian":                {dist.LogNormal{Sigma: 1}.Rand, logNormalBare},
		"density with no draws":      {dist.Exponential{Rate: 1}.Rand, func(x float64) float64 { return -math.Abs(x) }},
	} {
		t.Run(name, func(t *testing.T) {
			fails(t, "do not follow its density", func(t testing.TB) { Distribution(t, d) })
		})
	}
	fails(t, "at values like", func(t testing.TB) {
		Distribution(t, custom[bool]{dist.Bernoulli{P: 0.3}.Rand, dist.Bernoulli{P: 0.35}.LogProb})
	})
	fails(t, "do not follow its density", func(t testing.TB) { Distribution(t, tracks(0.9, 0.8)) })
	fails(t, "drew -.*same support", func(t testing.TB) {
		Distribution(t, custom[float64]{normal.Rand, dist.Exponential{Rate: 1}.LogProb})
	})
}

type opaque struct{ x float64 }

func (opaque) GoString() string { return "opaque" }

func TestWhatCannotBeCheckedIsSaid(t *testing.T) {
	remarks(t, "follows from the others", func(t testing.TB) {
		Distribution(t, custom[[2]float64]{
			func(r *dist.Rand) [2]float64 { x := r.Float64(); return [2]float64{x, 1 - x} },
			func([2]float64) float64 { return 0 },
		})
	})
	remarks(t, "GoString", func(t testing.TB) {
		draw := func(r *dist.Rand) opaque { return opaque{r.Float64()} }
		Distribution(t, custom[opaque]{draw, func(opaque) float64 { return 0 }})
	})
}
