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
	e := eliminator{Messages: m, summer: summer{Sizes: m.Layout.Sizes, ctx: ctx, workers: workers}}
	rest := make([]*Table, m.Layout.parts) // the belief over each message's scope, without that message
	marginals := make([][]float64, len(m.Layout.Sizes))
	for v := range marginals {
		if ctx.Err() != nil {
			break
		}
		marginals[v] = e.passBack(int32(v), rest)
	}
	if ctx.Err() != nil {
		return nil, context.Cause(ctx)
	}
	return marginals, nil
}

// passBack returns the distribution of v, and sets rest for each message into its bucket.
// It returns nil once the context has ended.
func (e *eliminator) passBack(v int32, rest []*Table) []float64 {
	p := &e.Layout.buckets[v][0]
	belief := e.operands(p)
	if len(p.scope) > 1 { // its message went to an earlier bucket
		belief = append(belief, operand{rest[p.number], 1})
		e.temporary = append(e.temporary, rest[p.number])
	}
	// A bucket may have a great many inputs, so each belief comes from a small one that is known already.
	var known []*Table
	over := func(scope []int32) *Table {
		const mostTried = 32
		for _, t := range slices.Backward(known[max(0, len(known)-mostTried):]) {
			if len(without(scope, t.Scope)) == 0 {
				return e.sum([]operand{{t, 1}}, t.Scope, scope)
			}
		}
		return e.sum(belief, p.scope, scope)
	}
	for _, in := range e.largestFirst(p.inputs) {
		if in.isMessage() && e.ctx.Err() == nil {
			rest[in.sender] = over(in.scope)
			known = append(known, rest[in.sender])
		}
	}
	if e.ctx.Err() != nil {
		return nil
	}
	own := over([]int32{v})
	e.temporary = append(e.temporary, own)
	marginal := normalise(slices.Clone(own.Log))
	for _, in := range p.inputs {
		if in.isMessage() {
			divide(rest[in.sender].Log, rest[in.sender].Log, e.table(in).Log)
		}
	}
	e.releaseTemporary()
	return marginal
}

// largestFirst sorts a copy of some inputs, and leaves those of equal scope side by side.
func (s Sizes) largestFirst(inputs []input) []input {
	return slices.SortedFunc(slices.Values(inputs), func(a, b input) int {
		return cmp.Or(cmp.Compare(s.Entries(b.scope), s.Entries(a.scope)), slices.Compare(a.scope, b.scope))
	})
}

// normalise turns logarithms into probabilities.
func normalise(log []float64) []float64 {
	top := vec.Max(log)
	total := 0.0
	for i := range log {
		log[i] = math.Exp(log[i] - top)
		total += log[i]
	}
	for i := range log {
		log[i] /= total
	}
	return log
}
