package program

import (
	"slices"

	"github.com/smcgraph/smcgraph/internal/graph"
	"github.com/smcgraph/smcgraph/internal/model"
)

// An Ancestry lists the terms of the ancestor weights. At step k, the weight of a particle is
//
//	w_{k−1} · Π_{A_k} ψ(its past, the reference's future) / q_{k−1}(its past).
//
// Where A_k is large it changes little from step to step, so each particle
// carries the logarithm of all but w as a running total. Infinite or huge terms
// cannot be taken out of a total again; a run that meets one goes on by
// evaluating the whole product.
type Ancestry struct {
	Terms    []*model.Term // the factors, and the look-aheads that make up q
	Spans    graph.Spans   // the steps at which each term is in the weight
	Starting graph.Lists   // by step, the terms whose span starts there

	Running           bool            // the particles carry totals
	Leaving, Entering [][]*model.Term // of those totals, by step: the terms whose value changes in it
}

// AddAncestry makes conditional runs of the program sample the reference's ancestors.
func (p *Program) AddAncestry() {
	m, plan := p.Model, p.Plan
	a := &Ancestry{Spans: plan.Ancestral()}
	for f := range m.Factors {
		a.Terms = append(a.Terms, &m.Factors[f])
	}
	for i := range m.Lookaheads {
		if t := &m.Lookaheads[i]; t.Guides(plan) {
			a.Terms = append(a.Terms, t)
			a.Spans.From = append(a.Spans.From, plan.Complete(t.Free)+1)
			a.Spans.To = append(a.Spans.To, plan.Added[t.Target]+1)
		}
	}
	a.Starting = graph.GroupBy(plan.Len+1, a.Spans.From)
	// Totals cost something at every step, and with a built look-ahead few steps resample.
	if p.Lookahead == NoLookahead {
		a.useTotalsIfCheaper(plan)
	}
	p.Ancestry = a
}

func (a *Ancestry) useTotalsIfCheaper(plan *graph.Plan) {
	leaving := make([][]*model.Term, plan.Len)
	entering := make([][]*model.Term, plan.Len)
	changes := 0
	for i, t := range a.Terms {
		// The term enters a total, changes whenever one of its variables is drawn, and leaves.
		first, last := a.Spans.From[i]-1, a.Spans.To[i]-1
		steps := []int32{first, last}
		for _, v := range t.Free {
			steps = append(steps, max(first, plan.Added[v]))
		}
		slices.Sort(steps)
		for _, k := range slices.Compact(steps) {
			if k > first {
				leaving[k] = append(leaving[k], t)
				changes++
			}
			if k < last {
				entering[k] = append(entering[k], t)
				changes++
			}
		}
	}
	if _, evaluations := a.Spans.Size(); changes < evaluations {
		a.Running = true
		a.Leaving, a.Entering = leaving, entering
	}
}
