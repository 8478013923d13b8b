// Package linear has the linear algebra that a model's own code may need and
// gonum lacks.
//
// That is chiefly the Cholesky factor of a sparse matrix, which gives the
// normalising constant and the mode of a Gaussian field on a large graph.
package linear

import (
	"fmt"
	"math"

	"github.com/smcgraph/smcgraph/internal/sparse"
	"github.com/smcgraph/smcgraph/internal/vec"
)

// A Pattern is where the Cholesky factors of a graph's matrices have entries.
// Such a matrix is symmetric, with a row for each node, and is zero off its
// diagonal except at the edges. A Pattern is safe for concurrent use.
type Pattern struct {
	pattern *sparse.Pattern
	nodes   int
}

// Analyse returns the pattern of a graph whose nodes are numbered from 0. It
// chooses an order of elimination that keeps the factors sparse, and refuses a
// graph whose factors would be too large all the same.
func Analyse(nodes int, edges [][2]int) (*Pattern, error) {
	if nodes < 1 || nodes > math.MaxInt32 {
		return nil, fmt.Errorf("the graph has %d nodes: it must have from 1 to %d", nodes, math.MaxInt32)
	}
	for i, e := range edges {
		if min(e[0], e[1]) < 0 || max(e[0], e[1]) >= nodes || e[0] == e[1] {
			return nil, fmt.Errorf("edge %d joins %d and %d: it must join two different nodes from 0 to %d",
				i, e[0], e[1], nodes-1)
		}
	}
	pattern, err := sparse.Analyse(nodes, edges)
	if err != nil {
		return nil, err
	}
	return &Pattern{pattern: pattern, nodes: nodes}, nil
}

// A Cholesky holds the factor of one matrix at a time. Its methods allocate
// nothing, and are for one goroutine at a time. They panic if a slice does not
// have one element for each node.
type Cholesky struct {
	factor *sparse.Cholesky
	nodes  int
	valid  bool // it holds a factor
}

// NewCholesky returns room for one factor.
func (p *Pattern) NewCholesky() *Cholesky {
	return &Cholesky{factor: p.pattern.NewCholesky(), nodes: p.nodes}
}

// Factorise takes the matrix that has the given diagonal, and the same value at
// every edge. Edges that join the same nodes add up. It reports whether the matrix
// is positive definite. Unless it is, LogDet and Solve panic.
func (c *Cholesky) Factorise(diagonal []float64, offDiagonal float64) bool {
	checkLength(diagonal, c.nodes)
	c.valid = c.factor.Factorise(diagonal, offDiagonal)
	return c.valid
}

// LogDet returns the logarithm of the matrix's determinant.
func (c *Cholesky) LogDet() float64 {
	c.checkValid()
	return c.factor.LogDet()
}

// Solve replaces b by the matrix's inverse times b.
func (c *Cholesky) Solve(b []float64) {
	c.checkValid()
	checkLength(b, c.nodes)
	c.factor.Solve(b)
}

func (c *Cholesky) checkValid() {
	if !c.valid {
		panic("linear: there is no factor, since Factorise failed or was not called")
	}
}

// Products sets dst to x times y, element by element, and returns the sum of those.
// That is most of the work of drawing from a prior times a likelihood, so it uses
// vector instructions. It panics unless the slices have one length.
func Products(dst, x, y []float64) (sum float64) {
	checkLength(x, len(dst))
	checkLength(y, len(dst))
	vec.Product(dst, 1, x, y)
	sum, _ = vec.Sums(dst)
	return sum
}

func checkLength(x []float64, want int) {
	if len(x) != want {
		panic("linear: a slice has the wrong length")
	}
}
