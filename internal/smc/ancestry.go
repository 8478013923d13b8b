package smc

import (
	"fmt"
	"slices"
	"sync/atomic"

	"github.com/smcgraph/smcgraph/internal/model"
	"github.com/smcgraph/smcgraph/internal/resample"
	"github.com/smcgraph/smcgraph/internal/vec"
)

// ancestorWeights says how well each particle would do as the past of the reference.
// [program.Ancestry] has the formula.
type ancestorWeights struct {
	weights *resample.Weights
	logs    []float64 // of each particle's weight before the step's multiplier, with any running total
	task    Task

	running bool        // the particles carry running totals
	spoilt  atomic.Bool // a total has become too large to go on with

	// Without totals.
	listed int32         // the steps that active has seen
	active []int32       // the terms of the ancestry that the present step has
	terms  []*model.Term // the same
}

func (s *Sampler) allocateAncestorWeights(terms int) {
	a, n := &s.reference.ancestors, s.config.Particles
	a.weights = resample.NewWeights(n)
	a.logs = make([]float64, n, vec.Whole(n))
	a.task = s.newTask((*Worker).weighAncestors)
	a.active = make([]int32, 0, terms)
	a.terms = make([]*model.Term, 0, terms)
}

func (s *Sampler) startAncestorWeights() {
	a := &s.reference.ancestors
	a.listed = 0
	a.active = a.active[:0]
	a.spoilt.Store(false)
	a.running = s.samplesAncestors() && s.program.Ancestry.Running
	if a.running {
		s.addZeroed(s.program.AncestryColumn(), 1)
	}
}

// samplesAncestors reports whether the run is PGAS.
func (s *Sampler) samplesAncestors() bool { return s.reference != nil && s.program.Ancestry != nil }

// carriesTotals reports whether its ancestor weights are running totals.
func (s *Sampler) carriesTotals() bool { return s.reference != nil && s.reference.ancestors.running }

func (a *ancestorWeights) dropSpoiltTotals() {
	if a.spoilt.Load() {
		a.running = false
	}
}

// weighAncestors returns the ancestor weights of the present step.
func (s *Sampler) weighAncestors() (*resample.Weights, error) {
	a := &s.reference.ancestors
	if !a.running {
		s.listAncestorTerms()
		s.refreshPast(a.terms)
	}
	if err := s.each(a.task, false); err != nil {
		return nil, err
	}
	a.weights.Reduce()
	if !a.weights.Alive() {
		return nil, fmt.Errorf("step %d: no particle can precede the present state", s.k)
	}
	return a.weights, nil
}

func (s *Sampler) listAncestorTerms() {
	ancestry, a := s.program.Ancestry, &s.reference.ancestors
	for ; a.listed <= s.k; a.listed++ {
		a.active = append(a.active, ancestry.Starting.Of(a.listed)...)
	}
	a.active = slices.DeleteFunc(a.active, func(i int32) bool { return ancestry.Spans.To[i] <= s.k })
	a.terms = a.terms[:0]
	for _, i := range a.active {
		a.terms = append(a.terms, ancestry.Terms[i])
	}
}

// refreshPast refreshes what some terms read from before the present step.
func (s *Sampler) refreshPast(terms []*model.Term) {
	added := s.program.Plan.Added
	for _, t := range terms {
		for _, v := range t.Free {
			if added[v] < s.k {
				s.store.Refresh(v)
			}
		}
	}
}

// addSpliced adds some factors to the gain and takes some look-aheads from it, with the variables
// of the given step and later read from the reference. It returns the gain.
func (w *Worker) addSpliced(terms []*model.Term, future int32) []float64 {
	w.loss.Reset(w.buffer(lossBuffer))
	w.future = future
	divides := false
	for _, t := range terms {
		if t.Kind == model.Lookahead {
			t.Add(w.Bind(t), &w.loss)
			divides = true
		} else {
			t.Add(w.Bind(t), &w.gain)
		}
	}
	w.future = noFuture
	if divides {
		w.gain.AddScaled(-1, w.loss.Values())
	}
	return w.gain.Values()
}

// noteWeights keeps the weights as they are before the multiplier, with the
// running total if there is one, and takes out the terms that are about to change.
func (w *Worker) noteWeights() {
	s := w.sampler
	logs := s.reference.ancestors.logs[w.block.From:w.block.To]
	if !s.carriesTotals() {
		copy(logs, s.weights.Logs(w.block))
		return
	}
	total := w.Floats(s.program.AncestryColumn(), 0)
	s.weights.AddLogs(logs, w.block, total)
	if leaving := s.program.Ancestry.Leaving[s.k]; len(leaving) > 0 {
		vec.AddScaled(total, -1, w.addSpliced(leaving, s.k), total)
		w.gain.Reset(w.buffer(gainBuffer))
	}
}

// updateTotal puts in the terms that the step has changed.
func (w *Worker) updateTotal() {
	const largest = 1e7 // keeps the rounding error of a log weight near 1e-9
	s := w.sampler
	entering := s.program.Ancestry.Entering[s.k]
	if len(entering) == 0 {
		return
	}
	w.gain.Resume(w.Floats(s.program.AncestryColumn(), 0))
	total := w.addSpliced(entering, s.k+1)
	if _, squares := vec.Sums(total); !(squares < largest*largest) {
		s.reference.ancestors.spoilt.Store(true)
	}
}

// weighAncestors sets the ancestor weights of a particle block.
func (w *Worker) weighAncestors() error {
	s, a := w.sampler, &w.sampler.reference.ancestors
	logs := a.logs[w.block.From:w.block.To]
	if !a.running {
		spliced := w.addSpliced(a.terms, s.k)
		w.future = s.k
		err := w.Check(spliced, a.terms, nil)
		w.future = noFuture
		if err != nil {
			return err
		}
		vec.AddScaled(logs, 1, spliced, logs)
	}
	a.weights.Set(w.block, logs)
	return nil
}
