package graphfile

import (
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/smcgraph/smcgraph/internal/formats/text"
)

// isExactly reports whether a cell is the number value, with either decimal mark.
func isExactly(cell string, value float64) bool {
	x, err := strconv.ParseFloat(strings.Replace(cell, ",", ".", 1), 64)
	return err == nil && x == value
}

func isAbsent(cell string) bool { return isExactly(cell, 0) || strings.EqualFold(cell, "false") }

func isPresent(cell string) bool { return isExactly(cell, 1) || strings.EqualFold(cell, "true") }

func allBinary(cells []string) bool {
	return !slices.ContainsFunc(cells, func(cell string) bool { return !isAbsent(cell) && !isPresent(cell) })
}

// A matrixLayout says where an adjacency matrix has its labels.
type matrixLayout struct {
	header   []string // the names of the columns of entries, or nil
	labelled bool     // each row starts with its name
}

// findLayout reads the labels of a matrix, and leaves w at its first row of entries. It reports whether there is one.
func findLayout(w *words) (l matrixLayout, ok bool) {
	first := slices.Clone(w.table.Row().Cells)
	if allBinary(first) {
		return l, true
	}
	if !w.nextRow() {
		return l, false
	}
	row := w.table.Row().Cells
	l.labelled = first[0] == "" || len(row) > len(first) || !isAbsent(row[0])
	l.header = first
	if l.labelled && len(row) == len(first) {
		l.header = first[1:]
	}
	return l, true
}

// entries returns the current row without its name.
func (l matrixLayout) entries(w *words) []string {
	if l.labelled {
		return w.table.Row().Cells[1:]
	}
	return w.table.Row().Cells
}

// isMatrix reports whether a file starts with three rows of 0 and 1 that have 0 on their diagonal.
// No sound file of another format does.
func isMatrix(name string, r io.Reader) bool {
	const judged = 3 // rows
	w, err := newWords(name, r)
	if err != nil || !w.nextRow() {
		return false
	}
	l, ok := findLayout(w)
	if !ok {
		return false
	}
	width := len(l.entries(w))
	if width < judged || l.header != nil && len(l.header) != width {
		return false
	}
	for i := range judged {
		if i > 0 && !w.nextRow() {
			return false
		}
		if entries := l.entries(w); len(entries) != width || !allBinary(entries) || !isAbsent(entries[i]) {
			return false
		}
	}
	return true
}

// readMatrix reads a symmetric matrix of 0 and 1, with the labels of pandas or R if it has any.
func readMatrix(name string, file io.Reader) (*Graph, error) {
	r, err := newRecordReader(name, file)
	if err != nil {
		return nil, err
	}
	l, ok := findLayout(r.words)
	if !ok {
		return nil, r.errorf("the matrix has no rows; give a row of 0 and 1 for each node")
	}
	if err := r.setNodes(strconv.Itoa(len(l.entries(r.words)))); err != nil {
		return nil, err
	}
	if l.header != nil && len(l.header) != r.nodes {
		return nil, r.errorf("the row has %d entries, but the header has %d; give one for each node", r.nodes, len(l.header))
	}
	for i := range r.nodes {
		r.node(strconv.Itoa(i + 1))
	}
	if err := r.readRecords(func() error { return r.readMatrixRow(l) }); err != nil {
		return nil, err
	}
	if r.nextRow() {
		return nil, r.errorf("the matrix has more rows than its %d columns; make it square", r.nodes)
	}
	if err := r.nameMatrixNodes(l); err != nil {
		return nil, err
	}
	return r.finish()
}

func (r *recordReader) readMatrixRow(l matrixLayout) error {
	node := r.records
	if node > 0 && !r.nextRow() {
		return r.errorf("the matrix has %d columns but only %d rows; make it square", r.nodes, node)
	}
	r.Lines[node] = r.line
	if l.labelled {
		r.IDs[node] = strings.Clone(text.ID(r.table.Row().Cells[0]))
	}
	entries := l.entries(r.words)
	if len(entries) != r.nodes {
		return r.errorf("the row has %d entries, but the first has %d; give one for each node", len(entries), r.nodes)
	}
	for column, cell := range entries {
		if isAbsent(cell) {
			continue
		}
		if !isPresent(cell) || column == node {
			return r.errorf("entry %d is %s; give 1 for a neighbour, and 0 elsewhere and on the diagonal",
				column+1, text.Quote(cell))
		}
		if err := r.addNeighbour(node, column); err != nil {
			return err
		}
	}
	return nil
}

// nameMatrixNodes takes the ids from the header if the rows have none, and checks that the two agree.
func (r *recordReader) nameMatrixNodes(l matrixLayout) error {
	switch {
	case l.labelled:
	case l.header == nil || l.header[0] == "V1": // R's name for a column that has none
		r.note(r.fileName, 0, "the matrix has no ids, so its rows are the nodes 1 to %d", r.nodes)
	default:
		for i, name := range l.header {
			r.IDs[i] = text.ID(name)
		}
	}
	rows := map[string]int{}
	for i, id := range r.IDs {
		if _, twice := rows[id]; twice {
			return r.lines.Errorf(r.Lines[i], "the matrix has the id %s twice; give each node its own", text.Quote(id))
		}
		rows[id] = i
	}
	for column, name := range l.header {
		if row, ok := rows[text.ID(name)]; ok && row != column && l.header[0] != "0" {
			return r.lines.Errorf(r.headerLine, "%s names column %d but row %d; put the rows and columns in one order",
				text.Quote(name), column+1, row+1)
		}
	}
	return nil
}
