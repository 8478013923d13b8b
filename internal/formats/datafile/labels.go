package datafile

import (
	"slices"
	"strings"

	"github.com/smcgraph/smcgraph/internal/formats/text"
)

// dropLabels removes the title, the header and the row names from a grid for a lattice of the given size.
func dropLabels(grid []gridRow, rows, columns int) []gridRow {
	if len(grid) == 0 {
		return nil
	}
	last := grid[len(grid)-1].Cells
	named := len(last) > 1 && isWord(last[0]) // the row names are words
	var header []string
	for len(grid) > 0 && isText(grid[0].Cells, named) {
		header, grid = grid[0].Cells, grid[1:]
	}
	bodyFits := len(grid)-1 == rows || len(grid)-1 == rows*columns
	if len(grid) > 1 && isPandasHeader(grid[0].Cells, grid[1:]) && (grid[0].Cell(0) == "" || bodyFits) {
		header, grid = grid[0].Cells, grid[1:]
	}

	width := widest(grid)
	unnamedIndex := len(header) == width && width > 1 && header[0] == ""
	oneTooWide := len(grid) == rows && width == columns+1 || len(grid) == rows*columns && width == 2
	looksLikeNames := named || len(grid) > 1 && countsUp(firstColumn(grid))
	switch {
	case unnamedIndex, looksLikeNames && header != nil && (oneTooWide || len(header) == width-1):
		for i := range grid {
			grid[i].Cells = grid[i].Cells[1:]
			grid[i].written--
		}
	case len(grid) == rows*columns && len(header) != 2 && !looksLikeNames:
		mendDecimalCommas(grid)
	}
	return grid
}

// isText reports whether a row is a title or a header: it has more words than numbers or, like
// "Survey 2020", as many and a word first.
func isText(cells []string, skipFirst bool) bool {
	if skipFirst && len(cells) > 1 {
		cells = cells[1:]
	}
	words, numbers := 0, 0
	for _, cell := range cells {
		if isWord(cell) {
			words++
		} else if !text.IsMissing(cell) {
			numbers++
		}
	}
	return words > numbers || words == numbers && isWord(cells[0])
}

// isPandasHeader reports whether a row numbers the columns below it. That differs from data by its
// empty corner above the row numbers or, without them, by being the only whole numbers in the file.
func isPandasHeader(cells []string, below []gridRow) bool {
	if cells[0] == "" {
		return len(cells) > 1 && countsUp(cells[1:]) && countsUp(firstColumn(below))
	}
	isBare := func(cell string) bool { return text.IsNumber(cell) && !strings.ContainsAny(cell, ".,eE") }
	return cells[0] == "0" && countsUp(cells) &&
		!slices.ContainsFunc(below, func(row gridRow) bool { return slices.ContainsFunc(row.Cells, isBare) })
}

func firstColumn(grid []gridRow) []string {
	cells := make([]string, len(grid))
	for i, row := range grid {
		cells[i] = row.Cell(0)
	}
	return cells
}

// mendDecimalCommas rejoins the numbers of a single column that were split at their comma.
func mendDecimalCommas(grid []gridRow) {
	for i, row := range grid {
		if len(row.Cells) == 2 && row.Cells[0] != "" && text.IsNumber(row.text) {
			grid[i].Cells = []string{row.text}
			grid[i].written = 1
		}
	}
}
