package vec

import "sort"

// SearchPadding is how many edges must lie above the last point of a Search.
const SearchPadding = 8

// Search sets dst[i] to the number of edges at or below points[i]. Both edges
// and points must be sorted.
func Search(dst []int32, edges, points []float64) {
	if len(dst) == 0 {
		return
	}
	points = points[:len(dst)]
	if !(points[len(points)-1] < edges[len(edges)-SearchPadding]) {
		panic("vec: a point lies past the last edges")
	}
	start := 0
	if edges[0] <= points[0] {
		start = sort.Search(len(edges), func(j int) bool { return edges[j] > points[0] })
	}
	done := active.search(dst, edges, points, start)
	if done > 0 {
		start = int(dst[done-1])
	}
	searchGo(dst[done:], edges, points[done:], start)
}

func searchGo(dst []int32, edges, points []float64, start int) int {
	j := start
	for i, p := range points {
		for edges[j] <= p {
			j++
		}
		dst[i] = int32(j)
	}
	return len(points)
}

// Rank is Search for points in any order. It compares each with every edge, so
// it is for few edges.
func Rank(dst []int32, edges, points []float64) {
	points = points[:len(dst)]
	done := active.rank(dst, edges, points)
	rankGo(dst[done:], edges, points[done:])
}

func rankGo(dst []int32, edges, points []float64) int {
	// Bisection, one level at a time for all the points, with no branch and no
	// point waiting for another.
	clear(dst)
	for n := len(edges); n > 1; n -= n / 2 {
		half, middles := int32(n/2), edges[n/2-1:]
		for i, p := range points[:len(dst)] {
			low, step := dst[i], int32(0)
			if middles[low] <= p {
				step = half
			}
			dst[i] = low + step
		}
	}
	return len(points)
}
