package datafile

import (
	"math"

	"github.com/smcgraph/smcgraph/internal/formats/text"
)

// isWord reports whether a cell is neither a number nor a missing value.
func isWord(cell string) bool { return !text.IsMissing(cell) && !text.IsNumber(cell) }

// values collects the cells of one file that are finite numbers or missing.
type values struct {
	numbers *text.Numbers
	missing []bool
}

func (v *values) add(line int, what, cell string) error {
	missing := text.IsMissing(cell)
	v.missing = append(v.missing, missing)
	if missing {
		cell = "0" // holds the place
	}
	return v.numbers.Add(line, what, cell)
}

// all returns the values in the order they were added, with NaN for the missing ones.
func (v *values) all() ([]float64, error) {
	all, err := v.numbers.Values()
	for i := range all {
		if v.missing[i] {
			all[i] = math.NaN()
		}
	}
	return all, err
}
