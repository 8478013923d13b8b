package sparse_test

import (
	"fmt"
	"math"

	"github.com/smcgraph/smcgraph/internal/sparse"
	"github.com/smcgraph/smcgraph/internal/testutil"
)

// The matrix of a chain of three, with 2 on the diagonal and −1 at each edge.
func ExampleCholesky() {
	cholesky, b := testutil.Must(sparse.Analyse(3, [][2]int{{0, 1}, {1, 2}})).NewCholesky(), []float64{0, 0, 4}
	if cholesky.Factorise([]float64{2, 2, 2}, -1) {
		cholesky.Solve(b)
		fmt.Printf("determinant %.3f, solution %.3f\n", math.Exp(cholesky.LogDet()), b)
	}
	// Output: determinant 4.000, solution [1.000 2.000 3.000]
}
