package model

import "math"

// Log2Pi is log 2π.
const Log2Pi = 1.8378770664093454836

// IsFinite reports whether x is neither NaN nor infinite.
func IsFinite(x float64) bool { return math.Abs(x) <= math.MaxFloat64 }

// IsFaulty reports whether log is NaN or +Inf, which no logarithm of a weight may be.
func IsFaulty(log float64) bool { return !(log < math.Inf(1)) }

// IsZero reports whether log is the logarithm of zero.
func IsZero(log float64) bool { return math.IsInf(log, -1) }

// Alike reports whether vector code and its method agree. It allows for rounding,
// and for overflow that comes a little sooner or later.
func Alike(a, b float64) bool {
	const huge = 1e290
	if !(math.Abs(a) < huge) && !(math.Abs(b) < huge) {
		return true
	}
	return math.Abs(a-b) <= 1e-4*(1+min(math.Abs(a), math.Abs(b)))
}
