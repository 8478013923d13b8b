package sparse

import (
	"fmt"
	"slices"
)

// A graph is refused if its factor has more than this many entries, or is foretold to take more operations.
const (
	maxEntries = 1 << 25
	maxWork    = 5e9
)

const tooLarge = "the graph is too large or too densely connected to factorise"

// An elimination is a graph whose nodes are being removed.
type elimination struct {
	later    [][]int32 // sorted; may still list removed nodes
	degrees  []int
	gone     []bool
	byDegree [][]int32 // a node is filed again whenever its degree changes
	least    int
	merged   []int32
}

func newElimination(n int, edges [][2]int) *elimination {
	g := &elimination{
		later:    make([][]int32, n),
		degrees:  make([]int, n),
		gone:     make([]bool, n),
		byDegree: make([][]int32, n),
	}
	for _, e := range edges {
		g.later[e[0]] = append(g.later[e[0]], int32(e[1]))
		g.later[e[1]] = append(g.later[e[1]], int32(e[0]))
	}
	for v := range int32(n) {
		slices.Sort(g.later[v])
		g.later[v] = slices.Compact(g.later[v])
		g.file(v, len(g.later[v]))
	}
	return g
}

// eliminate removes the nodes of a graph, each time one of least degree, and
// joins up its neighbours. It returns the order, and each node's neighbours at
// its turn.
func eliminate(n int, edges [][2]int) (order []int32, later [][]int32, err error) {
	g := newElimination(n, edges)
	var clique []int32 // the neighbours of the last node removed
	var entries, work float64
	for range n {
		v := g.next()
		degree := float64(g.degrees[v])
		entries += degree
		work += degree * degree
		if entries > maxEntries {
			return nil, nil, fmt.Errorf("%s: its Cholesky factor has more than the limit of %d entries", tooLarge, maxEntries)
		}
		// Every node that is left has at least this degree now. Degrees fall, so this may foretell
		// up to four times the work that is left.
		if work+float64(n-len(order))*degree*degree > maxWork {
			return nil, nil, fmt.Errorf("%s: by an estimate, that takes more than the limit of %g operations", tooLarge, maxWork)
		}
		g.gone[v] = true
		order = append(order, v)
		g.later[v] = slices.DeleteFunc(g.later[v], g.isGone)
		// If the node has no neighbour outside the last clique, its neighbours are joined up already.
		_, inClique := slices.BinarySearch(clique, v)
		joined := inClique && len(g.later[v]) == len(clique)-1
		clique = g.later[v]
		for _, u := range clique {
			if joined {
				g.file(u, g.degrees[u]-1)
			} else {
				g.join(u, clique)
			}
		}
	}
	return order, g.later, nil
}

func (g *elimination) isGone(v int32) bool { return g.gone[v] }

// file records the new degree of v.
func (g *elimination) file(v int32, degree int) {
	g.degrees[v] = degree
	g.least = min(g.least, degree)
	g.byDegree[degree] = append(g.byDegree[degree], v)
}

// next returns a node of least degree. It drops on the way the entries that are out of date.
func (g *elimination) next() int32 {
	for {
		filed := &g.byDegree[g.least]
		if len(*filed) == 0 {
			g.least++
			continue
		}
		v := (*filed)[len(*filed)-1]
		*filed = (*filed)[:len(*filed)-1]
		if !g.gone[v] && g.degrees[v] == g.least {
			return v
		}
	}
}

// join gives u, which has just lost a neighbour, the rest of that one's neighbours.
func (g *elimination) join(u int32, clique []int32) {
	// A hub mostly has them already, and finding that out is far cheaper than merging.
	isNew := func(v int32) bool {
		_, found := slices.BinarySearch(g.later[u], v)
		return !found && v != u
	}
	if len(g.later[u]) > 16*len(clique) && !slices.ContainsFunc(clique, isNew) {
		g.file(u, g.degrees[u]-1)
		return
	}
	g.merged = g.union(g.merged[:0], g.later[u], clique, u)
	g.later[u] = append(g.later[u][:0], g.merged...)
	g.file(u, len(g.merged))
}

// union appends the sorted union of a and b, without u and the removed nodes.
func (g *elimination) union(dst, a, b []int32, u int32) []int32 {
	for len(a) > 0 || len(b) > 0 {
		var next int32
		switch {
		case len(b) == 0 || len(a) > 0 && a[0] < b[0]:
			next, a = a[0], a[1:]
		case len(a) == 0 || b[0] < a[0]:
			next, b = b[0], b[1:]
		default:
			next, a, b = a[0], a[1:], b[1:]
		}
		if next != u && !g.gone[next] {
			dst = append(dst, next)
		}
	}
	return dst
}
