package dist

import (
	"math"

	"github.com/smcgraph/smcgraph/internal/vec"
)

// Gamma has mean Shape/Rate, with Shape in [1e-300, 1e15] and Rate > 0.
type Gamma struct{ Shape, Rate float64 }

func (d Gamma) valid() bool { return validShape(d.Shape) && validRate(d.Rate) }

// Rand returns a draw, which is finite and at least 2^-1022. With a Rate of 1,
// that floor takes 0.08% of the draws at Shape 0.01, and half at 0.001.
func (d Gamma) Rand(r *Rand) float64 {
	if !d.valid() {
		return math.NaN()
	}
	g, shrink := r.gamma(d.Shape)
	if shrink == 0 {
		return positive(g / d.Rate)
	}
	return positive(g * math.Exp(shrink-vec.ScalarLog(d.Rate)))
}

// LogProb returns the log density at x. At 0 that is its limit, which is +Inf
// if Shape < 1.
func (d Gamma) LogProb(x float64) float64 {
	logRate, log := vec.ScalarLog(d.Rate), vec.ScalarLog(x)
	switch {
	case !d.valid():
		return math.NaN()
	case x < 0 || x > math.MaxFloat64:
		return math.Inf(-1)
	case x == 0:
		return atEdge(d.Shape, logRate)
	default:
		return logPoisson(d.Shape, d.Rate*x, logRate+log) - log + vec.ScalarLog(d.Shape)
	}
}

// atEdge returns the limit at 0 of log(c·x^(shape−1)).
func atEdge(shape, logC float64) float64 {
	switch {
	case shape < 1:
		return math.Inf(1)
	case shape > 1:
		return math.Inf(-1)
	default:
		return logC
	}
}

// gamma draws g·exp(shrink) from Gamma{shape, 1}, as Marsaglia and Tsang (2000)
// do. The two parts are kept apart because their product may underflow.
func (r *Rand) gamma(shape float64) (g, shrink float64) {
	if shape < 1 {
		shrink = math.Log(r.Float64()) / shape
		shape++
	}
	d := shape - 1.0/3
	c := 1 / (3 * math.Sqrt(d))
	for {
		z := r.NormFloat64()
		u := r.Float64()
		w := 1 + c*z
		// The first test is a cheap bound on the second.
		if v := w * w * w; v > 0 && (u < 1-0.0331*z*z*z*z || math.Log(u) < z*z/2+d*(1-v+math.Log(v))) {
			return d * v, shrink
		}
	}
}
