package text

import (
	"slices"
	"strings"
)

const (
	maxTitleRows = 20
	searchedRows = 100 // for a header below a title that is too long
)

// findHeader looks for the header among the lines read ahead, and drops it and its title from them.
// The header settles the separator, unless the file has declared one.
func (t *Table) findHeader(isHeader func(Row, bool) bool) error {
	var rows []int // positions in t.ahead
	for i, line := range t.ahead {
		if len(rows) < searchedRows && !isComment(line.text) && !isEmptyRow(line.text) {
			rows = append(rows, i)
		}
	}
	for n, i := range rows[:min(len(rows), maxTitleRows+1)] {
		header, sep := t.asHeader(t.ahead[i], n == 0, isHeader)
		if sep == noSeparator {
			continue
		}
		var below numberedLine
		if n+1 < len(rows) {
			below = t.ahead[rows[n+1]]
		}
		// A title such as "Edges from A to B" has column names among its words.
		next, nextSep := t.asHeader(below, false, isHeader)
		if sep == spaces && nextSep != noSeparator && (nextSep != spaces || len(next.Cells) < len(header.Cells)) {
			continue
		}
		t.Header, t.sep = header, sep
		for _, above := range rows[:n] {
			if err := t.addTitle(t.ahead[above]); err != nil {
				return err
			}
		}
		if t.hasRowNames(t.ahead[i], below) {
			t.Header.Cells = slices.Insert(t.Header.Cells, 0, "")
		}
		t.ahead = t.ahead[i+1:]
		return nil
	}
	if len(rows) > 0 && rows[0] > 0 {
		t.findCommentedHeader(t.ahead[rows[0]-1], t.ahead[rows[0]], isHeader)
	}
	return t.checkLongTitle(rows, isHeader)
}

// checkLongTitle refuses a header that is too far down, if every row above it has fewer cells.
func (t *Table) checkLongTitle(rows []int, isHeader func(Row, bool) bool) error {
	for n := maxTitleRows + 1; n < len(rows) && len(t.Header.Cells) == 0; n++ {
		header, sep := t.asHeader(t.ahead[rows[n]], false, isHeader)
		isFull := func(i int) bool { return len(sep.row(t.ahead[i]).Cells) >= len(header.Cells) }
		if sep != noSeparator && !slices.ContainsFunc(rows[:n], isFull) {
			return t.lines.Errorf(header.Line, "the title above this header has more than the limit of %d rows; shorten it, or start its rows with #", maxTitleRows)
		}
	}
	return nil
}

// asHeader returns line as a header and the separator that makes it one, or noSeparator.
func (t *Table) asHeader(line numberedLine, first bool, isHeader func(Row, bool) bool) (Row, separator) {
	candidates := []separator{t.sep}
	if t.sep == noSeparator {
		candidates = []separator{suggestedSeparator(line.text), tab, semicolon, pipe, comma}
	}
	for _, sep := range candidates {
		if sep == noSeparator {
			sep = comma // a table of one column
		}
		if row := sep.row(line); len(row.Cells) > 0 && isHeader(row, first) {
			return row, sep
		}
	}
	return Row{}, noSeparator
}

// row splits a line that need not be data, so a line with broken quotes is one cell and no error.
func (s separator) row(line numberedLine) Row {
	cells, err := s.split(nil, line.text)
	if err != nil {
		cells = []string{trim(line.text)}
	}
	return Row{line.number, dropEmptyTail(cells)}
}

// addTitle records a line above the header, unless it looks like data: all numbers, or as full as the header.
func (t *Table) addTitle(line numberedLine) error {
	row := t.sep.row(line)
	filled, numbers := 0, 0
	for _, cell := range row.Cells {
		if cell != "" {
			filled++
		}
		if IsNumber(cell) {
			numbers++
		}
	}
	if numbers == filled || filled > 1 && filled == len(t.Header.Cells) {
		return t.lines.Errorf(line.number, "%s looks like data but is above the header on line %d; move it below the header, or start it with # if it is a title",
			Quote(trim(line.text)), t.Header.Line)
	}
	t.Title = append(t.Title, row)
	return nil
}

// hasRowNames recognises R's write.table, which quotes the names and gives the column of row names none.
func (t *Table) hasRowNames(header, below numberedLine) bool {
	return strings.HasPrefix(header.text, `"`) && strings.HasPrefix(below.text, `"`) &&
		t.Header.Cells[0] != "" && len(t.sep.row(below).Cells) == len(t.Header.Cells)+1
}

// findCommentedHeader takes the comment above the first row as the header if it names each of that row's
// columns, as numpy.savetxt writes it.
func (t *Table) findCommentedHeader(comment, first numberedLine, isHeader func(Row, bool) bool) {
	names, ok := strings.CutPrefix(trim(comment.text), "#")
	if !ok {
		return
	}
	sep := t.sep
	if sep == noSeparator {
		sep = commonSeparator(t.ahead)
	}
	header, _ := t.asHeader(numberedLine{comment.number, names}, true, isHeader)
	if len(header.Cells) > 0 && len(header.Cells) == len(sep.row(first).Cells) {
		t.Header, t.sep = header, sep
	}
}
