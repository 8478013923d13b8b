package graphfile

import "slices"

// twins gives, for each edge, the positions of the first edges that join the same two nodes: in its
// own direction, which may be itself, and in the reverse, or noEdge.
type twins []struct{ same, reverse int32 }

const noEdge = -1

// findTwins takes the edges in groups by their lower node. On a large graph, a map of the pairs
// would take several times as long as reading them.
func (g *Graph) findTwins() twins {
	// Each group is a linked list, in the file's order.
	heads := slices.Repeat([]int32{noEdge}, len(g.IDs))
	next := make([]int32, len(g.Edges))
	for i, e := range slices.Backward(g.Edges) {
		lower := min(e.From, e.To)
		next[i] = heads[lower]
		heads[lower] = int32(i)
	}
	// Within a group, an edge's slot stands for its higher node and its direction, and slot^1 for the reverse.
	slot := func(i int32) int {
		if e := g.Edges[i]; e.From < e.To {
			return 2 * e.To
		}
		return 2*g.Edges[i].From + 1
	}
	first := slices.Repeat([]int32{noEdge}, 2*len(g.IDs)) // by slot
	found := make(twins, len(g.Edges))
	for _, head := range heads {
		for i := head; i != noEdge; i = next[i] {
			if first[slot(i)] == noEdge {
				first[slot(i)] = i
			}
		}
		for i := head; i != noEdge; i = next[i] {
			found[i].same = first[slot(i)]
			found[i].reverse = first[slot(i)^1]
		}
		for i := head; i != noEdge; i = next[i] {
			first[slot(i)] = noEdge
		}
	}
	return found
}

// oneWay returns the first of the edges that have no reverse, and their number.
func (t twins) oneWay() (first, count int) {
	for i, twin := range slices.Backward(t) {
		if twin.reverse == noEdge {
			first = i
			count++
		}
	}
	return first, count
}

// dropReverses removes each edge that follows its own reverse.
func (t twins) dropReverses(edges []Edge) []Edge {
	kept := edges[:0]
	for i, e := range edges {
		if reverse := int(t[i].reverse); reverse == noEdge || reverse > i {
			kept = append(kept, e)
		}
	}
	return kept
}
