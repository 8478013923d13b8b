package graph

import "slices"

// A Way says that a variable can be drawn once the given ones have been. A
// variable that has no Way can be drawn at any time.
type Way struct {
	Variable int32
	Given    []int32
}

// Narrow returns an order that keeps the frontier small and respects ways, if
// any order does. It tries the natural order, which it keeps unless another is
// narrower, a breadth-first sweep, and two greedy searches.
func (g *Graph) Narrow(natural []int32, ways []Way) []int {
	o := orderer{Graph: g, ways: ways, factors: g.Factors()}
	o.waiting = Group(g.Variables, func(add func(key, item int32)) {
		for w, way := range ways {
			for _, v := range way.Given {
				add(v, int32(w))
			}
		}
	})
	best := o.order(natural, inTurn)
	naturalWidth, bestSum := g.frontierSize(best)
	if naturalWidth <= 1 {
		return best
	}
	bestWidth, sweep := naturalWidth, o.sweep(natural)
	for _, rule := range []rule{inTurn, oldestFirst, newestFirst} {
		order := o.order(sweep, rule)
		width, sum := g.frontierSize(order)
		if width < bestWidth || width == bestWidth && width < naturalWidth && sum < bestSum {
			best, bestWidth, bestSum = order, width, sum
		}
	}
	return best
}

func (g *Graph) frontierSize(order []int) (largest, sum int) {
	p, _ := g.Decompose(Schedule{Order: order}) // a permutation, so it cannot fail
	return p.Frontier().Size()
}

// A rule picks the next variable. The greedy ones take the variable that
// shrinks the frontier most, and differ in how they break ties.
type rule int

const (
	inTurn rule = iota
	oldestFirst
	newestFirst
)

type orderer struct {
	*Graph
	ways             []Way
	factors, waiting Lists // of each variable: its factors, and the ways that wait for it
}

// sweep orders each component breadth first, from one of its far ends.
func (o *orderer) sweep(natural []int32) []int32 {
	breadthFirst := func(starts []int32) (order []int32) {
		walk, seen := o.walker(o.factors), make([]bool, o.Variables)
		visit := func(v int32) {
			if !seen[v] {
				seen[v], order = true, append(order, v)
			}
		}
		for _, start := range starts {
			next := len(order)
			for visit(start); next < len(order); next++ {
				walk.reach(order[next], visit)
			}
		}
		return order
	}
	order := breadthFirst(natural)
	for range 2 {
		slices.Reverse(order)
		order = breadthFirst(order)
	}
	return order
}
