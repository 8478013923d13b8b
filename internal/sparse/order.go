package sparse

import (
	"fmt"
	"math"
	"slices"
)

// MaxEntries bounds the size of a factor.
const MaxEntries = 1 << 26

// eliminate removes the nodes of a graph, each time one of least degree, and
// joins up its neighbours. It returns the order, and each node's neighbours at
// its turn.
func eliminate(n int, edges [][2]int) (order []int32, later [][]int32, err error) {
	later = make([][]int32, n)
	for _, e := range edges {
		later[e[0]], later[e[1]] = append(later[e[0]], int32(e[1])), append(later[e[1]], int32(e[0]))
	}
	// A node is filed again whenever its degree changes. Outdated entries are skipped.
	byDegree, least, gone := make([][]int32, n+len(edges)), 0, make([]bool, n)
	file := func(v int32) {
		least, byDegree[len(later[v])] = min(least, len(later[v])), append(byDegree[len(later[v])], v)
	}
	for v := range int32(n) {
		slices.Sort(later[v])
		later[v] = slices.Compact(later[v])
		file(v)
	}
	var merged []int32
	for entries, work := 0, 0; len(order) < n; {
		last := len(byDegree[least]) - 1
		if last < 0 {
			least++
			continue
		}
		v := byDegree[least][last]
		if byDegree[least] = byDegree[least][:last]; gone[v] || len(later[v]) != least {
			continue
		}
		// The neighbours become a clique, which alone will cost degree³/3.
		const maxWork = 2e10
		if entries, work = entries+least, work+least*least; entries > MaxEntries || float64(work)+math.Pow(float64(least), 3)/3 > maxWork {
			return nil, nil, fmt.Errorf("the graph is too densely connected to factorise: that would take over %d entries or %g operations", MaxEntries, maxWork)
		}
		gone[v], order = true, append(order, v)
		for _, u := range later[v] {
			merged = union(merged[:0], later[u], later[v], u, v)
			later[u] = append(later[u][:0], merged...)
			file(u)
		}
	}
	return order, later, nil
}

// union appends the sorted union of a and b, without u and v.
func union(dst, a, b []int32, u, v int32) []int32 {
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
		if next != u && next != v {
			dst = append(dst, next)
		}
	}
	return dst
}
