package cli

import (
	"errors"
	"fmt"
	"strconv"
	"strings"

	"github.com/smcgraph/smcgraph/framework"
)

// parseLattice reads 16 or 16x32.
func parseLattice(flag, size string) (framework.Lattice, error) {
	first, second, two := strings.Cut(strings.ToLower(size), "x")
	if !two {
		second = first
	}
	rows, rowsErr := strconv.Atoi(first)
	columns, columnsErr := strconv.Atoi(second)
	l := framework.Lattice{Rows: rows, Columns: columns}
	switch err := errors.Join(rowsErr, columnsErr); {
	case errors.Is(err, strconv.ErrRange):
		return l, fmt.Errorf("--%s is %q: that is far out of range", flag, size)
	case err != nil:
		return l, fmt.Errorf("--%s is %q: give a side, or rows and columns, such as 16 or 16x32", flag, size)
	}
	if err := l.Check(); err != nil {
		return l, fmt.Errorf("--%s: %w", flag, err)
	}
	return l, nil
}
