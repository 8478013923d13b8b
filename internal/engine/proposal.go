package engine

import (
	"fmt"
	"slices"
	"strings"

	"github.com/smcgraph/smcgraph/framework/kernel"
	"github.com/smcgraph/smcgraph/internal/graph"
)

// A draw says how one variable is proposed: from a term, or from the product of
// some factors. Factors that are drawn from cancel, and stay out of the weight.
type draw struct {
	variable int32
	last     bool          // from its urn, whose code is then checked with the tally at its fullest
	family   kernel.Family // of the product
	from     *term
	product  []*term
}

// A chooser picks the proposals for a plan.
type chooser struct {
	*Model
	plan   *graph.Plan
	closed graph.Lists   // by each variable: the factors of its step in which it comes last
	own    []graph.Lists // for each Proposal field, its placements by variable
	used   []bool        // the factors that are drawn from

	foreseen graph.Lists // by each variable: the look-aheads in which it comes last

	probe *points // made when first needed
}

func (m *Model) newChooser(plan *graph.Plan) *chooser {
	c := &chooser{Model: m, plan: plan, used: make([]bool, len(m.factors))}
	c.closed = graph.Group(len(m.variables), func(add func(key, item int32)) {
		for f, scope := range m.Graph.Scopes {
			if len(scope) > 0 && plan.Joined[f] == plan.Complete(scope) {
				add(c.latest(scope), int32(f))
			}
		}
	})
	c.foreseen = graph.Group(len(m.variables), func(add func(key, item int32)) {
		for i := range m.lookaheads {
			if t := &m.lookaheads[i]; t.guides(plan) {
				add(c.latest(t.free), int32(i))
			}
		}
	})
	for _, terms := range m.proposals {
		c.own = append(c.own, m.byTarget(terms))
	}
	return c
}

func (c *chooser) latest(scope []int32) int32 {
	return slices.MaxFunc(scope, func(a, b int32) int { return int(c.plan.Rank[a] - c.plan.Rank[b]) })
}

// drawn returns the variable that a distribution is over.
func (t *term) drawn() int32 { return t.scope[len(t.scope)-1] }

func (t *term) isDistribution(v int32) bool { return t.Draw != nil && t.drawn() == v }

// choose returns the first of the model's proposals that applies to v.
func (c *chooser) choose(v int32) (draw, error) {
	var tried []string
	derived := false
	for i := range c.Spec.Proposals {
		if p := &c.Spec.Proposals[i]; p.For == int(c.variables[v].state) && !c.passesOver(p) {
			if d, ok := c.try(i, v); ok {
				return d, nil
			}
			tried, derived = append(tried, p.Name), p.Derived
		}
	}
	if derived {
		return draw{}, fmt.Errorf("step %d cannot draw %s: none of the factors that it completes gives a distribution for it; "+
			"place a normal or dist= factor on it alone, change the order, or add a Proposal field tagged `smc:\"for=%s,dist=method\"`",
			c.plan.Added[v], c.name(v), c.state(v).Name)
	}
	return draw{}, fmt.Errorf("step %d cannot draw %s: no proposal (%s) applies with the variables drawn before it; "+
		"place a proposal or its factor there, change the order, or add a Proposal that is given nothing",
		c.plan.Added[v], c.name(v), strings.Join(tried, ", "))
}

func (c *chooser) try(field int, v int32) (d draw, ok bool) {
	p := &c.Spec.Proposals[field]
	d = draw{variable: v, family: p.Family}
	for _, i := range c.own[field].Of(v) {
		if d.from = &c.proposals[field][i]; c.latest(d.from.free) == v {
			return d, true
		}
	}
	for _, from := range p.From {
		for _, f := range c.closed.Of(v) {
			if d.from = &c.factors[f]; int(d.from.field) == from && d.from.drawn() == v {
				c.used[f] = true
				return d, true
			}
		}
	}
	d.from, ok = nil, bounded(p.Family)
	var factors []int32
	for _, f := range c.closed.Of(v) {
		t := &c.factors[f]
		if position := slices.Index(t.scope, v); t.adapts(p, position) {
			factors, ok = append(factors, f), ok || !slices.Contains(t.Flat, position)
		}
	}
	if !ok || p.Derived && factors == nil && c.hasDistribution(v) {
		return d, false
	}
	for _, f := range factors {
		d.product = append(d.product, &c.factors[f])
	}
	for _, i := range c.foreseen.Of(v) {
		if t := &c.lookaheads[i]; p.Family == kernel.Finite || t.hasTerms(slices.Index(t.scope, v)) {
			d.product = append(d.product, t)
		}
	}
	if p.Derived && p.Family == kernel.Normal && c.givesWay(&d) {
		return d, false
	}
	for _, f := range factors {
		c.used[f] = true
	}
	if t := d.product; p.Derived && p.Family != kernel.Finite && len(t) == 1 && t[0].isDistribution(v) {
		return draw{variable: v, from: t[0]}, true // the same distribution, for less work
	}
	return d, true
}

// givesWay reports whether a normal draw should be left to the variable's own
// distribution, because that is not in the product and the rest may be no normal.
func (c *chooser) givesWay(d *draw) bool {
	v := d.variable
	if !c.hasDistribution(v) || slices.ContainsFunc(d.product, func(t *term) bool { return t.isDistribution(v) }) {
		return false
	}
	return c.flattens(d.product, v)
}

// hasDistribution reports whether v completes a factor that it can be drawn from.
func (c *chooser) hasDistribution(v int32) bool {
	return slices.ContainsFunc(c.closed.Of(v), func(f int32) bool { return c.factors[f].isDistribution(v) })
}

// bounded reports whether a flat product is a distribution.
func bounded(f kernel.Family) bool { return f == kernel.VonMises || f == kernel.Finite }

func (t *term) adapts(p *kernel.Proposal, position int) bool {
	return slices.Contains(p.Adapt, int(t.field)) && (p.Family == kernel.Finite || t.Over[position] == p.For && t.Terms[position] != nil)
}

// ways lists what each variable's proposals need to have been drawn.
func (m *Model) ways() (ways []graph.Way) {
	add := func(free []int32, v int32) {
		position := slices.Index(free, v)
		given := free[:position]
		if position < len(free)-1 {
			given = slices.Concat(given, free[position+1:])
		}
		ways = append(ways, graph.Way{Variable: v, Given: given})
	}
	for i := range m.Spec.Proposals {
		p := &m.Spec.Proposals[i]
		if m.passesOver(p) {
			continue
		}
		for _, t := range m.proposals[i] {
			add(t.free, t.target)
		}
		if bounded(p.Family) {
			for v := range m.variables {
				if int(m.variables[v].state) == p.For {
					ways = append(ways, graph.Way{Variable: int32(v)})
				}
			}
			continue
		}
		// A variable that has a distribution given others is best drawn after
		// them, even if some other factor would do to adapt to.
		child := make([]bool, len(m.variables))
		for _, t := range m.factors {
			if t.Draw != nil && t.drawn() >= 0 && (slices.Contains(p.From, int(t.field)) || t.adapts(p, len(t.scope)-1)) {
				add(t.free, t.drawn())
				child[t.drawn()] = true
			}
		}
		for _, t := range m.factors {
			for position, v := range t.scope {
				if v >= 0 && !child[v] && t.adapts(p, position) && !slices.Contains(t.Flat, position) {
					add(t.free, v)
				}
			}
		}
	}
	return ways
}
