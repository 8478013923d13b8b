package dist

import (
	"math"

	"github.com/smcgraph/smcgraph/internal/vec"
)

// Binomial counts the successes in N trials of probability P. N is from 0 to
// 1e15, or to 2^30 − 1 where int has 32 bits.
type Binomial struct {
	N int
	P float64
}

func (d Binomial) valid() bool { return d.N >= 0 && float64(d.N) <= maxCount && d.P >= 0 && d.P <= 1 }

// Rand returns a draw.
func (d Binomial) Rand(r *Rand) int {
	n := float64(d.N)
	switch {
	case !d.valid():
		return 0
	case d.P > 0.5:
		return d.N - Binomial{d.N, 1 - d.P}.Rand(r)
	case n*d.P >= hatMean:
		return binomialHat(n, d.P).draw(r, d.overMode)
	}
	// Invert the distribution function, by taking the mass of each count in turn from a uniform draw.
	odds := d.P / (1 - d.P)
	mass := math.Exp(n * math.Log1p(-d.P))
	left := r.Float64()
	k := 0.0
	for left > mass && mass > 0 && k < n {
		left -= mass
		mass *= odds * (n - k) / (k + 1)
		k++
	}
	return int(k)
}

// LogProb returns the log probability of x.
func (d Binomial) LogProb(x int) float64 {
	if !d.valid() {
		return math.NaN()
	}
	return d.logProb(float64(x))
}

func (d Binomial) logProb(k float64) float64 {
	n := float64(d.N)
	if k < 0 || k > n {
		return math.Inf(-1)
	}
	return logBinomial(n, k, n-k, d.P, vec.ScalarLog(d.P), vec.ScalarLog(1-d.P))
}

// overMode returns the log probability of k, less that of the mode.
func (d Binomial) overMode(k float64) float64 {
	return d.logProb(k) - d.logProb(math.Floor(float64(d.N+1)*d.P))
}

// logBinomial returns log(n!/(a!·b!)·p^a·q^b) for real a + b = n and q = 1 − p:
// the probability of two Poisson counts, given their sum.
func logBinomial(n, a, b, p, logP, logQ float64) float64 {
	logN := vec.ScalarLog(n)
	return logPoisson(a, n*p, logN+logP) + logPoisson(b, n*(1-p), logN+logQ) - logPoisson(n, n, logN)
}
