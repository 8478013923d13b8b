package engine

import (
	"math"
	"slices"

	"github.com/smcgraph/smcgraph/internal/graph"
	"github.com/smcgraph/smcgraph/internal/vec"
)

// An ancestry lists the terms of the ancestor weights. At step k, the weight of
// a particle is
//
//	w_{k−1} · Π_{A_k} ψ(its past, the reference's future) / q_{k−1}(its past).
//
// Where A_k is large it changes little from step to step, so each particle
// carries the logarithm of all but w as a running total. Infinite or huge terms
// cannot be taken out of a total again; a run that meets one goes on by
// evaluating the whole product.
type ancestry struct {
	terms    []*term // the factors, and the look-aheads that make up q
	spans    graph.Spans
	starting graph.Lists

	running           bool
	leaving, entering [][]*term // by step: the terms whose value changes in it
}

func (p *Program) addAncestry() {
	a := &ancestry{spans: p.Plan.Ancestral()}
	for f := range p.factors {
		a.terms = append(a.terms, &p.factors[f])
	}
	for i := range p.lookaheads {
		if t := &p.lookaheads[i]; t.guides(p.Plan) {
			a.terms = append(a.terms, t)
			a.spans.From = append(a.spans.From, p.Plan.Complete(t.free)+1)
			a.spans.To = append(a.spans.To, p.Plan.Added[t.target]+1)
		}
	}
	a.starting, p.ancestry = graph.GroupBy(len(p.steps)+1, a.spans.From), a

	leaving, entering, changes := make([][]*term, len(p.steps)), make([][]*term, len(p.steps)), 0
	for i, t := range a.terms {
		first, last := a.spans.From[i]-1, a.spans.To[i]-1
		steps := []int32{first, last}
		for _, v := range t.free {
			steps = append(steps, max(first, p.Plan.Added[v]))
		}
		slices.Sort(steps)
		for _, k := range slices.Compact(steps) {
			if k > first {
				leaving[k], changes = append(leaving[k], t), changes+1
			}
			if k < last {
				entering[k], changes = append(entering[k], t), changes+1
			}
		}
	}
	// Totals cost something at every step, and with the engine's look-ahead few steps resample.
	if _, direct := a.spans.Size(); changes < direct && p.Lookahead == "none" {
		a.running, a.leaving, a.entering = true, leaving, entering
	}
}

// ancestorTerms returns the terms of the present step's ancestor weights.
func (s *Sampler) ancestorTerms() []*term {
	a, c := s.ancestry, s.chain
	for ; c.listed <= s.k; c.listed++ {
		c.active = append(c.active, a.starting.Of(c.listed)...)
	}
	c.active = slices.DeleteFunc(c.active, func(i int32) bool { return a.spans.To[i] <= s.k })
	c.terms = c.terms[:0]
	for _, i := range c.active {
		c.terms = append(c.terms, a.terms[i])
	}
	return c.terms
}

// refreshPast refreshes what some terms read from before the present step.
func (s *Sampler) refreshPast(terms []*term) {
	for _, t := range terms {
		for _, v := range t.free {
			if s.Plan.Added[v] < s.k {
				s.store.Refresh(v)
			}
		}
	}
}

// mixed adds some factors to the gain and takes some look-aheads from it, with
// the variables of the given step and later read from the reference.
func (w *worker) mixed(terms []*term, future int32) []float64 {
	w.loss.Reset(w.buffer(lossBuffer))
	w.future = future
	divides := false
	for _, t := range terms {
		out := &w.gain
		if t.kind == lookaheadKind {
			out, divides = &w.loss, true
		}
		t.Value(w.bind(t), int(t.index), out)
	}
	if w.future = math.MaxInt32; divides {
		w.gain.AddScaled(-1, w.loss.Values())
	}
	return w.gain.Values()
}

// noteWeights keeps the weights as they are before the multiplier, with the
// running total if there is one, and takes out the terms that are about to change.
func (w *worker) noteWeights() {
	noted := w.chain.noted[w.From:w.To]
	if !w.chain.running {
		copy(noted, w.weights.Logs(w.Block))
		return
	}
	total := w.floats(w.ancestryColumn(), 0)
	w.weights.AddLogs(noted, w.Block, total)
	if leaving := w.ancestry.leaving[w.k]; len(leaving) > 0 {
		vec.AddScaled(total, -1, w.mixed(leaving, w.k), total)
		w.gain.Reset(w.buffer(gainBuffer))
	}
}

// updateTotal puts in the terms that the step has changed.
func (w *worker) updateTotal() {
	const largest = 1e7 // keeps the rounding error of a log weight near 1e-9
	if entering := w.ancestry.entering[w.k]; len(entering) > 0 {
		total := w.floats(w.ancestryColumn(), 0)
		w.gain.Resume(total)
		if _, squares := vec.Sums(w.mixed(entering, w.k+1)); !(squares < largest*largest) {
			w.chain.spoilt.Store(true)
		}
	}
}

// weighAncestors sets the ancestor weights of a block.
func (w *worker) weighAncestors() error {
	c := w.chain
	noted := c.noted[w.From:w.To]
	if !c.running {
		log := w.mixed(c.terms, w.k)
		w.future = w.k
		err := w.check(log, c.terms, nil)
		if w.future = math.MaxInt32; err != nil {
			return err
		}
		vec.AddScaled(noted, 1, log, noted)
	}
	c.ancestors.Set(w.Block, noted)
	return nil
}
