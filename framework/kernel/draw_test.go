package kernel_test

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/smcgraph/smcgraph/framework/dist"
	"github.com/smcgraph/smcgraph/framework/kernel"
	"github.com/smcgraph/smcgraph/internal/testutil"
	"gonum.org/v1/gonum/stat/distuv"
)

// A drawer calls one Draw method, with a column for each parameter. Its other
// functions take the parameters p of one particle.
type drawer struct {
	name    string
	sets    [][]float64 // of parameters, which the particles take in turn
	draw    func(b *kernel.Block, columns [][]float64) bool
	logProb func(b *kernel.Block, i int, p []float64) float64
	rank    func(b *kernel.Block, i int, p []float64) float64 // uniform if the draw is right
}

type scalar[T any] interface{ LogProb(T) float64 }

type cumulative interface{ CDF(float64) float64 }

func drawerOf[T any](name string, sets [][]float64, draw func(*kernel.Block, [][]float64) bool,
	d func(p []float64) scalar[T], rank func(x T, p []float64) float64) drawer {
	return drawer{
		name:    name,
		sets:    sets,
		draw:    draw,
		logProb: func(b *kernel.Block, i int, p []float64) float64 { return d(p).LogProb(kernel.Arg[T](b, 1).At(i)) },
		rank:    func(b *kernel.Block, i int, p []float64) float64 { return rank(kernel.Arg[T](b, 1).At(i), p) },
	}
}

func drawers() []drawer {
	type sets = [][]float64
	jitter := dist.NewRand(2)
	rule := testutil.Legendre(24, 0, 1)
	trials := make([]int, 1024)
	// spread makes a count uniform, by a point in its own jump of the distribution function.
	spread := func(d cumulative, k int) float64 {
		below := d.CDF(float64(k - 1))
		return below + jitter.Float64()*(d.CDF(float64(k))-below)
	}
	arc := func(kappa, to float64) (sum float64) {
		for i, u := range rule.Nodes {
			sum += to * rule.Weights[i] * math.Exp(kappa*math.Cos(to*u))
		}
		return sum
	}
	gamma := func(sets sets) drawer {
		return drawerOf("Gamma", sets,
			func(b *kernel.Block, c [][]float64) bool { return b.DrawGamma(1, c[0], c[1]) },
			func(p []float64) scalar[float64] { return dist.Gamma{Shape: p[0], Rate: p[1]} },
			func(x float64, p []float64) float64 { return distuv.Gamma{Alpha: p[0], Beta: p[1]}.CDF(x) })
	}
	beta := func(sets sets) drawer {
		return drawerOf("Beta", sets,
			func(b *kernel.Block, c [][]float64) bool { return b.DrawBeta(1, c[0], c[1]) },
			func(p []float64) scalar[float64] { return dist.Beta{Alpha: p[0], Beta: p[1]} },
			func(x float64, p []float64) float64 { return distuv.Beta{Alpha: p[0], Beta: p[1]}.CDF(x) })
	}
	studentT := func(sets sets) drawer {
		return drawerOf("StudentT", sets,
			func(b *kernel.Block, c [][]float64) bool { return b.DrawStudentT(1, c[0], c[1], c[2]) },
			func(p []float64) scalar[float64] { return dist.StudentT{Mu: p[0], Sigma: p[1], Nu: p[2]} },
			func(x float64, p []float64) float64 { return distuv.StudentsT{Mu: p[0], Sigma: p[1], Nu: p[2]}.CDF(x) })
	}
	return []drawer{
		drawerOf("Normal", sets{{0, 1}, {-5, 0.1}, {2, 30}},
			func(b *kernel.Block, c sets) bool { return b.DrawNormal(1, c[0], c[1]) },
			func(p []float64) scalar[float64] { return dist.Normal{Mu: p[0], Sigma: p[1]} },
			func(x float64, p []float64) float64 { return distuv.Normal{Mu: p[0], Sigma: p[1]}.CDF(x) }),
		drawerOf("LogNormal", sets{{0, 1}, {-5, 0.1}, {2, 30}},
			func(b *kernel.Block, c sets) bool { return b.DrawLogNormal(1, c[0], c[1]) },
			func(p []float64) scalar[float64] { return dist.LogNormal{Mu: p[0], Sigma: p[1]} },
			func(x float64, p []float64) float64 { return distuv.LogNormal{Mu: p[0], Sigma: p[1]}.CDF(x) }),
		drawerOf("Uniform", sets{{0, 1}, {-5, 0.1}, {2, 30}},
			func(b *kernel.Block, c sets) bool { return b.DrawUniform(1, c[0], c[1]) },
			func(p []float64) scalar[float64] { return dist.Uniform{Min: p[0], Max: p[1]} },
			func(x float64, p []float64) float64 { return distuv.Uniform{Min: p[0], Max: p[1]}.CDF(x) }),
		drawerOf("Exponential", sets{{1}, {0.01}, {50}},
			func(b *kernel.Block, c sets) bool { return b.DrawExponential(1, c[0]) },
			func(p []float64) scalar[float64] { return dist.Exponential{Rate: p[0]} },
			func(x float64, p []float64) float64 { return distuv.Exponential{Rate: p[0]}.CDF(x) }),
		gamma(sets{{1, 2}, {2.5, 0.1}, {1e6, 3}}), gamma(sets{{1, 2}, {0.05, 0.1}, {0.9, 30}}),
		beta(sets{{1, 1}, {2, 50}, {7, 3}}), beta(sets{{1, 0.4}, {2, 50}, {7, 0.9}}),
		beta(sets{{0.1, 0.5}, {0.7, 4}, {3, 1}}),
		studentT(sets{{0, 1, 2}, {-5, 0.1, 7}, {2, 30, 300}}),
		studentT(sets{{0, 1, 1}, {-5, 0.1, 0.3}, {2, 30, 5}}),
		drawerOf("VonMises", sets{{1, 0, 0}, {0.6, -0.8, 1.5}, {0, 1, 20}},
			func(b *kernel.Block, c sets) bool { return b.DrawVonMises(1, c[0], c[1], c[2]) },
			func(p []float64) scalar[dist.Angle] {
				return dist.VonMises{Mu: dist.Angle{Cos: p[0], Sin: p[1]}, Kappa: p[2]}
			},
			func(x dist.Angle, p []float64) float64 {
				deviation := math.Remainder(x.Radians()-math.Atan2(p[1], p[0]), 2*math.Pi)
				return 0.5 + arc(p[2], deviation)/arc(p[2], math.Pi)/2
			}),
		drawerOf("Bernoulli", sets{{0.3}, {0}, {1}},
			func(b *kernel.Block, c sets) bool { return b.DrawBernoulli(1, c[0]) },
			func(p []float64) scalar[bool] { return dist.Bernoulli{P: p[0]} },
			func(x bool, p []float64) float64 { return spread(distuv.Bernoulli{P: p[0]}, map[bool]int{true: 1}[x]) }),
		drawerOf("Poisson", sets{{0.5}, {12}, {700}},
			func(b *kernel.Block, c sets) bool { return b.DrawPoisson(1, c[0]) },
			func(p []float64) scalar[int] { return dist.Poisson{Lambda: p[0]} },
			func(x int, p []float64) float64 { return spread(distuv.Poisson{Lambda: p[0]}, x) }),
		drawerOf("Binomial", sets{{4, 0.5}, {60, 0.7}, {1000, 0.002}},
			func(b *kernel.Block, c sets) bool {
				for i, n := range c[0] {
					trials[i] = int(n)
				}
				return b.DrawBinomial(1, trials[:b.Len], c[1])
			},
			func(p []float64) scalar[int] { return dist.Binomial{N: int(p[0]), P: p[1]} },
			func(x int, p []float64) float64 { return spread(distuv.Binomial{N: p[0], P: p[1]}, x) }),
	}
}

// drawBlock returns a block of n particles whose second argument has two words.
func drawBlock(n int) *kernel.Block {
	b := kernel.NewBlock(n, 2, 2)
	b.Len = n
	b.Rand = dist.NewRand(1)
	b.Bind(2)[1] = kernel.Column{Data: make([]float64, 2*n), Stride: n}
	return b
}

func columnsOf(sets [][]float64, n int) [][]float64 {
	columns := make([][]float64, len(sets[0]))
	for i := range n {
		for k, v := range sets[i%len(sets)] {
			columns[k] = append(columns[k], v)
		}
	}
	return columns
}

func TestDrawsFollowTheirDistributions(t *testing.T) {
	draws := 20_000
	if testing.Short() {
		draws = 4000
	}
	for _, d := range drawers() {
		for _, n := range []int{21, 1021} {
			b := drawBlock(n)
			columns := columnsOf(d.sets, n)
			ranks := make([][]float64, len(d.sets))
			for len(ranks[0]) < draws {
				b.Bind(2)
				if !d.draw(b, columns) {
					t.Fatalf("%s rejects %v", d.name, d.sets)
				}
				for i := range n {
					k := i % len(d.sets)
					ranks[k] = append(ranks[k], d.rank(b, i, d.sets[k]))
				}
			}
			for k, p := range d.sets {
				label := fmt.Sprint(d.name, p, " in a block of ", n)
				testutil.Check(t, label, testutil.Distributed(ranks[k], distuv.UnitUniform.CDF))
			}
			if !slices.EqualFunc(columns, columnsOf(d.sets, n), slices.Equal) {
				t.Errorf("%s changes its parameters", d.name)
			}
			if allocs := testing.AllocsPerRun(3, func() { b.Bind(2); d.draw(b, columns) }); allocs > 0 {
				t.Errorf("%s allocates %g times", d.name, allocs)
			}
		}
	}
}

// The samplers look for NaN in LogProb only if a draw reports false.
func TestDrawsAgreeWithLogProbOnValidity(t *testing.T) {
	extremes := []float64{
		math.NaN(), math.Inf(-1), -1e76, -1, 0, 5e-324, 9e-301, 1e-300, 9e-76, 1e-75, 1e-3, 1, 1.5,
		1e15, 2e15, 1e75, 2e75, 1e150, 2e150, 1e300, math.Inf(1),
	}
	for _, d := range drawers() {
		for _, n := range []int{8, 300} {
			b := drawBlock(n)
			for at := range testutil.Assignments([]int{len(d.sets), len(d.sets[0]), len(extremes)}) {
				p := slices.Clone(d.sets[at[0]])
				p[at[1]] = extremes[at[2]]
				sets := [][]float64{d.sets[0], p}
				b.Bind(2)
				valid := d.draw(b, columnsOf(sets, n))
				for i := range n {
					log := d.logProb(b, i, sets[i%2])
					if wantNaN := !valid && i%2 == 1; math.IsNaN(log) != wantNaN || math.IsInf(log, 0) {
						t.Errorf("%s%v reports %v, and particle %d has LogProb %g", d.name, p, valid, i, log)
						break
					}
				}
			}
		}
	}
}
