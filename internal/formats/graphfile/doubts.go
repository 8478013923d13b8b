package graphfile

// Any text can be an id, so a header, a title or a line of counts also reads as a row of the graph.
// The checks in this file refuse the files in which that is likely to have happened.

import (
	"math"
	"slices"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/width"

	"github.com/smcgraph/smcgraph/internal/formats/text"
)

const addHeader = `put the header "from to" above it`

// checkNewIDs looks at an edge that brings a new id into a file with no header.
func (e *edgeReader) checkNewIDs(row text.Row) error {
	from, to, weight := row.Cell(0), row.Cell(1), row.Cell(2)
	hasWord := startsWithLetter(from) || startsWithLetter(to) // only saves time
	if hasWord && isHeader(row, false) {
		return e.lines.Errorf(row.Line, "the row %s looks like a header; "+
			"move it to the top, or start the rows above it with #", quoteRow(row))
	}
	isFirstOfThree := len(e.Edges) == 0 && len(row.Cells) == 3
	if isFirstOfThree && allStartWithLetters(row.Cells) && !text.IsPlaceholder(weight) {
		return e.lines.Errorf(row.Line, "the row %s is neither an edge with a numeric weight nor a known header; "+
			"name the columns from, to and weight, or start a title with #", quoteRow(row))
	}
	for _, id := range []string{from, to} {
		words := strings.Fields(id)
		if len(words) == 2 && (allNumbers(words) || id == from && weight == "" && isFraction(to)) {
			return e.lines.Errorf(row.Line, "%s looks like two cells; "+
				"use one separator throughout, or add a header if it is one id", text.Quote(id))
		}
	}
	return nil
}

// checkDoubts looks at the finished graph.
func (e *edgeReader) checkDoubts() error {
	e.degrees = make([]int, len(e.IDs))
	for _, edge := range e.Edges {
		e.degrees[edge.From]++
		e.degrees[edge.To]++
	}
	checks := []func() error{e.checkLoneIDs, e.checkCounts, e.checkTitle, e.checkNumericIDs, e.checkUnknownHeader}
	if e.hasHeader() {
		checks = []func() error{e.checkSkippedRows, e.checkLoneIDs, e.checkNumericIDs}
	}
	for _, check := range checks {
		if err := check(); err != nil {
			return err
		}
	}
	return nil
}

func (e *edgeReader) isID(s string) bool {
	_, ok := e.index[s]
	return ok
}

// checkSkippedRows refuses a title or a header that names nodes of the graph.
func (e *edgeReader) checkSkippedRows() error {
	header := e.table.Header
	for _, row := range e.table.Title {
		if len(row.Cells) <= 3 && e.isID(row.Cell(0)) {
			return e.lines.Errorf(row.Line, "the row %s names a node but is above the header on line %d; "+
				"move it below the header, or start it with # if it is a title",
				quoteRow(row), header.Line)
		}
	}
	from, to := header.Cell(e.columns.from), header.Cell(e.columns.to)
	mayBeEdge := len(header.Cells) == 2 && !strings.EqualFold(from, "from")
	if !mayBeEdge || !e.isID(from) && !e.isID(to) && !e.hasIDsLike(from) {
		return nil
	}
	return e.lines.Errorf(header.Line, "the row %s could be a header or an edge; "+
		"if it is a header, name the columns from and to, and if it is an edge, %s",
		quoteRow(header), addHeader)
}

// hasIDsLike reports whether name ends in a digit and some id differs from it only in that number,
// as node7 does from node1.
func (e *edgeReader) hasIDsLike(name string) bool {
	stem := strings.TrimRightFunc(name, unicode.IsDigit)
	return stem != name && slices.ContainsFunc(e.IDs, func(id string) bool {
		return strings.TrimRightFunc(id, unicode.IsDigit) == stem
	})
}

// checkCounts refuses a first row that gives the size of the rest of the graph and adds a node to it.
func (e *edgeReader) checkCounts() error {
	if len(e.Edges) == 0 || !e.startsWithCounts() {
		return nil
	}
	return e.lines.Errorf(e.Lines[0], "the first row seems to count the nodes or edges; "+
		"delete it, or if it is part of the graph, %s", addHeader)
}

func (e *edgeReader) startsWithCounts() bool {
	first := e.IDs[0]
	nodes, edges := len(e.IDs), len(e.Edges)
	firstEdgeLine := e.Edges[0].Line
	if firstEdgeLine != e.Lines[0] { // the row is one number
		standsAlone := e.degrees[0] == 0 && e.Lines[1] == firstEdgeLine
		return standsAlone && (first == strconv.Itoa(nodes-1) || first == strconv.Itoa(edges))
	}
	added := 0 // nodes that only this row has
	for _, degree := range e.degrees[:2] {
		if degree == 1 {
			added++
		}
	}
	return !e.weighted && added > 0 && first == strconv.Itoa(nodes-added) && e.IDs[1] == strconv.Itoa(edges-1)
}

// checkTitle refuses a node with no edge, above all edges, that is several words or a word among numbers.
func (e *edgeReader) checkTitle() error {
	first, others := e.IDs[0], e.IDs[1:]
	isPhrase := strings.ContainsFunc(first, unicode.IsSpace)
	if e.degrees[0] > 0 || len(others) == 0 || !isPhrase && (text.IsNumber(first) || !allNumbers(others)) {
		return nil
	}
	return e.lines.Errorf(e.Lines[0], "%s could be a title or a node with no edge; "+
		"start a title with #, or if it is a node, %s", text.Quote(first), addHeader)
}

// checkUnknownHeader refuses edges at the top whose ids are words used nowhere else, if the other ids
// are numbers, if the rest is a fair-sized graph with no such edge, or if the words are like names of columns.
func (e *edgeReader) checkUnknownHeader() error {
	const (
		maxTop   = 2 // a title and a header
		fairSize = 4 // edges
	)
	top := 0
	for top < len(e.Edges) && e.isApart(e.Edges[top]) {
		top++
	}
	if top == 0 || e.weighted {
		return nil
	}
	otherIDs := e.IDs[e.Edges[top-1].To+1:]
	rest := e.Edges[top:]
	overNumbers := len(otherIDs) > 0 && allNumbers(otherIDs)
	standsOut := top <= maxTop && len(rest) >= fairSize && !slices.ContainsFunc(rest, e.isApart)
	if !overNumbers && !standsOut && !e.namesColumns(e.Edges[0]) {
		return nil
	}
	edge := e.Edges[0]
	from, to := e.IDs[edge.From], e.IDs[edge.To]
	return e.lines.Errorf(edge.Line, "%s and %s look like a header or a title, not nodes; "+
		"name the columns from and to, start a title with #, or if this is an edge, %s",
		text.Quote(from), text.Quote(to), addHeader)
}

// checkLoneIDs refuses a node with no edge whose id looks like an edge with another separator.
func (e *edgeReader) checkLoneIDs() error {
	for i, id := range e.IDs {
		if e.degrees[i] > 0 && strings.ContainsFunc(id, isBreak) {
			return nil // ids of several words are usual in this file
		}
	}
	for i, id := range e.IDs {
		if !strings.ContainsFunc(id, isBreak) {
			continue
		}
		words := strings.FieldsFunc(id, isBreak)
		if len(words) >= 2 && (len(e.Edges) == 0 || e.isID(words[0]) || e.isID(words[1]) || allNumbers(words)) {
			return e.lines.Errorf(e.Lines[i], "%s is read as one id but looks like an edge; "+
				"separate all cells in the same way, or join the words of an id with _", text.Quote(id))
		}
	}
	return nil
}

// checkNumericIDs refuses two spellings of one whole number, such as 12 and 12.0, and a missing value
// among ids that are numbers.
func (e *edgeReader) checkNumericIDs() error {
	var missing, numbers, words, lastMissing int
	for i, id := range e.IDs {
		narrow := width.Fold.String(id)
		switch {
		case text.IsPlaceholder(id):
			missing++
			lastMissing = i
			continue
		case !text.IsNumber(narrow):
			words++
			continue
		}
		numbers++
		// Codes such as 007 and 1E3 are not spellings of 7 and 1000.
		if narrow == id && !strings.ContainsAny(id, ".+") {
			continue
		}
		value, err := strconv.ParseFloat(narrow, 64)
		if err != nil || value != math.Trunc(value) {
			continue
		}
		if j, ok := e.index[strconv.FormatFloat(value, 'f', 0, 64)]; ok && j != i {
			return e.lines.Errorf(e.Lines[i], "id %s and id %s on line %d are the same number; spell each id in one way",
				text.Quote(id), text.Quote(e.IDs[j]), e.Lines[j])
		}
	}
	if missing > 0 && numbers > 0 && words == 0 {
		return e.lines.Errorf(e.Lines[lastMissing], "id %s is a missing value among ids that are numbers; "+
			"give the id, or leave the cell empty for a node with no edge", text.Quote(e.IDs[lastMissing]))
	}
	return nil
}

// isBreak reports whether r may part the two ids of an edge that was typed or printed in another style.
func isBreak(r rune) bool {
	return unicode.IsSpace(r) || strings.ContainsRune(",()[]", r)
}

func startsWithLetter(s string) bool {
	first, _ := utf8.DecodeRuneInString(s)
	return unicode.IsLetter(first)
}

func allStartWithLetters(words []string) bool {
	return !slices.ContainsFunc(words, func(word string) bool { return !startsWithLetter(word) })
}

func isFraction(s string) bool {
	return strings.ContainsAny(s, ".,") && text.IsNumber(s)
}

func allNumbers(words []string) bool {
	return !slices.ContainsFunc(words, func(word string) bool { return !text.IsNumber(word) })
}
