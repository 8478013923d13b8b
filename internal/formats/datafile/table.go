// Package datafile reads observations, as a table joined to a graph by id or as a grid of numbers.
package datafile

import (
	"io"
	"slices"
	"strings"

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
}

// ReadTable reads the named columns of a table with a header, which errors call name.
//
// Names match in any letter case, and other columns are ignored. An idColumn of "" is the first column
// or, where that is R's or pandas' row numbers, the second if that leaves no doubt.
// A cell is missing if it is empty, NA, N/A, NaN, NULL, #N/A, <NA> or a lone point.
func ReadTable(name string, r io.Reader, idColumn string, columns []string) (*Table, error) {
	wanted := columns
	if idColumn != "" {
		wanted = append(slices.Clone(columns), idColumn)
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
	idAt := 0
	if idColumn != "" {
		idAt, at = at[len(columns)], at[:len(columns)]
	} else if slices.Contains(at, 0) {
		return nil, lines.Errorf(file.Header.Line, "the first column, %s, holds values and not ids; "+
			"put a column of ids first, or name the id column", text.Quote(file.Header.Cells[0]))
	}

	t := &Table{Name: name}
	hasIndex := idColumn == "" && file.Header.StartsWithIndex()
	var second []string // the column beside an index
	v := values{numbers: file.Numbers()}
	for file.Next() {
		row := file.Row()
		if err := t.addRow(row, file.Header, idAt); err != nil {
			return nil, err
		}
		if hasIndex {
			second = append(second, idOf(row, 1))
		}
		for _, i := range at {
			if err := v.add(row.Line, file.Header.Cells[i], row.Cells[i]); err != nil {
				return nil, err
			}
		}
	}
	if err := file.Err(); err != nil {
		return nil, err
	}
	if len(t.IDs) == 0 {
		return nil, lines.Errorf(file.Header.Line, "the table has no rows below its header; add one for each node")
	}
	if hasIndex {
		if t.IDs, err = chooseIDs(file.Header, at, t.IDs, second); err != nil {
			return nil, lines.Errorf(file.Header.Line, "%w", err)
		}
	}
	if err := checkIDs(lines, t); err != nil {
		return nil, err
	}
	byRow, err := v.all()
	if err != nil {
		return nil, err
	}
	t.Columns = toColumns(byRow, len(at))
	return t, nil
}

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
