// Package datafile reads observations, as a table joined to a graph by id or as a grid of numbers.
package datafile

import (
	"io"
	"slices"
	"strings"

	"github.com/smcgraph/smcgraph/internal/formats/graphfile"
	"github.com/smcgraph/smcgraph/internal/formats/text"
)

// maxNodes bounds the rows of a table and the values of a grid, like the nodes of a graph file.
const maxNodes = 1 << 22

// A Table is some numeric columns of a file, with an id for each row.
type Table struct {
	Name    string      // of the file, for errors
	IDs     []string    // distinct and not empty
	Lines   []int       // where each row starts
	Columns [][]float64 // Columns[c][row], in the order asked for; NaN where a cell is missing
	Names   []string    // of the columns
	Notes   []string    // on how the file was read, where it could be meant otherwise
}

// A Request says what to read from a table.
type Request struct {
	ID         string           // the column of ids; "" chooses one
	Numbers    []string         // columns of numbers
	Covariates []string         // columns of numbers, or of categories, which become columns of 0 and 1
	Graph      *graphfile.Graph // to check the choice of ids against; may be nil
}

func (q Request) columns() []string { return slices.Concat(q.Numbers, q.Covariates) }

// ReadTable reads the named columns of a table with a header, which errors call name.
//
// Names match in any letter case, and other columns are ignored. An ID of "" is the first column
// or, where that is R's or pandas' row numbers, the second if that leaves no doubt. Another column
// is taken if it fits the graph and there is good reason to prefer it.
// A cell is missing if it is empty, NA, N/A, NaN, NULL, #N/A, <NA> or a lone point.
func ReadTable(name string, r io.Reader, q Request) (*Table, error) {
	columns := q.columns()
	wanted := columns
	if q.ID != "" {
		wanted = append(slices.Clone(columns), q.ID)
	}
	lines := text.NewLines(name, r, 0)
	file, err := text.NewTable(lines, text.TableSettings{
		IsHeader: func(row text.Row, _ bool) bool { return firstAbsent(row, wanted) < 0 },
		Ragged:   true, // so that a file whose header lacks a name can still be searched for it
	})
	if err != nil {
		return nil, err
	}
	if len(file.Header.Cells) == 0 {
		return nil, explainNoHeader(lines, file, wanted)
	}
	at, err := findColumns(lines, file.Header, wanted)
	if err != nil {
		return nil, err
	}
	t := &tableReader{Table: &Table{Name: name}, lines: lines, file: file, at: at[:len(columns)], request: q}
	if q.ID != "" {
		t.idAt = at[len(columns)]
		t.request.Graph = nil
	}
	if err := t.readRows(); err != nil {
		return nil, err
	}
	if err := t.settleIDs(); err != nil {
		return nil, err
	}
	if err := t.settleColumns(); err != nil {
		return nil, err
	}
	return t.Table, nil
}

// A tableReader fills a table from the rows below its header.
type tableReader struct {
	*Table
	request Request
	lines   *text.Lines
	file    *text.Table
	at      []int // the position of each column asked for
	idAt    int

	second     []string // the column beside an index
	search     *keySearch
	numbers    values
	categories map[int]*categories // by place in at
}

func (t *tableReader) hasIndex() bool { return t.request.ID == "" && t.file.Header.StartsWithIndex() }

func (t *tableReader) readRows() error {
	header := t.file.Header
	t.search = newKeySearch(t.request.Graph, header, t.at)
	t.numbers = values{numbers: t.file.Numbers()}
	t.categories = map[int]*categories{}
	hasIndex := t.hasIndex()
	for t.file.Next() {
		row := t.file.Row()
		if err := t.addRow(row, header, t.idAt); err != nil {
			return err
		}
		if hasIndex {
			t.second = append(t.second, idOf(row, 1))
		}
		t.search.add(row)
		for c := range t.at {
			if err := t.addCell(row, c); err != nil {
				return err
			}
		}
	}
	if t.file.Err() == nil && len(t.IDs) == 0 {
		return t.lines.Errorf(header.Line, "the table has no rows below its header; add one for each node")
	}
	return t.file.Err()
}

// addCell records a row's cell of column c. The first row shows whether the column has numbers or categories.
func (t *tableReader) addCell(row text.Row, c int) error {
	name, cell := t.file.Header.Cells[t.at[c]], row.Cells[t.at[c]]
	if len(t.IDs) == 1 && c >= len(t.request.Numbers) && isLevel(cell) {
		t.categories[c] = &categories{name: name, levels: map[string]string{}}
	}
	if t.categories[c] == nil {
		return t.numbers.add(row.Line, name, cell)
	}
	if err := t.categories[c].add(cell); err != nil {
		return t.lines.Errorf(row.Line, "%w", err)
	}
	return nil
}

// usualKey returns the column of ids that the table alone suggests. With an error, it has no ids.
func (t *tableReader) usualKey() (*key, error) {
	header := t.file.Header
	usual := &key{name: header.Cells[t.idAt]}
	if t.request.ID == "" && slices.Contains(t.at, 0) {
		return usual, t.lines.Errorf(header.Line, "the first column, %s, holds values and not ids; "+
			"put a column of ids first, or name the id column", text.Quote(usual.name))
	}
	if !t.hasIndex() {
		usual.ids = t.IDs
		return usual, nil
	}
	var err error
	if usual.ids, err = chooseIDs(header, t.at, t.IDs, t.second); err != nil {
		return usual, t.lines.Errorf(header.Line, "%w", err)
	}
	if !slices.Equal(usual.ids, t.IDs) {
		usual.name = header.Cells[1]
	}
	return usual, nil
}

func (t *tableReader) settleIDs() error {
	usual, doubt := t.usualKey()
	ids, note, err := t.search.choose(usual)
	if err != nil {
		return t.lines.Errorf(t.file.Header.Line, "%w", err)
	}
	if ids == nil {
		return doubt
	}
	if note != "" {
		t.note(note)
	}
	t.IDs = ids
	return checkIDs(t.lines, t.Table)
}

func (t *tableReader) settleColumns() error {
	byRow, err := t.numbers.all()
	if err != nil {
		return err
	}
	numeric := toColumns(byRow, len(t.at)-len(t.categories))
	for c, name := range t.request.columns() {
		if words := t.categories[c]; words != nil {
			if err := words.addTo(t.Table, name); err != nil {
				return err
			}
			continue
		}
		t.Names = append(t.Names, name)
		t.Columns = append(t.Columns, numeric[0])
		numeric = numeric[1:]
	}
	return nil
}

func (t *Table) note(note string) { t.Notes = append(t.Notes, t.Name+": "+note) }

// addRow records the id and the line of a row.
func (t *Table) addRow(row, header text.Row, idAt int) error {
	if len(row.Cells) < len(header.Cells) {
		return text.Errorf(t.Name, row.Line, "the row has only %d of the header's %d cells; "+
			"add the others, with NA for a missing value", len(row.Cells), len(header.Cells))
	}
	if len(t.IDs) == maxNodes {
		return text.Errorf(t.Name, row.Line, "the table has more than the limit of %d rows", maxNodes)
	}
	t.IDs = append(t.IDs, idOf(row, idAt))
	t.Lines = append(t.Lines, row.Line)
	return nil
}

// toColumns deals values that are stored row by row into so many columns.
func toColumns(byRow []float64, count int) [][]float64 {
	columns := make([][]float64, count)
	for i, value := range byRow {
		columns[i%count] = append(columns[i%count], value)
	}
	return columns
}

// idOf returns a cell as an id that does not keep its line in memory.
func idOf(row text.Row, column int) string { return strings.Clone(text.ID(row.Cell(column))) }

func checkIDs(lines *text.Lines, t *Table) error {
	seen := make(map[string]int, len(t.IDs))
	for row, id := range t.IDs {
		if id == "" {
			return lines.Errorf(t.Lines[row], "the row has no id; give it one, or delete it")
		}
		if line, ok := seen[id]; ok {
			return lines.Errorf(t.Lines[row], "id %s is already on line %d; give each node one row, or name another id column",
				text.Quote(id), line)
		}
		seen[id] = t.Lines[row]
	}
	return nil
}
