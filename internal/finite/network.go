// Package finite turns a finite model into tables, and drives the sampler that has those as its look-ahead.
package finite

import (
	"context"
	"errors"
	"math"
	"slices"

	"github.com/smcgraph/smcgraph/internal/finite/tables"
	"github.com/smcgraph/smcgraph/internal/model"
	"github.com/smcgraph/smcgraph/internal/team"
)

// Why a model is not run by its tables.
var (
	ErrUnsuited = errors.New("the model is not only factors on finite variables")
	ErrNoRoom   = errors.New("the model's tables would take too much memory")
	ErrFaulty   = errors.New("a factor fails at some assignment")
)

// networkBytes returns the memory of a model's tables and their orders.
func networkBytes(m *model.Model) float64 {
	const perVariable, perTable, perEntry, mostEntries = 600, 300, 16, 1 << 28
	entries := float64(m.TotalValues())
	for _, f := range m.Factors {
		size := 1.0
		for _, v := range f.Scope {
			size *= float64(len(m.Values(v)))
		}
		entries += size
	}
	if entries > mostEntries {
		return math.Inf(1)
	}
	return perVariable*float64(len(m.Variables)) + perTable*float64(len(m.Factors)) + perEntry*entries
}

// Tabulate evaluates each factor at every assignment of its scope, if the tables fit some bytes.
// Where it returns ErrFaulty, the particles of a program may avoid the fault, or will report it.
func Tabulate(ctx context.Context, m *model.Model, bytes float64) (*tables.Network, error) {
	if m.CheckFinite() != nil || m.IsGuided() {
		return nil, ErrUnsuited
	}
	if networkBytes(m) > bytes {
		return nil, ErrNoRoom
	}
	n := new(tables.Network)
	for v := range int32(len(m.Variables)) {
		numbers := make([]int32, len(m.Values(v)))
		for k := range numbers {
			numbers[k] = int32(k)
		}
		n.Sizes = append(n.Sizes, len(numbers))
		n.Values = append(n.Values, numbers)
	}
	points := model.NewPoints(team.BlockSize, m.MostArity, 1)
	err := team.Go(ctx, 1, func(ctx context.Context) error { // which catches a panic
		for f := range m.Factors {
			factor := &m.Factors[f]
			table := tableOf(ctx, m, factor, int(n.Sizes.Entries(factor.Scope)), points)
			if ctx.Err() != nil || slices.ContainsFunc(table.Log, isUnusable) {
				return ErrFaulty
			}
			n.Tables = append(n.Tables, table)
		}
		return nil
	})
	switch {
	case ctx.Err() != nil:
		return nil, context.Cause(ctx)
	case err != nil:
		return nil, ErrFaulty
	}
	return n, nil
}

// isUnusable reports whether an entry is NaN, or so large that a sum could overflow.
func isUnusable(log float64) bool { return !(math.Abs(log) < 1e100 || model.IsZero(log)) }

// tableOf calls the factor's own method, so stale vector code does no harm.
func tableOf(ctx context.Context, m *model.Model, f *model.Term, entries int, points *model.Points) *tables.Table {
	table := &tables.Table{Scope: f.Scope, Log: make([]float64, entries)}
	for from := 0; from < entries; from += team.BlockSize {
		if ctx.Err() != nil {
			break
		}
		n, stride := min(team.BlockSize, entries-from), entries
		for position, v := range f.Scope {
			values, column := m.Values(v), points.At(position, 0, n)
			stride /= len(values)
			for i := range column {
				column[i] = values[(from+i)/stride%len(values)]
			}
		}
		copy(table.Log[from:], points.ByMethod(n, f))
	}
	return table
}
