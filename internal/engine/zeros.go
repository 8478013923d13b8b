package engine

import (
	"math"
	"slices"

	"github.com/smcgraph/smcgraph/framework/kernel"
	"github.com/smcgraph/smcgraph/internal/vec"
)

// Within a step the weights do not yet have all its factors. So before NaN in a
// draw is reported, the particle is checked for a factor that is zero.

// ruledOut is −Inf where a gain of the step is zero at the variables drawn before v.
func (w *worker) ruledOut(v int32) []float64 {
	least := w.buffer(spareBuffer + 1)
	clear(least)
	for _, gain := range w.step.gains {
		if !slices.ContainsFunc(gain.free, func(u int32) bool { return w.Plan.Rank[u] >= w.Plan.Rank[v] }) {
			for i, log := range w.valueOf(gain) {
				if math.IsInf(log, -1) {
					least[i] = log
				}
			}
		}
	}
	return least
}

// dropZeros gives the weight zero to the particles for which log is −Inf.
func (w *worker) dropZeros(log []float64) {
	for i, value := range log {
		if math.IsInf(value, -1) {
			w.weights.Logs(w.Block)[i] = value
		}
	}
}

// excuseProduct replaces NaN and +Inf by −Inf in the log normaliser of a
// continuous draw, where one of its factors is invalid and another is zero.
// A zero alone is no excuse, since it may come from an overflow.
func (w *worker) excuseProduct(d *draw, log []float64) {
	if d.family == kernel.Finite || vec.Max(log) < math.Inf(1) {
		return
	}
	zeros, faults := w.buffer(spareBuffer), w.buffer(spareBuffer+1)
	clear(zeros)
	clear(faults)
	for i, value := range log {
		if !(value < math.Inf(1)) {
			w.setHarmless(d, i)
		}
	}
	for _, t := range d.product {
		for i, value := range w.valueOf(t) {
			zeros[i] += float64(oneIf(math.IsInf(value, -1)))
			faults[i] += float64(oneIf(!(value < math.Inf(1))))
		}
	}
	for i, value := range log {
		if !(value < math.Inf(1)) && zeros[i] > 0 && faults[i] > 0 {
			log[i] = math.Inf(-1)
		}
	}
}

// setHarmless gives particle i a valid value of the variable of a continuous draw.
func (w *worker) setHarmless(d *draw, i int) {
	w.floats(d.variable, 0)[i] = 1
	if d.family == kernel.VonMises {
		w.floats(d.variable, 1)[i] = 0
	}
}
