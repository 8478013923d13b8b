// Package anneal adds tempering and Markov moves to the steps of a program.
//
// That gives SMC with bridges or rejuvenation, and annealing, which is such a program of one step.
package anneal

import (
	"context"
	"fmt"

	"github.com/smcgraph/smcgraph/internal/graph"
	"github.com/smcgraph/smcgraph/internal/model"
	"github.com/smcgraph/smcgraph/internal/pilot"
	"github.com/smcgraph/smcgraph/internal/program"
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

// The children of a pilot's key, one for each choice.
const (
	startChild = iota
	floorsChild
	scheduleChild
)

// New returns the driver whose targets are q^(1−b)·γ^b, for the model γ and a
// start q. It takes over the program, whose proposals and order give the start:
//
//   - an angle or a finite variable is uniform;
//   - one that the program draws from a factor or a proposal is drawn from that;
//   - one that it draws from a product of normal terms has a normal distribution of its
//     own, fitted to a pilot's draws. The product's normaliser would rule out Gibbs moves.
func New(ctx context.Context, p *program.Program, a Annealing) (t *Tempered, err error) {
	if err := checkMovable(p.Model); err != nil {
		return nil, err
	}
	err = team.Go(ctx, 1, func(ctx context.Context) (err error) {
		t, err = a.prepare(ctx, p)
		return err
	})
	return t, err
}

func (a Annealing) prepare(ctx context.Context, p *program.Program) (*Tempered, error) {
	trial := pilot.New(a.Key, len(p.Model.Variables))
	start, err := startOf(ctx, p, trial)
	if err != nil {
		return nil, err
	}
	t := temper(annealing{}, start, a.Schedule, a.Sums)
	for d := range p.Draws { // which know more than those of the start
		t.variables[d.Variable].family = p.FamilyOf(d)
	}
	t.colour()
	t.tails[0].moved = t.byColour(start.Plan.Order)
	if err := t.findFloors(ctx, trial); err != nil {
		return nil, err
	}
	if a.Adapt {
		return t, t.adaptSchedule(ctx, trial)
	}
	return t, nil
}

// startOf returns the program whose one step draws from the start, and weighs by γ/q.
func startOf(ctx context.Context, p *program.Program, trial pilot.Pilot) (*program.Program, error) {
	normals, err := fitNormals(ctx, p, trial)
	if err != nil {
		return nil, fmt.Errorf("in the pilot that fits the start of the annealing, %w", err)
	}
	var step program.Step
	var order []int
	drawnFrom := map[*model.Term]bool{}
	for d := range p.Draws {
		order = append(order, int(d.Variable))
		switch family := p.FamilyOf(d); {
		case model.Bounded(family):
			step.AddDraw(program.Draw{Variable: d.Variable, Family: family})
		case d.IsAdapted():
			own := model.NewTerm(normals, model.Proposal, int(d.Variable), []int32{d.Variable})
			step.AddDraw(program.Draw{Variable: d.Variable, From: &own})
		default:
			step.AddDraw(*d)
			drawnFrom[d.From] = true
		}
	}
	m := *p.Model
	m.MostArity = max(1, m.MostArity)
	for f := range m.Factors {
		if !drawnFrom[&m.Factors[f]] {
			step.Gains = append(step.Gains, &m.Factors[f])
		}
	}
	plan, _ := m.Graph.Decompose(graph.Schedule{Order: order, Ends: []int{len(order)}}) // a permutation cannot fail
	start := program.New(&m, plan, program.NoLookahead)
	start.Steps[0] = step
	start.Finish(false)
	return start, nil
}
