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
// narrower, a breadth-first order, two greedy searches, and a walk round a
// spanning tree.
func (g *Graph) Narrow(natural []int32, ways []Way) []int {
	o := g.orderer(ways)
	best := o.order(natural, inTurn)
	naturalWidth, bestSum := g.frontierSize(best)
	if naturalWidth <= 1 {
		return best
	}
	bestWidth := naturalWidth
	outward, parents := o.fromFarEnd(natural)
	for _, order := range [][]int{
		o.order(outward, inTurn),
		o.order(outward, oldestFirst),
		o.order(outward, newestFirst),
		o.order(smallestFirst(outward, parents), inTurn),
	} {
		width, sum := g.frontierSize(order)
		if width < bestWidth || width == bestWidth && width < naturalWidth && sum < bestSum {
			best = order
			bestWidth, bestSum = width, sum
		}
	}
	return best
}

// Respecting returns the listed order, with each variable put off until it can be drawn.
func (g *Graph) Respecting(listed []int32, ways []Way) []int {
	return g.orderer(ways).order(listed, inTurn)
}

func (g *Graph) orderer(ways []Way) *orderer {
	waiting := Group(g.Variables, func(add func(key, item int32)) {
		for w, way := range ways {
			for _, v := range way.Given {
				add(v, int32(w))
			}
		}
	})
	return &orderer{Graph: g, ways: ways, factors: g.Factors(), waiting: waiting}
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

// fromFarEnd orders each component breadth first, from one of its far ends. It also
// returns the variable that each was reached from, or none.
func (o *orderer) fromFarEnd(natural []int32) (order, parents []int32) {
	order, parents = o.breadthFirst(natural)
	for range 2 {
		slices.Reverse(order)
		order, parents = o.breadthFirst(order)
	}
	return order, parents
}

func (o *orderer) breadthFirst(starts []int32) (order, parents []int32) {
	walk := o.walker(o.factors)
	seen := make([]bool, o.Variables)
	parents = make([]int32, o.Variables)
	var from int32
	visit := func(v int32) {
		if !seen[v] {
			seen[v] = true
			parents[v] = from
			order = append(order, v)
		}
	}
	for _, start := range starts {
		first := len(order)
		from = none
		visit(start)
		for next := first; next < len(order); next++ {
			from = order[next]
			walk.reach(from, visit)
		}
	}
	return order, parents
}

// smallestFirst walks a forest depth first, with the smaller subtrees first. A
// variable then waits only while a subtree of at most half its own size is
// walked, so on a tree of n variables the frontier is at most log₂ n.
func smallestFirst(parentsFirst, parents []int32) []int32 {
	sizes := make([]int32, len(parents))
	for _, v := range slices.Backward(parentsFirst) {
		sizes[v]++
		if parents[v] != none {
			sizes[parents[v]] += sizes[v]
		}
	}
	children := GroupBy(len(parents), parents)
	var order []int32
	stack := slices.DeleteFunc(slices.Clone(parentsFirst), func(v int32) bool { return parents[v] != none })
	for len(stack) > 0 {
		v := stack[len(stack)-1]
		order = append(order, v)
		slices.SortStableFunc(children.Of(v), func(a, b int32) int { return int(sizes[b] - sizes[a]) })
		stack = append(stack[:len(stack)-1], children.Of(v)...)
	}
	return order
}
