package gmrf

import (
	"errors"
	"math"
	"slices"

	"github.com/smcgraph/smcgraph/framework/linear"
	"gonum.org/v1/gonum/floats"
)

// A workspace does the linear algebra of one model.
type workspace struct {
	*Leroux
	cholesky *linear.Cholesky
	diagonal []float64
}

func (m *Leroux) newWorkspace() *workspace {
	return &workspace{Leroux: m, cholesky: m.pattern.NewCholesky(), diagonal: make([]float64, len(m.means))}
}

// logDet returns log det(ρ·(D − W) + (1 − ρ)·I), or −Inf if rounding makes that singular.
func (w *workspace) logDet(rho float64) float64 {
	for i, degree := range w.degrees {
		w.diagonal[i] = rho*degree + (1 - rho)
	}
	if !w.cholesky.Factorise(w.diagonal, -rho) {
		return math.Inf(-1)
	}
	return w.cholesky.LogDet()
}

// roughness returns the sums of squares of x less its prior mean: over the
// nodes, and of its differences over the edges.
func (m *Leroux) roughness(x []float64) (nodes, edges float64) {
	for i, mean := range m.means {
		nodes += (x[i] - mean) * (x[i] - mean)
	}
	for _, e := range m.data.Edges {
		d := x[e[0]] - m.means[e[0]] - (x[e[1]] - m.means[e[1]])
		edges += d * d
	}
	return nodes, edges
}

// logLikelihood leaves out the constants.
func (m *Leroux) logLikelihood(x []float64) (sum float64) {
	for i, node := range m.data.Nodes {
		log, _, _ := m.data.likelihood(node, x[i])
		sum += log
	}
	return sum
}

// logPosterior leaves out the constants.
func (m *Leroux) logPosterior(x []float64) float64 {
	nodes, edges := m.roughness(x)
	return m.logLikelihood(x) - (m.own*nodes+m.pair*edges)/2
}

// mode maximises the posterior by Newton's method. Only the variance of the
// samplers depends on how near it gets.
func (w *workspace) mode() ([]float64, error) {
	x := make([]float64, len(w.means))
	for i, node := range w.data.Nodes {
		x[i] = w.data.rough(node, w.means[i])
	}
	step, next := slices.Clone(x), slices.Clone(x)
	for range 50 {
		if err := w.newtonStep(step, x); err != nil {
			return nil, err
		}
		gain := w.climb(next, x, step)
		if gain > 0 {
			x, next = next, x
		}
		if !(gain > 1e-3) {
			break
		}
	}
	return x, nil
}

// newtonStep sets step to the move from x to the top of the posterior's quadratic there.
func (w *workspace) newtonStep(step, x []float64) error {
	for i, node := range w.data.Nodes {
		_, slope, curvature := w.data.likelihood(node, x[i])
		step[i] = slope - w.own*(x[i]-w.means[i])
		w.diagonal[i] = curvature + w.own + w.pair*w.degrees[i]
	}
	for _, e := range w.data.Edges {
		pull := w.pair * (x[e[0]] - w.means[e[0]] - (x[e[1]] - w.means[e[1]]))
		step[e[0]] -= pull
		step[e[1]] += pull
	}
	if !w.cholesky.Factorise(w.diagonal, -w.pair) {
		return errors.New("the posterior's curvature is out of range: check the mean, the coefficients and tau")
	}
	w.cholesky.Solve(step)
	return nil
}

// climb halves the step from x until it does not go down. It sets next to where that ends, and returns the gain.
func (m *Leroux) climb(next, x, step []float64) (gain float64) {
	before := m.logPosterior(x)
	for length := 1.0; length > 1e-12; length /= 2 {
		floats.AddScaledTo(next, x, length, step)
		gain = m.logPosterior(next) - before
		if gain >= 0 {
			break
		}
	}
	return gain
}

// rough returns a value of x that suits a node's observation, or otherwise the one given.
func (d *Data) rough(n Node, otherwise float64) float64 {
	switch {
	case !d.informative(n):
		return otherwise
	case d.Family == Poisson:
		return math.Log((n.Observed + 0.5) / n.Size)
	case d.Family == Binomial:
		return math.Log((n.Observed + 0.5) / (n.Size - n.Observed + 0.5))
	}
	return n.Observed
}
