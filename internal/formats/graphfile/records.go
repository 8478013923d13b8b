package graphfile

import (
	"io"
	"slices"
	"strings"

	"github.com/smcgraph/smcgraph/internal/formats/text"
)

// A recordReader builds a graph from what INLA and GAL files share: a number of nodes, then a record
// for each with its id, its number of neighbours and their ids. Until finish, Edges is empty, and
// Lines is 0 for a node whose record is still to come.
type recordReader struct {
	Graph
	*words
	fileName   string
	nodes      int // as declared
	headerLine int
	records    int
	index      map[string]int // position in IDs
	arcs       []arc          // both directions of each edge
	listedBy   []int          // for each node, the last record that lists it, counted from 1
}

// An arc is one mention of a neighbour. It is small, so that a file past the limit is refused in little memory.
type arc struct{ from, to, line int32 }

// newRecordReader returns a reader that stands at the first row.
func newRecordReader(name string, r io.Reader) (*recordReader, error) {
	w, err := newWords(name, r)
	if err != nil {
		return nil, err
	}
	if !w.nextRow() {
		return nil, w.errorf("the file is empty; start it with the number of nodes")
	}
	return &recordReader{words: w, fileName: name, headerLine: w.line, index: map[string]int{}}, nil
}

func (r *recordReader) setNodes(word string) error {
	nodes, ok := text.Whole(word)
	if !ok || nodes < 1 || nodes > defaultLimits.nodes {
		return r.errorf("the number of nodes is %s; give a whole number from 1 to %d", text.Quote(word), defaultLimits.nodes)
	}
	r.nodes = nodes
	return nil
}

// readRecords calls read once for each node that the file declares.
func (r *recordReader) readRecords(read func() error) error {
	for r.records < r.nodes {
		if err := read(); err != nil {
			return err
		}
		r.records++
	}
	return nil
}

// node returns the position of id, which it adds if it is new.
func (r *recordReader) node(id string) int {
	id = text.ID(id)
	i, ok := r.index[id]
	if !ok {
		i = len(r.IDs)
		id = strings.Clone(id) // so that it does not keep the whole line in memory
		r.index[id] = i
		r.IDs = append(r.IDs, id)
		r.Lines = append(r.Lines, 0)
		r.listedBy = append(r.listedBy, 0)
	}
	return i
}

func (r *recordReader) name(node int) string { return text.Quote(r.IDs[node]) }

func (r *recordReader) startRecord(node int) error {
	if r.Lines[node] > 0 {
		return r.errorf("node %s already has a record on line %d; give each node one", r.name(node), r.Lines[node])
	}
	r.Lines[node] = r.line
	return nil
}

// degree reads a node's number of neighbours.
func (r *recordReader) degree(node int, word string) (int, error) {
	degree, ok := text.Whole(word)
	if !ok || degree >= r.nodes {
		return 0, r.errorf("node %s has %s as its number of neighbours; "+
			"give a whole number from 0 to %d, since line %d declares %d nodes",
			r.name(node), text.Quote(word), r.nodes-1, r.headerLine, r.nodes)
	}
	return degree, nil
}

func (r *recordReader) addNeighbour(node, neighbour int) error {
	switch {
	case node == neighbour:
		return r.errorf("node %s lists itself; delete that neighbour and lower the count", r.name(node))
	case r.listedBy[neighbour] == r.records+1:
		return r.errorf("node %s lists %s twice; delete one and lower the count", r.name(node), r.name(neighbour))
	case len(r.IDs) > defaultLimits.nodes:
		return r.errorf("the graph has more than the limit of %d nodes", defaultLimits.nodes)
	case len(r.arcs) == 2*defaultLimits.edges:
		return r.errorf("the graph has more than the limit of %d edges", defaultLimits.edges)
	}
	r.listedBy[neighbour] = r.records + 1
	r.arcs = text.Append(r.arcs, arc{int32(node), int32(neighbour), int32(r.line)})
	return nil
}

func (r *recordReader) wrongDegree(node, declared, found int) error {
	return r.lines.Errorf(r.Lines[node], "node %s has a neighbour count of %d but lists %d; correct the count or the list",
		r.name(node), declared, found)
}

func (r *recordReader) cutOff() error {
	return r.errorf("the file ends after %d of the %d records that line %d declares; "+
		"copy it again if it is cut off, or correct the counts",
		r.records, r.nodes, r.headerLine)
}

func (r *recordReader) surplus() error {
	return r.errorf("%s follows the %d records that line %d declares; correct that number, or delete the extra lines",
		r.quote(), r.nodes, r.headerLine)
}

// finish checks that every edge is listed from both ends, and keeps it once.
func (r *recordReader) finish() (*Graph, error) {
	if err := r.table.Err(); err != nil {
		return nil, err
	}
	r.Edges = slices.Grow(r.Edges, len(r.arcs))
	for _, a := range r.arcs {
		e := Edge{From: int(a.from), To: int(a.to), Weight: 1, Line: int(a.line)}
		r.Edges = append(r.Edges, e)
		if r.Lines[e.To] == 0 {
			return nil, r.lines.Errorf(e.Line, "node %s lists %s, which has no record; correct the id, or add that node",
				r.name(e.From), r.name(e.To))
		}
	}
	twins := r.findTwins()
	for i, e := range r.Edges {
		if first := int(twins[i].same); first < i {
			return nil, r.repeated(r.fileName, e, r.Edges[first])
		}
	}
	if first, oneWay := twins.oneWay(); oneWay > 0 {
		e := r.Edges[first]
		return nil, r.lines.Errorf(e.Line, "the edge from %s is one-way: the record of %s on line %d does not list %s; "+
			"list it at both ends, or at neither",
			r.ends(e), r.name(e.To), r.Lines[e.To], r.name(e.From))
	}
	return &Graph{IDs: r.IDs, Lines: r.Lines, Edges: twins.dropReverses(r.Edges), Key: r.Key, Notes: r.Notes}, nil
}
