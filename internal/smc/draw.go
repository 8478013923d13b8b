package smc

import (
	"math"

	"github.com/smcgraph/smcgraph/framework/kernel"
	"github.com/smcgraph/smcgraph/internal/model"
	"github.com/smcgraph/smcgraph/internal/program"
	"github.com/smcgraph/smcgraph/internal/vec"
)

// A family is a kind of distribution that is closed under products, so that a draw can be adapted to one.
//
// The first draw of a step may be prepared early, and is then resampled before it is made.
type family interface {
	// prepare multiplies the factors of a draw. It leaves the product's parameters in the
	// variable's column, and adds its log normaliser to the worker's gain.
	prepare(w *Worker, d *program.Draw, early bool) error

	// draw replaces those parameters by a draw.
	draw(w *Worker, d *program.Draw, early bool) error

	// These look after any other column that an early draw needs: before it is prepared,
	// before it is made, and afterwards.
	reserve(s *Sampler)
	refresh(s *Sampler)
	release(s *Sampler)

	// excuse replaces a fault in the log normaliser by −Inf, where one of the draw's own factors is zero.
	excuse(w *Worker, d *program.Draw, log []float64)

	// explain says why the product of particle i has no normaliser.
	explain(w *Worker, d *program.Draw, i int) error
}

var families = [...]family{kernel.Normal: normal{}, kernel.VonMises: vonMises{}, kernel.Finite: finite{}}

func familyOf(d *program.Draw) family { return families[d.Family] }

// oneColumn is part of a family whose parameters fit the column of the variable.
type oneColumn struct{}

func (oneColumn) reserve(*Sampler) {}
func (oneColumn) refresh(*Sampler) {}
func (oneColumn) release(*Sampler) {}

// drawAll draws the step's variables.
func (w *Worker) drawAll() error {
	s, step := w.sampler, w.sampler.step
	if len(step.Draws) > 0 && !s.oneBlock() {
		w.seed(s.drawKey())
	}
	for i := range step.Draws {
		d := &step.Draws[i]
		if err := w.draw(d, i == 0 && step.PreparesEarly); err != nil {
			return err
		}
		if s.reference != nil {
			w.pin(d.Variable)
		}
	}
	if len(step.Checks) > 0 && w.checksCode() {
		return w.checkFresh()
	}
	return nil
}

func (w *Worker) draw(d *program.Draw, early bool) error {
	if !d.IsAdapted() {
		return w.drawFrom(d.From, w.sampler.step.Gains)
	}
	if !early {
		if err := w.prepareLate(d); err != nil {
			return err
		}
	}
	return familyOf(d).draw(w, d, early)
}

// prepareLate prepares an adapted draw whose normaliser is part of W. Where that
// is zero so is the weight at once, which excuses NaN in the rest of the step.
func (w *Worker) prepareLate(d *program.Draw) error {
	if err := familyOf(d).prepare(w, d, false); err != nil {
		return err
	}
	log := w.gain.Values()
	if sum, _ := vec.Sums(log); model.IsFinite(sum) {
		return nil
	}
	familyOf(d).excuse(w, d, log)
	w.excuseBefore(log, w.sampler.step.Gains, d.Variable)
	if i, found := w.findFault(log); found {
		return w.explain(i, d, nil)
	}
	w.discard(log)
	return nil
}

// Redraw replaces the last variable of a distribution by a draw from it.
// It reports whether that was from a density on the real line.
func (w *Worker) Redraw(t *model.Term) (onRealLine bool, err error) {
	w.args.DrewReal = false
	err = w.drawFrom(t, nil)
	return w.args.DrewReal, err
}

// drawFrom draws from a distribution. Invalid parameters are an error, unless one of
// the gains rules the particle out. Then it gets the weight zero.
func (w *Worker) drawFrom(t *model.Term, gains []*model.Term) error {
	if t.Draw(w.Bind(t), int(t.Index)) {
		return nil
	}
	invalid := w.buffer(spareBuffer)
	clear(invalid)
	for i, log := range w.ValueOf(t) {
		if math.IsNaN(log) {
			invalid[i] = log
		}
	}
	w.excuseBefore(invalid, gains, t.Last())
	if i, found := w.findFault(invalid); found {
		return w.model.Fault(t, w.Bind(t), i, "has invalid parameters")
	}
	w.discard(invalid)
	return nil
}

// addCoefficients adds those of a draw's factors to the worker's.
func (w *Worker) addCoefficients(d *program.Draw) {
	for _, t := range d.Product {
		t.CoefficientsIn(d.Variable)(w.Bind(t), int(t.Index), &w.coefficients)
	}
}

// addNormaliser adds the logarithm of a draw's normaliser to the gain. That of
// an early draw goes straight into the weights if it can, which is faster.
func (w *Worker) addNormaliser(normaliser []float64, early bool) {
	if early && w.sampler.weights.Scale(w.block, normaliser) {
		return
	}
	log := w.buffer(spareBuffer)
	vec.Log(log, normaliser)
	w.gain.AddScaled(1, log)
}
