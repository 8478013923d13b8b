package engine

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/smcgraph/smcgraph/framework/kernel"
	"github.com/smcgraph/smcgraph/internal/graph"
	"github.com/smcgraph/smcgraph/internal/team"
	"github.com/smcgraph/smcgraph/internal/vec"
)

// An Annealing says how to anneal.
type Annealing struct {
	Schedule []float64 // rises to 1
	Adapt    bool      // a pilot spaces the temperatures, so only their number counts
	Sums     bool
	Key      vec.Key // of the seed
}

// Anneal returns the driver whose targets are q^(1−b)·γ^b, for the model γ and a
// start q. It takes over the program, whose proposals and order give the start:
//
//   - an angle or a finite variable is uniform;
//   - one that the program draws from a factor or a proposal is drawn from that;
//   - one that it draws from a product of normal terms has a normal distribution of its
//     own, fitted to a pilot's draws. The product's normaliser would rule out Gibbs moves.
//
// Pilots share no random numbers with a run and are thrown away, so they leave estimates unbiased.
func (p *Program) Anneal(ctx context.Context, a Annealing) (t *Tempered, err error) {
	if err := p.checkMovable(); err != nil {
		return nil, err
	}
	err = team.Go(ctx, 1, func(ctx context.Context) error {
		pilot := newPilot(ctx, a.Key.Child(-1), max(1, len(p.variables)))
		start, err := p.startOf(pilot)
		if err != nil {
			return err
		}
		t = start.temper(a.Schedule, a.Sums)
		for _, s := range p.steps {
			for _, d := range s.draws {
				t.sites[d.variable].family = p.familyOf(&d)
			}
		}
		t.colour()
		t.anneals, t.stages[0].moved = true, t.byColour(start.Plan.Order)
		if err := t.findFloors(pilot); err != nil || !a.Adapt {
			return err
		}
		return t.adapt(pilot)
	})
	return t, err
}

// startOf returns the program whose one step draws from the start, and weighs by γ/q.
func (p *Program) startOf(pilot pilot) (*Program, error) {
	normals, err := p.fitNormals(pilot)
	if err != nil {
		return nil, fmt.Errorf("in the pilot that fits the start of the annealing, %w", err)
	}
	var s step
	order, drawnFrom := make([]int, 0, len(p.variables)), map[*term]bool{}
	for _, own := range p.steps {
		for _, d := range own.draws {
			switch family := p.familyOf(&d); {
			case bounded(family):
				d = draw{variable: d.variable, family: family}
			case d.from == nil:
				scope := []int32{d.variable}
				d = draw{variable: d.variable, from: &term{Function: normals, kind: proposalKind, index: d.variable, scope: scope, free: scope}}
			}
			if d.from != nil && d.from.kind == proposalKind {
				s.losses = append(s.losses, d.from)
			} else if d.from != nil {
				drawnFrom[d.from] = true
			}
			s.draws, order = append(s.draws, d), append(order, int(d.variable))
		}
	}
	for f := range p.factors {
		if !drawnFrom[&p.factors[f]] {
			s.gains = append(s.gains, &p.factors[f])
		}
	}
	plan, _ := p.Graph.Decompose(graph.Schedule{Order: order, Ends: []int{len(order)}}) // a permutation, so it cannot fail
	model := *p.Model
	model.arity = max(1, model.arity)
	start := &Program{Model: &model, Plan: plan, Lookahead: "none", steps: []step{s}}
	start.finish(false)
	return start, nil
}

// fitNormals returns a normal distribution for each variable that has an adapted
// normal draw, indexed by the variable. It has the quartiles of the program's unweighted draws.
func (p *Program) fitNormals(pilot pilot) (*kernel.Function, error) {
	fitted := func(d draw) bool { return d.from == nil && d.family == kernel.Normal }
	if !slices.ContainsFunc(p.steps, func(s step) bool { return slices.ContainsFunc(s.draws, fitted) }) {
		return nil, nil
	}
	p.keepAll()
	s := pilot.newSampler(p)
	defer s.Close()
	if _, _, err := s.Run(pilot.ctx, pilot.key.Child(0), nil); err != nil {
		return nil, err
	}
	n := normals{make([]float64, len(p.variables)), slices.Repeat([]float64{1}, len(p.variables))}
	for _, step := range p.steps[:s.k+1] { // a pilot that dies leaves the later ones standard
		for _, d := range step.draws {
			if fitted(d) {
				n.fit(d.variable, s.store.Column(d.variable, 0).Data[:pilot.particles])
			}
		}
	}
	return &kernel.Function{Name: "start", Value: n.value, Draw: n.draw, Terms: []kernel.TermsFunc{n.terms}}, nil
}

type normals struct{ mu, sigma []float64 }

func (n normals) fit(v int32, draws []float64) {
	const quartiles = 1.349 // apart, in standard deviations
	draws = slices.DeleteFunc(slices.Sorted(slices.Values(draws)), func(x float64) bool { return !finiteNumber(x) })
	if count := len(draws); count > 0 {
		if sigma := (draws[3*count/4] - draws[count/4]) / quartiles; sigma > 1e-150 && sigma < 1e150 {
			n.sigma[v] = sigma
		}
		n.mu[v] = draws[count/2]
	}
}

func (n normals) value(b *kernel.Block, v int, out *kernel.Total) {
	deviation := b.Affine(1, b.Floats(0, 0), -n.mu[v])
	out.AddProduct(-0.5/(n.sigma[v]*n.sigma[v]), deviation, deviation)
	out.Add(-math.Log(n.sigma[v]) - log2Pi/2)
}

func (n normals) draw(b *kernel.Block, v int) bool {
	return b.DrawNormal(0, b.Fill(n.mu[v]), b.Fill(n.sigma[v]))
}

func (n normals) terms(_ *kernel.Block, v int, out *kernel.Terms) {
	precision := 1 / (n.sigma[v] * n.sigma[v])
	out.Linear[0].Add(n.mu[v] * precision)
	out.Quadratic.Add(-precision / 2)
}
