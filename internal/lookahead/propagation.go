package lookahead

import (
	"context"
	"math"

	"github.com/smcgraph/smcgraph/internal/model"
	"github.com/smcgraph/smcgraph/internal/vec"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
)

// gridPoints is how many points a likelihood is examined at.
const gridPoints = 64

// A grid has points that are dense near 0, and the logarithms of their spacings.
type grid struct{ z, logSpacings [gridPoints]float64 }

func newGrid(reach float64) (g grid) {
	spacing := 2 * math.Asinh(reach) / (gridPoints - 1)
	for i := range g.z {
		t := spacing * (float64(i) - (gridPoints-1)/2.0)
		g.z[i] = math.Sinh(t)
		g.logSpacings[i] = math.Log(spacing * math.Cosh(t))
	}
	return g
}

// grids reach to 30, 300, and so on.
var grids = [...]grid{newGrid(30), newGrid(3e2), newGrid(3e3), newGrid(3e4), newGrid(3e5)}

// gridBeyond returns the first grid that reaches past a distance, or else the widest.
func gridBeyond(distance float64) *grid {
	for i := range grids {
		if grids[i].z[gridPoints-1] > distance {
			return &grids[i]
		}
	}
	return &grids[len(grids)-1]
}

// along returns a variable's log likelihood at mean + z·sd.
func (l *laplace) along(v int, mean, sd float64, g *grid) []float64 {
	vec.Affine(l.points.At(0, 0, gridPoints), sd, g.z[:], mean)
	return l.points.Sum(gridPoints, l.likelihoods[v].terms...)
}

// propagate improves the stand-ins of the likelihoods by expectation propagation. The curvature
// at the mode misjudges a likelihood that is skewed, has heavy tails or has a kink, which gives rare
// huge weights. So each stand-in is moved towards what the true likelihood would make of its variable.
//
// It leaves Q factorised and the variances up to date, and reports whether every
// variable then has tolerable weights.
func (l *laplace) propagate(ctx context.Context) bool {
	const rounds, settled, tolerable = 12, 0.03, 300
	means := make([]float64, len(l.linear)) // from the centre
	var t tilted
	for round := 0; ctx.Err() == nil; round++ {
		copy(means, l.linear)
		l.gaussian.cholesky.Solve(means)
		l.gaussian.cholesky.InverseDiagonal(l.variances)
		share := 1 / (1 + float64(round)/4)
		change, worst := 0.0, 0.0
		for v := range l.likelihoods {
			sd := math.Sqrt(l.variances[v])
			t.set(l, v, means[v], sd)
			worst = max(worst, t.meanWeight(0, 1))
			if round < rounds {
				change = max(change, t.attract(&l.likelihoods[v], means[v], sd, share))
			}
		}
		l.assemble()
		if !l.factorise() {
			return false
		}
		if !(change >= settled) {
			return worst < tolerable
		}
	}
	return false
}

// A tilted is a variable's distribution with its true likelihood in place of the
// stand-in. Its unit is such that with the stand-in it is standard normal.
type tilted struct {
	grid                 *grid
	widest               float64 // the variance with neither
	logs, masses, ratios [gridPoints]float64
}

func (t *tilted) set(l *laplace, v int, mean, sd float64) {
	s := &l.likelihoods[v]
	t.widest = 1 / max(1e-8, 1+s.hessian[0]*sd*sd)
	t.grid = gridBeyond(10 * math.Sqrt(t.widest))
	for i, log := range l.along(v, l.centre[v]+mean, sd, t.grid) {
		z := t.grid.z[i]
		d := mean + z*sd
		t.logs[i] = log - d*(s.gradient[0]+s.hessian[0]*d/2) - z*z/2
		if !model.IsFinite(t.logs[i]) {
			t.logs[i] = math.Inf(-1)
		}
		t.masses[i] = t.logs[i] + t.grid.logSpacings[i]
	}
	top := vec.Max(t.masses[:])
	vec.Exp(t.masses[:], t.masses[:], -top)
	total := floats.Sum(t.masses[:])
	floats.Scale(1/total, t.masses[:])
	floats.AddConst(-top-math.Log(total), t.logs[:])
}

// meanWeight returns one more than the variance of the weights, if the variable is
// drawn from a normal. Weights are capped, since what lies beyond the cap is never
// drawn: it matters only as far as it has mass.
func (t *tilted) meanWeight(mean, variance float64) float64 {
	const logCap = 9
	constant := (model.Log2Pi + math.Log(variance)) / 2
	for i, z := range &t.grid.z {
		t.ratios[i] = min(logCap, t.logs[i]+constant+(z-mean)*(z-mean)/variance/2)
	}
	vec.Exp(t.ratios[:], t.ratios[:], 0)
	return floats.Dot(t.ratios[:], t.masses[:])
}

// target returns the normal to draw from. It has the same mean and variance, unless
// the tails are so heavy that a wider one gives more even weights.
func (t *tilted) target() (mean, variance float64) {
	const even, widths = 1.01, 16
	mean, matched := stat.PopMeanVariance(t.grid.z[:], t.masses[:])
	matched = min(t.widest, max(0.01, matched))
	variance = matched
	least := t.meanWeight(mean, matched)
	for k := 1.0; k <= widths && least > even; k++ {
		wider := matched * math.Pow(t.widest/matched, k*k/widths/widths)
		if weight := t.meanWeight(mean, wider); weight < least {
			variance, least = wider, weight
		}
	}
	return mean, variance
}

// attract moves a stand-in a share of the way to its target, and returns how far off it was.
// One that is all but right stays as it is, so that a Gaussian one stays exact.
func (t *tilted) attract(s *standIn, mean, sd, share float64) (distance float64) {
	const right = 1e-3
	shift, variance := t.target()
	distance = max(math.Abs(shift), math.Abs(math.Log(variance))/2)
	if distance > right {
		curvature := share * (1 - 1/variance) / (sd * sd)
		s.gradient[0] += share*shift/variance/sd - curvature*mean
		s.hessian[0] += curvature
	}
	return distance
}
