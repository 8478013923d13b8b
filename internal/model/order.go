package model

import (
	"cmp"
	"slices"

	"github.com/smcgraph/smcgraph/framework/kernel"
	"github.com/smcgraph/smcgraph/internal/graph"
)

// NarrowOrder returns the automatic order.
func (m *Model) NarrowOrder() []int {
	byIndex := m.Numbers()
	slices.SortStableFunc(byIndex, func(u, v int32) int {
		return cmp.Compare(m.Variables[u].Index, m.Variables[v].Index)
	})
	if len(m.Spec.Tallies) > 0 {
		return m.Graph.Respecting(byIndex, m.Ways())
	}
	return m.Graph.Narrow(byIndex, m.Ways())
}

// Numbers returns the number of every variable that is drawn, in turn.
func (m *Model) Numbers() []int32 {
	numbers := make([]int32, len(m.Variables))
	for v := range numbers {
		numbers[v] = int32(v)
	}
	return numbers
}

// Ways lists what each variable's proposals need to have been drawn.
func (m *Model) Ways() (ways []graph.Way) {
	for field := range m.Spec.Proposals {
		p := &m.Spec.Proposals[field]
		if m.PassesOver(p) {
			continue
		}
		for _, t := range m.Proposals[field] {
			ways = append(ways, wayOf(t.Free, t.Target))
		}
		if !Bounded(p.Family) {
			ways = m.appendFactorWays(ways, p)
			continue
		}
		for v, variable := range m.Variables {
			if int(variable.State) == p.For {
				ways = append(ways, graph.Way{Variable: int32(v)})
			}
		}
	}
	return ways
}

// appendFactorWays appends the ways of a proposal that draws from factors, or adapts to them.
//
// A variable that has a distribution given others is best drawn after them, even if some other
// factor would do to adapt to.
func (m *Model) appendFactorWays(ways []graph.Way, p *kernel.Proposal) []graph.Way {
	hasDistribution := make([]bool, len(m.Variables))
	for f := range m.Factors {
		t := &m.Factors[f]
		if t.Draw == nil || m.IsHeld(t.Last()) {
			continue
		}
		if slices.Contains(p.From, int(t.Field)) || t.Adapts(p, len(t.Scope)-1) {
			ways = append(ways, wayOf(t.Free, t.Last()))
			hasDistribution[t.Last()] = true
		}
	}
	for f := range m.Factors {
		t := &m.Factors[f]
		for position, v := range t.Scope {
			if !m.IsHeld(v) && !hasDistribution[v] && t.Adapts(p, position) && t.Curves(position) {
				ways = append(ways, wayOf(t.Free, v))
			}
		}
	}
	return ways
}

// wayOf says that v can be drawn after the other variables of a scope.
func wayOf(scope []int32, v int32) graph.Way {
	position := slices.Index(scope, v)
	given := scope[:position]
	if position < len(scope)-1 {
		given = slices.Concat(given, scope[position+1:])
	}
	return graph.Way{Variable: v, Given: given}
}
