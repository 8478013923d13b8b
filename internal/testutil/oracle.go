package testutil

import (
	"iter"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/integrate/quad"
	"gonum.org/v1/gonum/mat"
)

// Assignments yields every x with 0 ≤ x[i] < domains[i], the last index fastest,
// in a slice that it reuses.
func Assignments(domains []int) iter.Seq[[]int] {
	return func(yield func([]int) bool) {
		x := make([]int, len(domains))
		for yield(x) {
			if !advance(x, domains) {
				return
			}
		}
	}
}

// advance moves x to the next assignment, and reports whether there was one.
func advance(x, domains []int) bool {
	for i := len(x) - 1; i >= 0; i-- {
		x[i] = (x[i] + 1) % domains[i]
		if x[i] > 0 {
			return true
		}
	}
	return false
}

// Enumerate returns log Z of a finite model, and the probability of each of its
// Assignments.
func Enumerate(domains []int, logDensity func(x []int) float64) (logZ float64, probabilities []float64) {
	for x := range Assignments(domains) {
		probabilities = append(probabilities, logDensity(x))
	}
	logZ = floats.LogSumExp(probabilities)
	for i, log := range probabilities {
		probabilities[i] = math.Exp(log - logZ)
	}
	return logZ, probabilities
}

// A Rule is a quadrature rule in one dimension.
type Rule struct{ Nodes, Weights []float64 }

// Legendre returns the Gauss–Legendre rule of n nodes on an interval.
func Legendre(n int, from, to float64) Rule {
	r := Rule{make([]float64, n), make([]float64, n)}
	quad.Legendre{}.FixedLocations(r.Nodes, r.Weights, from, to)
	return r
}

// Circle returns the trapezoid rule over a full turn, which converges
// geometrically for smooth periodic functions.
func Circle(n int) (r Rule) {
	for i := range n {
		r.Nodes = append(r.Nodes, 2*math.Pi*float64(i)/float64(n))
		r.Weights = append(r.Weights, 2*math.Pi/float64(n))
	}
	return r
}

// Integrate returns log Z of a density with a rule for each variable, and the
// expectations of some functions.
func Integrate(
	rules []Rule, logDensity func(x []float64) float64, functions ...func(x []float64) float64,
) (logZ float64, means []float64) {
	domains := make([]int, len(rules))
	x := make([]float64, len(rules))
	for i, r := range rules {
		domains[i] = len(r.Nodes)
	}
	move := func(at []int) (weight float64) {
		weight = 1
		for i, r := range rules {
			x[i] = r.Nodes[at[i]]
			weight *= r.Weights[at[i]]
		}
		return weight
	}
	logZ, probabilities := Enumerate(domains, func(at []int) float64 {
		weight := move(at)
		return math.Log(weight) + logDensity(x)
	})
	means = make([]float64, len(functions))
	for at := range Assignments(domains) {
		move(at)
		for j, f := range functions {
			means[j] += probabilities[0] * f(x)
		}
		probabilities = probabilities[1:]
	}
	return logZ, means
}

// A Gaussian is a product of factors that are quadratic in the log.
type Gaussian struct {
	Precision *mat.SymDense
	linear    *mat.VecDense
	constant  float64
}

// NewGaussian returns the empty product on n variables.
func NewGaussian(n int) *Gaussian {
	return &Gaussian{Precision: mat.NewSymDense(n, nil), linear: mat.NewVecDense(n, nil)}
}

// Add multiplies by exp(−precision/2 · (Σ coefficients[i]·x_i − offset)²).
func (g *Gaussian) Add(precision, offset float64, coefficients map[int]float64) {
	for i, a := range coefficients {
		g.linear.SetVec(i, g.linear.AtVec(i)+precision*offset*a)
		for j, b := range coefficients {
			if i <= j {
				g.Precision.SetSym(i, j, g.Precision.At(i, j)+precision*a*b)
			}
		}
	}
	g.constant -= precision * offset * offset / 2
}

// Solve returns the logarithm of the integral, the mean and the covariance.
func (g *Gaussian) Solve() (logZ float64, mean []float64, covariance *mat.SymDense) {
	const improper = "testutil: the Gaussian is not proper"
	n := g.linear.Len()
	var cholesky mat.Cholesky
	if !cholesky.Factorize(g.Precision) {
		panic(improper)
	}
	m := mat.NewVecDense(n, nil)
	if err := cholesky.SolveVecTo(m, g.linear); err != nil {
		panic(improper)
	}
	covariance = mat.NewSymDense(n, nil)
	if err := cholesky.InverseTo(covariance); err != nil {
		panic(improper)
	}
	logZ = g.constant + (mat.Dot(m, g.linear)+float64(n)*math.Log(2*math.Pi)-cholesky.LogDet())/2
	return logZ, m.RawVector().Data, covariance
}
