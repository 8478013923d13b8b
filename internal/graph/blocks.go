package graph

import "slices"

// Forest splits the variables into blocks of at most the given size, each a
// tree of the graph, or a chain if chains. No two variables of a block share a
// factor unless one follows the other in it.
func (g *Graph) Forest(size int, chains bool) (blocks [][]int32) {
	factors, taken := g.Factors(), make([]bool, g.Variables)
	// For each variable: how many of the present block are its neighbours, and the last of them.
	type contact struct{ block, count, last int32 }
	contacts := slices.Repeat([]contact{{block: -1}}, g.Variables)
	for seed := range int32(g.Variables) {
		var block []int32
		number := int32(len(blocks))
		for stack := []int32{seed}; len(stack) > 0 && len(block) < size; {
			v := stack[len(stack)-1]
			if stack = stack[:len(stack)-1]; taken[v] || contacts[v].block == number && contacts[v].count > 1 {
				continue
			}
			if taken[v], block = true, append(block, v); chains {
				stack = stack[:0]
			}
			for _, f := range slices.Backward(factors.Of(v)) {
				for _, u := range g.Scopes[f] {
					if c := &contacts[u]; c.block != number {
						*c, stack = contact{number, 1, v}, append(stack, u)
					} else if c.last != v {
						c.count, c.last = c.count+1, v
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
	factors, colours := g.Factors(), unset(g.Variables)
	var groups [][][]int32
	var barred []int // for each colour, the last block that could not have it
	for b, block := range blocks {
		for _, v := range block {
			for _, f := range factors.Of(v) {
				for _, u := range g.Scopes[f] {
					if colours[u] >= 0 {
						barred[colours[u]] = b
					}
				}
			}
		}
		colour := slices.IndexFunc(barred, func(last int) bool { return last != b })
		if colour < 0 {
			colour, barred, groups = len(barred), append(barred, -1), append(groups, nil)
		}
		groups[colour] = append(groups[colour], block)
		for _, v := range block {
			colours[v] = int32(colour)
		}
	}
	return slices.Concat(groups...)
}
