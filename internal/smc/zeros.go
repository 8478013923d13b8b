package smc

import (
	"math"

	"github.com/smcgraph/smcgraph/internal/model"
	"github.com/smcgraph/smcgraph/internal/program"
	"github.com/smcgraph/smcgraph/internal/vec"
)

// A fault is NaN or +Inf in a logarithm. One rule holds for weights, draws and Markov moves:
// a fault is an error, unless the particle has no weight in any case. Then it becomes −Inf.
// Excuse applies that to the factors that are not yet in the weights, and findFault to the
// weights. The other functions here only say which factors can be asked.

func hasFaults(log []float64) bool { return model.IsFaulty(vec.Max(log)) }

// Excuse replaces each fault by −Inf where one of the terms is zero.
func (w *Worker) Excuse(log []float64, terms ...*model.Term) {
	for _, t := range terms {
		if !hasFaults(log) {
			return
		}
		for i, value := range w.ValueOf(t) {
			if model.IsZero(value) && model.IsFaulty(log[i]) {
				log[i] = value
			}
		}
	}
}

// findFault returns the first particle that has both a fault and some weight.
// The faults before it become −Inf.
func (w *Worker) findFault(log []float64) (particle int, found bool) {
	if !hasFaults(log) {
		return 0, false
	}
	for i, value := range log {
		if !model.IsFaulty(value) {
			continue
		}
		if w.Alive(i) {
			return i, true
		}
		log[i] = math.Inf(-1)
	}
	return 0, false
}

// Check is given the logarithm of a product of gains over one of losses.
// It returns an error for a fault that has no excuse.
func (w *Worker) Check(log []float64, gains, losses []*model.Term) error {
	if !hasFaults(log) {
		return nil
	}
	w.Excuse(log, gains...)
	if i, found := w.findFault(log); found {
		return w.explain(i, nil, gains, losses)
	}
	return nil
}

// excuseBefore asks those of some terms whose variables are all drawn before v.
func (w *Worker) excuseBefore(log []float64, terms []*model.Term, v int32) {
	plan := w.sampler.program.Plan
	for _, t := range terms {
		if len(t.Free) == 0 || plan.Rank[program.Latest(plan, t.Free)] < plan.Rank[v] {
			w.Excuse(log, t)
		}
	}
}

// excuseProduct asks the factors of a continuous draw, at a value of its variable that is always valid.
//
// It does so only where one of them has a fault there. Otherwise it is their product that has
// no normaliser, and a zero may have come from the same overflow.
func (w *Worker) excuseProduct(log []float64, d *program.Draw, harmless []float64) {
	if !hasFaults(log) {
		return
	}
	for i, value := range log {
		if model.IsFaulty(value) {
			w.set(d.Variable, i, harmless)
		}
	}
	w.loss.Reset(w.buffer(lossBuffer))
	w.Add(&w.loss, d.Product...)
	invalid := w.loss.Values()
	for i, value := range invalid {
		if !model.IsFaulty(value) || !model.IsFaulty(log[i]) {
			invalid[i] = 0
		}
	}
	w.Excuse(invalid, d.Product...)
	for i, value := range invalid {
		if model.IsZero(value) {
			log[i] = value
		}
	}
}

// discard gives the weight zero to the particles for which log is −Inf.
func (w *Worker) discard(log []float64) {
	for i, value := range log {
		if model.IsZero(value) && w.Alive(i) {
			w.sampler.weights.Logs(w.block)[i] = value
		}
	}
}
