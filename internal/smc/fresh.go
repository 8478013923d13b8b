package smc

import "github.com/smcgraph/smcgraph/internal/model"

// checksCode reports whether the worker is to compare vector code with its methods.
// That is done on the first particle block, until a run has made every step.
func (w *Worker) checksCode() bool { return !w.sampler.checked && w.block.Index == 0 }

// checkFresh compares vector code with the method that it was made from, which may have been edited since.
func (w *Worker) checkFresh() error {
	w.args.Literal = true
	defer func() { w.args.Literal = false }()
	for _, t := range w.sampler.step.Checks {
		w.other.Reset(w.buffer(spareBuffer))
		t.AddByMethod(w.Bind(t), &w.other)
		scalar := w.other.Values()
		if err := w.compare(t, w.ValueOf(t), scalar); err != nil {
			return err
		}
	}
	return nil
}

// compare lets one particle in a hundred differ, since rounding can part the two.
func (w *Worker) compare(t *model.Term, vector, scalar []float64) error {
	differ := 0
	for i, want := range scalar {
		if model.Alike(vector[i], want) || !w.Alive(i) {
			continue
		}
		differ++
		if differ > len(scalar)/100 {
			return w.model.Stale(t, w.args, i, vector[i], want)
		}
	}
	return nil
}
