package graph

import "slices"

// Forest splits the variables into blocks of at most the given size, each a
// tree of the graph, or a path graph if paths is true. No two variables of a
// block share a factor unless one follows the other in it.
func (g *Graph) Forest(size int, paths bool) (blocks [][]int32) {
	factors := g.Factors()
	taken := make([]bool, g.Variables)
	// For each variable: how many of the present block are its neighbours, and the last of them.
	type contact struct{ block, count, last int32 }
	contacts := slices.Repeat([]contact{{block: none}}, g.Variables)
	for seed := range int32(g.Variables) {
		var block []int32
		number := int32(len(blocks))
		stack := []int32{seed}
		for len(stack) > 0 && len(block) < size {
			v := stack[len(stack)-1]
			stack = stack[:len(stack)-1]
			closesCycle := contacts[v].block == number && contacts[v].count > 1
			if taken[v] || closesCycle {
				continue
			}
			taken[v] = true
			block = append(block, v)
			if paths {
				stack = stack[:0] // so that only v's own neighbours can follow it
			}
			for _, f := range slices.Backward(factors.Of(v)) {
				for _, u := range g.Scopes[f] {
					if c := &contacts[u]; c.block != number {
						*c = contact{block: number, count: 1, last: v}
						stack = append(stack, u)
					} else if c.last != v {
						c.count++
						c.last = v
					}
				}
			}
		}
		if block != nil {
			blocks = append(blocks, block)
		}
	}
	return blocks
}

// ByColour sorts blocks into a few groups, within each of which no two share a factor.
func (g *Graph) ByColour(blocks [][]int32) [][]int32 {
	factors := g.Factors()
	colours := unset(g.Variables)
	var groups [][][]int32
	var barred []int // for each colour, the last block that could not have it
	for b, block := range blocks {
		for _, v := range block {
			for _, f := range factors.Of(v) {
				for _, u := range g.Scopes[f] {
					if colours[u] != none {
						barred[colours[u]] = b
					}
				}
			}
		}
		colour := slices.IndexFunc(barred, func(last int) bool { return last != b })
		if colour < 0 {
			colour = len(barred)
			barred = append(barred, none)
			groups = append(groups, nil)
		}
		groups[colour] = append(groups[colour], block)
		for _, v := range block {
			colours[v] = int32(colour)
		}
	}
	return slices.Concat(groups...)
}
