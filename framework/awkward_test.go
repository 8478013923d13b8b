package framework_test

import (
	"math"
	"testing"

	"github.com/smcgraph/smcgraph/framework"
	"github.com/smcgraph/smcgraph/framework/dist"
	"github.com/smcgraph/smcgraph/internal/testutil"
)

// tilted is a tree of unit steps, with a factor on each node that cannot be drawn from alone.
//
//smc:model
type tilted struct {
	tiny float64

	X      framework.State[float64]    `smc:"latent"`
	Root   framework.Factor[float64]   `smc:"on=X,log=root"`
	Step   framework.Factor[float64]   `smc:"on=X+X,log=step"`
	Child  framework.Factor[float64]   `smc:"on=X+X,dist=child"`
	Tilt   framework.Factor[float64]   `smc:"on=X,log=tilt"`
	Vague  framework.Factor[float64]   `smc:"on=X,log=vague"`
	Scaled framework.Factor[float64]   `smc:"on=X,log=scaled"`
	Next   framework.Proposal[float64] `smc:"for=X,adapt=Root+Step+Child+Tilt+Vague"`
}

func (m *tilted) root(x float64) float64      { return dist.Normal{Sigma: 1}.LogProb(x) }
func (m *tilted) step(a, b float64) float64   { return dist.Normal{Mu: a, Sigma: 1}.LogProb(b) }
func (m *tilted) child(a float64) dist.Normal { return dist.Normal{Mu: a, Sigma: 1} }
func (m *tilted) tilt(x float64) float64      { return x / 10 }
func (m *tilted) vague(x float64) float64     { return -x * x / 1e4 }
func (m *tilted) scaled(x float64) float64    { return math.Log(m.tiny) + math.Log(m.tiny+0*x) }

// newTilted has only the factor of its root, which is the last of three variables.
func newTilted() *tilted {
	m := &tilted{tiny: 5e-324}
	m.X.SetLen(3)
	m.Root.Add(2)
	for _, f := range []*framework.Factor[float64]{&m.Step, &m.Child, &m.Tilt, &m.Vague, &m.Scaled} {
		f.Clear()
	}
	return m
}

func TestAutomaticOrderStartsWhereItCanDraw(t *testing.T) {
	m := newTilted()
	m.Step.Edges([][2]int{{2, 1}, {1, 0}})
	m.Tilt.Each(3)
	const logZ = (9.0 + 4 + 1) / 200 // half the variance of the tilts' sum
	testutil.Check(t, "log Z", unbiased(m, framework.Settings{Particles: 5}, logZ))

	m = newTilted()
	m.Child.Edges([][2]int{{2, 1}, {1, 0}})
	m.Vague.Each(3)
	if first := testutil.Must(framework.NewPlan(m, framework.Settings{})).Step(0).Variables[0]; first != 2 {
		t.Errorf("the order starts at %d, before its parent", first)
	}
}

func TestLogOfASubnormal(t *testing.T) {
	m := newTilted()
	m.Child.Edges([][2]int{{2, 1}, {1, 0}})
	m.Scaled.Add(0)
	result := testutil.Must(framework.Estimate(t.Context(), m, framework.Settings{}))
	testutil.Check(t, "log Z", testutil.Close(result.LogZ, -2*1074*math.Ln2, 1e-11))
}
