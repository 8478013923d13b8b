// Package xy is the classical XY model: an angle x_i at each site of a graph,
// with the energy H = −Σ J_ij·cos(x_i − x_j) and the density exp(−βH)/Z.
//
// The sampler is fully adapted. Given its earlier neighbours, a spin has a von
// Mises distribution, whose normaliser 2π·I0(κ) is the adjustment multiplier.
package xy

import (
	"fmt"
	"math"

	"github.com/smcgraph/smcgraph/framework"
	"github.com/smcgraph/smcgraph/framework/dist"
)

//go:generate go tool smcgen

// A Model is an XY model at one temperature. It can be given to any function
// of package framework.
//
//smc:model
type Model struct {
	beta      float64
	couplings []float64

	Spin  framework.State[dist.Angle]    `smc:"latent"`
	bonds framework.Factor[dist.Angle]   `smc:"on=Spin+Spin,log=bond"`
	next  framework.Proposal[dist.Angle] `smc:"for=Spin,adapt=bonds"`

	Energy framework.Sum `smc:"over=bonds,term=energy"`
	Cos    framework.Sum `smc:"over=Spin,term=cos"`
	Sin    framework.Sum `smc:"over=Spin,term=sin"`
}

func (m *Model) bond(e int, a, b dist.Angle) float64   { return m.beta * m.couplings[e] * a.Dot(b) }
func (m *Model) energy(e int, a, b dist.Angle) float64 { return -m.couplings[e] * a.Dot(b) }
func (m *Model) cos(a dist.Angle) float64              { return a.Cos }
func (m *Model) sin(a dist.Angle) float64              { return a.Sin }

// A Graph has sites, numbered from 0, and edges between them.
type Graph struct {
	Sites int
	Edges []Edge
}

// An Edge joins two different sites with the coupling J, which may be negative.
// Edges that join the same sites add up.
type Edge struct {
	From, To int
	Coupling float64
}

// OnLattice returns the graph of a lattice, with every coupling 1.
func OnLattice(l framework.Lattice) (Graph, error) {
	if err := l.Check(); err != nil {
		return Graph{}, err
	}
	g := Graph{Sites: l.Sites(), Edges: make([]Edge, 0, 2*l.Sites())}
	for _, e := range l.Edges() {
		g.Edges = append(g.Edges, Edge{From: e[0], To: e[1], Coupling: 1})
	}
	return g, nil
}

// maxStrength bounds |β·J|. Beyond it, a log weight has no digits left after the point.
const maxStrength = 1e15

func (e Edge) check(sites int, beta float64) error {
	switch {
	case min(e.From, e.To) < 0 || max(e.From, e.To) >= sites || e.From == e.To:
		return fmt.Errorf("joins %d and %d: it must join two different sites from 0 to %d", e.From, e.To, sites-1)
	case !(math.Abs(e.Coupling)*max(1, math.Abs(beta)) <= maxStrength):
		return fmt.Errorf("has the coupling %g: that and its product with β = %g must be at most %g in size",
			e.Coupling, beta, maxStrength)
	}
	return nil
}

// New returns the model on g at the inverse temperature beta.
func New(g Graph, beta float64) (*Model, error) {
	if !(math.Abs(beta) <= maxStrength) {
		return nil, fmt.Errorf("β is %g: it must be a number between %g and %g", beta, -maxStrength, maxStrength)
	}
	if g.Sites < 1 {
		return nil, fmt.Errorf("the graph has %d sites: it needs at least one", g.Sites)
	}
	m := &Model{beta: beta, couplings: make([]float64, 0, len(g.Edges))}
	m.Spin.SetLen(g.Sites)
	m.bonds.Clear()
	for i, e := range g.Edges {
		if err := e.check(g.Sites, beta); err != nil {
			return nil, fmt.Errorf("edge %d %w", i, err)
		}
		m.bonds.Add(e.From, e.To)
		m.couplings = append(m.couplings, e.Coupling)
	}
	return m, nil
}
