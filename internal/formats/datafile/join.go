package datafile

import (
	"fmt"
	"slices"
	"strconv"

	"github.com/smcgraph/smcgraph/internal/formats/graphfile"
	"github.com/smcgraph/smcgraph/internal/formats/text"
)

// Join matches the nodes of g, which errors call graphName, to the rows of t by id. It returns the
// edges between rows, each with the smaller row first, sorted.
//
// Whole numbers match in any spelling, such as 01001, 1001 and 1001.0, unless one file has two
// spellings of a number. If one file's ids are exactly 0 to n-1 and the other's 1 to n, they match in
// that order, and shift is the table's id minus the graph's.
func Join(graphName string, g *graphfile.Graph, t *Table) (edges [][2]int, shift int, err error) {
	nodeKeys, rowKeys := plainIDs(g.IDs, 0), plainIDs(t.IDs, 0)
	if len(positions(nodeKeys)) < len(nodeKeys) || len(positions(rowKeys)) < len(rowKeys) {
		nodeKeys, rowKeys = g.IDs, t.IDs
	}
	rows := positions(rowKeys)
	if g.Unnamed == 0 {
		shift = findShift(positions(nodeKeys), rows)
	}
	if shift != 0 {
		nodeKeys = plainIDs(g.IDs, shift)
	}
	nodes := positions(nodeKeys)
	islands := 0 // rows of the nodes that the graph does not name
	for row, key := range rowKeys {
		if _, ok := nodes[key]; !ok {
			islands++
		}
		if islands > g.Unnamed {
			return nil, 0, fmt.Errorf("%s: id %s is not a node of %s; "+
				"correct the id or the choice of id column, or add the node to the graph",
				place(t.Name, t.Lines, row), text.Quote(t.IDs[row]), graphName)
		}
	}
	rowOf := make([]int, len(nodeKeys))
	for node, key := range nodeKeys {
		row, ok := rows[key]
		if !ok {
			id := g.IDs[node]
			if shift != 0 {
				id = key
			}
			return nil, 0, fmt.Errorf("%s: node %s has no row in %s; add a row with id %s and NA for what was not observed",
				place(graphName, g.Lines, node), text.Quote(g.IDs[node]), t.Name, text.Quote(id))
		}
		rowOf[node] = row
	}
	if islands < g.Unnamed {
		return nil, 0, fmt.Errorf("%s declares %d nodes, but %s has %d rows; add a row for each node with no neighbours",
			graphName, len(g.IDs)+g.Unnamed, t.Name, len(t.IDs))
	}
	for _, e := range g.Edges {
		a, b := rowOf[e.From], rowOf[e.To]
		edges = append(edges, [2]int{min(a, b), max(a, b)})
	}
	slices.SortFunc(edges, func(a, b [2]int) int { return slices.Compare(a[:], b[:]) })
	return slices.Compact(edges), shift, nil
}

// plainIDs gives each whole number one spelling, after adding shift to it.
func plainIDs(ids []string, shift int) []string {
	plain := slices.Clone(ids)
	for i, id := range ids {
		plain[i] = plainID(id, shift)
	}
	return plain
}

func plainID(id string, shift int) string {
	if n, ok := text.Whole(id); ok {
		return strconv.Itoa(n + shift)
	}
	return id
}

func positions(ids []string) map[string]int {
	at := make(map[string]int, len(ids))
	for i, id := range ids {
		at[id] = i
	}
	return at
}

// findShift returns 1 or -1 if the nodes are numbered from 0 or 1 and the rows from the other. It looks
// only at the two ends of the rows' range, so that a row missing in between is reported as itself.
func findShift(nodes, rows map[string]int) int {
	has := func(ids map[string]int, n int) bool {
		_, ok := ids[strconv.Itoa(n)]
		return ok
	}
	n := len(nodes)
	for id := 1; id < n; id++ {
		if !has(nodes, id) {
			return 0
		}
	}
	switch {
	case has(nodes, 0) && !has(rows, 0) && has(rows, n):
		return 1
	case has(nodes, n) && !has(rows, n) && has(rows, 0):
		return -1
	}
	return 0
}

// place returns "name:line" for item i, or the name alone if its line is unknown.
func place(name string, lines []int, i int) string {
	if i >= len(lines) {
		return name
	}
	return fmt.Sprintf("%s:%d", name, lines[i])
}
