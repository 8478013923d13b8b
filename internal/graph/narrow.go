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
// narrower, a breadth-first sweep, two greedy searches, and a walk round a
// spanning tree.
func (g *Graph) Narrow(natural []int32, ways []Way) []int {
	o := g.orderer(ways)
	best := o.order(natural, inTurn)
	naturalWidth, bestSum := g.frontierSize(best)
	if naturalWidth <= 1 {
		return best
	}
	bestWidth := naturalWidth
	sweep, parents := o.sweep(natural)
	for _, order := range [][]int{
		o.order(sweep, inTurn), o.order(sweep, oldestFirst), o.order(sweep, newestFirst), o.order(smallestFirst(sweep, parents), inTurn),
	} {
		width, sum := g.frontierSize(order)
		if width < bestWidth || width == bestWidth && width < naturalWidth && sum < bestSum {
			best, bestWidth, bestSum = order, width, sum
		}
	}
	return best
}

// Respecting returns the listed order, with each variable put off until it can be drawn.
func (g *Graph) Respecting(listed []int32, ways []Way) []int {
	return g.orderer(ways).order(listed, inTurn)
}

func (g *Graph) orderer(ways []Way) *orderer {
	return &orderer{g, ways, g.Factors(), Group(g.Variables, func(add func(key, item int32)) {
		for w, way := range ways {
			for _, v := range way.Given {
				add(v, int32(w))
			}
		}
	})}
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

// sweep orders each component breadth first, from one of its far ends. It also
// returns the variable that each was reached from, or -1.
func (o *orderer) sweep(natural []int32) (order, parents []int32) {
	order, parents = o.breadthFirst(natural)
	for range 2 {
		slices.Reverse(order)
		order, parents = o.breadthFirst(order)
	}
	return order, parents
}

func (o *orderer) breadthFirst(starts []int32) (order, parents []int32) {
	walk, seen, from := o.walker(o.factors), make([]bool, o.Variables), int32(-1)
	parents = make([]int32, o.Variables)
	visit := func(v int32) {
		if !seen[v] {
			seen[v], parents[v], order = true, from, append(order, v)
		}
	}
	for _, start := range starts {
		next := len(order)
		from = -1
		for visit(start); next < len(order); next++ {
			from = order[next]
			walk.reach(from, visit)
		}
	}
	return order, parents
}

// smallestFirst walks a forest depth first, with the smaller subtrees first. A
// variable then waits only while a subtree of at most half its own size is
// walked, so on a tree of n variables the frontier is at most log₂ n.
func smallestFirst(sweep, parents []int32) []int32 {
	sizes := make([]int32, len(sweep))
	for _, v := range slices.Backward(sweep) {
		if sizes[v]++; parents[v] >= 0 {
			sizes[parents[v]] += sizes[v]
		}
	}
	children := GroupBy(len(sweep), parents)
	var order []int32
	for stack := slices.DeleteFunc(slices.Clone(sweep), func(v int32) bool { return parents[v] >= 0 }); len(stack) > 0; {
		v := stack[len(stack)-1]
		slices.SortStableFunc(children.Of(v), func(a, b int32) int { return int(sizes[b] - sizes[a]) })
		order, stack = append(order, v), append(stack[:len(stack)-1], children.Of(v)...)
	}
	return order
}
