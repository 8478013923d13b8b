package manual

import (
	"github.com/smcgraph/smcgraph/framework"
	"github.com/smcgraph/smcgraph/framework/dist"
)

//go:generate go tool smcgen

//smc:model
type Level struct {
	Y []float64

	X     framework.State[float64]  `smc:"latent"`
	Start framework.Factor[float64] `smc:"on=X,dist=start"`
	Drift framework.Factor[float64] `smc:"on=X+X,dist=drift"`
	Seen  framework.Factor[float64] `smc:"on=X,log=seen"`
}

func (m *Level) start() dist.Normal          { return dist.Normal{Sigma: 1} }
func (m *Level) drift(x float64) dist.Normal { return dist.Normal{Mu: x, Sigma: 1} }
func (m *Level) seen(t int, x float64) float64 {
	return dist.Normal{Mu: x, Sigma: 1}.LogProb(m.Y[t])
}

// newLevel returns the README's model.
func newLevel() *Level {
	m := &Level{Y: []float64{0.5, 1.5}}
	m.X.SetLen(2)
	m.Start.Add(0)
	m.Drift.Chain(2)
	m.Seen.Each(2)
	return m
}

//smc:model
type M struct {
	Spin  framework.State[dist.Angle]  `smc:"latent"`
	X     framework.State[int]         `smc:"latent"`
	Bond  framework.Factor[dist.Angle] `smc:"on=Spin+Spin,log=bond"`
	Child framework.Factor[int]        `smc:"on=X...+X,dist=child"`
}

func (m *M) bond(edge int, a, b dist.Angle) float64 { return float64(edge+1) * a.Dot(b) }

func (m *M) child(i int, parents []int) dist.Categorical {
	return dist.Categorical{Weights: []float64{float64(1 + i), float64(1 + len(parents))}}
}

//smc:model
type Doc struct {
	Alpha, AlphaSum float64
	Phi             [][]float64

	Topic  framework.State[int]  `smc:"latent"`
	Counts framework.Tally[int]  `smc:"of=Topic,add=count"`
	Words  framework.Factor[int] `smc:"on=Topic,reads=Counts,weight=word"`
}

func (m *Doc) count(counts framework.Cells, topic int) { counts.Add(topic, 1) }

func (m *Doc) word(i int, counts framework.Cells, topic int) float64 {
	return (m.Alpha + counts.At(topic)) * m.Phi[i][topic] / (m.AlphaSum + float64(i))
}
