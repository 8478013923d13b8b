package framework_test

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/smcgraph/smcgraph/framework"
	"github.com/smcgraph/smcgraph/framework/dist"
	"github.com/smcgraph/smcgraph/internal/testutil"
)

// halved has factors that are NaN for a negative S, and others that are zero there.
//
//smc:model
type halved struct {
	S framework.State[float64]    `smc:"latent"`
	X framework.State[float64]    `smc:"latent"`
	A framework.State[dist.Angle] `smc:"latent"`
	B framework.State[bool]       `smc:"latent"`

	Prior framework.Factor[float64]    `smc:"on=S,dist=prior"`
	Wall  framework.Factor[float64]    `smc:"on=S,log=wall"`
	Gate  framework.Factor[float64]    `smc:"on=S+X,log=gate"`
	Pull  framework.Factor[float64]    `smc:"on=S+X,log=pull"`
	Stop  framework.Factor[dist.Angle] `smc:"on=S+A,log=stop"`
	Turn  framework.Factor[dist.Angle] `smc:"on=S+A,log=turn"`
	Flip  framework.Factor[bool]       `smc:"on=S+B,log=flip"`
}

// one is 1, or NaN for a negative s.
func (m *halved) one(s float64) float64 { return 1 + 0*math.Sqrt(s) }

func (m *halved) prior() dist.Normal { return dist.Normal{Sigma: 1} }

func (m *halved) wall(s float64) float64 { return m.gate(s, 0) }

func (m *halved) gate(s, x float64) float64 {
	if s < 0 {
		return math.Inf(-1)
	}
	return -x * x
}

func (m *halved) stop(s float64, a dist.Angle) float64 {
	if s < 0 {
		return math.Inf(-1)
	}
	return -a.Cos
}

func (m *halved) pull(s, x float64) float64            { return -m.one(s) * x * x }
func (m *halved) turn(s float64, a dist.Angle) float64 { return m.one(s) * a.Cos }
func (m *halved) flip(s float64, _ bool) float64       { return m.one(s) - 1 }

// newHalved places the named factors, and only the variables that they need.
func newHalved(factors string) (m *halved, variables []int) {
	m = new(halved)
	variables = []int{0}
	m.S.SetLen(1)
	m.Prior.Add(0)
	type placeable interface {
		Clear()
		Add(...int)
	}
	// place returns the number of terms that it placed.
	place := func(name string, f placeable, scope ...int) int {
		f.Clear()
		if !strings.Contains(factors, name) {
			return 0
		}
		f.Add(scope...)
		return 1
	}
	place("Wall", &m.Wall, 0)
	x := max(place("Gate", &m.Gate, 0, 0), place("Pull", &m.Pull, 0, 0))
	a := max(place("Stop", &m.Stop, 0, 0), place("Turn", &m.Turn, 0, 0))
	b := place("Flip", &m.Flip, 0, 0)
	m.X.SetLen(x)
	m.A.SetLen(a)
	m.B.SetLen(b)
	for v := range x + a + b {
		variables = append(variables, 1+v)
	}
	return m, variables
}

func TestAZeroExcusesNaNInAnAdaptedDraw(t *testing.T) {
	for factors, z := range map[string]float64{
		"Gate Pull": math.Sqrt(math.Pi/2) / 2,
		"Stop Turn": math.Pi,
		"Wall Pull": math.Sqrt(math.Pi) / 2,
		"Wall Flip": 1,
		"Gate Flip": math.Sqrt(math.Pi),
		"Pull":      math.NaN(),
		"Turn":      math.NaN(),
		"Flip":      math.NaN(),
	} {
		m, variables := newHalved(factors)
		oneStep := framework.Steps(framework.Step{Variables: variables})
		for i, order := range []framework.Order{framework.Sequence(variables...), oneStep} {
			name := fmt.Sprint(factors, " in order ", i)
			settings := framework.Settings{Particles: 16, Order: order}
			if math.IsNaN(z) { // nothing is ruled out
				wantError(t, failure(t, m, settings), factors+`\[0\] returned NaN`)
			} else {
				testutil.Check(t, name, unbiased(m, settings, math.Log(z)))
			}
		}
	}
}
