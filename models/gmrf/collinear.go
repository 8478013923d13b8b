package gmrf

import (
	"fmt"
	"math"
	"slices"
)

// collinearity tells of the first covariate that the mean and the covariates before it determine, or returns "".
func (d *Data) collinearity() string {
	const tolerance = 1e-9 // the share of a covariate's length that may be left by rounding
	if len(d.Covariates) == 0 {
		return ""
	}
	n := len(d.Nodes)
	basis := [][]float64{slices.Repeat([]float64{1 / math.Sqrt(float64(n))}, n)} // orthonormal
	for c, name := range d.Covariates {
		rest := make([]float64, n)
		for i, node := range d.Nodes {
			rest[i] = node.Covariates[c]
		}
		whole := math.Sqrt(innerProduct(rest, rest))
		for _, unit := range basis {
			along := innerProduct(rest, unit)
			for i := range rest {
				rest[i] -= along * unit[i]
			}
		}
		left := math.Sqrt(innerProduct(rest, rest))
		if left <= tolerance*whole {
			return fmt.Sprintf("the covariate %q is collinear with the mean and any covariates before it, "+
				"so the data cannot tell their coefficients apart: leave it out", name)
		}
		for i := range rest {
			rest[i] /= left
		}
		basis = append(basis, rest)
	}
	return ""
}

func innerProduct(a, b []float64) (sum float64) {
	for i := range a {
		sum += a[i] * b[i]
	}
	return sum
}
