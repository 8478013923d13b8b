package lookahead

import (
	"math"

	"github.com/smcgraph/smcgraph/internal/model"
)

// suits reports whether the model is latent Gaussian, as far as probing shows.
// Elsewhere a Gaussian could miss whole modes, and no pilot would notice.
func (l *laplace) suits() bool {
	g := gridBeyond(1e4)
	for v := range l.likelihoods {
		if !hasOnePeak(l.along(v, l.centre[v], math.Sqrt(l.variances[v]), g), g.z[:]) {
			return false
		}
	}
	if !l.linksAreNormal() {
		return false
	}
	for d := range l.gaussian.plain.Draws {
		if !d.IsAdapted() && !l.coversRealLine(d.From) {
			return false
		}
	}
	return true
}

func (l *laplace) linksAreNormal() bool {
	for k := range l.links {
		if !l.isQuadratic(&l.links[k]) {
			return false
		}
	}
	return true
}

// hasOnePeak reports whether f, at the points z, never rises after it has fallen. Far out it may overflow.
func hasOnePeak(f, z []float64) bool {
	const near = 10
	top, valley := math.Inf(-1), math.Inf(1)
	for i, value := range f {
		if !model.IsFinite(value) {
			if math.Abs(z[i]) < near {
				return false
			}
			continue
		}
		slack := 1e-3 + 1e-9*math.Abs(value)
		if value > valley+slack {
			return false
		}
		top = max(top, value)
		if value < top-slack {
			valley = min(valley, value)
		}
	}
	return true
}

// isQuadratic reports whether a factor equals its stand-in at some points near and far.
func (l *laplace) isQuadratic(s *standIn) bool {
	const n = 10
	reaches := [n]float64{1, 2, 5, 10, 17, 26, 1e3, -1e3, 1e5, -1e5} // in standard deviations
	shift := func(point, i int) float64 {
		direction := math.Sin(1 + math.Abs(reaches[point])*float64(1+i))
		return direction * reaches[point] * math.Sqrt(l.variances[s.scope[i]])
	}
	for i, v := range s.scope {
		for point := range n {
			l.points.At(i, 0, n)[point] = l.centre[v] + shift(point, i)
		}
	}
	for point, value := range l.points.Sum(n, s.terms...) {
		want := s.height
		size := (1 + math.Abs(s.height)) * max(1, reaches[point]*reaches[point]/1e3) // that rounding goes by
		for i := range s.scope {
			d := shift(point, i)
			want += (s.gradient[i] - s.row(i)[i]*d/2) * d
			for j, h := range s.row(i) {
				want += h * d * shift(point, j)
				size += math.Abs(h * d * shift(point, j))
			}
		}
		if !(math.Abs(value-want) < 1e-6*size) {
			return false
		}
	}
	return true
}

// coversRealLine reports whether a distribution that the model draws from does.
// If not, the model's factors may mean nothing beyond it.
func (l *laplace) coversRealLine(t *model.Term) bool {
	l.around(t.Scope, 2)
	v := t.Last()
	far := 1e6 * (math.Abs(l.centre[v]) + math.Sqrt(l.variances[v]))
	x := l.points.At(len(t.Scope)-1, 0, 2)
	x[0], x[1] = -far, far
	f := l.points.Sum(2, t)
	return model.IsFinite(f[0] + f[1])
}
