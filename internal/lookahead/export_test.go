package lookahead

import (
	"context"

	"gonum.org/v1/gonum/floats"
)

// SetMass gives a fitted Gaussian look-ahead a mass, however poor.
func (l *Lookahead) SetMass(mass float64) bool { return l.kind.(*spins).setMass(mass) }

// Spoil scales every curvature of a fitted Laplace look-ahead, and pushes every stand-in aside.
func (l *Lookahead) Spoil(scale, push float64) bool {
	fit := l.kind.(*laplace)
	for k, s := range fit.standIns {
		floats.Scale(scale, s.hessian)
		s.gradient[0] += push * float64(k%3-1)
	}
	fit.assemble()
	if !fit.factorise() {
		return false
	}
	fit.normalise()
	return true
}

// FindMode runs only Newton's method, and returns the centre with the diagonal of Q there.
func (l *Lookahead) FindMode(ctx context.Context) (centre, precisions []float64, err error) {
	fit := l.kind.(*laplace)
	err = fit.findMode(ctx)
	return fit.centre, fit.diagonal, err
}

var HasOnePeak = hasOnePeak
