package tables

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/smcgraph/smcgraph/internal/vec"
)

// Marginals returns the distribution of each variable, by a pass back down the
// tree. The layout must be exact, its purpose Marginals, and Z positive.
func (m *Messages) Marginals(ctx context.Context, workers int) ([][]float64, error) {
	e := eliminator{Messages: m, summer: summer{Sizes: m.Sizes, ctx: ctx, workers: workers}}
	rest := make([]*Table, m.parts) // the belief over each message's scope, without that message
	marginals := make([][]float64, len(m.Sizes))
	for v := 0; v < len(m.Sizes) && ctx.Err() == nil; v++ {
		p := &m.buckets[v][0]
		belief := e.terms(p)
		if own := rest[p.number]; own != nil {
			belief, e.temporary = append(belief, term{own, 1}), append(e.temporary, own)
		}
		// A bucket may have a great many inputs, so each belief comes from a small one that is known already.
		var known []*Table
		over := func(scope []int32) *Table {
			const mostTried = 32
			for _, t := range slices.Backward(known[max(0, len(known)-mostTried):]) {
				if len(without(scope, t.Scope)) == 0 {
					return e.sum([]term{{t, 1}}, t.Scope, scope)
				}
			}
			return e.sum(belief, p.scope, scope)
		}
		for _, in := range m.Sizes.largestFirst(p.inputs) {
			if in.factor == nil && ctx.Err() == nil {
				rest[in.sender] = over(in.scope)
				known = append(known, rest[in.sender])
			}
		}
		if ctx.Err() != nil {
			break
		}
		own := over([]int32{int32(v)})
		marginals[v], e.temporary = normalise(slices.Clone(own.Log)), append(e.temporary, own)
		for _, in := range p.inputs {
			if in.factor == nil {
				divide(rest[in.sender].Log, rest[in.sender].Log, m.table(in).Log)
			}
		}
		e.release(e.temporary...)
		e.temporary = e.temporary[:0]
	}
	if ctx.Err() != nil {
		return nil, context.Cause(ctx)
	}
	return marginals, nil
}

// largestFirst sorts a copy of some inputs, and leaves those of equal scope side by side.
func (s Sizes) largestFirst(inputs []input) []input {
	return slices.SortedFunc(slices.Values(inputs), func(a, b input) int {
		return cmp.Or(cmp.Compare(s.Entries(b.scope), s.Entries(a.scope)), slices.Compare(a.scope, b.scope))
	})
}

// normalise turns logarithms into probabilities.
func normalise(log []float64) []float64 {
	top, total := vec.Max(log), 0.0
	for i := range log {
		log[i] = math.Exp(log[i] - top)
		total += log[i]
	}
	for i := range log {
		log[i] /= total
	}
	return log
}
