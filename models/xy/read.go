package xy

import (
	"fmt"
	"io"
	"math"

	"github.com/smcgraph/smcgraph/internal/formats/graphfile"
)

// ReadGraph reads an edge list, with a line "from to [coupling]" for each edge.
// Sites are numbered as their ids first appear, and ids lists them. name is
// used in errors.
func ReadGraph(name string, r io.Reader) (g Graph, ids []string, err error) {
	g, ids, _, err = ReadGraphWithNotes(name, r)
	return g, ids, err
}

// ReadGraphWithNotes is [ReadGraph] with a note on each row that was read as part of the graph,
// but may be a header or a footer.
func ReadGraphWithNotes(name string, r io.Reader) (g Graph, ids, notes []string, err error) {
	file, err := graphfile.ReadEdges(name, r)
	if err != nil {
		return Graph{}, nil, nil, err
	}
	g.Sites = len(file.IDs)
	lines := map[[2]int]int{}
	for _, e := range file.Edges {
		pair := [2]int{min(e.From, e.To), max(e.From, e.To)}
		if first, repeated := lines[pair]; repeated {
			// It could be one bond listed from both ends, or two bonds.
			const remedy = "list each pair once, with its whole coupling"
			return Graph{}, nil, nil, fmt.Errorf("%s:%d: %q and %q are already joined on line %d: %s",
				name, e.Line, file.IDs[e.From], file.IDs[e.To], first, remedy)
		}
		if math.Abs(e.Weight) > maxStrength {
			return Graph{}, nil, nil, fmt.Errorf("%s:%d: the coupling %g is more than %g in size",
				name, e.Line, e.Weight, maxStrength)
		}
		lines[pair] = e.Line
		g.Edges = append(g.Edges, Edge{From: e.From, To: e.To, Coupling: e.Weight})
	}
	return g, file.IDs, file.Notes, nil
}
