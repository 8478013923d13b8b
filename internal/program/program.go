// Package program works out what each step of a sampler evaluates.
//
// A [Program] is plain data, and package smc runs it.
package program

import (
	"slices"

	"github.com/smcgraph/smcgraph/framework/kernel"
	"github.com/smcgraph/smcgraph/internal/graph"
	"github.com/smcgraph/smcgraph/internal/model"
	"github.com/smcgraph/smcgraph/internal/particles"
)

// NoLookahead is the Lookahead of a program that has only the model's own terms.
const NoLookahead = "none"

// A Program is a plan with the terms that each step evaluates.
type Program struct {
	Model *model.Model
	Plan  *graph.Plan
	Steps []Step

	// Lookahead names the look-ahead that was built for the model: NoLookahead, "gaussian" or "laplace".
	Lookahead string

	Dropped   graph.Lists // by step, the variables that it is the last to read
	Needs     particles.Needs
	SumFields int       // that the steps add to: none, unless they were asked for
	Ancestry  *Ancestry // if ancestors are sampled
	Movable   bool      // see MakeMovable
}

// A Step takes the target from γ_{k−1} to γ_k.
type Step struct {
	Draws []Draw

	// The adjustment multiplier ν is the product of these terms and, if the
	// first draw is prepared early, of its normaliser.
	Multipliers []*model.Term

	// The weight W is the product of the gains divided by that of the losses.
	// The other adapted draws add their normalisers.
	Gains, Losses []*model.Term

	Sums, Tallies []*model.Term
	Checks        []*model.Term // first uses of vector code, to compare with the method

	// The variables of earlier steps that are read before and after resampling.
	Before, After []int32

	// Foreseen says that a look-ahead ends at this step. That already stands for the first draw's
	// normaliser, which goes in W so as not to count twice when resampling.
	Foreseen bool

	// Bridged says that the gains and losses are left to the caller, who brings them in by degrees.
	Bridged bool

	// These follow from the rest.
	PreparesEarly bool // the first draw is adapted, and prepared before resampling
	Adjusts       bool // ν may differ from 1
	Weighs        bool // W may differ from 1
}

// A Draw says how one variable is proposed: from a term, or from the product of
// some factors. Factors that are drawn from cancel, and stay out of the weight.
type Draw struct {
	Variable int32
	Fullest  bool // it is the last draw from its urn, whose code is then checked
	From     *model.Term

	// If it is adapted.
	Family  kernel.Family
	Product []*model.Term
}

// IsAdapted reports whether the draw is from a product.
func (d *Draw) IsAdapted() bool { return d.From == nil }

// New returns a program whose steps are empty. The caller fills them in, and then calls Finish.
func New(m *model.Model, plan *graph.Plan, lookahead string) *Program {
	return &Program{Model: m, Plan: plan, Lookahead: lookahead, Steps: make([]Step, plan.Len)}
}

// Compile works out the program of a plan. Sums are left out unless asked for.
func Compile(m *model.Model, plan *graph.Plan, sums bool) (*Program, error) {
	p := New(m, plan, NoLookahead)
	if err := p.addDraws(); err != nil {
		return nil, err
	}
	if err := p.addTallies(); err != nil {
		return nil, err
	}
	p.addGuides(m.Multipliers)
	p.addGuides(m.Lookaheads)
	p.Finish(sums)
	return p, nil
}

// Finish adds what follows from the draws and the weights.
func (p *Program) Finish(sums bool) {
	if sums {
		p.addSums()
	}
	for k := range p.Steps {
		p.Steps[k].sumUp()
	}
	p.addReads()
	p.Dropped = graph.GroupBy(p.Plan.Len, p.Plan.Read)
	p.countColumns()
}

func (s *Step) sumUp() {
	s.PreparesEarly = len(s.Draws) > 0 && s.Draws[0].IsAdapted() && !s.Foreseen
	s.Adjusts = s.PreparesEarly || len(s.Multipliers) > 0
	s.Weighs = len(s.Gains)+len(s.Losses) > 0
	for i := 1; i < len(s.Draws); i++ {
		s.Weighs = s.Weighs || s.Draws[i].IsAdapted()
	}
}

// addDraws chooses the proposals, and puts the other factors in the weights.
func (p *Program) addDraws() error {
	c := newChooser(p.Model, p.Plan)
	for _, v := range p.Plan.Order {
		d, err := c.choose(v)
		if err != nil {
			return err
		}
		p.Steps[p.Plan.Added[v]].AddDraw(d)
	}
	p.markFullestUrns()
	for f, drawnFrom := range c.drawnFrom {
		if !drawnFrom {
			s := &p.Steps[p.Plan.Joined[f]]
			s.Gains = append(s.Gains, &p.Model.Factors[f])
		}
	}
	return nil
}

// AddDraw appends a draw. If that is from a proposal, the weight is divided by its density.
func (s *Step) AddDraw(d Draw) {
	s.Draws = append(s.Draws, d)
	if !d.IsAdapted() && d.From.Kind == model.Proposal {
		s.Losses = append(s.Losses, d.From)
	}
}

func (p *Program) addSums() {
	p.SumFields = len(p.Model.Spec.Sums)
	for i := range p.Model.Sums {
		t := &p.Model.Sums[i]
		s := &p.Steps[p.Plan.Complete(t.Scope)]
		s.Sums = append(s.Sums, t)
	}
}

// addGuides adds multipliers, or the free functions q_k. Each is divided
// out again at the step of the variable that it is for, so Z is unchanged.
func (p *Program) addGuides(terms []model.Term) {
	for i := range terms {
		t := &terms[i]
		if !t.Guides(p.Plan) {
			continue
		}
		complete := &p.Steps[p.Plan.Complete(t.Free)]
		due := &p.Steps[p.Plan.Added[t.Target]]
		due.Losses = append(due.Losses, t)
		if t.Kind == model.Multiplier {
			due.Multipliers = append(due.Multipliers, t)
			continue
		}
		due.Foreseen = true
		if !complete.adaptsTo(t) {
			complete.Gains = append(complete.Gains, t)
		}
	}
}

func (s *Step) adaptsTo(t *model.Term) bool {
	return slices.ContainsFunc(s.Draws, func(d Draw) bool { return slices.Contains(d.Product, t) })
}

// MakeMovable lets Markov moves come between the steps. Every variable then stays in its column to the
// end of a run, which takes the place of a tree of paths, and each pass over the particles has its own key.
func (p *Program) MakeMovable() {
	p.Movable = true
	p.Dropped = graph.GroupBy(len(p.Steps), nil)
	p.countColumns()
}

// IsExact reports whether the program's proposal is its target. Then one draw is a Gibbs update.
func (p *Program) IsExact() bool { return len(p.Steps) == 1 && !p.Steps[0].Weighs }

// Draws yields every draw, in the order in which they are made.
func (p *Program) Draws(yield func(*Draw) bool) {
	for k := range p.Steps {
		for i := range p.Steps[k].Draws {
			if !yield(&p.Steps[k].Draws[i]) {
				return
			}
		}
	}
}

// FamilyOf returns the family that a draw is known to be of, or 0. Only then is
// it known what values the variable ranges over.
func (p *Program) FamilyOf(d *Draw) kernel.Family {
	if d.IsAdapted() {
		return d.Family
	}
	if d.From.CoefficientsIn(d.From.Last()) == nil {
		return 0
	}
	state := int(p.Model.Variable(d.Variable).State)
	for _, proposal := range p.Model.Spec.Proposals {
		if proposal.For == state && proposal.Family != 0 && proposal.Family != kernel.Finite {
			return proposal.Family
		}
	}
	return 0
}
