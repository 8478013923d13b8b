package testmodels

import (
	"math"

	"github.com/smcgraph/smcgraph/framework"
	"github.com/smcgraph/smcgraph/framework/dist"
)

// Enumerated has the factors of some Tables, and draws from their product.
//
//smc:model
type Enumerated struct {
	tables *Tables `smc:"-"`

	X      framework.State[int]    `smc:"latent"`
	Factor framework.Factor[int]   `smc:"on=X...,weight=factor"`
	Next   framework.Proposal[int] `smc:"for=X,adapt=Factor"`
}

// NewEnumerated gives every variable three values, of which those beyond its
// domain in the tables have weight zero.
func NewEnumerated(t *Tables) *Enumerated {
	m := &Enumerated{tables: t}
	m.X.SetLen(len(t.Domains))
	m.X.SetDomain(3)
	for _, f := range t.Factors {
		m.Factor.Add(f.Scope...)
	}
	m.Factor.Each(len(t.Domains))
	return m
}

func (m *Enumerated) factor(i int, x []int) float64 {
	t := m.tables
	if i >= len(t.Factors) {
		return max(0, min(1, float64(t.Domains[i-len(t.Factors)]-x[0])))
	}
	for k, v := range t.Factors[i].Scope {
		if x[k] >= t.Domains[v] {
			return 0
		}
	}
	return t.row(t.Factors[i], x)[0]
}

// Clusters puts points in two clusters, whose standard normal means are
// integrated out. A point is its cluster's mean plus standard normal noise.
//
//smc:model
type Clusters struct {
	Y     []float64
	Scale float64 // of each point's factor Prior

	Label framework.State[int]    `smc:"latent"`
	Stats framework.Tally[int]    `smc:"of=Label,add=note"`
	Sizes framework.Tally[int]    `smc:"of=Label,add=count"`
	Prior framework.Factor[int]   `smc:"on=Label,reads=Sizes,weight=prior"`
	Point framework.Factor[int]   `smc:"on=Label,reads=Stats,log=point"`
	Next  framework.Proposal[int] `smc:"for=Label,adapt=Prior"`
}

// NewClusters returns the model of some points.
func NewClusters(y ...float64) *Clusters {
	m := &Clusters{Y: y, Scale: 1}
	m.Label.SetLen(len(y))
	m.Label.SetDomain(2)
	m.Stats.SetWidth(4)
	m.Sizes.SetCounts(2)
	m.Prior.Each(len(y))
	m.Point.Each(len(y))
	return m
}

func (m *Clusters) count(sizes framework.Cells, label int) { sizes.Add(label, 1) }

func (m *Clusters) note(i int, stats framework.Cells, label int) {
	stats.Add(2*label, 1)
	stats.Add(2*label+1, m.Y[i])
}

// prior is a Pólya urn that starts with one ball of label 0 and two of label 1.
func (m *Clusters) prior(i int, sizes framework.Cells, label int) float64 {
	return m.Scale * (sizes.At(label) + float64(1+label)) / float64(3+i)
}

func (m *Clusters) point(i int, stats framework.Cells, label int) float64 {
	precision := 1 + stats.At(2*label)
	return dist.Normal{Mu: stats.At(2*label+1) / precision, Sigma: math.Sqrt(1 + 1/precision)}.LogProb(m.Y[i])
}

// Exact is the log density in closed form.
func (m *Clusters) Exact(labels []int) float64 {
	var n, sums [2]float64
	log := math.Log(2 / math.Gamma(float64(3+len(labels))))
	for i, label := range labels {
		n[label]++
		sums[label] += m.Y[i]
		log -= (m.Y[i]*m.Y[i] + math.Log(2*math.Pi)) / 2
	}
	for k := range n {
		log += math.Log(math.Gamma(n[k]+float64(1+k))) + (sums[k]*sums[k]/(1+n[k])-math.Log(1+n[k]))/2
	}
	return log
}
