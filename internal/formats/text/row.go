package text

import (
	"slices"
	"strings"
)

// A Row is the trimmed, unquoted cells of one row of a table.
type Row struct {
	Line  int // where the row starts, counted from 1
	Cells []string
}

// Cell returns cell i, counted from 0, or "" if the row has no such cell.
func (r Row) Cell(i int) string {
	if i < 0 || i >= len(r.Cells) {
		return ""
	}
	return r.Cells[i]
}

// Find returns the positions of the cells that equal one of the names, in any letter case.
func (r Row) Find(names ...string) []int {
	var found []int
	for i, cell := range r.Cells {
		for _, name := range names {
			if strings.EqualFold(cell, name) {
				found = append(found, i)
				break
			}
		}
	}
	return found
}

// StartsWithIndex reports whether the first cell of a header is what R and pandas call their row
// names, also after a second trip through them.
func (r Row) StartsWithIndex() bool {
	return slices.Contains(r.Find("", "Unnamed: 0", "...1", "X", "index"), 0)
}
