package paper

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"
)

const edgePrecision = 1 / (sigmaEdge * sigmaEdge)

// solve returns x with (Q + D)·x = b, where Q is the precision of the field's edges, and D is diagonal and not zero.
func solve(diagonal, b []float64) []float64 {
	q := mat.NewSymDense(len(b), nil)
	for i, d := range diagonal {
		q.SetSym(i, i, d)
	}
	for _, e := range Lattice.Edges() {
		q.SetSym(e[0], e[1], -edgePrecision)
		for _, i := range e {
			q.SetSym(i, i, q.At(i, i)+edgePrecision)
		}
	}
	var x mat.VecDense
	_ = x.SolveVec(q, mat.NewVecDense(len(b), b)) // the lattice is connected, so q is positive definite
	return x.RawVector().Data
}

// observed returns each observation's precision, and that times its value. NaN marks a missing one.
func observed(y []float64) (precisions, pull []float64) {
	precisions, pull = make([]float64, len(y)), make([]float64, len(y))
	for i, value := range y {
		if !math.IsNaN(value) {
			precisions[i] = 1 / (sigmaObs * sigmaObs)
			pull[i] = value / (sigmaObs * sigmaObs)
		}
	}
	return precisions, pull
}

// posteriorMean needs at least one observation.
func posteriorMean(y []float64) []float64 { return solve(observed(y)) }

// simulateField draws the field from its prior, given that its mean is zero, and observes it.
func simulateField(r *rand.Rand) []float64 {
	// If b has the covariance Q, a solution of Q·x = b has the precision Q. Pinning one site picks a solution.
	pin := make([]float64, Lattice.Sites())
	pin[0] = 1
	b := make([]float64, Lattice.Sites())
	for _, e := range Lattice.Edges() {
		noise := r.NormFloat64() / sigmaEdge
		b[e[0]] += noise
		b[e[1]] -= noise
	}
	y := solve(pin, b)
	mean := stat.Mean(y, nil)
	for i := range y {
		y[i] += sigmaObs*r.NormFloat64() - mean
	}
	return y
}
