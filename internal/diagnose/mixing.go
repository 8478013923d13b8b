package diagnose

import "math"

// variances returns the mean of the chains' sample variances (W), and the
// estimate of the target's variance that adds their disagreement (var⁺).
func (c *covariance) variances() (within, pooled float64) {
	n := float64(c.length)
	biased := c.at(0)
	return biased * n / (n - 1), biased + variance(c.means)
}

// rHat returns √(var⁺/W). It is NaN if all values are equal or a chain has only
// one, and +Inf if the chains are constant but differ.
func (c *covariance) rHat() float64 {
	within, pooled := c.variances()
	return math.Sqrt(pooled / within)
}

// ess returns the effective sample size S/τ of all S values. It is NaN if they
// are all equal or a chain has fewer than three.
//
// The integrated time τ = −1 + 2 Σ ρ_t is summed in pairs ρ_2k + ρ_2k+1, each
// lowered to the least so far, while they are positive and more than five lags
// remain: Geyer's initial monotone sequence. The even term of the pair that
// ends it is added once, unless it and the pair are both negative.
func (c *covariance) ess() float64 {
	within, pooled := c.variances()
	if c.length < 3 || !(pooled > 0) || math.IsInf(pooled, 1) {
		return math.NaN()
	}
	correlation := func(lag int) float64 { return 1 - (within-c.at(lag))/pooled }

	time := -1.0
	least := math.Inf(1)
	lag := 0
	even, odd := 1.0, correlation(1)
	for lag < c.length-5 && even+odd > 0 {
		least = min(least, even+odd)
		time += 2 * least
		lag += 2
		even, odd = correlation(lag), correlation(lag+1)
	}
	if lag == 0 {
		time = 2 // posterior's value when no pair is summed
	} else if even > 0 || even+odd >= 0 {
		time += even
	}
	size := float64(len(c.centred))
	return min(size/max(time, 0), maxESS(size))
}

// maxESS bounds the effective size of antithetic draws, whose τ is too near zero
// to estimate well.
func maxESS(size float64) float64 { return size * math.Log10(size) }

// variance returns the sample variance, which is exactly zero for equal values.
func variance(x []float64) float64 {
	var mean, squares float64
	for _, v := range x {
		mean += v - x[0]
	}
	mean /= float64(len(x))
	for _, v := range x {
		squares += (v - x[0] - mean) * (v - x[0] - mean)
	}
	return squares / float64(len(x)-1)
}
