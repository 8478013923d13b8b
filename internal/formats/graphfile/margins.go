package graphfile

// A header or a footer of unknown words reads as a piece of the graph that is joined to nothing else.
// The checks in this file look for such a piece in the first and last rows.

import (
	"regexp"
	"slices"
	"strings"

	"github.com/smcgraph/smcgraph/internal/formats/text"
)

var (
	columnName = regexp.MustCompile(`(?i)^(from|to|source|target|src|dst|origin|destination|focal|neighbou?rs?|` +
		`adjacent|weights?|coupling)([ _.]?(id|name))?$`)
	footerWord = regexp.MustCompile(`(?i)^(total|sum|count|end|eof)$|:$`)
)

// isApart reports whether an edge starts with a word, and its two nodes are mentioned nowhere else.
func (e *edgeReader) isApart(edge Edge) bool {
	declared := e.Lines[edge.From] < edge.Line || e.Lines[edge.To] < edge.Line
	return e.degrees[edge.From] == 1 && e.degrees[edge.To] == 1 && !declared && !text.IsNumber(e.IDs[edge.From])
}

// namesColumns reports whether an edge has a usual name of a column, or a pair such as site1 and site2
// that no other id is like.
func (e *edgeReader) namesColumns(edge Edge) bool {
	from, to := e.IDs[edge.From], e.IDs[edge.To]
	if columnName.MatchString(from) || columnName.MatchString(to) {
		return true
	}
	for _, ends := range []string{"12", "AB", "ab", "ij"} {
		stem, ok := strings.CutSuffix(from, ends[:1])
		if !ok || len(stem) < 2 || to != stem+ends[1:] {
			continue
		}
		isLike := func(id string) bool { return id != from && id != to && strings.HasPrefix(id, stem) }
		return !slices.ContainsFunc(e.IDs, isLike)
	}
	return false
}

// noteMargins tells of rows that are read as part of the graph, but may not be meant so.
func (e *edgeReader) noteMargins(name string) {
	if len(e.Edges) == 0 {
		if _, cells := e.table.Written(); e.hasHeader() || cells > 1 || columnName.MatchString(e.IDs[0]) {
			e.note(name, 0, "no row has a second id, so the graph has no edges; check the column of the edges' other ends")
		}
		return
	}
	first, last := e.Edges[0], e.Edges[len(e.Edges)-1]
	if len(e.Edges) > 2 && !slices.ContainsFunc(e.Edges[1:len(e.Edges)-1], e.isApart) {
		if !e.hasHeader() && e.isApart(first) {
			e.note(name, first.Line, "the edge from %s is joined to no other; if it is a header, "+
				"name the columns from and to", e.ends(first))
		}
		if e.isApart(last) {
			e.note(name, last.Line, "the edge from %s is joined to no other; if it is a footer, start it with #", e.ends(last))
		}
	}
	for node, id := range slices.Backward(e.IDs) {
		if e.Lines[node] <= last.Line {
			return
		}
		if e.standsOut(id) {
			e.note(name, e.Lines[node], "%s is read as a node with no edge; if it is a footer, start it with #", text.Quote(id))
			return
		}
	}
}

// standsOut reports whether an id below the last edge is a word of footers, or unlike the ids of the first edge.
func (e *edgeReader) standsOut(id string) bool {
	ends := []string{e.IDs[e.Edges[0].From], e.IDs[e.Edges[0].To]}
	return footerWord.MatchString(id) || allNumbers(ends) != text.IsNumber(id) ||
		strings.Contains(id, " ") && !strings.Contains(ends[0]+ends[1], " ")
}
