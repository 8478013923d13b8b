package diagnose

import (
	"math"
	"slices"
)

// Quantile returns the p-quantile of a quantity's kept draws from all chains,
// by Hyndman and Fan's type 7. It is NaN if p is outside [0, 1] or there are no
// draws. Each call sorts the draws.
func (r *Recorder) Quantile(quantity int, p float64) float64 {
	x := make([]float64, len(r.chains)*r.kept)
	if len(x) == 0 || !(0 <= p && p <= 1) {
		return math.NaN()
	}
	r.keptDraws(x, quantity)
	slices.Sort(x)
	return quantile(x, p)
}

// quantile interpolates linearly at position p·(n−1) of n sorted values.
func quantile(sorted []float64, p float64) float64 {
	whole, part := math.Modf(p * float64(len(sorted)-1))
	i := int(whole)
	if part == 0 || sorted[i] == sorted[i+1] {
		return sorted[i]
	}
	return (1-part)*sorted[i] + part*sorted[i+1]
}
