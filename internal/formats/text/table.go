package text

import (
	"cmp"
	"math"
	"slices"
	"strings"
)

const (
	maxTableLines = 1 << 26

	// A quoted cell may hold line breaks, within these bounds on its row.
	maxQuotedLines = 100
	maxQuotedBytes = 1 << 20
)

// TableSettings describe the table that a format expects. The zero value is a rectangle with no header.
type TableSettings struct {
	// IsHeader reports whether a row names the columns; first is true if no row is above it. It is tried
	// on the first rows, split in several ways. If it is nil or accepts none of the first 21, the table has no header.
	// For a live table that is an error, since a row cannot be held back to see whether it is a title.
	IsHeader func(row Row, first bool) bool

	// Ragged allows rows shorter than the header and, without a header, rows of any length.
	Ragged bool

	// MayBeColumn has a ragged table with no header give a row that is only "", as a table of one column does.
	MayBeColumn bool

	// IsData reports whether a comment, split into cells, could as well be a row whose first cell
	// starts with #. Such a line is an error. It may be nil.
	IsData func(row Row) bool
}

// A Table gives the rows of a file whose cells are separated by commas, semicolons, tabs, pipes or
// spaces. It skips empty rows and # comments, and drops empty cells past the last column.
// It refuses more than 67,108,864 lines, or 4,194,304 cells in a row.
//
// A table of [NewLiveLines] is live: it may have any number of lines, and gives each row as soon as its last line
// has arrived. Without a header, the first row that has a separator settles it.
type Table struct {
	// Header has no cells if the table has none. A leading column of row names has the name "".
	Header Row
	// Title holds the rows above the header.
	Title []Row

	lines    *Lines
	settings TableSettings
	sample   sample
	maxLines int
	err      error

	sep     separator
	guessed bool // neither a sep= line nor a header gave the separator
	sepLine int  // in a live table, the row of data that settled the separator, or 0
	width   int  // cells in a full row; 0 while unknown

	row      Row
	rowText  string
	rowWidth int

	hashComment numberedLine // the first comment that could be a row, such as "#a,b"
	hashCell    numberedLine // the first cell that starts with #
}

// NewTable reads far enough into lines to find the separator and the header. For a live table that is up to the
// first row of data.
func NewTable(lines *Lines, settings TableSettings) (*Table, error) {
	t := &Table{lines: lines, settings: settings, maxLines: maxTableLines}
	if lines.live {
		t.maxLines = math.MaxInt
		t.sampleRow(0) // to pass a sep= line
	} else {
		for t.growSample() {
		}
	}
	var headerErr error
	if t.err == nil && settings.IsHeader != nil {
		headerErr = t.findHeader(settings.IsHeader)
	}
	if err := cmp.Or(t.err, headerErr); err != nil {
		return nil, err
	}
	t.guessed = t.sep == noSeparator
	if t.guessed && !lines.live {
		t.sep = commonSeparator(t.sample.lines)
	}
	t.width = len(t.Header.Cells)
	return t, nil
}

// Next moves to the next row of data. It returns false at the end and on an error; see [Table.Err].
func (t *Table) Next() bool {
	for t.err == nil {
		line, ok := t.nextLine()
		switch {
		case !ok:
			return false
		case isComment(line.text):
			t.err = t.noteComment(line)
		case t.isMissingValue(line.text):
			t.row = Row{line.number, []string{""}}
			t.rowText = line.text
			t.rowWidth = 1
			return true
		case !isEmptyRow(line.text):
			t.err = t.readRow(line)
			if t.err == nil && len(t.row.Cells) > 0 {
				return true
			}
		}
	}
	return false
}

// isMissingValue reports whether a line is "" in a table of one column. That is how CSV writers keep
// an empty cell from being an empty line.
func (t *Table) isMissingValue(line string) bool {
	mayBeColumn := t.width == 0 && (t.settings.MayBeColumn || !t.settings.Ragged && t.sample.separated == 0)
	return (t.width == 1 || mayBeColumn) && trim(line) == `""`
}

// Row returns the current row. The next call to [Table.Next] overwrites its slice of cells.
// Unless the table is ragged, every row has as many cells as the header or, without one, the first row.
func (t *Table) Row() Row { return t.row }

// Written returns the current row as the file has it: its text, and its number of cells with the
// empty ones at the end counted.
func (t *Table) Written() (text string, cells int) { return t.rowText, t.rowWidth }

// Err returns the error that stopped [Table.Next], or nil at the end of a sound table.
func (t *Table) Err() error { return t.err }

// nextLine returns what is left of the sample, and then the lines that follow it.
func (t *Table) nextLine() (numberedLine, bool) {
	if len(t.sample.lines) == 0 {
		return t.readLine()
	}
	line := t.sample.lines[0]
	t.sample.lines = t.sample.lines[1:]
	return line, true
}

// readLine returns false at the end, and after setting t.err.
func (t *Table) readLine() (numberedLine, bool) {
	if !t.lines.Next() {
		t.err = t.lines.Err()
		return numberedLine{}, false
	}
	if t.lines.Line() > t.maxLines {
		t.err = t.lines.Errorf(t.lines.Line(), "the table has more than the limit of %d lines", t.maxLines)
		return numberedLine{}, false
	}
	return numberedLine{t.lines.Line(), t.lines.Text()}, true
}

// readRow sets t.row to the row that starts at line. An empty row gets no cells.
func (t *Table) readRow(line numberedLine) error {
	if t.sep == noSeparator {
		t.settleSeparator(line)
	}
	line, cells, err := t.splitRow(line)
	if err != nil {
		return err
	}
	filled := dropEmptyTail(cells)
	t.row = Row{line.number, filled}
	t.rowText = line.text
	t.rowWidth = len(cells)
	if len(filled) == 0 {
		return nil
	}
	if err := t.checkAgainstSettledSeparator(line); err != nil {
		return err
	}
	if err := t.checkSeparator(line, len(filled)); err != nil {
		return err
	}
	if slices.EqualFunc(filled, t.Header.Cells, strings.EqualFold) {
		return t.lines.Errorf(line.number, "the header of line %d is repeated; delete this row", t.Header.Line)
	}
	if err := t.fitWidth(line, cells); err != nil {
		return err
	}
	return t.noteCells()
}

// splitRow returns the whole of the row that starts at line, which runs on while a quote is open, and its cells.
func (t *Table) splitRow(line numberedLine) (numberedLine, []string, error) {
	sep := t.sepSoFar()
	cells, err := sep.split(t.row.Cells[:0], line.text)
	for range maxQuotedLines - 1 {
		if err != errOpenQuote || len(line.text) >= maxQuotedBytes {
			break
		}
		more, ok := t.nextLine()
		if t.err != nil {
			return line, nil, t.err
		}
		if !ok {
			break
		}
		line.text += "\n" + more.text
		cells, err = sep.split(nil, line.text)
	}
	if err != nil {
		return line, nil, t.lines.Errorf(line.number, "%w", err)
	}
	return line, cells, nil
}

// settleSeparator takes the separator of a live table from a row, unless every separator reads that as one same cell.
func (t *Table) settleSeparator(line numberedLine) {
	t.sep = suggestedSeparator(line.text)
	if t.sep == noSeparator && strings.ContainsAny(line.text, blanks) {
		t.sep = spaces // which drops a tab at either end, and a remark
	}
	t.sepLine = line.number
}

// sepSoFar returns the separator. While the rows of a live table show none, it is that of a file which shows none.
func (t *Table) sepSoFar() separator { return cmp.Or(t.sep, spaces) }
