// Package graph holds factor graphs, their orders and their plans. It knows the
// shape of a model, and nothing of its values.
package graph

import "slices"

// none stands where there is no variable, step or other number yet.
const none = -1

// unset returns n times none.
func unset(n int) []int32 { return slices.Repeat([]int32{none}, n) }

// A Graph has variables and factors, each numbered from 0.
type Graph struct {
	Variables int
	Scopes    [][]int32 // the variables of each factor

	VariableName, FactorName func(int) string
}

// Lists holds a list of numbers for each key.
type Lists struct{ items, starts []int32 }

// Group collects the pairs that each reports, in order. It calls each twice.
func Group(keys int, each func(add func(key, item int32))) Lists {
	// A counting sort. The counts lie two places on, so that filling in the items leaves each start in its own place.
	l := Lists{starts: make([]int32, keys+2)}
	each(func(key, _ int32) { l.starts[key+2]++ })
	for key := range keys {
		l.starts[key+2] += l.starts[key+1]
	}
	l.items = make([]int32, l.starts[keys+1])
	each(func(key, item int32) {
		l.items[l.starts[key+1]] = item
		l.starts[key+1]++
	})
	return l
}

// Of returns the list of a key.
func (l Lists) Of(key int32) []int32 { return l.items[l.starts[key]:l.starts[key+1]:l.starts[key+1]] }

// GroupBy lists, for each key, the positions at which keyOf has it. Negative
// entries are left out.
func GroupBy(keys int, keyOf []int32) Lists {
	return Group(keys, func(add func(key, item int32)) {
		for i, key := range keyOf {
			if key >= 0 {
				add(key, int32(i))
			}
		}
	})
}

// Factors lists the factors of each variable.
func (g *Graph) Factors() Lists {
	return Group(g.Variables, func(add func(key, item int32)) {
		for f, scope := range g.Scopes {
			for _, v := range scope {
				add(v, int32(f))
			}
		}
	})
}

// A walker visits the neighbours of variables, and each factor only once, so
// that a walk over the graph is linear in its size.
type walker struct {
	*Graph
	factors Lists
	crossed []bool
}

func (g *Graph) walker(factors Lists) walker {
	return walker{Graph: g, factors: factors, crossed: make([]bool, len(g.Scopes))}
}

// reach visits the variables of v's factors that no earlier call has crossed.
func (w walker) reach(v int32, visit func(int32)) {
	for _, f := range w.factors.Of(v) {
		if !w.crossed[f] {
			w.crossed[f] = true
			for _, u := range w.Scopes[f] {
				visit(u)
			}
		}
	}
}
