package graph

import (
	"fmt"
	"slices"
)

// A Plan is a sequential decomposition of a graph.
type Plan struct {
	*Graph
	Len    int     // the number of steps
	Order  []int32 // the variables, as they are drawn
	Rank   []int32 // each variable's place in Order
	Added  []int32 // the step that adds each variable
	Joined []int32 // the step that brings in each factor
	Read   []int32 // the last step that reads each variable

	variables, factors Lists
}

// A Schedule asks for a plan.
type Schedule struct {
	Order []int // the variables
	Ends  []int // where each step ends in Order; nil for one variable a step

	// Factors[k] is brought in at step k. Factors that are not listed come in
	// as soon as their variables have.
	Factors [][]int
}

// Decompose checks a schedule and works out its plan.
func (g *Graph) Decompose(s Schedule) (*Plan, error) {
	p := &Plan{
		Graph:  g,
		Len:    max(1, len(s.Ends)),
		Rank:   unset(g.Variables),
		Added:  unset(g.Variables),
		Joined: unset(len(g.Scopes)),
	}
	if s.Ends == nil {
		p.Len = max(1, len(s.Order))
	}
	if err := p.addVariables(s); err != nil {
		return nil, err
	}
	if err := p.addFactors(s.Factors); err != nil {
		return nil, err
	}
	p.Read = slices.Clone(p.Added)
	for f, scope := range g.Scopes {
		p.Reads(p.Joined[f], scope)
	}
	p.factors = GroupBy(p.Len, p.Joined)
	p.variables = Group(p.Len, func(add func(key, item int32)) {
		for _, v := range p.Order {
			add(p.Added[v], v)
		}
	})
	return p, nil
}

func (p *Plan) addVariables(s Schedule) error {
	step := 0
	for i, v := range s.Order {
		if s.Ends == nil {
			step = i
		} else {
			for s.Ends[step] <= i {
				step++
			}
		}
		if v < 0 || v >= p.Variables {
			return fmt.Errorf("step %d of the order adds variable %d, but the model has %d, numbered from 0",
				step, v, p.Variables)
		}
		if p.Added[v] != none {
			return fmt.Errorf("the order adds %s twice, at steps %d and %d", p.VariableName(v), p.Added[v], step)
		}
		p.Order = append(p.Order, int32(v))
		p.Rank[v] = int32(i)
		p.Added[v] = int32(step)
	}
	if v := slices.Index(p.Added, none); v >= 0 {
		return fmt.Errorf("the order never adds %s: it has %d of the %d variables",
			p.VariableName(v), len(s.Order), p.Variables)
	}
	return nil
}

func (p *Plan) addFactors(listed [][]int) error {
	for step, factors := range listed {
		for _, f := range factors {
			if f < 0 || f >= len(p.Scopes) {
				return fmt.Errorf("step %d of the order brings in factor %d, but the model has %d, numbered from 0",
					step, f, len(p.Scopes))
			}
			if p.Joined[f] != none {
				return fmt.Errorf("the order brings in %s twice, at steps %d and %d", p.FactorName(f), p.Joined[f], step)
			}
			if complete := p.Complete(p.Scopes[f]); int(complete) > step {
				return fmt.Errorf("the order brings in %s at step %d, but its last variable comes at step %d",
					p.FactorName(f), step, complete)
			}
			p.Joined[f] = int32(step)
		}
	}
	for f, step := range p.Joined {
		if step == none {
			p.Joined[f] = p.Complete(p.Scopes[f])
		}
	}
	return nil
}

// Complete returns the first step after which all the variables are there.
func (p *Plan) Complete(variables []int32) (step int32) {
	for _, v := range variables {
		step = max(step, p.Added[v])
	}
	return step
}

// Reads keeps variables in the frontier until the given step.
func (p *Plan) Reads(step int32, variables []int32) {
	for _, v := range variables {
		p.Read[v] = max(p.Read[v], step)
	}
}

// VariablesOf returns the variables that a step adds.
func (p *Plan) VariablesOf(step int32) []int32 { return p.variables.Of(step) }

// FactorsOf returns the factors that a step brings in.
func (p *Plan) FactorsOf(step int32) []int32 { return p.factors.Of(step) }

// Frontier gives the steps after which each variable is still to be read.
func (p *Plan) Frontier() Spans { return Spans{Steps: p.Len, From: p.Added, To: p.Read} }

// Ancestral gives the steps k for which each factor is in A_k: it comes in at
// k or later, and reads a variable from before k.
func (p *Plan) Ancestral() Spans {
	s := Spans{Steps: p.Len, From: make([]int32, len(p.Scopes)), To: make([]int32, len(p.Scopes))}
	for f, scope := range p.Scopes {
		first := p.Joined[f]
		for _, v := range scope {
			first = min(first, p.Added[v])
		}
		s.From[f], s.To[f] = first+1, p.Joined[f]+1
	}
	return s
}
