// Package sparse factorises the symmetric positive definite matrices of a graph.
package sparse

import "slices"

// A Pattern is where the Cholesky factor of a graph's matrices has entries, for
// one order of elimination. It is safe for concurrent use.
type Pattern struct {
	order  []int32 // the node of each column
	starts []int   // of each column in rows
	rows   []int32 // below the diagonal, sorted within a column
	edges  []int   // the entry of each edge
}

// Analyse returns the pattern of a graph with no loops, in a minimum-degree order.
func Analyse(n int, edges [][2]int) (*Pattern, error) {
	order, later, err := eliminate(n, edges)
	if err != nil {
		return nil, err
	}
	p := &Pattern{order: order, starts: make([]int, 1, n+1)}
	column := columnsOf(order)
	for j, v := range order {
		for _, u := range later[v] {
			p.rows = append(p.rows, column[u])
		}
		slices.Sort(p.rows[p.starts[j]:])
		p.starts = append(p.starts, len(p.rows))
	}
	p.findEdges(edges, column)
	return p, nil
}

// InOrder returns the pattern of eliminating the nodes in the given order, or
// nil if that has more than the given entries or takes more than the given
// work, which is the sum of the squares of the columns' lengths.
func InOrder(order []int32, edges [][2]int, entries, work float64) *Pattern {
	p := &Pattern{order: order, starts: make([]int, 1, len(order)+1)}
	column := columnsOf(order)
	waiting := make([][]int32, len(order)) // the rows of each column, with repeats
	seen := make([]int32, len(order))      // the last column that has each row, counted from 1
	for _, e := range edges {
		j, i := min(column[e[0]], column[e[1]]), max(column[e[0]], column[e[1]])
		waiting[j] = append(waiting[j], i)
	}
	for j := range int32(len(order)) {
		for _, i := range waiting[j] {
			if seen[i] != j+1 {
				seen[i] = j + 1
				p.rows = append(p.rows, i)
			}
		}
		rows := p.rows[p.starts[j]:]
		work -= float64(len(rows)) * float64(len(rows))
		if work < 0 || float64(len(p.rows)) > entries {
			return nil
		}
		slices.Sort(rows)
		p.starts = append(p.starts, len(p.rows))
		waiting[j] = nil
		if len(rows) > 1 {
			waiting[rows[0]] = append(waiting[rows[0]], rows[1:]...)
		}
	}
	p.findEdges(edges, column)
	return p
}

func columnsOf(order []int32) []int32 {
	column := make([]int32, len(order))
	for j, v := range order {
		column[v] = int32(j)
	}
	return column
}

func (p *Pattern) findEdges(edges [][2]int, column []int32) {
	for _, e := range edges {
		j, i := min(column[e[0]], column[e[1]]), max(column[e[0]], column[e[1]])
		at, _ := slices.BinarySearch(p.rows[p.starts[j]:p.starts[j+1]], i)
		p.edges = append(p.edges, p.starts[j]+at)
	}
}

// Entries returns the number of entries below the diagonal.
func (p *Pattern) Entries() int { return len(p.rows) }

// AppendNodes appends the node of column j, and then those of its entries.
func (p *Pattern) AppendNodes(nodes []int32, j int) []int32 {
	nodes = append(nodes, p.order[j])
	for _, i := range p.rows[p.starts[j]:p.starts[j+1]] {
		nodes = append(nodes, p.order[i])
	}
	return nodes
}
