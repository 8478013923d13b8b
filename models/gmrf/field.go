// Package gmrf has two Gaussian Markov random fields: the paper's [Field] on a
// lattice, and the [Leroux] prior on any graph, with counts or measurements.
package gmrf

import (
	"cmp"
	"fmt"
	"math"

	"github.com/smcgraph/smcgraph/framework"
	"github.com/smcgraph/smcgraph/framework/dist"
)

//go:generate go tool smcgen

// A Field has the density exp(−Σ(x_i − y_i)²/2σ_obs² − Σ(x_i − x_j)²/2σ_edge²),
// with the second sum over the edges of a lattice. It is fully adapted.
//
//smc:model
type Field struct {
	lattice       framework.Lattice
	y, precisions []float64 // of each site's observation; both 0 where it is missing
	edgePrecision float64

	X     framework.State[float64]    `smc:"latent"`
	seen  framework.Factor[float64]   `smc:"on=X,log=logSeen"`
	links framework.Factor[float64]   `smc:"on=X+X,log=logLink"`
	next  framework.Proposal[float64] `smc:"for=X,adapt=seen+links"`

	// Before its first observation the field is improper. A flat product cannot
	// be drawn from, so such a site has this proposal instead.
	blind framework.Proposal[float64] `smc:"for=X,dist=guess"`
	sites []int                       // of the observations
	vague dist.Normal
}

func (m *Field) logSeen(i int, x float64) float64 {
	d := x - m.y[m.sites[i]]
	return -0.5 * m.precisions[m.sites[i]] * d * d
}

func (m *Field) logLink(a, b float64) float64 {
	d := a - b
	return -0.5 * m.edgePrecision * d * d
}

func (m *Field) guess() dist.Normal { return m.vague }

// NewField returns the field of the observations y, row by row. NaN marks one as missing.
func NewField(l framework.Lattice, y []float64, sigmaObs, sigmaEdge float64) (*Field, error) {
	err := cmp.Or(l.Check(), checkScale("σ of an observation", sigmaObs), checkScale("σ of an edge", sigmaEdge))
	if err != nil {
		return nil, err
	}
	if len(y) != l.Sites() {
		return nil, fmt.Errorf("there are %d observations for the %d sites of a %dx%d lattice",
			len(y), l.Sites(), l.Rows, l.Columns)
	}
	m := &Field{
		lattice:       l,
		y:             make([]float64, len(y)),
		precisions:    make([]float64, len(y)),
		edgePrecision: 1 / (sigmaEdge * sigmaEdge),
	}
	low, high := math.Inf(1), math.Inf(-1)
	for site, value := range y {
		if math.Abs(value) > maxValue {
			return nil, fmt.Errorf("observation %d is %g: it must be at most %g in size", site, value, maxValue)
		}
		if !math.IsNaN(value) {
			m.y[site] = value
			m.precisions[site] = 1 / (sigmaObs * sigmaObs)
			m.sites = append(m.sites, site)
			low, high = min(low, value), max(high, value)
			m.seen.Add(site)
		}
	}
	if m.sites == nil {
		return nil, fmt.Errorf("every observation is missing, so the field has no distribution")
	}
	// This is wider than any site's posterior, so the weights have a finite variance.
	width := (high-low)/2 + sigmaObs + sigmaEdge*math.Sqrt(float64(l.Rows+l.Columns))
	m.vague = dist.Normal{Mu: (low + high) / 2, Sigma: width}
	m.X.SetLen(l.Sites())
	m.links.Edges(l.Edges())
	return m, nil
}

// maxValue bounds data and scales, so that their squares and ratios stay finite.
const maxValue = 1e50

func checkScale(name string, value float64) error {
	if !(value >= 1/maxValue && value <= maxValue) {
		return fmt.Errorf("%s is %g: it must be positive, from %g to %g", name, value, 1/maxValue, maxValue)
	}
	return nil
}
