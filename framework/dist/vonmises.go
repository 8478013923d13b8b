package dist

import (
	"math"

	"github.com/smcgraph/smcgraph/internal/vec"
)

// An Angle is a direction in the plane, held as a unit vector so that models
// need no trigonometry. Densities over it are with respect to arc length: the
// circle has measure 2π.
type Angle struct{ Cos, Sin float64 }

// AngleOf returns the angle of the given number of radians.
func AngleOf(radians float64) Angle {
	sin, cos := math.Sincos(radians)
	return Angle{cos, sin}
}

// Radians returns the angle in [−π, π].
func (a Angle) Radians() float64 { return math.Atan2(a.Sin, a.Cos) }

// Dot returns cos(a − b).
func (a Angle) Dot(b Angle) float64 { return a.Cos*b.Cos + a.Sin*b.Sin }

// VonMises has the density exp(Kappa·cos(x − Mu)) / (2π·I0(Kappa)), with
// Kappa in [0, 1e150]. Mu must be a unit vector, unless Kappa is zero: the
// zero value is the uniform distribution on the circle.
type VonMises struct {
	Mu    Angle
	Kappa float64
}

func (d VonMises) valid() bool {
	return d.Kappa == 0 || d.Kappa > 0 && d.Kappa <= 1e150 && math.Abs(d.Mu.Dot(d.Mu)-1) < 1e-9
}

// Rand returns a draw.
func (d VonMises) Rand(r *Rand) Angle {
	if !d.valid() {
		return Angle{math.NaN(), math.NaN()}
	}
	cos, sin := (*vec.Stream)(r).ScalarVonMises(d.Kappa)
	if d.Kappa == 0 {
		return Angle{cos, sin}
	}
	return Angle{d.Mu.Cos*cos - d.Mu.Sin*sin, d.Mu.Cos*sin + d.Mu.Sin*cos}
}

// LogProb returns the log density at x.
func (d VonMises) LogProb(x Angle) float64 {
	if !d.valid() {
		return math.NaN()
	}
	// 1 − cos(x − Mu) is half the squared chord, which does not cancel.
	dx, dy := x.Cos-d.Mu.Cos, x.Sin-d.Mu.Sin
	return -d.Kappa*(dx*dx+dy*dy)/2 - vec.ScalarLogI0Scaled(d.Kappa) - 2*logRoot2Pi
}
