package smc

import (
	"github.com/smcgraph/smcgraph/internal/model"
	"github.com/smcgraph/smcgraph/internal/program"
)

// adjust multiplies the weights by ν.
func (w *Worker) adjust() error {
	s, step := w.sampler, w.sampler.step
	if s.samplesAncestors() {
		w.noteWeights()
	}
	if !step.Adjusts {
		return nil
	}
	var early *program.Draw
	if step.PreparesEarly {
		early = &step.Draws[0]
		if err := familyOf(early).prepare(w, early, true); err != nil {
			return err
		}
	}
	w.Add(&w.gain, step.Multipliers...)
	if log, shared := w.gain.Shared(); shared && s.weights.Shift(w.block, log) {
		return nil
	}
	log := w.gain.Values()
	if _, found := w.findFault(log); found {
		if err := w.checkMultiplier(log, early); err != nil {
			return err
		}
	}
	w.Multiply(log)
	return nil
}

// checkMultiplier is given log ν, and the draw that was prepared early if there is one.
func (w *Worker) checkMultiplier(log []float64, early *program.Draw) error {
	if early != nil {
		familyOf(early).excuse(w, early, log)
	}
	if i, found := w.findFault(log); found {
		return w.explain(i, early, w.sampler.step.Multipliers)
	}
	return nil
}

// move draws the new variables, and multiplies the weights by W.
func (w *Worker) move() error {
	step := w.sampler.step
	if err := w.drawAll(); err != nil {
		return err
	}
	for _, t := range step.Sums {
		w.addToSum(t)
	}
	if step.Weighs {
		if err := w.weigh(); err != nil {
			return err
		}
	}
	if w.sampler.carriesTotals() {
		w.updateTotal()
	}
	for _, t := range step.Tallies {
		w.model.Spec.Tallies[t.Field].Add(w.Bind(t), int(t.Index))
	}
	return nil
}

// weigh multiplies the weights by W. The gain already has the normalisers of the draws.
func (w *Worker) weigh() error {
	step := w.sampler.step
	if step.Bridged {
		w.Multiply(w.gain.Values())
		return nil
	}
	w.Add(&w.gain, step.Gains...)
	if len(step.Losses) > 0 {
		w.loss.Reset(w.buffer(lossBuffer))
		w.Add(&w.loss, step.Losses...)
		loss := w.loss.Values()
		if err := w.Check(loss, nil, step.Losses); err != nil {
			return err
		}
		w.gain.AddScaled(-1, loss)
	}
	log := w.gain.Values()
	if err := w.Check(log, step.Gains, step.Losses); err != nil {
		return err
	}
	w.Multiply(log)
	return nil
}

func (w *Worker) addToSum(t *model.Term) {
	w.other.Resume(w.Floats(w.sampler.program.SumColumn(int(t.Field)), 0))
	t.Add(w.Bind(t), &w.other)
	w.other.Values() // writes it back
}
