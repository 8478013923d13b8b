package graphfile

import (
	"fmt"
	"slices"
	"strings"

	"github.com/smcgraph/smcgraph/internal/formats/text"
)

// endNames lists the names of the two ends of an edge. Short names are also plausible as node ids.
var endNames = []struct {
	from, to string
	short    bool
}{
	{from: "from", to: "to"},
	{from: "source", to: "target"},
	{from: "source", to: "destination"},
	{from: "src", to: "dst"},
	{from: "src", to: "dest"},
	{from: "origin", to: "destination"},
	{from: "from_id", to: "to_id"},
	{from: "source_id", to: "target_id"},
	{from: "FromNodeId", to: "ToNodeId"},
	{from: "node_a", to: "node_b"},
	{from: "focal", to: "neighbor"},
	{from: "node", to: "neighbor"},
	{from: "node", to: "neighbour"},
	{from: "row", to: "col"},
	{from: "node1", to: "node2", short: true},
	{from: "node_1", to: "node_2", short: true},
	{from: "node 1", to: "node 2", short: true},
	{from: "id1", to: "id2", short: true},
	{from: "V1", to: "V2", short: true},
	{from: "i", to: "j", short: true},
	{from: "u", to: "v", short: true},
}

var weightNames = []string{"weight", "weights", "coupling", "J", "J_ij", "Jij", "w", "value", "V3"}

// columns gives the position of each part of an edge in a row.
type columns struct {
	from, to     int
	weight       int   // noColumn if there is none
	maybeWeights []int // columns of unknown meaning, when none is named as the weight
}

// noColumn is a position at which [text.Row.Cell] finds nothing.
const noColumn = -1

func (c columns) hasWeight() bool { return c.weight != noColumn }

// isHeader reports whether row names both ends of an edge. Short names count only in the first row or
// beside the name of a weight, so that a graph can have an edge between nodes i and j.
func isHeader(row text.Row, first bool) bool {
	if len(row.Cells) == 3 && text.IsNumber(row.Cells[2]) || strings.HasPrefix(row.Cell(2), "{") {
		return false
	}
	ends, short, found := findEnds(row)
	return found && (first || !short || len(findWeights(row, ends)) > 0)
}

// findEnds returns the columns of the first pair of endNames in row, and whether those names are short.
func findEnds(row text.Row) (ends columns, short, found bool) {
	for _, names := range endNames {
		froms := row.Find(names.from)
		if len(froms) == 0 {
			continue
		}
		if tos := row.Find(names.to); len(tos) > 0 {
			to := tos[0]
			if exact := slices.Index(row.Cells, names.to); exact >= 0 {
				to = exact // j is the node where J is the coupling
			}
			return columns{from: froms[0], to: to, weight: noColumn}, names.short, true
		}
	}
	return columns{}, false, false
}

func findWeights(row text.Row, ends columns) []int {
	return slices.DeleteFunc(row.Find(weightNames...), func(i int) bool { return i == ends.from || i == ends.to })
}

// findColumns reads a header that isHeader accepts. A header with no cells gives the usual order.
func findColumns(header text.Row) (columns, error) {
	if len(header.Cells) == 0 {
		return columns{from: 0, to: 1, weight: 2}, nil
	}
	c, _, _ := findEnds(header)
	weights := findWeights(header, c)
	if len(weights) > 1 {
		return c, fmt.Errorf("columns %s and %s could both be the weight; delete or rename one",
			text.Quote(header.Cells[weights[0]]), text.Quote(header.Cells[weights[1]]))
	}
	if len(weights) == 1 {
		c.weight = weights[0]
	}
	ends := header.Find(header.Cells[c.from], header.Cells[c.to])
	hasIndex := header.StartsWithIndex() || strings.EqualFold(header.Cells[0], "id")
	for i, name := range header.Cells {
		switch {
		case i == c.from, i == c.to, i == c.weight, i == 0 && hasIndex:
		case slices.Contains(ends, i):
			return c, fmt.Errorf("two columns are named %s; delete or rename one", text.Quote(name))
		case !c.hasWeight():
			c.maybeWeights = append(c.maybeWeights, i)
		}
	}
	return c, nil
}
