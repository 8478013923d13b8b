package sparse

import (
	"math"
	"slices"
	"sort"

	"gonum.org/v1/gonum/floats"
)

// A Cholesky holds a matrix as L·D·Lᵀ, where L has a unit diagonal.
type Cholesky struct {
	*Pattern
	lower, pivots, dense []float64

	// Each finished column waits in the list of the next row that it has.
	next  []int   // by column: the entry in that row
	first []int32 // by row: the head of its list
	link  []int32 // by column: the one after it in its list
}

// endOfList stands in place of a column.
const endOfList = -1

// NewCholesky returns room for one factor.
func (p *Pattern) NewCholesky() *Cholesky {
	n := len(p.order)
	return &Cholesky{
		Pattern: p,
		lower:   make([]float64, len(p.rows)),
		pivots:  make([]float64, n),
		dense:   make([]float64, n),
		next:    make([]int, n),
		first:   make([]int32, n),
		link:    make([]int32, n),
	}
}

// Factorise takes the matrix with the given diagonal, and the same value at
// every edge. It reports whether that is positive definite.
func (c *Cholesky) Factorise(diagonal []float64, offDiagonal float64) bool {
	clear(c.lower)
	for _, at := range c.edges {
		c.lower[at] += offDiagonal
	}
	return c.factorise(diagonal)
}

// FactoriseEach is Factorise with a value for each edge. Edges that join the same nodes add up.
func (c *Cholesky) FactoriseEach(diagonal, offDiagonal []float64) bool {
	clear(c.lower)
	for e, at := range c.edges {
		c.lower[at] += offDiagonal[e]
	}
	return c.factorise(diagonal)
}

// factorise works out one column at a time, from the finished ones that have an entry in its row.
func (c *Cholesky) factorise(diagonal []float64) bool {
	for j := range c.first {
		c.first[j] = endOfList
	}
	for j, v := range c.order {
		rows := c.rows[c.starts[j]:c.starts[j+1]]
		column := c.lower[c.starts[j]:c.starts[j+1]]
		pivot := diagonal[v]
		for at, i := range rows {
			c.dense[i] = column[at]
		}
		for k := c.first[j]; k != endOfList; {
			following := c.link[k] // which wait overwrites
			at := c.next[k]
			scale := c.lower[at] * c.pivots[k]
			rest := c.lower[at+1 : c.starts[k+1]]
			pivot -= scale * c.lower[at]
			c.subtract(scale, c.rows[at+1:][:len(rest)], rest)
			c.wait(k, at+1)
			k = following
		}
		c.pivots[j] = pivot
		if !(pivot > 0 && pivot <= math.MaxFloat64) {
			return false
		}
		for at, i := range rows {
			column[at] = c.dense[i] / pivot
		}
		c.wait(int32(j), c.starts[j])
	}
	return true
}

// subtract takes a multiple of some entries from the dense column. A band has long stretches of adjacent rows.
func (c *Cholesky) subtract(scale float64, rows []int32, values []float64) {
	const shortest = 16
	for len(rows) > 0 {
		n := min(shortest, len(rows))
		if rows[n-1]-rows[0] == shortest-1 && n == shortest {
			n = sort.Search(len(rows), func(at int) bool { return int(rows[at]-rows[0]) > at })
			floats.AddScaled(c.dense[rows[0]:][:n], -scale, values[:n])
		} else {
			for at, i := range rows[:n] {
				c.dense[i] -= scale * values[at]
			}
		}
		rows, values = rows[n:], values[n:]
	}
}

// wait puts a column in the list of the row of one of its entries, if it has that entry.
func (c *Cholesky) wait(column int32, at int) {
	if at < c.starts[column+1] {
		row := c.rows[at]
		c.next[column] = at
		c.link[column] = c.first[row]
		c.first[row] = column
	}
}

// LogDet returns the logarithm of the determinant.
func (c *Cholesky) LogDet() (sum float64) {
	for _, pivot := range c.pivots {
		sum += math.Log(pivot)
	}
	return sum
}

// Column returns column j of D, and of L below the diagonal. The next factorisation overwrites it.
func (c *Cholesky) Column(j int) (pivot float64, lower []float64) {
	return c.pivots[j], c.lower[c.starts[j]:c.starts[j+1]]
}

// Forward replaces b by L's inverse times b.
func (c *Cholesky) Forward(b []float64) {
	for j, v := range c.order {
		for at := c.starts[j]; at < c.starts[j+1]; at++ {
			b[c.order[c.rows[at]]] -= c.lower[at] * b[v]
		}
	}
}

// Solve replaces b by the matrix's inverse times b.
func (c *Cholesky) Solve(b []float64) {
	c.Forward(b)
	for j, v := range slices.Backward(c.order) {
		b[v] /= c.pivots[j]
		for at := c.starts[j]; at < c.starts[j+1]; at++ {
			b[v] -= c.lower[at] * b[c.order[c.rows[at]]]
		}
	}
}
