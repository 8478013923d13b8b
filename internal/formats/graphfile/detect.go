package graphfile

import (
	"io"
	"path/filepath"
	"slices"
	"strings"

	"github.com/smcgraph/smcgraph/internal/formats/text"
)

// detect returns the format of a file, and whether the file is sure not to be an edge list instead.
// It leaves faults for the format's reader to report.
func detect(name string, r io.Reader) (format string, sure bool) {
	w, err := newWords(name, r)
	if err != nil || !w.nextRow() {
		return "edges", true
	}
	nodes, counted := text.Whole(w.row[0])
	switch {
	case isGeoDaHeader(w.row):
		if w.nextRow() && len(w.row) == 3 {
			return "gwt", true
		}
		return "gal", true
	case counted && len(w.row) == 1 && hasExtension(name, ".gwt"):
		return "gwt", true
	case counted && nodes > 0 && len(w.row) > 3 && allWhole(w.row):
		return "inla", true // the records follow the count on its line
	case !counted || len(w.row) > 1:
		return "edges", true
	}

	return detectBelowCount(name, w, nodes)
}

// detectBelowCount is detect for a file whose first row is a lone number: a count of nodes, or an edge list's
// node with no edge.
func detectBelowCount(name string, w *words, nodes int) (format string, sure bool) {
	var record []string // the first row below that is not an island's record
	widest := 0
	for widest <= 3 && w.nextRow() {
		if strings.HasPrefix(w.table.Row().Cell(2), "{") {
			return "edges", true
		}
		if record == nil && (len(w.row) != 2 || w.row[1] != "0") {
			record = w.row
		}
		widest = max(widest, len(w.row))
	}
	couldBeEdges := widest == 2 || widest == 3
	if couldBeEdges && (len(record) == 1 || hasExtension(name, ".csv", ".tsv", ".edges", ".edgelist")) {
		return "edges", true
	}
	if len(record) > 0 && len(record) != 2 {
		return "inla", !couldBeEdges
	}
	if record != nil && hasExtension(name, ".graph", ".adj", ".adjacency", ".inla") {
		// An INLA record that wraps after its count looks like GAL.
		if id, ok := text.Whole(record[0]); ok && id <= nodes {
			return "inla", !couldBeEdges
		}
	}
	return "gal", !couldBeEdges
}

// isGeoDaHeader reports whether a row is like "0 100 layer key", or the same with 1 first,
// and not an edge with a networkx dict.
func isGeoDaHeader(row []string) bool {
	if len(row) < 4 || row[0] != "0" && row[0] != "1" {
		return false
	}
	if row[0] == "1" && text.IsNumber(row[2]) {
		return false
	}
	return text.IsNumber(row[1]) && !strings.HasPrefix(row[2], "{") && !allNumbers(row)
}

func allWhole(words []string) bool {
	return !slices.ContainsFunc(words, func(word string) bool {
		_, ok := text.Whole(word)
		return !ok
	})
}

func hasExtension(name string, extensions ...string) bool {
	return slices.Contains(extensions, filepath.Ext(strings.TrimSuffix(strings.ToLower(name), ".gz")))
}
