package sparse

import "slices"

// InverseDiagonal sets each node's entry on the diagonal of the matrix's inverse.
// It works out the inverse wherever L has an entry, from the last column back
// (Takahashi's recursion), which takes about twice as long as factorising.
func (c *Cholesky) InverseDiagonal(diagonal []float64) {
	inverse := make([]float64, len(c.lower))
	for j, v := range slices.Backward(c.order) {
		from, to := c.starts[j], c.starts[j+1]
		rows := c.rows[from:to]
		lower := c.lower[from:to]
		column := inverse[from:to]
		for a, k := range rows {
			sum := lower[a] * diagonal[c.order[k]]
			at := c.starts[k]
			for b := a + 1; b < len(rows); b++ {
				for c.rows[at] != rows[b] { // column k has all the later rows of column j
					at++
				}
				sum += lower[b] * inverse[at]
				column[b] -= lower[a] * inverse[at]
			}
			column[a] -= sum
		}
		diagonal[v] = 1 / c.pivots[j]
		for a, x := range column {
			diagonal[v] -= lower[a] * x
		}
	}
}
