package dist

import (
	"math"

	"github.com/smcgraph/smcgraph/internal/vec"
)

// Uniform is flat on [Min, Max], with Min < Max.
type Uniform struct{ Min, Max float64 }

// Rand returns a draw.
func (d Uniform) Rand(r *Rand) float64 { return min(d.Max, d.Min+(d.Max-d.Min)*r.Float64()) }

// LogProb returns the log density at x.
func (d Uniform) LogProb(x float64) float64 {
	switch width := d.Max - d.Min; {
	case !(width > 0 && width <= math.MaxFloat64) || math.IsNaN(x):
		return math.NaN()
	case x < d.Min || x > d.Max:
		return math.Inf(-1)
	default:
		return -vec.ScalarLog(width)
	}
}
