package vec_test

import (
	"fmt"
	"math"

	"github.com/smcgraph/smcgraph/internal/vec"
)

// The logarithm of a sum of exponentials, without overflow.
func Example() {
	logs, weights := []float64{1000, 1000 + math.Log(3)}, make([]float64, 2)
	top := vec.Max(logs)
	vec.Exp(weights, logs, -top)
	sum, _ := vec.Sums(weights)
	fmt.Printf("1000 + log %.6f\n", math.Exp(top+math.Log(sum)-1000))
	// Output: 1000 + log 4.000000
}
