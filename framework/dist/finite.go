package dist

import (
	"math"

	"github.com/smcgraph/smcgraph/internal/vec"
)

// Bernoulli is true with probability P.
type Bernoulli struct{ P float64 }

// Rand returns a draw.
func (d Bernoulli) Rand(r *Rand) bool { return r.Float64() < d.P }

// LogProb returns the log probability of x.
func (d Bernoulli) LogProb(x bool) float64 {
	switch {
	case !(d.P >= 0 && d.P <= 1):
		return math.NaN()
	case x:
		return vec.ScalarLog(d.P)
	default:
		return math.Log1p(-d.P)
	}
}

// Categorical takes the value i with probability proportional to Weights[i].
// The weights must be finite and not negative, and not all zero.
type Categorical struct{ Weights []float64 }

// Rand returns a draw.
func (d Categorical) Rand(r *Rand) int {
	left := r.Float64() * d.total()
	last := 0 // the last value that has any weight, should rounding leave some over
	for i, w := range d.Weights {
		if w > 0 {
			last = i
			left -= w
			if left < 0 {
				break
			}
		}
	}
	return last
}

// LogProb returns the log probability of x.
func (d Categorical) LogProb(x int) float64 {
	switch total := d.total(); {
	case !(total > 0 && total <= math.MaxFloat64):
		return math.NaN()
	case x < 0 || x >= len(d.Weights):
		return math.Inf(-1)
	default:
		return vec.ScalarLog(d.Weights[x] / total)
	}
}

// total returns the sum of the weights, or NaN if one is negative.
func (d Categorical) total() float64 {
	sum := 0.0
	for _, w := range d.Weights {
		if w < 0 {
			return math.NaN()
		}
		sum += w
	}
	return sum
}
