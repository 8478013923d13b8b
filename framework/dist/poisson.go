package dist

import (
	"math"

	"github.com/smcgraph/smcgraph/internal/vec"
)

// Poisson has a finite mean Lambda ≥ 0. Draws need Lambda ≤ 1e15, or 2^30 − 1
// where int has 32 bits. Above that, Rand returns a count whose LogProb is NaN,
// as it is for every count over the limit.
type Poisson struct{ Lambda float64 }

// Rand returns a draw.
func (d Poisson) Rand(r *Rand) int {
	switch {
	case !(d.Lambda >= 0 && d.Lambda <= maxCount):
		return math.MaxInt
	case d.Lambda >= hatMean:
		return poissonHat(d.Lambda).draw(r, d.logProb)
	}
	// Count the uniform draws that it takes for their product to fall to exp(−Lambda).
	end := math.Exp(-d.Lambda)
	k := 0
	for product := r.Float64(); product > end; product *= r.Float64() {
		k++
	}
	return k
}

// LogProb returns the log probability of x.
func (d Poisson) LogProb(x int) float64 {
	switch k := float64(x); {
	case !(d.Lambda >= 0 && d.Lambda <= math.MaxFloat64) || k > maxCount && d.Lambda > maxCount:
		return math.NaN()
	case k < 0:
		return math.Inf(-1)
	default:
		return d.logProb(k)
	}
}

func (d Poisson) logProb(k float64) float64 {
	return logPoisson(k, d.Lambda, vec.ScalarLog(d.Lambda))
}

// logPoisson returns log(mean^k·exp(−mean)/k!) for any real k ≥ 0. The gamma,
// beta and binomial densities are made of it too.
func logPoisson(k, mean, logMean float64) float64 {
	if k == 0 {
		return -mean
	}
	if k > 1000 && math.Abs(k-mean) < k/100 {
		// Here terms of size k·log k would cancel. So use Stirling's series for
		// k!, and that of 2·atanh v for log(k/mean).
		v := (k - mean) / (k + mean)
		stirling := logRoot2Pi + vec.ScalarLog(k)/2 + (1.0/12-1/(360*k*k))/k
		return -v*(k-mean+k*v*v*(2.0/3+0.4*v*v)) - stirling
	}
	logFactorial, _ := math.Lgamma(k + 1)
	return k*logMean - mean - logFactorial
}
