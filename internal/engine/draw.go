package engine

import (
	"math"

	"github.com/smcgraph/smcgraph/framework/kernel"
	"github.com/smcgraph/smcgraph/internal/vec"
)

// drawAll draws the step's variables.
func (w *worker) drawAll() error {
	s := w.step
	if len(s.draws) > 0 && !w.oneBlock() {
		w.stream.Seed(w.key.Child(2 * int(w.k)).Child(w.Index)) // odd children are for resampling
	}
	for i := range s.draws {
		if err := w.draw(&s.draws[i], i == 0 && s.adapted()); err != nil {
			return err
		}
		w.pin(s.draws[i].variable)
	}
	if w.Index == 0 && len(s.checks) > 0 && !w.checked {
		return w.checkFresh()
	}
	return nil
}

func (w *worker) draw(d *draw, first bool) (err error) {
	if d.from != nil {
		return w.drawFrom(d.from)
	}
	spread := w.spread
	if !first {
		if spread, err = w.prepareLater(d); err != nil {
			return err
		}
	}
	if d.family != kernel.Finite {
		w.drawAdapted(d, spread, first)
		return nil
	}
	if err := w.drawFinite(d, first); err != nil || w.checked || w.Index > 0 || !d.last {
		return err
	}
	return w.checkUrn(d)
}

// prepareLater prepares an adapted draw whose normaliser is part of W. Where that
// is zero so is the weight at once, which excuses NaN in the rest of the step.
func (w *worker) prepareLater(d *draw) (spread, error) {
	s, err := w.prepare(d, false)
	if err != nil { // from an enumeration, which has not yet touched the gain
		w.dropZeros(w.ruledOut(d.variable))
		if s, err = w.prepare(d, false); err != nil {
			return s, err
		}
	}
	log := w.gain.Values()
	if sum, _ := vec.Sums(log); finiteNumber(sum) {
		return s, nil
	}
	if !(vec.Max(log) < math.Inf(1)) {
		w.dropZeros(w.ruledOut(d.variable))
		w.excuseProduct(d, log)
	}
	if i := w.firstBad(log); i >= 0 {
		return s, w.explain(i, []draw{*d}, nil, nil)
	}
	w.dropZeros(log)
	return s, nil
}

// drawFrom gives the weight zero to the particles for which t has invalid parameters.
// That is an error unless one of the step's factors rules them out.
func (w *worker) drawFrom(t *term) error {
	if t.Draw(w.bind(t), int(t.index)) {
		return nil
	}
	ruledOut := w.ruledOut(t.drawn())
	for i, log := range w.valueOf(t) {
		if !math.IsNaN(log) || !w.alive(i) {
			continue
		}
		if !math.IsInf(ruledOut[i], -1) {
			return w.badValue(t, w.args, i, "has invalid parameters")
		}
		w.weights.Logs(w.Block)[i] = math.Inf(-1)
	}
	return nil
}
