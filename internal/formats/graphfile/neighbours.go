package graphfile

import (
	"bytes"
	"fmt"
	"io"

	"github.com/smcgraph/smcgraph/internal/formats/text"
)

// ReadNeighbours reads an undirected graph with no weights, which errors call name.
//
// The format is "inla", "gal", "gwt", "matrix", "edges", or "" to tell them apart by content. Each edge is returned
// once, as it first appears. The limits are those of [ReadEdges].
func ReadNeighbours(name string, r io.Reader, format string) (*Graph, error) {
	if format != "" {
		return readFormat(name, r, format)
	}
	if err := text.CheckSize(name, r, 0); err != nil {
		return nil, err
	}
	var seen bytes.Buffer
	if isMatrix(name, io.TeeReader(r, &seen)) {
		return readMatrix(name, io.MultiReader(&seen, r))
	}
	format, sure := detect(name, io.MultiReader(bytes.NewReader(seen.Bytes()), io.TeeReader(r, &seen)))
	g, err := readFormat(name, io.MultiReader(&seen, r), format)
	if err != nil && !sure {
		return nil, fmt.Errorf("%w (if the file is an edge list, %s)", err, addHeader)
	}
	return g, err
}

func readFormat(name string, r io.Reader, format string) (*Graph, error) {
	switch format {
	case "inla":
		return readINLA(name, r)
	case "gal":
		return readGAL(name, r)
	case "gwt":
		return readGWT(name, r)
	case "matrix":
		return readMatrix(name, r)
	case "edges":
		return readPairs(name, r)
	}
	return nil, fmt.Errorf("%s: the graph format %s is unknown; use inla, gal, gwt, matrix or edges",
		name, text.Quote(format))
}

// readPairs reads an edge list that gives each pair once, or in both directions.
func readPairs(name string, r io.Reader) (*Graph, error) {
	g, err := ReadEdges(name, r)
	if err != nil {
		return nil, err
	}
	twins := g.findTwins()
	for i, e := range g.Edges {
		if e.Weight != 1 {
			return nil, fmt.Errorf("%s:%d: the edge from %s has weight %g, but neighbours are not weighted; "+
				"delete the weights, and the rows of pairs that are not neighbours",
				name, e.Line, g.ends(e), e.Weight)
		}
		if first := int(twins[i].same); first < i {
			return nil, g.repeated(name, e, g.Edges[first])
		}
	}
	first, oneWay := twins.oneWay()
	if twoWay := (len(g.Edges) - oneWay) / 2; oneWay > 0 && twoWay > oneWay {
		return nil, fmt.Errorf("%s:%d: the edge from %s is one-way, but most pairs come in both directions; "+
			"add the reverse, or delete the row",
			name, g.Edges[first].Line, g.ends(g.Edges[first]))
	}
	g.Edges = twins.dropReverses(g.Edges)
	return g, nil
}

func (g *Graph) ends(e Edge) string {
	return text.Quote(g.IDs[e.From]) + " to " + text.Quote(g.IDs[e.To])
}

func (g *Graph) repeated(name string, e, first Edge) error {
	return text.Errorf(name, e.Line, "the edge from %s is already on line %d; delete one of the rows",
		g.ends(e), first.Line)
}
