package graphfile

import (
	"io"

	"github.com/smcgraph/smcgraph/internal/formats/text"
)

// readGWT reads a GWT file: the header of a GAL file, then "from to value" for each neighbour of each node.
// GeoDa writes a distance as the value, so it is not used. A node with no neighbours has no line.
func readGWT(name string, file io.Reader) (*Graph, error) {
	r, err := newRecordReader(name, file)
	if err != nil {
		return nil, err
	}
	if err := r.readGeoDaHeader("GWT"); err != nil {
		return nil, err
	}
	for r.nextRow() {
		if err := r.readGWTRow(); err != nil {
			return nil, err
		}
	}
	g, err := r.finish()
	if err != nil {
		return nil, err
	}
	g.Unnamed = r.nodes - len(g.IDs)
	if g.Unnamed > 0 {
		g.note(name, 0, "the file names %d of its %d nodes, so the others have no neighbours", len(g.IDs), r.nodes)
	}
	return g, nil
}

func (r *recordReader) readGWTRow() error {
	if len(r.row) != 3 || !text.IsNumber(r.row[2]) {
		return r.errorf(`%s is not a GWT row; write two ids and a number, as "from to value"`, r.quote())
	}
	from, to := r.node(r.row[0]), r.node(r.row[1])
	if len(r.IDs) > r.nodes {
		return r.errorf("the file names more than the %d nodes that line %d declares; correct that number, or the ids",
			r.nodes, r.headerLine)
	}
	for _, node := range []int{from, to} {
		if r.Lines[node] == 0 {
			r.Lines[node] = r.line
		}
	}
	if from == to { // as kernel weights have, and libpysal's islands
		return nil
	}
	if len(r.Notes) == 0 && !isExactly(r.row[2], 1) {
		r.note(r.fileName, r.line, "the value %s is not used: each pair that is listed is a pair of neighbours, "+
			"and they are not weighted", text.Quote(r.row[2]))
	}
	r.records++
	return r.addNeighbour(from, to)
}
