package model

import (
	"slices"

	"github.com/smcgraph/smcgraph/internal/graph"
)

// A Restrictor makes the models of blocks, each in time proportional to its size.
type Restrictor struct {
	whole                                  *Model
	factorsOf, multipliersOf, lookaheadsOf graph.Lists
	proposalsOf                            []graph.Lists

	// The variables that the present block draws or reads, as the whole model numbers them.
	listed []int32
	drawn  int     // how many of those it draws, which come first
	places []int32 // of each variable in that list, if it is there
}

// NewRestrictor returns a restrictor of the model.
func (m *Model) NewRestrictor() *Restrictor {
	r := &Restrictor{
		whole:         m,
		factorsOf:     m.Graph.Factors(),
		multipliersOf: m.ByTarget(m.Multipliers),
		lookaheadsOf:  m.ByTarget(m.Lookaheads),
		places:        make([]int32, len(m.Variables)),
	}
	for _, terms := range m.Proposals {
		r.proposalsOf = append(r.proposalsOf, m.ByTarget(terms))
	}
	return r
}

// Restrict returns the conditional distribution of some variables given the rest. They are
// numbered from 0 as listed. It also returns the other variables that are read, in storage
// that the next call reuses.
func (r *Restrictor) Restrict(block []int32) (m *Model, held []int32) {
	r.listed = r.listed[:0]
	r.drawn = len(block)
	for _, v := range block {
		r.number(v)
	}
	whole := r.whole
	m = &Model{Spec: whole.Spec, IsBlock: true, MostWords: whole.MostWords, wordStarts: whole.wordStarts}
	m.Factors = r.pick(m, whole.Factors, r.factorsOf)
	m.Multipliers = r.pick(m, whole.Multipliers, r.multipliersOf)
	m.Lookaheads = r.pick(m, whole.Lookaheads, r.lookaheadsOf)
	for field, terms := range whole.Proposals {
		m.Proposals = append(m.Proposals, r.pick(m, terms, r.proposalsOf[field]))
	}
	variables := make([]Variable, len(r.listed))
	for i, v := range r.listed {
		variables[i] = whole.Variables[v]
	}
	m.Variables = variables[:r.drawn:r.drawn]
	m.held = variables[r.drawn:]
	m.makeGraph()
	return m, r.listed[r.drawn:]
}

// number returns a variable's number in the present block, and gives it one if it has none.
func (r *Restrictor) number(v int32) int32 {
	if place := r.places[v]; int(place) < len(r.listed) && r.listed[place] == v {
		return place
	}
	r.places[v] = int32(len(r.listed))
	r.listed = append(r.listed, v)
	return r.places[v]
}

// pick returns, for the model m of a block, the terms that are listed for any variable that it draws.
func (r *Restrictor) pick(m *Model, terms []Term, of graph.Lists) []Term {
	var chosen []int32
	for _, v := range r.listed[:r.drawn] {
		chosen = append(chosen, of.Of(v)...)
	}
	slices.Sort(chosen)
	chosen = slices.Compact(chosen)
	picked := make([]Term, len(chosen))
	for k, i := range chosen {
		picked[k] = r.renumber(terms[i])
		m.MostArity = max(m.MostArity, len(terms[i].Scope))
	}
	return picked
}

func (r *Restrictor) renumber(t Term) Term {
	arity := len(t.Scope)
	room := make([]int32, 2*arity)
	scope, free := room[:arity], room[arity:arity]
	for position, v := range t.Scope {
		scope[position] = r.number(v)
		if int(scope[position]) < r.drawn {
			free = append(free, scope[position])
		}
	}
	t.Scope, t.Free = scope, free
	if t.Kind != Factor {
		t.Target = r.number(t.Target)
	}
	return t
}
