package dist

import (
	"math"

	"github.com/smcgraph/smcgraph/internal/vec"
)

const logRoot2Pi = 0.91893853320467274178

// Normal has mean Mu and standard deviation Sigma > 0.
type Normal struct{ Mu, Sigma float64 }

// Rand returns a draw.
func (d Normal) Rand(r *Rand) float64 { return d.Mu + d.Sigma*r.NormFloat64() }

// LogProb returns the log density at x. An infinite Mu gives −Inf at a finite x.
func (d Normal) LogProb(x float64) float64 {
	if !(d.Sigma > 0 && d.Sigma <= math.MaxFloat64) {
		return math.NaN()
	}
	z := (x - d.Mu) / d.Sigma
	return -0.5*z*z - vec.ScalarLog(d.Sigma) - logRoot2Pi
}
