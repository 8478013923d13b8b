// Package graphfile reads graphs from the files that people keep them in.
package graphfile

import (
	"io"
	"strings"

	"github.com/smcgraph/smcgraph/internal/formats/text"
)

// A Graph is the nodes and edges of a file.
type Graph struct {
	IDs   []string // in order of first appearance
	Lines []int    // where each node has its record or, in an edge list, first appears
	Edges []Edge   // in the file's order

	Key     string   // the column of the data that holds the ids, if the file names one
	Unnamed int      // further nodes, with no edges, that the file counts but does not name
	Notes   []string // on how the file was read, where it could be meant otherwise
}

func (g *Graph) note(name string, line int, format string, args ...any) {
	g.Notes = append(g.Notes, text.Errorf(name, line, format, args...).Error())
}

// An Edge joins two different nodes, given as positions in [Graph.IDs].
type Edge struct {
	From, To int
	Weight   float64 // finite; 1 where the file gives none
	Line     int
}

type limits struct{ nodes, edges int }

var defaultLimits = limits{nodes: 1 << 22, edges: 1 << 23}

// ReadEdges reads an edge list, which errors call name.
//
// Each row is "from to" or "from to weight", and a row with a single id declares a node. A header may
// name the columns, in any order. The third cell may be a networkx dict, such as {'weight': 2.0}.
// Either every edge has a weight or none has. A repeated pair is returned as often as it appears.
// The limits are 4,194,304 nodes, 8,388,608 edges and 1 GiB of text.
func ReadEdges(name string, r io.Reader) (*Graph, error) {
	return readEdges(name, r, defaultLimits)
}

// An edgeReader builds a graph row by row.
type edgeReader struct {
	Graph
	lines    *text.Lines
	table    *text.Table
	columns  columns
	limits   limits
	index    map[string]int // position in IDs
	weights  *text.Numbers
	weighted bool  // the first edge has a weight
	degrees  []int // of each node, once all rows are read
}

func readEdges(name string, r io.Reader, limits limits) (*Graph, error) {
	lines := text.NewLines(name, r, 0)
	table, err := text.NewTable(lines, text.TableSettings{IsHeader: isHeader, Ragged: true})
	if err != nil {
		return nil, err
	}
	e := &edgeReader{lines: lines, table: table, limits: limits, index: map[string]int{}, weights: table.Numbers()}
	if e.columns, err = findColumns(table.Header); err != nil {
		return nil, lines.Errorf(table.Header.Line, "%w", err)
	}
	for table.Next() {
		if err := e.addRow(table.Row()); err != nil {
			return nil, err
		}
	}
	if err := table.Err(); err != nil {
		return nil, err
	}
	if len(e.IDs) == 0 {
		return nil, lines.Errorf(0, `the file has no nodes; write one edge a line, as "from to" or "from to weight"`)
	}
	if err := e.checkDoubts(); err != nil {
		return nil, err
	}
	weights, err := e.weights.Values()
	if err != nil {
		return nil, err
	}
	for i, weight := range weights {
		e.Edges[i].Weight = weight
	}
	e.noteMargins(name)
	return &Graph{IDs: e.IDs, Lines: e.Lines, Edges: e.Edges, Notes: e.Notes}, nil
}

func (e *edgeReader) hasHeader() bool { return len(e.table.Header.Cells) > 0 }

func (e *edgeReader) addRow(row text.Row) error {
	if err := e.checkColumns(row); err != nil {
		return err
	}
	from, to, weight := row.Cell(e.columns.from), row.Cell(e.columns.to), row.Cell(e.columns.weight)
	if len(row.Cells) == 1 {
		from, to, weight = row.Cells[0], "", ""
	}
	from, to = text.ID(from), text.ID(to)
	isIsland := from == to && isExactly(weight, 0) // as libpysal writes one
	if from != "" && (to == "" && weight == "" || isIsland) {
		_, err := e.node(row.Line, from)
		return err
	}
	if from == "" || to == "" {
		return e.lines.Errorf(row.Line, "the row %s lacks a node id; give both ends of the edge, or delete the row",
			quoteRow(row))
	}
	if from == to {
		return e.lines.Errorf(row.Line, "node %s is joined to itself; delete the row, or give the id once to declare a node",
			text.Quote(from))
	}
	if len(e.Edges) == e.limits.edges {
		return e.lines.Errorf(row.Line, "the graph has more than the limit of %d edges", e.limits.edges)
	}
	nodes := len(e.IDs)
	edge := Edge{Weight: 1, Line: row.Line}
	var err error
	if edge.From, err = e.node(row.Line, from); err != nil {
		return err
	}
	if edge.To, err = e.node(row.Line, to); err != nil {
		return err
	}
	if !e.hasHeader() && len(e.IDs) > nodes {
		if err := e.checkNewIDs(row); err != nil {
			return err
		}
	}
	if err := e.addWeight(row.Line, weight); err != nil {
		return err
	}
	e.Edges = text.Append(e.Edges, edge)
	return nil
}

// checkColumns refuses a row with values that would be dropped although they may matter.
func (e *edgeReader) checkColumns(row text.Row) error {
	if !e.hasHeader() && len(row.Cells) > 3 {
		fix := "quote ids that hold the separator, or add a header that names from, to and weight"
		if row.Cells[0] == "" || isExactly(row.Cells[0], 0) && isExactly(row.Cells[len(row.Cells)-1], 0) {
			fix += "; smc gmrf reads an adjacency matrix with --graph-format matrix"
		}
		return e.lines.Errorf(row.Line, "the row %s has %d columns, but an edge has at most 3; %s",
			quoteRow(row), len(row.Cells), fix)
	}
	for _, i := range e.columns.maybeWeights {
		if text.IsNumber(row.Cell(i)) {
			return e.lines.Errorf(row.Line, "column %s holds the number %s, which may be a weight; "+
				"name the column weight, or delete it",
				text.Quote(e.table.Header.Cell(i)), text.Quote(row.Cell(i)))
		}
	}
	return nil
}

// node returns the position of id, which it adds if it is new.
func (e *edgeReader) node(line int, id string) (int, error) {
	if i, ok := e.index[id]; ok {
		return i, nil
	}
	switch {
	case len(e.IDs) == e.limits.nodes:
		return 0, e.lines.Errorf(line, "the graph has more than the limit of %d nodes", e.limits.nodes)
	case strings.Contains(id, "\n"):
		return 0, e.lines.Errorf(line, "id %s runs over several lines; check its quotes", text.Quote(id))
	case strings.Contains(id, " # "):
		return 0, e.lines.Errorf(line, "id %s seems to end in a comment; put the comment on a line of its own",
			text.Quote(id))
	}
	id = strings.Clone(id) // so that it does not keep the whole line in memory
	e.index[id] = len(e.IDs)
	e.IDs = append(e.IDs, id)
	e.Lines = append(e.Lines, line)
	return len(e.IDs) - 1, nil
}

// addWeight records the weight of the next edge, if its cell gives one.
func (e *edgeReader) addWeight(line int, cell string) error {
	if cell == "" && e.hasHeader() && e.columns.hasWeight() {
		return e.lines.Errorf(line, "column %s is empty; give every edge a weight, or delete the column",
			text.Quote(e.table.Header.Cell(e.columns.weight)))
	}
	add := e.weights.Add
	if strings.HasPrefix(cell, "{") {
		var err error
		if cell, err = dictWeight(cell); err != nil {
			return e.lines.Errorf(line, "%w", err)
		}
		add = e.weights.AddPlain
	}
	weighted := cell != ""
	if weighted {
		if err := add(line, "weight", cell); err != nil {
			return err
		}
	}
	switch {
	case len(e.Edges) == 0:
		e.weighted = weighted
	case weighted && !e.weighted:
		return e.lines.Errorf(line, "this edge has a weight, but the one on line %d has none; "+
			"give every edge a weight, or none", e.Edges[0].Line)
	case !weighted && e.weighted:
		return e.lines.Errorf(line, "this edge has no weight, but the one on line %d has; give every edge a weight, or none",
			e.Edges[0].Line)
	}
	return nil
}

func quoteRow(row text.Row) string {
	return text.Quote(strings.Join(row.Cells, ","))
}
