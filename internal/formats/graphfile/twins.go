package graphfile

import "slices"

// twins gives, for each edge, the positions of the first edges that join the same two nodes: in its
// own direction, which may be itself, and in the reverse, or -1.
type twins []struct{ same, reverse int32 }

// findTwins takes the edges in groups by their lower node. On a large graph, a map of the pairs
// would take several times as long as reading them.
func (g *Graph) findTwins() twins {
	heads, next := slices.Repeat([]int32{-1}, len(g.IDs)), make([]int32, len(g.Edges))
	for i, e := range slices.Backward(g.Edges) {
		lower := min(e.From, e.To)
		heads[lower], next[i] = int32(i), heads[lower]
	}
	// Within a group, an edge's slot stands for its higher node and its direction, and slot^1 for the reverse.
	slot := func(i int32) int {
		if e := g.Edges[i]; e.From < e.To {
			return 2 * e.To
		}
		return 2*g.Edges[i].From + 1
	}
	first, found := slices.Repeat([]int32{-1}, 2*len(g.IDs)), make(twins, len(g.Edges))
	for _, head := range heads {
		for i := head; i >= 0; i = next[i] {
			if first[slot(i)] < 0 {
				first[slot(i)] = i
			}
		}
		for i := head; i >= 0; i = next[i] {
			found[i].same, found[i].reverse = first[slot(i)], first[slot(i)^1]
		}
		for i := head; i >= 0; i = next[i] {
			first[slot(i)] = -1
		}
	}
	return found
}

// oneWay returns the first of the edges that have no reverse, and their number.
func (t twins) oneWay() (first, count int) {
	for i, twin := range slices.Backward(t) {
		if twin.reverse < 0 {
			first, count = i, count+1
		}
	}
	return first, count
}

// dropReverses removes each edge that follows its own reverse.
func (t twins) dropReverses(edges []Edge) []Edge {
	kept := edges[:0]
	for i, e := range edges {
		if reverse := int(t[i].reverse); reverse < 0 || reverse > i {
			kept = append(kept, e)
		}
	}
	return kept
}
