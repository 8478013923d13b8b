package tables

import (
	"context"
	"slices"

	"github.com/smcgraph/smcgraph/internal/graph"
)

// A Network is a product of tables.
type Network struct {
	Sizes  Sizes
	Tables []*Table
	Log    float64 // of a constant factor

	// Values lists, for each variable, which of its original values are left.
	Values [][]int32
}

// Graph returns the scopes.
func (n *Network) Graph() *graph.Graph {
	g := &graph.Graph{Variables: len(n.Sizes)}
	for _, t := range n.Tables {
		g.Scopes = append(g.Scopes, t.Scope)
	}
	return g
}

// Simplify keeps the product as it is, but removes the values that a table rules
// out, the variables that a table does not depend on, and the tables that fit
// inside others. If it finds that the product is zero, it leaves only Log.
// If ctx ends first, the network is meaningless.
func (n *Network) Simplify(ctx context.Context) {
	const mostRounds = 8
	for range mostRounds {
		before := len(n.Tables)
		n.propagate(ctx)
		if ctx.Err() != nil {
			return
		}
		if n.Log == never {
			n.Tables = nil
			n.Sizes = slices.Repeat(Sizes{1}, len(n.Sizes))
			return
		}
		for _, t := range n.Tables {
			n.shrink(t)
		}
		n.absorb(ctx)
		if len(n.Tables) == before {
			return
		}
	}
}

// propagate makes the network arc consistent.
func (n *Network) propagate(ctx context.Context) {
	tablesOf := n.Graph().Factors()
	alive := make([][]bool, len(n.Sizes)) // by variable and value
	for v, size := range n.Sizes {
		alive[v] = slices.Repeat([]bool{true}, size)
	}
	var queue []int32
	queued := slices.Repeat([]bool{true}, len(n.Tables))
	for f := range n.Tables {
		queue = append(queue, int32(f))
	}
	for len(queue) > 0 && ctx.Err() == nil {
		t := n.Tables[queue[0]]
		for i, supported := range n.support(ctx, t, alive) {
			v := t.Scope[i]
			if slices.Equal(alive[v], supported) {
				continue
			}
			alive[v] = supported
			for _, f := range tablesOf.Of(v) {
				if !queued[f] {
					queued[f] = true
					queue = append(queue, f)
				}
			}
		}
		queued[queue[0]] = false
		queue = queue[1:]
	}
	n.restrict(ctx, alive)
}

// walk visits each entry of a table with the values of its scope, until ctx ends.
func (n *Network) walk(ctx context.Context, t *Table, visit func(log float64, values []int)) {
	values := make([]int, len(t.Scope))
	for entry, log := range t.Log {
		if entry%chunkSize == 0 && ctx.Err() != nil {
			return
		}
		visit(log, values)
		for i := len(values) - 1; i >= 0; i-- {
			values[i]++
			if values[i] < n.Sizes[t.Scope[i]] {
				break
			}
			values[i] = 0
		}
	}
}

func allAlive(t *Table, values []int, alive [][]bool) bool {
	for i, value := range values {
		if !alive[t.Scope[i]][value] {
			return false
		}
	}
	return true
}

// support returns, by position, the values that are part of a possible entry.
// It returns nil for a table with no zeros, which can rule nothing out.
func (n *Network) support(ctx context.Context, t *Table, alive [][]bool) (supported [][]bool) {
	if !slices.Contains(t.Log, never) {
		return nil
	}
	for _, v := range t.Scope {
		supported = append(supported, make([]bool, n.Sizes[v]))
	}
	n.walk(ctx, t, func(log float64, values []int) {
		if log > never && allAlive(t, values, alive) {
			for i, value := range values {
				supported[i][value] = true
			}
		}
	})
	return supported
}

// restrict removes the values that are not alive, and their entries.
func (n *Network) restrict(ctx context.Context, alive [][]bool) {
	lost := func(v int32) bool { return slices.Contains(alive[v], false) }
	for _, t := range n.Tables {
		if slices.ContainsFunc(t.Scope, lost) {
			left := t.Log[:0]
			n.walk(ctx, t, func(log float64, values []int) {
				if allAlive(t, values, alive) {
					left = append(left, log)
				}
			})
			t.Log = left
		}
	}
	for v, values := range n.Values {
		n.Values[v] = values[:0]
		for i, value := range values {
			if alive[v][i] {
				n.Values[v] = append(n.Values[v], value)
			}
		}
		n.Sizes[v] = len(n.Values[v])
		if n.Sizes[v] == 0 {
			n.Log = never
		}
	}
}

// shrink drops the variables that a table does not depend on.
func (n *Network) shrink(t *Table) {
	for _, v := range t.Scope {
		stride := n.Sizes.Stride(t.Scope, v)
		span := stride * n.Sizes[v] // entries in which the earlier variables are fixed
		if !repeats(t.Log, span, stride) {
			continue
		}
		left := t.Log[:0]
		for entries := range slices.Chunk(t.Log, span) {
			left = append(left, entries[:stride]...)
		}
		t.Log = left
		t.Scope = without(t.Scope, []int32{v})
	}
}

// repeats reports whether each span of log is its first stride entries, over and over.
func repeats(log []float64, span, stride int) bool {
	for entries := range slices.Chunk(log, span) {
		if !slices.Equal(entries[stride:], entries[:len(entries)-stride]) {
			return false
		}
	}
	return true
}

// absorb multiplies each table of several variables into a later one that has
// them all, if there is one. Tables of one variable go only into each other.
func (n *Network) absorb(ctx context.Context) {
	slices.SortStableFunc(n.Tables, func(a, b *Table) int { return len(a.Scope) - len(b.Scope) })
	tablesOf := n.Graph().Factors()
	for f, t := range n.Tables {
		if ctx.Err() != nil {
			break
		}
		if len(t.Scope) == 0 {
			n.Log += t.Log[0]
			n.Tables[f] = nil
		} else if host := n.findHost(f, tablesOf); host != nil {
			offsets := make([]int32, len(host.Log))
			n.Sizes.offsets(offsets, t.Scope, host.Scope)
			for i, offset := range offsets {
				host.Log[i] += t.Log[offset]
			}
			n.Tables[f] = nil
		}
	}
	n.Tables = slices.DeleteFunc(n.Tables, func(t *Table) bool { return t == nil })
}

// findHost returns a later table that can absorb table f, or nil.
// A huge table takes in no small ones, since each would cost a pass over it.
func (n *Network) findHost(f int, tablesOf graph.Lists) *Table {
	const (
		mostTried = 64
		huge      = 1 << 16 // entries
	)
	t := n.Tables[f]
	rarest := slices.MinFunc(t.Scope, func(a, b int32) int { return len(tablesOf.Of(a)) - len(tablesOf.Of(b)) })
	others := tablesOf.Of(rarest)
	self, _ := slices.BinarySearch(others, int32(f))
	for _, other := range others[self+1 : min(len(others), self+1+mostTried)] {
		host := n.Tables[other]
		if len(host.Log) > max(huge, 16*len(t.Log)) {
			continue
		}
		if len(without(t.Scope, host.Scope)) == 0 && (len(t.Scope) > 1 || len(host.Scope) == 1) {
			return host
		}
	}
	return nil
}
