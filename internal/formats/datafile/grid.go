package datafile

import (
	"fmt"
	"io"
	"slices"

	"github.com/smcgraph/smcgraph/internal/formats/text"
)

// A gridRow is a row without the empty cells at its end.
type gridRow struct {
	text.Row
	text    string // as written
	written int    // cells, with those at the end
}

// ReadGrid reads one number for each site of a lattice, row by row, from a file that errors call name.
//
// The numbers are all on one line, one to a line, or a matrix of the lattice's shape. A title, a
// header and R's or pandas' row names are skipped. A missing value, as in [ReadTable], is NaN.
func ReadGrid(name string, r io.Reader, rows, columns int) ([]float64, error) {
	lines := text.NewLines(name, r, 0)
	if rows < 1 || columns < 1 || rows > maxNodes/columns {
		return nil, lines.Errorf(0, "a %dx%d lattice cannot be read; give it from 1 to %d nodes", rows, columns, maxNodes)
	}
	file, err := text.NewTable(lines, text.TableSettings{Ragged: true, MayBeColumn: true})
	if err != nil {
		return nil, err
	}
	grid, err := readGridRows(lines, file, rows, columns)
	if err != nil {
		return nil, err
	}
	grid = dropLabels(dropSpareBlanks(grid, rows, columns), rows, columns)
	if len(grid) == 0 {
		return nil, lines.Errorf(0, "the file has no numbers; give one for each of the %d nodes", rows*columns)
	}

	width := widest(grid)
	for _, row := range grid {
		if row.written < width {
			return nil, lines.Errorf(row.Line, "the row has only %d of the %d values of the longest; "+
				"give every row as many, with NA for a missing value", row.written, width)
		}
	}
	if err := checkShape(len(grid), width, rows, columns); err != nil {
		return nil, lines.Errorf(grid[0].Line, "%w", err)
	}
	v := values{numbers: file.Numbers()}
	for _, row := range grid {
		for i := range width {
			if err := v.add(row.Line, "value", row.Cell(i)); err != nil {
				return nil, err
			}
		}
	}
	return v.all()
}

// readGridRows reads every row, labels included, unless there are far too many for the lattice.
func readGridRows(lines *text.Lines, file *text.Table, rows, columns int) ([]gridRow, error) {
	const spare = 1 << 16 // rows or cells, for titles, and so that a wrong size gets a more exact error
	sites := rows * columns
	var grid []gridRow
	cells := 0
	for file.Next() {
		row := gridRow{Row: file.Row()}
		row.Cells = slices.Clone(row.Cells)
		row.text, row.written = file.Written()
		cells += len(row.Cells)
		if cells > 3*sites+spare || len(grid) > sites+spare {
			return nil, lines.Errorf(row.Line, "the file has far more than the %d values of a %dx%d lattice; "+
				"check that it is the right one", sites, rows, columns)
		}
		grid = text.Append(grid, row)
	}
	return grid, file.Err()
}

// dropSpareBlanks removes the rows that are only "", unless they are the missing values of a single column.
func dropSpareBlanks(grid []gridRow, rows, columns int) []gridRow {
	isBlank := func(row gridRow) bool { return len(row.Cells) == 1 && row.Cells[0] == "" }
	if !slices.ContainsFunc(grid, isBlank) {
		return grid
	}
	filled := slices.DeleteFunc(slices.Clone(grid), isBlank)
	if widest(grid) == 1 && len(dropLabels(filled, rows, columns)) < rows*columns {
		return grid
	}
	return filled
}

func widest(grid []gridRow) int {
	width := 0
	for _, row := range grid {
		width = max(width, len(row.Cells))
	}
	return width
}

func checkShape(height, width, rows, columns int) error {
	isList := height == 1 || width == 1
	switch {
	case height == rows && width == columns, isList && height*width == rows*columns:
		return nil
	case isList:
		return fmt.Errorf("a %dx%d lattice needs %d values, but there are %d from this line on; "+
			"correct the lattice's size or the file, with NA for a missing value",
			rows, columns, rows*columns, height*width)
	case height == columns && width == rows:
		return fmt.Errorf("the matrix is %dx%d, but the lattice is %dx%d; "+
			"transpose the matrix, or swap the lattice's rows and columns", height, width, rows, columns)
	}
	return fmt.Errorf("the matrix is %dx%d, but the lattice is %dx%d; "+
		"correct the lattice's size, or keep only one value for each node", height, width, rows, columns)
}
