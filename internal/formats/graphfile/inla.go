package graphfile

import (
	"io"
	"strconv"

	"github.com/smcgraph/smcgraph/internal/formats/text"
)

// readINLA reads the graph file of R-INLA and spam: the number of nodes, then for each its id, its
// number of neighbours and their ids, all counted from 0 or all from 1.
//
// A record may wrap over lines. Where the number of nodes has a line to itself, each record must end
// with a line, so that a wrong count is found at its own record.
func readINLA(name string, file io.Reader) (*Graph, error) {
	r, err := newRecordReader(name, file)
	if err != nil {
		return nil, err
	}
	byLine := len(r.row) == 1
	nodes, _ := r.next()
	if err := r.setNodes(nodes); err != nil {
		return nil, err
	}
	if err := r.readRecords(func() error { return r.readINLARecord(byLine) }); err != nil {
		return nil, err
	}
	if err := r.skipOrdering(); err != nil {
		return nil, err
	}
	g, err := r.finish()
	if err != nil {
		return nil, err
	}
	_, hasZero := r.index["0"]
	if last, hasLast := r.index[strconv.Itoa(r.nodes)]; hasZero && hasLast {
		return nil, r.lines.Errorf(r.Lines[last], "the graph has both node 0 and node %d; "+
			"number the nodes from 0 to %d, or from 1 to %d", r.nodes, r.nodes-1, r.nodes)
	}
	return g, nil
}

func (r *recordReader) readINLARecord(byLine bool) error {
	node, err := r.nextINLANode()
	if err != nil {
		return err
	}
	if err := r.startRecord(node); err != nil {
		return err
	}
	word, ok := r.next()
	if !ok {
		return r.cutOff()
	}
	degree, err := r.degree(node, word)
	if err != nil {
		return err
	}
	if byLine && len(r.row) > degree {
		return r.wrongDegree(node, degree, len(r.row))
	}
	for found := range degree {
		// A line too long to be the rest of this record is the next one.
		if byLine && len(r.row) == 0 && r.nextRow() && len(r.row) > degree-found {
			return r.wrongDegree(node, degree, found)
		}
		neighbour, err := r.nextINLANode()
		if err != nil {
			return err
		}
		if err := r.addNeighbour(node, neighbour); err != nil {
			return err
		}
	}
	return nil
}

func (r *recordReader) nextINLANode() (int, error) {
	word, ok := r.next()
	if !ok {
		return 0, r.cutOff()
	}
	id, ok := text.Whole(word)
	if !ok || id > r.nodes {
		return 0, r.errorf("id %s is unknown, since line %d declares %d nodes; "+
			"number them from 0 to %d or from 1 to %d, or correct that number",
			text.Quote(word), r.headerLine, r.nodes, r.nodes-1, r.nodes)
	}
	return r.node(strconv.Itoa(id)), nil
}

// skipOrdering reads what follows the records. R-INLA's map of Germany ends in a reordering of its nodes:
// two columns that each hold every id once. Anything else may be records that a wrong count leaves out.
func (r *recordReader) skipOrdering() error {
	if len(r.row) == 0 && !r.nextRow() {
		return nil
	}
	surplus := r.surplus()
	seen := make([][2]bool, len(r.IDs))
	for range r.nodes {
		if len(r.row) != 2 {
			return surplus
		}
		for column, id := range r.row {
			node, ok := r.index[id]
			if !ok || r.Lines[node] == 0 || seen[node][column] {
				return surplus
			}
			seen[node][column] = true
		}
		r.nextRow()
	}
	if len(r.row) > 0 {
		return surplus
	}
	return nil
}
