package framework_test

import (
	"math"
	"testing"

	"github.com/smcgraph/smcgraph/framework"
	"github.com/smcgraph/smcgraph/framework/dist"
	"github.com/smcgraph/smcgraph/framework/smctest"
	"github.com/smcgraph/smcgraph/internal/testutil"
)

// gated has a prior that is not normal, and a square term that data or a switch can remove.
//
//smc:model
type gated struct {
	squares []float64 // NaN where there is no reading

	On framework.State[bool]    `smc:"latent"`
	X  framework.State[float64] `smc:"latent"`

	Prior framework.Factor[float64] `smc:"on=X,dist=prior"`
	Seen  framework.Factor[float64] `smc:"on=On+X,log=seen"`
}

func (m *gated) prior() dist.Uniform { return dist.Uniform{Min: -1, Max: 1} }

func (m *gated) seen(i int, on bool, x float64) float64 {
	if !on || math.IsNaN(m.squares[i]) {
		return 0
	}
	return m.squares[i] * x * x
}

func newGated(switches []bool, squares ...float64) *gated {
	m := &gated{squares: squares}
	m.On.SetLen(len(squares))
	m.On.SetValues(switches...)
	m.X.SetLen(len(squares))
	m.Prior.Each(len(squares))
	for i := range squares {
		m.Seen.Add(i, i)
	}
	return m
}

func TestFlatProductsGiveWayToThePrior(t *testing.T) {
	t.Parallel()
	const erfi1 = 1.650425758797543
	concave := math.Sqrt(math.Pi) / 2 * math.Erf(1)
	convex := math.Sqrt(math.Pi) / 2 * erfi1
	for name, c := range map[string]struct {
		model *gated
		z     float64
	}{
		"a missing reading": {newGated([]bool{true}, -1, math.NaN()), concave},
		"a zero":            {newGated([]bool{true}, 0, -1), concave},
		"convex":            {newGated([]bool{true}, 1), convex},
		"a switch":          {newGated([]bool{true, false}, -1), 1 + concave},
	} {
		testutil.Check(t, name, unbiased(c.model, framework.Settings{Particles: 4}, math.Log(c.z)))
	}
	settings := smctest.InvariantSettings{Blocks: framework.SingleSites()}
	if testing.Short() {
		settings.Draws = 1000
	}
	smctest.Invariant(t, newGated([]bool{true, false}, -1, 1), settings)
}

// The prior is constant where such a narrow normal falls, so one particle is exact.
func TestConcaveProductsAreStillAdaptedTo(t *testing.T) {
	m := newGated([]bool{true}, -1e4)
	result := testutil.Must(framework.Estimate(t.Context(), m, framework.Settings{Particles: 1}))
	testutil.Check(t, "log Z", testutil.Close(result.LogZ, math.Log(math.Sqrt(math.Pi/1e4)/2), 1e-12))
}
