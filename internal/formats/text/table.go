package text

import (
	"slices"
	"strings"
)

const (
	maxTableLines = 1 << 26

	// A quoted cell may hold line breaks, within these bounds on its row.
	maxQuotedLines = 100
	maxQuotedBytes = 1 << 20

	// The separator is judged on the first sampleRows rows that have one, within the other two bounds.
	sampleRows  = 100
	sampleLines = 1 << 18
	sampleBytes = 4 << 20
)

// TableSettings describe the table that a format expects. The zero value is a rectangle with no header.
type TableSettings struct {
	// IsHeader reports whether a row names the columns; first is true if no row is above it. It is tried
	// on the first rows, split in several ways. If it is nil or accepts none of the first 21, the table has no header.
	IsHeader func(row Row, first bool) bool

	// Ragged allows rows shorter than the header and, without a header, rows of any length.
	Ragged bool

	// IsData reports whether a comment, split into cells, could as well be a row whose first cell
	// starts with #. Such a line is an error. It may be nil.
	IsData func(row Row) bool
}

// A Table streams the rows of a file whose cells are separated by commas, semicolons, tabs, pipes or
// spaces. It skips empty rows and # comments, and drops empty cells past the last column.
// It refuses more than 67,108,864 lines, or 4,194,304 cells in a row.
type Table struct {
	// Header has no cells if the table has none. A leading column of row names has the name "".
	Header Row
	// Title holds the rows above the header.
	Title []Row

	lines    *Lines
	ahead    []numberedLine // read to find the layout, and not yet returned
	sep      separator
	guessed  bool // neither a sep= line nor a header gave the separator
	ragged   bool
	isData   func(Row) bool
	width    int // cells in a full row; 0 while unknown
	maxLines int
	row      Row
	rowText  string
	rowWidth int
	err      error

	hashComment numberedLine // the first comment that could be a row, such as "#a,b"
	hashCell    numberedLine // the first cell that starts with #
}

type numberedLine struct {
	number int
	text   string
}

// NewTable reads far enough into lines to find the separator and the header.
func NewTable(lines *Lines, settings TableSettings) (*Table, error) {
	t := &Table{lines: lines, ragged: settings.Ragged, isData: settings.IsData, maxLines: maxTableLines}
	if err := t.readAhead(); err != nil {
		return nil, err
	}
	if settings.IsHeader != nil {
		if err := t.findHeader(settings.IsHeader); err != nil {
			return nil, err
		}
	}
	if t.sep == noSeparator {
		t.sep, t.guessed = commonSeparator(t.ahead), true
	}
	t.width = len(t.Header.Cells)
	return t, nil
}

// readAhead fills t.ahead, and takes the separator from a sep= line above the first row.
func (t *Table) readAhead() error {
	rows, size, started := 0, 0, false
	for rows < sampleRows && size < sampleBytes && t.lines.Line() < sampleLines && t.lines.Next() {
		line := numberedLine{t.lines.Line(), t.lines.Text()}
		if sep, ok := declaredSeparator(line.text); ok && !started {
			if sep == noSeparator {
				return t.lines.Errorf(line.number, "%s declares an unknown separator; use commas, semicolons, tabs, pipes or spaces", Quote(line.text))
			}
			t.sep, started = sep, true
			continue
		}
		t.ahead = append(t.ahead, line)
		size += len(line.text)
		if !isComment(line.text) && !isEmptyRow(line.text) {
			started = true
			if suggestedSeparator(line.text) != noSeparator {
				rows++
			}
		}
	}
	return t.lines.Err()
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
		case !isEmptyRow(line.text):
			t.err = t.readRow(line)
			if t.err == nil && len(t.row.Cells) > 0 {
				return true
			}
		}
	}
	return false
}

// Row returns the current row. The next call to [Table.Next] overwrites its slice of cells.
// Unless the table is ragged, every row has as many cells as the header or, without one, the first row.
func (t *Table) Row() Row { return t.row }

// Written returns the current row as the file has it: its text, and its number of cells with the
// empty ones at the end counted.
func (t *Table) Written() (text string, cells int) { return t.rowText, t.rowWidth }

// Err returns the error that stopped [Table.Next], or nil at the end of a sound table.
func (t *Table) Err() error { return t.err }

// nextLine returns false at the end, and after setting t.err.
func (t *Table) nextLine() (numberedLine, bool) {
	if len(t.ahead) > 0 {
		line := t.ahead[0]
		t.ahead = t.ahead[1:]
		return line, true
	}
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
	cells, err := t.sep.split(t.row.Cells[:0], line.text)
	for n := 1; err == errOpenQuote && n < maxQuotedLines && len(line.text) < maxQuotedBytes; n++ {
		more, ok := t.nextLine()
		if t.err != nil {
			return t.err
		}
		if !ok {
			break
		}
		line.text += "\n" + more.text
		cells, err = t.sep.split(nil, line.text)
	}
	if err != nil {
		return t.lines.Errorf(line.number, "%w", err)
	}
	filled := dropEmptyTail(cells)
	t.row, t.rowText, t.rowWidth = Row{line.number, filled}, line.text, len(cells)
	if len(filled) == 0 {
		return nil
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

// checkSeparator refuses a row that uses another separator, since it would be read as fewer cells.
func (t *Table) checkSeparator(line numberedLine, cells int) error {
	if cells > 1 && !(t.guessed && t.sep == spaces) || t.width == 1 || !strings.ContainsAny(line.text, "\t;|,") {
		return nil
	}
	own := suggestedSeparator(line.text)
	if own == t.sep || own == noSeparator || own == spaces || own == tab && t.sep == spaces {
		return nil
	}
	return t.lines.Errorf(line.number, "%s is separated by %s, but the table by %s; use one separator throughout, and quote a cell that holds another",
		Quote(trim(line.text)), own, t.sep)
}

// fitWidth cuts the current row to the table's width, and refuses a ragged one.
func (t *Table) fitWidth(line numberedLine, cells []string) error {
	filled := len(t.row.Cells)
	if t.width == 0 {
		if !t.ragged {
			t.width = filled
		}
		return nil
	}
	model := "the first row"
	if len(t.Header.Cells) > 0 {
		model = "the header"
	}
	switch {
	case filled > t.width:
		return t.lines.Errorf(line.number, "%s has %d cells, but %s has %d; give every row the same columns, and quote a cell that holds %s",
			Quote(trim(line.text)), filled, model, t.width, t.sep)
	case len(cells) < t.width && !t.ragged:
		return t.lines.Errorf(line.number, "%s has only %d of the %d cells of %s; add the missing cells",
			Quote(trim(line.text)), len(cells), t.width, model)
	}
	t.row.Cells = cells[:min(len(cells), t.width)]
	return nil
}

func (t *Table) noteComment(line numberedLine) error {
	text := trim(line.text)
	if t.isData != nil && line.number != t.Header.Line && t.isData(t.sep.row(line)) {
		return t.lines.Errorf(line.number, "%s could be a comment or a row; quote its first cell, or delete the line", Quote(text))
	}
	if t.hashComment.number == 0 && line.number != t.Header.Line && text[0] == '#' && !startsRemark(text) && suggestedSeparator(text) == t.sep {
		t.hashComment = numberedLine{line.number, text}
	}
	return t.checkHashes()
}

func (t *Table) noteCells() error {
	for _, cell := range t.row.Cells {
		if t.hashCell.number == 0 && strings.HasPrefix(cell, "#") {
			t.hashCell = numberedLine{t.row.Line, cell}
		}
	}
	return t.checkHashes()
}

// checkHashes refuses a table whose values start with #, once such a value may have turned a row into a comment.
func (t *Table) checkHashes() error {
	if t.hashComment.number == 0 || t.hashCell.number == 0 {
		return nil
	}
	return t.lines.Errorf(t.hashComment.number, "%s could be a comment or a row, since line %d has the value %s; quote its first cell, or put a space after the # of a comment",
		Quote(t.hashComment.text), t.hashCell.number, Quote(t.hashCell.text))
}
