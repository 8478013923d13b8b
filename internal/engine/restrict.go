package engine

import (
	"slices"

	"github.com/smcgraph/smcgraph/internal/graph"
)

// A restrictor makes the models of blocks, each in time proportional to its size.
type restrictor struct {
	*Model
	factorsOf, multipliersOf, lookaheadsOf graph.Lists
	proposalsOf                            []graph.Lists
	local                                  []int32 // each variable's number in the present block, or ^itself
}

func (m *Model) restrictor() *restrictor {
	r := &restrictor{
		Model: m, factorsOf: m.Graph.Factors(), local: make([]int32, len(m.variables)),
		multipliersOf: m.byTarget(m.multipliers), lookaheadsOf: m.byTarget(m.lookaheads),
	}
	for _, terms := range m.proposals {
		r.proposalsOf = append(r.proposalsOf, m.byTarget(terms))
	}
	for v := range r.local {
		r.local[v] = ^int32(v)
	}
	return r
}

func (m *Model) byTarget(terms []term) graph.Lists {
	return graph.Group(len(m.variables), func(add func(key, item int32)) {
		for i := range terms {
			add(terms[i].target, int32(i))
		}
	})
}

// restrict returns the conditional distribution of some variables given the
// rest. They are numbered from 0 as listed, and a variable v that is held fixed
// appears in scopes as ^v. It also returns the fixed variables that are read.
func (r *restrictor) restrict(block []int32) (m *Model, fixed []int32) {
	m = &Model{Spec: r.Spec, whole: r.Model, wordStarts: r.wordStarts, words: r.words}
	for i, v := range block {
		r.local[v] = int32(i)
		m.variables = append(m.variables, r.variables[v])
	}
	pick := func(terms []term, of graph.Lists) []term {
		var chosen []int32
		for _, v := range block {
			chosen = append(chosen, of.Of(v)...)
		}
		slices.Sort(chosen)
		chosen = slices.Compact(chosen)
		picked := make([]term, len(chosen))
		for k, i := range chosen {
			picked[k] = r.renumber(terms[i], &fixed)
			m.arity = max(m.arity, len(terms[i].scope))
		}
		return picked
	}
	m.factors, m.multipliers, m.lookaheads = pick(r.factors, r.factorsOf), pick(r.multipliers, r.multipliersOf), pick(r.lookaheads, r.lookaheadsOf)
	for i, terms := range r.proposals {
		m.proposals = append(m.proposals, pick(terms, r.proposalsOf[i]))
	}
	for _, v := range block {
		r.local[v] = ^v
	}
	m.makeGraph()
	return m, fixed
}

func (r *restrictor) renumber(t term, fixed *[]int32) term {
	n := len(t.scope)
	both := make([]int32, n, 2*n)
	for i, v := range t.scope {
		if both[i] = r.local[v]; both[i] >= 0 {
			both = append(both, both[i])
		} else {
			*fixed = append(*fixed, v)
		}
	}
	t.scope, t.free, t.target = both[:n], both[n:], r.local[t.target]
	return t
}
