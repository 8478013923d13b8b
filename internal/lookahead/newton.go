package lookahead

import (
	"context"
	"math"
	"slices"

	"github.com/smcgraph/smcgraph/internal/model"
	"github.com/smcgraph/smcgraph/internal/vec"
	"gonum.org/v1/gonum/floats"
)

// findMode moves the centre from zero to the mode by Newton's method, and leaves Q
// factorised there. It gives up at a link that is not normal.
func (l *laplace) findMode(ctx context.Context) error {
	const attempts, nearEnough = 100, 0.01
	clear(l.centre)
	vec.Fill(l.spacings, 1)
	move := make([]float64, len(l.centre))
	for range attempts {
		height := l.expand()
		if ctx.Err() != nil || !model.IsFinite(height) {
			return ErrNoFit
		}
		l.assemble()
		if again := l.rescale(); again {
			continue
		}
		for v, precision := range l.diagonal {
			l.variances[v] = 1 / precision // near enough to probe the links with
		}
		if !l.linksAreNormal() {
			return ErrUnsuited
		}
		if !l.factorise() {
			return ErrNoFit
		}
		copy(move, l.linear)
		l.gaussian.cholesky.Solve(move)
		promised := floats.Dot(move, l.linear) // twice the rise, if the stand-ins are right
		if promised < nearEnough {
			return nil
		}
		length, rose := l.climb(ctx, move, height)
		if rose {
			continue
		}
		if length*promised < 1e-12*float64(len(move)) { // the differences are too coarse to do better
			return nil
		}
		return ErrNoFit
	}
	return ErrNoFit
}

// climb halves a move until it raises the log density above the given height. If none does,
// the centre stays. It returns the last share of the move that it tried.
func (l *laplace) climb(ctx context.Context, move []float64, height float64) (length float64, rose bool) {
	from := slices.Clone(l.centre)
	for length = 1; ; length /= 2 {
		floats.AddScaledTo(l.centre, from, length, move)
		if l.height() > height {
			return length, true
		}
		if length < 1e-12 || ctx.Err() != nil {
			copy(l.centre, from)
			return length, false
		}
	}
}

// around sets n points to the centre.
func (l *laplace) around(scope []int32, n int) {
	for i, v := range scope {
		vec.Fill(l.points.At(i, 0, n), l.centre[v])
	}
}

// height returns the log density at the centre.
func (l *laplace) height() (sum float64) {
	for k := range l.standIns {
		l.around(l.standIns[k].scope, 1)
		sum += l.points.Sum(1, l.standIns[k].terms...)[0]
	}
	return sum
}

// The points of the finite differences are the centre, one each way along each axis,
// and one along each pair of axes.
func differencePoints(arity int) int { return alongPair(arity, arity, 0) }
func above(axis int) int             { return 1 + 2*axis }
func below(axis int) int             { return 2 + 2*axis }
func alongPair(arity, i, j int) int  { return 1 + 2*arity + i*(i-1)/2 + j }

// expand fits every stand-in by finite differences, and returns the log density at the centre.
func (l *laplace) expand() (sum float64) {
	for k := range l.standIns {
		s := &l.standIns[k]
		l.differentiate(s, l.evaluateAround(s))
		sum += s.height
	}
	return sum
}

// evaluateAround returns the terms of a stand-in at the points of the differences.
func (l *laplace) evaluateAround(s *standIn) []float64 {
	arity := len(s.scope)
	n := differencePoints(arity)
	l.around(s.scope, n)
	for i, v := range s.scope {
		x := l.points.At(i, 0, n)
		x[above(i)] += l.spacings[v]
		x[below(i)] -= l.spacings[v]
		for j, u := range s.scope[:i] {
			x[alongPair(arity, i, j)] += l.spacings[v]
			l.points.At(j, 0, n)[alongPair(arity, i, j)] += l.spacings[u]
		}
	}
	return l.points.Sum(n, s.terms...)
}

func (l *laplace) differentiate(s *standIn, f []float64) {
	s.height = f[0]
	for i, v := range s.scope {
		h := l.spacings[v]
		up, down := f[above(i)]-f[0], f[below(i)]-f[0]
		s.gradient[i] = (up - down) / (2 * h)
		s.row(i)[i] = (up + down) / (h * h)
		for j, u := range s.scope[:i] {
			s.row(i)[j] = (f[alongPair(len(s.scope), i, j)] - f[above(j)] - up) / (h * l.spacings[u])
		}
	}
	if len(s.scope) == 1 {
		s.hessian[0] = min(0, s.hessian[0]) // it is positive in the tail of a Student t, say
	}
}

// rescale fits each spacing to its variable's curvature, whatever the units. A difference
// should change the log density by little, but by far more than rounding does.
// It reports whether some spacing was so far off that the differences are useless.
func (l *laplace) rescale() (again bool) {
	sizes := make([]float64, len(l.spacings))
	for k := range l.standIns {
		for _, v := range l.standIns[k].scope {
			sizes[v] += math.Abs(l.standIns[k].height)
		}
	}
	for v, spacing := range l.spacings {
		ratio := math.Sqrt((0.01 + 1e-7*sizes[v]) / (l.diagonal[v] * spacing * spacing))
		switch {
		case !model.IsFinite(l.diagonal[v]):
			ratio = 1e-2
		case !(l.diagonal[v] > 0):
			ratio = 1e2
		}
		l.spacings[v] *= min(1e2, max(1e-2, ratio))
		again = again || ratio < 0.05 || ratio > 20
	}
	return again
}
