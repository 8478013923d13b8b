package engine

import (
	"context"
	"math"
	"slices"

	"github.com/smcgraph/smcgraph/internal/vec"
	"gonum.org/v1/gonum/floats"
)

// findMode moves the centre to the mode by Newton's method, and leaves Q
// factorised there. It reports whether that worked, and gives up at a link that is not normal.
func (l *laplace) findMode(ctx context.Context) bool {
	const attempts, nearEnough = 100, 0.01
	move, from, variances := slices.Clone(l.centre), slices.Clone(l.centre), slices.Clone(l.centre)
	for range attempts {
		height := l.expand()
		if ctx.Err() != nil || !finiteNumber(height) {
			return false
		}
		if l.assemble(); l.rescale() {
			continue
		}
		for v, precision := range l.diagonal {
			variances[v] = 1 / precision
		}
		if !l.normalLinks(variances) || !l.FactoriseEach(l.diagonal, l.offDiagonal) {
			return false
		}
		copy(move, l.linear)
		if l.Solve(move); floats.Dot(move, l.linear) < nearEnough {
			return true
		}
		copy(from, l.centre)
		for length := 1.0; ; length /= 2 {
			if floats.AddScaledTo(l.centre, from, length, move); l.height() > height {
				break
			}
			if length < 1e-12 || ctx.Err() != nil { // the differences are too coarse to do better
				copy(l.centre, from)
				return length*floats.Dot(move, l.linear) < 1e-12*float64(len(move))
			}
		}
	}
	return false
}

// around sets n points to the centre.
func (l *laplace) around(scope []int32, n int) {
	for i, v := range scope {
		vec.Fill(l.probe.at(i, 0, n), l.centre[v])
	}
}

// height returns the log density at the centre.
func (l *laplace) height() (sum float64) {
	for k := range l.standIns {
		l.around(l.standIns[k].scope, 1)
		sum += l.probe.sum(1, l.standIns[k].terms...)[0]
	}
	return sum
}

// differencePoints counts the centre, a step each way along each axis, and one along each pair of axes.
func differencePoints(arity int) int { return 1 + 2*arity + arity*(arity-1)/2 }

// expand fits every stand-in by differences, and returns the log density at the centre.
func (l *laplace) expand() (sum float64) {
	for k := range l.standIns {
		s := &l.standIns[k]
		n, pair := differencePoints(len(s.scope)), 1+2*len(s.scope)
		l.around(s.scope, n)
		for i, v := range s.scope {
			x := l.probe.at(i, 0, n)
			x[1+2*i] += l.steps[v]
			x[2+2*i] -= l.steps[v]
			for j, u := range s.scope[:i] {
				x[pair] += l.steps[v]
				l.probe.at(j, 0, n)[pair] += l.steps[u]
				pair++
			}
		}
		f, pair := l.probe.sum(n, s.terms...), 1+2*len(s.scope)
		for i, v := range s.scope {
			up, down := f[1+2*i]-f[0], f[2+2*i]-f[0]
			s.gradient[i], s.row(i)[i] = (up-down)/(2*l.steps[v]), (up+down)/(l.steps[v]*l.steps[v])
			for j, u := range s.scope[:i] {
				s.row(i)[j] = (f[pair] - f[1+2*j] - up) / (l.steps[v] * l.steps[u])
				pair++
			}
		}
		if len(s.scope) == 1 {
			s.hessian[0] = min(0, s.hessian[0]) // in the tail of a Student t, say
		}
		s.height, sum = f[0], sum+f[0]
	}
	return sum
}

// rescale fits each step to its variable's curvature, whatever the units. A step
// should change the log density by little, but by far more than rounding does.
// It reports whether some step was so far off that the differences are useless.
func (l *laplace) rescale() (again bool) {
	sizes := make([]float64, len(l.steps))
	for k := range l.standIns {
		for _, v := range l.standIns[k].scope {
			sizes[v] += math.Abs(l.standIns[k].height)
		}
	}
	for v, step := range l.steps {
		ratio := math.Sqrt((0.01 + 1e-7*sizes[v]) / (l.diagonal[v] * step * step))
		switch {
		case !finiteNumber(l.diagonal[v]):
			ratio = 1e-2
		case !(l.diagonal[v] > 0):
			ratio = 1e2
		}
		l.steps[v] *= min(1e2, max(1e-2, ratio))
		again = again || ratio < 0.05 || ratio > 20
	}
	return again
}
