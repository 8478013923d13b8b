package datafile

import (
	"fmt"
	"slices"

	"github.com/smcgraph/smcgraph/internal/formats/text"
)

// chooseIDs returns the ids of a table whose first column is an index and whose values are in the
// columns at. The second column is taken only where a wrong choice cannot join to a graph unnoticed.
func chooseIDs(header text.Row, at []int, index, second []string) ([]string, error) {
	spare := 1
	for slices.Contains(at, spare) {
		spare++
	}
	if spare >= len(header.Cells) || slices.ContainsFunc(index, isWord) {
		return index, nil
	}
	if spare == 1 && (inStep(index, second) || countsUp(index) && areCodes(second)) {
		return second, nil
	}
	return nil, fmt.Errorf(
		"the first column may be R's or pandas' row numbers, so the ids could be there or in another column such as %s; "+
			"name the id column, after heading the first one id if it holds the ids",
		text.Quote(header.Cells[spare]))
}

// inStep reports whether two columns are whole numbers with the same difference in every row.
func inStep(a, b []string) bool {
	difference := 0
	for i := range a {
		x, xOK := text.Whole(a[i])
		y, yOK := text.Whole(b[i])
		if !xOK || !yOK || i > 0 && y-x != difference {
			return false
		}
		difference = y - x
	}
	return true
}

// countsUp reports whether cells are 0, 1, 2, ... or 1, 2, 3, ...
func countsUp(cells []string) bool {
	first := 0
	for i, cell := range cells {
		n, ok := text.Whole(cell)
		if i == 0 {
			first = n
		}
		if !ok || first > 1 || n != first+i {
			return false
		}
	}
	return true
}

// areCodes reports whether cells are distinct names or whole numbers that cannot all be row numbers.
func areCodes(cells []string) bool {
	beyondRows := false
	for _, cell := range cells {
		n, whole := text.Whole(cell)
		if !whole && text.IsNumber(cell) {
			return false
		}
		beyondRows = beyondRows || !whole || n > len(cells)
	}
	return beyondRows && len(positions(cells)) == len(cells)
}
