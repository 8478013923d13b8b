package gen_test

import (
	"math"
	"testing"

	"github.com/smcgraph/smcgraph/framework"
	"github.com/smcgraph/smcgraph/framework/dist"
	"github.com/smcgraph/smcgraph/internal/testutil"
)

// headings makes angles of its own, which are not unit vectors.
//
//smc:model
type headings struct {
	A       framework.State[dist.Angle]  `smc:"latent"`
	Pull    framework.Factor[dist.Angle] `smc:"on=A,log=pull"`
	Rounded framework.Factor[dist.Angle] `smc:"on=A,log=rounded"`
	Halved  framework.Factor[dist.Angle] `smc:"on=A+A,log=halved"`
}

func (*headings) pull(a dist.Angle) float64 { return a.Cos }

func (*headings) rounded(a dist.Angle) float64 {
	return dist.VonMises{Mu: a, Kappa: 2}.LogProb(dist.Angle{Cos: 0.7, Sin: 0.7})
}

func (*headings) halved(a, b dist.Angle) float64 {
	return dist.VonMises{Mu: dist.Angle{Cos: a.Cos / 2, Sin: a.Sin / 2}, Kappa: 2}.LogProb(b)
}

func TestAnglesOffTheCircleAreNotTakenForUnitVectors(t *testing.T) {
	var m headings
	m.A.SetLen(1)
	m.Pull.Add(0)
	m.Rounded.Add(0)
	m.Halved.Clear()
	want, _ := testutil.Integrate([]testutil.Rule{testutil.Circle(64)}, func(x []float64) float64 {
		return m.LogDensity(&headingsValues{A: []dist.Angle{dist.AngleOf(x[0])}})
	})
	got := testutil.Must(framework.Estimate(t.Context(), &m, framework.Settings{}))
	testutil.Check(t, "log Z", testutil.Close(got.LogZ, want, 1e-10))

	m.A.SetLen(2)
	m.Halved.Add(0, 1)
	if got, err := framework.Estimate(t.Context(), &m, framework.Settings{}); err == nil {
		t.Errorf("a density that is NaN everywhere has log Z = %v", got.LogZ)
	}
}

// barriers has a scale that is ruled out half of the time.
//
//smc:model
type barriers struct {
	S      framework.State[float64]  `smc:"latent"`
	X      framework.State[float64]  `smc:"latent"`
	Prior  framework.Factor[float64] `smc:"on=S,dist=prior"`
	Direct framework.Factor[float64] `smc:"on=S+X,log=direct"`
	Energy framework.Factor[float64] `smc:"on=S+X,log=negated"`
}

func (*barriers) prior() dist.Normal { return dist.Normal{Sigma: 1} }

func (*barriers) direct(s, x float64) float64 {
	if s <= 0 {
		return math.Inf(-1)
	}
	return dist.Normal{Sigma: s}.LogProb(x)
}

func energy(s, x float64) float64 {
	if s <= 0 {
		return math.Inf(1)
	}
	return -dist.Normal{Sigma: s}.LogProb(x)
}

func (*barriers) negated(s, x float64) float64 { return -energy(s, x) }

func TestANormalDrawAdaptsToABranchThatIsRuledOut(t *testing.T) {
	var m barriers
	m.S.SetLen(1)
	m.X.SetLen(2)
	m.Prior.Add(0)
	m.Direct.Add(0, 0)
	m.Energy.Add(0, 1)
	var logZ []float64
	for seed := range uint64(30) {
		result := testutil.Must(framework.Estimate(t.Context(), &m, framework.Settings{Particles: 200, Seed: seed}))
		logZ = append(logZ, result.LogZ)
	}
	testutil.Check(t, "log Z", testutil.Unbiased(logZ, math.Log(0.5)))
}
