package gmrf

import (
	"cmp"
	"fmt"
	"math"

	"github.com/smcgraph/smcgraph/framework"
	"github.com/smcgraph/smcgraph/framework/linear"
	"gonum.org/v1/gonum/floats"
)

// Parameters are those of the Leroux prior: x is normal, with the mean Mean +
// covariates·Coefficients and the precision Tau·(Rho·(D − W) + (1 − Rho)·I). W is
// the graph's adjacency matrix, and D has its degrees.
type Parameters struct {
	Mean         float64
	Coefficients []float64
	Tau, Rho     float64
}

// Check reports parameters that are out of range.
func (p Parameters) Check() error {
	if !(p.Rho >= 0 && p.Rho < 1) {
		return fmt.Errorf("rho is %g: it must be at least 0 and below 1, where the prior is improper", p.Rho)
	}
	for _, value := range append([]float64{p.Mean}, p.Coefficients...) {
		if !(math.Abs(value) <= maxValue) {
			return fmt.Errorf("the mean or a coefficient is %g: it must be a number of at most %g in size",
				value, maxValue)
		}
	}
	return checkScale("tau", p.Tau)
}

func (p Parameters) checkFor(data *Data) error {
	if len(p.Coefficients) != len(data.Covariates) {
		return fmt.Errorf("there are %d coefficients for %d covariates", len(p.Coefficients), len(data.Covariates))
	}
	return p.Check()
}

// Leroux is data with the Leroux prior. Z is the probability of the data.
//
// Each likelihood is split into a quadratic that matches it at the posterior
// mode, and the rest. The proposal is adapted to the prior and the quadratics,
// so only the rest is in the weights.
//
//smc:model
type Leroux struct {
	data      *Data
	pattern   *linear.Pattern
	degrees   []float64
	readings  []reading
	means     []float64 // of the prior
	own, pair float64   // the prior's precisions of a node, and of an edge
	logScale  float64   // each node's share of the prior's normalising constant

	X        framework.State[float64]    `smc:"latent"`
	nodes    framework.Factor[float64]   `smc:"on=X,log=logNode"`
	edges    framework.Factor[float64]   `smc:"on=X+X,log=logEdge"`
	near     framework.Factor[float64]   `smc:"on=X,log=logNear"`
	poisson  framework.Factor[float64]   `smc:"on=X,log=logPoisson"`
	binomial framework.Factor[float64]   `smc:"on=X,log=logBinomial"`
	next     framework.Proposal[float64] `smc:"for=X,adapt=nodes+edges+near"`
}

// A reading is an observation, with its quadratic
// constant + slope·(x − mode) − curvature/2·(x − mode)².
type reading struct {
	constant, mode, slope, curvature float64

	// A binomial count of over half is counted from the other end, with sign −1,
	// so that exp overflows only where the likelihood is nil.
	count, size, sign float64
}

func (m *Leroux) logNode(i int, x float64) float64 {
	d := x - m.means[i]
	return m.logScale - 0.5*m.own*d*d
}

func (m *Leroux) logEdge(e int, a, b float64) float64 {
	d := a - b - (m.means[m.data.Edges[e][0]] - m.means[m.data.Edges[e][1]])
	return -0.5 * m.pair * d * d
}

func (m *Leroux) logNear(i int, x float64) float64 {
	r := m.readings[i]
	d := x - r.mode
	return r.constant + r.slope*d - 0.5*r.curvature*d*d
}

func (m *Leroux) logPoisson(i int, x float64) float64 {
	r := m.readings[i]
	d := x - r.mode
	return r.count*x - r.size*math.Exp(x) - r.slope*d + 0.5*r.curvature*d*d
}

func (m *Leroux) logBinomial(i int, x float64) float64 {
	r := m.readings[i]
	d := x - r.mode
	return r.sign*r.count*x - r.size*math.Log(1+math.Exp(r.sign*x)) - r.slope*d + 0.5*r.curvature*d*d
}

// NewLeroux returns the model. It keeps data, which must not change afterwards.
func NewLeroux(data *Data, p Parameters) (*Leroux, error) {
	if err := cmp.Or(data.check(), p.checkFor(data)); err != nil {
		return nil, err
	}
	n := len(data.Nodes)
	pattern, err := linear.Analyse(n, data.Edges)
	if err != nil {
		return nil, err
	}
	m := &Leroux{data: data, pattern: pattern, degrees: make([]float64, n), means: make([]float64, n)}
	for _, e := range data.Edges {
		m.degrees[e[0]]++
		m.degrees[e[1]]++
	}
	m.set(p)
	work := m.newWorkspace()
	m.logScale = (math.Log(p.Tau/(2*math.Pi)) + work.logDet(p.Rho)/float64(n)) / 2
	if math.IsInf(m.logScale, -1) {
		return nil, fmt.Errorf("rho is %v, too near 1 for the prior to be normalised", p.Rho)
	}
	mode, err := work.mode()
	if err != nil {
		return nil, err
	}
	m.place(mode)
	return m, nil
}

// set changes the prior, but for its normalising constant.
func (m *Leroux) set(p Parameters) {
	m.own, m.pair = p.Tau*(1-p.Rho), p.Tau*p.Rho
	for i, node := range m.data.Nodes {
		m.means[i] = p.Mean + floats.Dot(node.Covariates, p.Coefficients)
	}
}

func (m *Leroux) place(mode []float64) {
	m.X.SetLen(len(mode))
	m.nodes.Each(len(mode))
	m.edges.Edges(m.data.Edges)
	m.near.Clear()
	m.poisson.Clear()
	m.binomial.Clear()
	for i, node := range m.data.Nodes {
		if !m.data.informative(node) {
			continue
		}
		m.readings = append(m.readings, m.data.readingAt(node, mode[i]))
		m.near.Add(i)
		switch m.data.Family {
		case Poisson:
			m.poisson.Add(i)
		case Binomial:
			m.binomial.Add(i)
		}
	}
}

// readingAt returns a node's observation, with the quadratic that matches its likelihood at the mode.
func (d *Data) readingAt(node Node, mode float64) reading {
	log, slope, curvature := d.likelihood(node, mode)
	r := reading{constant: d.constant(node), mode: mode, slope: slope, count: node.Observed, size: node.Size, sign: 1}
	if d.Family == Gaussian { // the quadratic is all of it
		r.constant += log
		r.curvature = curvature
		return r
	}
	// A small count is far from Gaussian, so its quadratic is made flatter,
	// lest the proposal's tails be too thin.
	r.curvature = curvature * curvature / (curvature + 1)
	if d.Family == Binomial && r.count > r.size/2 {
		r.count = r.size - r.count
		r.sign = -1
	}
	return r
}
