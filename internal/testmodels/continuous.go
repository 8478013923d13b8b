package testmodels

import (
	"math"

	"github.com/smcgraph/smcgraph/framework"
	"github.com/smcgraph/smcgraph/framework/dist"
)

// Springs is a Gaussian model on any graph, fully adapted.
//
//smc:model
type Springs struct {
	Anchors, Links []Spring

	X      framework.State[float64]    `smc:"latent"`
	Anchor framework.Factor[float64]   `smc:"on=X,log=anchor"`
	Link   framework.Factor[float64]   `smc:"on=X+X,log=link"`
	Next   framework.Proposal[float64] `smc:"for=X,adapt=Anchor+Link"`
}

// A Spring pulls a variable to Offset, plus Slope times another.
type Spring struct{ Precision, Offset, Slope float64 }

func (m *Springs) anchor(i int, x float64) float64 {
	return -m.Anchors[i].Precision / 2 * math.Pow(x-m.Anchors[i].Offset, 2)
}

func (m *Springs) link(i int, a, b float64) float64 {
	s := m.Links[i]
	d := b - s.Slope*a
	d -= s.Offset
	return -0.5 * s.Precision * d * d
}

// Rotors is an XY model whose bonds are twisted, so that they are not symmetric.
//
//smc:model
type Rotors struct {
	Bonds, Fields []dist.VonMises

	Spin  framework.State[dist.Angle]    `smc:"latent"`
	Bond  framework.Factor[dist.Angle]   `smc:"on=Spin+Spin,log=bond"`
	Field framework.Factor[dist.Angle]   `smc:"on=Spin,log=field"`
	Next  framework.Proposal[dist.Angle] `smc:"for=Spin,adapt=Bond+Field"`
}

// bond is κ·cos(b − a − μ) + cos(a)/4.
func (m *Rotors) bond(i int, a, b dist.Angle) float64 {
	mu := m.Bonds[i].Mu
	turned := dist.Angle{Cos: a.Cos*mu.Cos - a.Sin*mu.Sin, Sin: a.Sin*mu.Cos + a.Cos*mu.Sin}
	return m.Bonds[i].Kappa*b.Dot(turned) + a.Cos/4
}

func (m *Rotors) field(i int, a dist.Angle) float64 {
	return m.Fields[i].Kappa * (m.Fields[i].Mu.Dot(a) - 1)
}

// Mixed has states of three types. The width of its adapted draw differs from
// particle to particle.
//
//smc:model
type Mixed struct {
	Scale  framework.State[float64] `smc:"latent"`
	Value  framework.State[float64] `smc:"latent"`
	Switch framework.State[Setting] `smc:"latent"`

	Prior  framework.Factor[float64] `smc:"on=Scale,dist=prior"`
	Spread framework.Factor[float64] `smc:"on=Scale+Value,dist=spread"`
	Seen   framework.Factor[float64] `smc:"on=Value,log=seen"`
	Gate   framework.Factor[float64] `smc:"on=Switch+Scale+Value,log=gate"`

	NextScale  framework.Proposal[float64] `smc:"for=Scale,from=Prior"`
	NextValue  framework.Proposal[float64] `smc:"for=Value,adapt=Spread+Seen"`
	NextSwitch framework.Proposal[Setting] `smc:"for=Switch,dist=settings"`
}

// A Setting takes twelve bytes, so that it ends within a word.
type Setting struct {
	On    bool
	Marks [2]int32
}

// Settings lists the values that a Setting takes.
var Settings = [2]Setting{{false, [2]int32{-1, 7}}, {true, [2]int32{3, -9}}}

type coin struct{}

func (coin) Rand(r *dist.Rand) Setting { return Settings[r.Uint64()%2] }
func (coin) LogProb(Setting) float64   { return -math.Ln2 }

// NewMixed returns the model, with one variable in each state.
func NewMixed() *Mixed {
	m := new(Mixed)
	m.Scale.SetLen(1)
	m.Value.SetLen(1)
	m.Switch.SetLen(1)
	m.Prior.Add(0)
	m.Spread.Add(0, 0)
	m.Seen.Add(0)
	m.Gate.Add(0, 0, 0)
	return m
}

func (*Mixed) prior() dist.Normal         { return dist.Normal{Mu: 0.2, Sigma: 0.6} }
func (*Mixed) seen(value float64) float64 { return dist.Normal{Mu: value, Sigma: 0.9}.LogProb(1.3) }
func (*Mixed) settings() coin             { return coin{} }

func (*Mixed) spread(scale float64) dist.Normal {
	return dist.Normal{Mu: math.Sin(scale), Sigma: math.Exp(scale / 2)}
}

func (*Mixed) gate(s Setting, scale, value float64) float64 {
	if s.On {
		return math.Cos(value-scale) + float64(s.Marks[1])/10
	}
	return float64(s.Marks[0]) * value * value / 4
}
