package engine

import (
	"context"
	"math"
	"slices"

	"github.com/smcgraph/smcgraph/internal/finite/tables"
	"github.com/smcgraph/smcgraph/internal/team"
)

// networkBytes returns the memory of a model's tables and their orders, or +Inf if it can have none.
func (m *Model) networkBytes() (bytes float64) {
	const perVariable, perTable, perEntry, mostEntries = 600, 300, 16, 1 << 28
	if m.CheckFinite() != nil || len(m.lookaheads)+len(m.multipliers)+len(m.tallies) > 0 {
		return math.Inf(1)
	}
	entries := float64(m.Values())
	for _, f := range m.factors {
		size := 1.0
		for _, v := range f.scope {
			size *= float64(len(m.values(v)))
		}
		entries += size
	}
	if entries > mostEntries {
		return math.Inf(1)
	}
	return perVariable*float64(len(m.variables)) + perTable*float64(len(m.factors)) + perEntry*entries
}

// network evaluates each factor at every assignment of its scope. It returns nil if
// one fails anywhere. The particles of a Program may avoid the fault, or will report it.
func (m *Model) network(ctx context.Context) *tables.Network {
	const largest = 1e100 // so that no sum overflows
	n := new(tables.Network)
	for v := range int32(len(m.variables)) {
		numbers := make([]int32, len(m.values(v)))
		for k := range numbers {
			numbers[k] = int32(k)
		}
		n.Sizes, n.Values = append(n.Sizes, len(numbers)), append(n.Values, numbers)
	}
	probe := newPoints(team.BlockSize, m.arity, 1)
	faulty := func(log float64) bool { return !(math.Abs(log) < largest || math.IsInf(log, -1)) }
	err := team.Go(ctx, 1, func(ctx context.Context) error {
		for f := range m.factors {
			table := m.tableOf(ctx, &m.factors[f], n.Sizes, probe)
			if ctx.Err() != nil || slices.ContainsFunc(table.Log, faulty) {
				break
			}
			n.Tables = append(n.Tables, table)
		}
		return nil
	})
	if err != nil || len(n.Tables) < len(m.factors) {
		return nil
	}
	return n
}

// tableOf calls the factor's own method, so stale vector code does no harm.
func (m *Model) tableOf(ctx context.Context, f *term, sizes tables.Sizes, probe *points) *tables.Table {
	table := &tables.Table{Scope: f.scope, Log: make([]float64, int(sizes.Entries(f.scope)))}
	for from := 0; from < len(table.Log) && ctx.Err() == nil; from += team.BlockSize {
		n, stride := min(team.BlockSize, len(table.Log)-from), len(table.Log)
		for position, v := range f.scope {
			values, column := m.values(v), probe.at(position, 0, n)
			stride /= len(values)
			for i := range column {
				column[i] = values[(from+i)/stride%len(values)]
			}
		}
		copy(table.Log[from:], probe.scalar(n, f))
	}
	return table
}
