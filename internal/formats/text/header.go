package text

import (
	"slices"
	"strings"
)

const maxTitleRows = 20

// A headerTest is [TableSettings.IsHeader].
type headerTest func(row Row, first bool) bool

// findHeader looks for the header among the first rows, and drops it and its title from the sample.
// The header settles the separator, unless the file has declared one.
func (t *Table) findHeader(isHeader headerTest) error {
	for n := range maxTitleRows + 1 {
		line, ok := t.sampleRow(n)
		if !ok {
			break
		}
		header, sep := t.asHeader(line, n == 0, isHeader)
		if sep != noSeparator && !t.isTitleOfHeader(n, header, sep, isHeader) {
			return t.takeHeader(n, header, sep)
		}
		if !t.lines.live {
			continue
		}
		// This may be the first row of data, which a live table must not hold back.
		if n == 0 && t.findCommentedHeader(isHeader) {
			return nil
		}
		if isAllValues(t.candidates(line)[0].row(line)) {
			break
		}
	}
	if t.lines.live {
		return t.noHeader()
	}
	if t.findCommentedHeader(isHeader) {
		return nil
	}
	return t.checkLongTitle(isHeader)
}

// isTitleOfHeader reports whether row n, which reads as a header, is rather a title above one. A title such
// as "Edges from A to B" has column names among its words.
func (t *Table) isTitleOfHeader(n int, header Row, sep separator, isHeader headerTest) bool {
	if sep != spaces {
		return false
	}
	below, _ := t.sampleRow(n + 1)
	next, nextSep := t.asHeader(below, false, isHeader)
	return nextSep != noSeparator && (nextSep != spaces || len(next.Cells) < len(header.Cells))
}

// takeHeader makes row n the header, and the rows above it the title.
func (t *Table) takeHeader(n int, header Row, sep separator) error {
	t.Header = header
	t.sep = sep
	for above := range n {
		if err := t.addTitle(t.sample.row(above)); err != nil {
			return err
		}
	}
	below, _ := t.sampleRow(n + 1)
	if t.hasRowNames(t.sample.row(n), below) {
		t.Header.Cells = slices.Insert(t.Header.Cells, 0, "")
	}
	t.sample.lines = t.sample.lines[t.sample.rows[n]+1:]
	return nil
}

// isAllValues reports whether every cell is a number or a missing one, so that the row cannot be a title.
func isAllValues(row Row) bool {
	return !slices.ContainsFunc(row.Cells, func(cell string) bool { return !IsNumber(cell) && !IsMissing(cell) })
}

// noHeader is the error of a live table whose first rows have no header.
func (t *Table) noHeader() error {
	if len(t.sample.rows) == 0 {
		return t.lines.Errorf(0, "the stream has no header; start it with a row that names the columns")
	}
	first := t.sample.row(0)
	return t.lines.Errorf(first.number, "%s does not name the columns, nor does any row up to line %d; "+
		"start the stream with a header that names them", Quote(trim(first.text)), t.lines.Line())
}

// checkLongTitle refuses a header that is too far down, if every row above it has fewer cells.
func (t *Table) checkLongTitle(isHeader headerTest) error {
	rows := t.sample.rows
	for n := maxTitleRows + 1; n < len(rows); n++ {
		header, sep := t.asHeader(t.sample.row(n), false, isHeader)
		isFull := func(i int) bool { return len(sep.row(t.sample.lines[i]).Cells) >= len(header.Cells) }
		if sep != noSeparator && !slices.ContainsFunc(rows[:n], isFull) {
			return t.lines.Errorf(header.Line, "the title above this header has more than the limit of %d rows; "+
				"shorten it, or start its rows with #", maxTitleRows)
		}
	}
	return nil
}

// candidates returns the separators that line may have, the likeliest first.
func (t *Table) candidates(line numberedLine) []separator {
	if t.sep != noSeparator {
		return []separator{t.sep}
	}
	likeliest := suggestedSeparator(line.text)
	if likeliest == noSeparator {
		likeliest = comma // a table of one column
	}
	return []separator{likeliest, tab, semicolon, pipe, comma}
}

// asHeader returns line as a header and the separator that makes it one, or noSeparator.
func (t *Table) asHeader(line numberedLine, first bool, isHeader headerTest) (Row, separator) {
	for _, sep := range t.candidates(line) {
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
		return t.lines.Errorf(line.number, "%s looks like data but is above the header on line %d; "+
			"move it below the header, or start it with # if it is a title",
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
// columns, as numpy.savetxt writes it. It reports whether it did.
func (t *Table) findCommentedHeader(isHeader headerTest) bool {
	rows := t.sample.rows
	if len(rows) == 0 || rows[0] == 0 {
		return false
	}
	comment, first := t.sample.lines[rows[0]-1], t.sample.row(0)
	names, ok := strings.CutPrefix(trim(comment.text), "#")
	if !ok {
		return false
	}
	sep := t.sep
	if sep == noSeparator {
		sep = commonSeparator(t.sample.lines)
	}
	header, _ := t.asHeader(numberedLine{comment.number, names}, true, isHeader)
	if len(header.Cells) == 0 || len(header.Cells) != len(sep.row(first).Cells) {
		return false
	}
	if t.lines.live && t.sep == noSeparator {
		t.sepLine = first.number
	}
	t.Header = header
	t.sep = sep
	return true
}
