package program

import (
	"fmt"
	"slices"
	"strings"

	"github.com/smcgraph/smcgraph/framework/kernel"
	"github.com/smcgraph/smcgraph/internal/graph"
	"github.com/smcgraph/smcgraph/internal/model"
)

// A chooser picks the proposals for a plan.
type chooser struct {
	model *model.Model
	plan  *graph.Plan

	// By variable.
	closed   graph.Lists   // the factors of its step in which it comes last
	foreseen graph.Lists   // the look-aheads in which it comes last
	own      []graph.Lists // the terms of each Proposal field that are for it

	drawnFrom []bool // by factor
	trials    *trials
}

func newChooser(m *model.Model, plan *graph.Plan) *chooser {
	c := &chooser{model: m, plan: plan, drawnFrom: make([]bool, len(m.Factors))}
	c.closed = graph.Group(len(m.Variables), func(add func(key, item int32)) {
		for f, scope := range m.Graph.Scopes {
			if len(scope) > 0 && plan.Joined[f] == plan.Complete(scope) {
				add(Latest(plan, scope), int32(f))
			}
		}
	})
	c.foreseen = graph.Group(len(m.Variables), func(add func(key, item int32)) {
		for i := range m.Lookaheads {
			if t := &m.Lookaheads[i]; t.Guides(plan) {
				add(Latest(plan, t.Free), int32(i))
			}
		}
	})
	for _, terms := range m.Proposals {
		c.own = append(c.own, m.ByTarget(terms))
	}
	return c
}

// Latest returns the variable of a scope that a plan draws last.
func Latest(plan *graph.Plan, scope []int32) int32 {
	return slices.MaxFunc(scope, func(u, v int32) int { return int(plan.Rank[u] - plan.Rank[v]) })
}

// choose returns the first of the model's proposals that applies to v.
func (c *chooser) choose(v int32) (Draw, error) {
	var tried []string
	derived := false
	for field := range c.model.Spec.Proposals {
		p := &c.model.Spec.Proposals[field]
		if p.For != int(c.model.Variables[v].State) || c.model.PassesOver(p) {
			continue
		}
		if from := c.findDistribution(field, v); from != nil {
			return Draw{Variable: v, From: from}, nil
		}
		if d, ok := c.adapt(p, v); ok {
			return d, nil
		}
		tried = append(tried, p.Name)
		derived = p.Derived
	}
	if derived {
		const format = "step %d cannot draw %s: none of the factors that it completes gives a distribution for it; " +
			"place a normal or dist= factor on it alone, change the order, " +
			"or add a Proposal field tagged `smc:\"for=%s,dist=method\"`"
		return Draw{}, fmt.Errorf(format, c.plan.Added[v], c.model.Name(v), c.model.State(v).Name)
	}
	const format = "step %d cannot draw %s: no proposal (%s) applies with the variables drawn before it; " +
		"place a proposal or its factor there, change the order, or add a Proposal that is given nothing"
	return Draw{}, fmt.Errorf(format, c.plan.Added[v], c.model.Name(v), strings.Join(tried, ", "))
}

// findDistribution returns a term of a Proposal field, or a factor that it names, from which v
// can be drawn. It returns nil if there is none.
func (c *chooser) findDistribution(field int, v int32) *model.Term {
	for _, i := range c.own[field].Of(v) {
		if t := &c.model.Proposals[field][i]; Latest(c.plan, t.Free) == v {
			return t
		}
	}
	for _, from := range c.model.Spec.Proposals[field].From {
		for _, f := range c.closed.Of(v) {
			if t := &c.model.Factors[f]; int(t.Field) == from && t.Last() == v {
				c.drawnFrom[f] = true
				return t
			}
		}
	}
	return nil
}

// adapt returns the draw of v from the product of all that a proposal can adapt to,
// and reports whether the proposal applies.
func (c *chooser) adapt(p *kernel.Proposal, v int32) (d Draw, ok bool) {
	d = Draw{Variable: v, Family: p.Family}
	normalisable := model.Bounded(p.Family)
	var factors []int32
	for _, f := range c.closed.Of(v) {
		t := &c.model.Factors[f]
		if position := slices.Index(t.Scope, v); t.Adapts(p, position) {
			factors = append(factors, f)
			d.Product = append(d.Product, t)
			normalisable = normalisable || t.Curves(position)
		}
	}
	if !normalisable || p.Derived && len(factors) == 0 && c.hasDistribution(v) {
		return Draw{}, false
	}
	for _, i := range c.foreseen.Of(v) {
		if t := &c.model.Lookaheads[i]; p.Family == kernel.Finite || t.CoefficientsIn(v) != nil {
			d.Product = append(d.Product, t)
		}
	}
	if p.Derived && p.Family == kernel.Normal && c.givesWay(&d) {
		return Draw{}, false
	}
	for _, f := range factors {
		c.drawnFrom[f] = true
	}
	if p.Derived && p.Family != kernel.Finite && len(d.Product) == 1 && d.Product[0].IsDistributionOf(v) {
		return Draw{Variable: v, From: d.Product[0]}, true // the same distribution, for less work
	}
	return d, true
}

// givesWay reports whether a normal draw should be left to the variable's own
// distribution, because that is not in the product and the rest may be no normal.
func (c *chooser) givesWay(d *Draw) bool {
	isOwn := func(t *model.Term) bool { return t.IsDistributionOf(d.Variable) }
	if !c.hasDistribution(d.Variable) || slices.ContainsFunc(d.Product, isOwn) {
		return false
	}
	if c.trials == nil {
		c.trials = newTrials(c.model)
	}
	return c.trials.flatten(d)
}

// hasDistribution reports whether v completes a factor that it can be drawn from.
func (c *chooser) hasDistribution(v int32) bool {
	return slices.ContainsFunc(c.closed.Of(v), func(f int32) bool { return c.model.Factors[f].IsDistributionOf(v) })
}
