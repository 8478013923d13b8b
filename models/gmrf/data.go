package gmrf

import (
	"errors"
	"fmt"
	"math"
	"slices"
)

// A Family is the distribution of an observation given its node's value x.
type Family string

// The families.
const (
	Poisson  Family = "poisson"  // with mean Size·exp(x)
	Binomial Family = "binomial" // of Size trials, with log odds x
	Gaussian Family = "gaussian" // with mean x and standard deviation Sigma
)

// Data is a graph with an observation at each node.
type Data struct {
	Family Family
	Sigma  float64 // for Gaussian
	Nodes  []Node
	Edges  [][2]int // each pair of neighbours once

	Covariates []string // the names of each node's Covariates
}

// A Node is one region.
type Node struct {
	ID         string
	Observed   float64 // NaN if it is missing
	Size       float64 // the expected count, or the number of trials
	Covariates []float64
}

// checkHeading checks all but the nodes and the edges.
func (d *Data) checkHeading() error {
	switch {
	case d.Family != Poisson && d.Family != Binomial && d.Family != Gaussian:
		return fmt.Errorf("unknown family %q: choose from poisson, binomial, gaussian", d.Family)
	case len(d.Covariates) > maxCovariates:
		return fmt.Errorf("there are %d covariates, and the limit is %d", len(d.Covariates), maxCovariates)
	case d.Family == Gaussian:
		return checkScale("σ of an observation", d.Sigma)
	}
	return nil
}

func (d *Data) check() error {
	if err := d.checkHeading(); err != nil {
		return err
	}
	if len(d.Nodes) == 0 {
		return errors.New("there are no nodes")
	}
	for i, node := range d.Nodes {
		if err := d.checkNode(node); err != nil {
			return fmt.Errorf("node %d (%q): %w", i, node.ID, err)
		}
	}
	pairs := make([]uint64, len(d.Edges))
	for k, e := range d.Edges {
		low, high := min(e[0], e[1]), max(e[0], e[1])
		if low < 0 || high >= len(d.Nodes) || low == high {
			return fmt.Errorf("edge %d joins %d and %d: each edge must be a pair of different nodes from 0 to %d",
				k, e[0], e[1], len(d.Nodes)-1)
		}
		pairs[k] = uint64(low)<<32 | uint64(high)
	}
	slices.Sort(pairs)
	for k := 1; k < len(pairs); k++ {
		if pairs[k] == pairs[k-1] {
			return fmt.Errorf("two edges join %d and %d: each edge must be a new pair", pairs[k]>>32, uint32(pairs[k]))
		}
	}
	return nil
}

const maxCovariates = 100

func (d *Data) checkNode(n Node) error {
	if len(n.Covariates) != len(d.Covariates) {
		return fmt.Errorf("it has %d covariates, for %d names", len(n.Covariates), len(d.Covariates))
	}
	for c, value := range n.Covariates {
		if !(math.Abs(value) <= maxValue) {
			return fmt.Errorf("the covariate %q is %s: every node needs a value, even one with no observation",
				d.Covariates[c], show(value))
		}
	}
	whole := func(x float64) bool { return x >= 0 && x <= 1e15 && x == math.Floor(x) }
	switch {
	case math.IsNaN(n.Observed):
	case d.Family == Gaussian && math.Abs(n.Observed) > maxValue:
		return fmt.Errorf("the observation is %g: it must be at most %g in size", n.Observed, maxValue)
	case d.Family != Gaussian && !whole(n.Observed):
		return fmt.Errorf("the observed count is %g: it must be a whole number, from 0 to 1e15", n.Observed)
	case d.Family == Poisson && !(n.Size >= 1/maxValue && n.Size <= maxValue || n.Size == 0 && n.Observed == 0):
		return fmt.Errorf("the expected count is %s: it must be positive", show(n.Size))
	case d.Family == Binomial && !(whole(n.Size) && n.Size >= n.Observed):
		return fmt.Errorf("the number of trials is %s: it must be a whole number, and at least the %g observed",
			show(n.Size), n.Observed)
	}
	return nil
}

func show(value float64) string {
	if math.IsNaN(value) {
		return "missing"
	}
	return fmt.Sprint(value)
}

// informative reports whether a node's likelihood depends on x.
func (d *Data) informative(n Node) bool {
	return !math.IsNaN(n.Observed) && (d.Family == Gaussian || n.Size > 0)
}

// constant returns the part of a node's log-likelihood that is free of x.
func (d *Data) constant(n Node) float64 {
	switch d.Family {
	case Poisson:
		return n.Observed*math.Log(n.Size) - logFactorial(n.Observed)
	case Binomial:
		return logFactorial(n.Size) - logFactorial(n.Observed) - logFactorial(n.Size-n.Observed)
	}
	return -math.Log(d.Sigma * math.Sqrt(2*math.Pi))
}

func logFactorial(x float64) float64 {
	log, _ := math.Lgamma(x + 1)
	return log
}

// likelihood returns the part of a node's log-likelihood that depends on x,
// with its first derivative and minus its second.
func (d *Data) likelihood(n Node, x float64) (log, slope, curvature float64) {
	switch {
	case !d.informative(n):
		return 0, 0, 0
	case d.Family == Poisson:
		mean := n.Size * math.Exp(x)
		return n.Observed*x - mean, n.Observed - mean, mean
	case d.Family == Binomial:
		p, q := 1/(1+math.Exp(-x)), 1/(1+math.Exp(x))
		log = n.Observed*x - n.Size*(max(x, 0)-math.Log(max(p, q)))
		return log, n.Observed - n.Size*p, n.Size * p * q
	}
	z := (n.Observed - x) / d.Sigma
	return -z * z / 2, z / d.Sigma, 1 / (d.Sigma * d.Sigma)
}
