package diagnose

import (
	"math"
	"slices"
)

// A worker holds the space to summarise one quantity at a time.
type worker struct {
	recorder *Recorder
	scores   []float64 // from normalScores; shared and read only

	whole, sorted   []float64 // a value for each kept draw
	halves, derived []float64 // a value for each draw of the half chains
	ranked, folded  []entry   // with places in halves
	middles         []float64 // the draws that the half chains leave out
	covariance      *covariance
}

func newWorker(r *Recorder, scores []float64) *worker {
	chains := len(r.chains)
	half := r.kept / 2
	all := chains * r.kept
	split := 2 * chains * half
	return &worker{
		recorder:   r,
		scores:     scores,
		whole:      make([]float64, all),
		sorted:     make([]float64, all),
		halves:     make([]float64, split),
		derived:    make([]float64, split),
		ranked:     make([]entry, split),
		folded:     make([]entry, split),
		middles:    make([]float64, all-split),
		covariance: newCovariance(2*chains, half),
	}
}

func (w *worker) summarise(quantity int) Summary {
	r := w.recorder
	nan := math.NaN()
	s := Summary{Mean: nan, SD: nan, StdErr: nan, Q05: nan, Median: nan, Q95: nan, BulkESS: nan, TailESS: nan, RHat: nan}
	if r.total() == 0 {
		return s
	}
	s.Mean, s.SD = r.moments(quantity)

	r.keptDraws(w.whole, quantity)
	w.split()
	w.sort()
	s.Q05, s.Median, s.Q95 = quantile(w.sorted, 0.05), quantile(w.sorted, 0.5), quantile(w.sorted, 0.95)
	if r.kept < 4 {
		return s
	}

	bulk := w.normalised(w.ranked)
	s.RHat = bulk.rHat()
	if r.stride == 1 {
		s.BulkESS = bulk.ess()
	}
	fold(w.folded, w.ranked, s.Median)
	if folded := w.normalised(w.folded).rHat(); folded > s.RHat {
		s.RHat = folded
	}
	if r.kept < 6 {
		return s
	}

	s.TailESS = w.quantileESS(s.Q05)
	if upper := w.quantileESS(s.Q95); upper < s.TailESS || math.IsNaN(s.TailESS) {
		s.TailESS = upper
	}
	switch {
	case s.SD == 0:
		s.StdErr = 0
	case r.stride == 1:
		w.covariance.load(w.halves)
		s.StdErr = s.SD / math.Sqrt(w.covariance.ess())
	default:
		s.BulkESS = min(s.SD*s.SD/w.varianceOfMean(quantity), maxESS(r.total()))
		s.StdErr = s.SD / math.Sqrt(s.BulkESS)
	}
	if math.IsNaN(s.TailESS) {
		s.TailESS = s.BulkESS
	}
	return s
}

// split deals the chains in whole to halves and middles.
func (w *worker) split() {
	kept := w.recorder.kept
	half := kept / 2
	for i := range w.recorder.chains {
		chain := w.whole[i*kept:][:kept]
		copy(w.halves[2*i*half:], chain[:half])
		copy(w.halves[(2*i+1)*half:], chain[kept-half:])
		if kept%2 == 1 {
			w.middles[i] = chain[half]
		}
	}
}

// sort orders halves into ranked, and merges that with middles into sorted.
func (w *worker) sort() {
	sortEntries(w.ranked, w.halves)
	slices.Sort(w.middles)
	ranked, middles := w.ranked, w.middles
	for i := range w.sorted {
		if len(middles) == 0 || len(ranked) > 0 && ranked[0].value < middles[0] {
			w.sorted[i], ranked = ranked[0].value, ranked[1:]
		} else {
			w.sorted[i], middles = middles[0], middles[1:]
		}
	}
}

// normalised loads the covariance with the normal scores of sorted entries.
func (w *worker) normalised(sorted []entry) *covariance {
	normalise(w.derived, sorted, w.scores)
	w.covariance.load(w.derived)
	return w.covariance
}

// quantileESS returns the effective size of the indicator draw ≤ limit.
func (w *worker) quantileESS(limit float64) float64 {
	for i, x := range w.halves {
		w.derived[i] = 0
		if x <= limit {
			w.derived[i] = 1
		}
	}
	w.covariance.load(w.derived)
	return w.covariance.ess()
}

// varianceOfMean returns stride·s²·τ/N from the batch means, as StdErr describes.
// It overwrites the kept draws in whole and halves.
func (w *worker) varianceOfMean(quantity int) float64 {
	r := w.recorder
	r.batchMeans(w.whole, quantity)
	w.split()
	w.covariance.load(w.halves)
	time := float64(len(w.halves)) / w.covariance.ess()
	if math.IsNaN(time) {
		time = 1 // the halves are constant, and at most the middle batches differ
	}
	return float64(r.stride) * variance(w.whole) * time / r.total()
}
