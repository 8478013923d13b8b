package tablestest_test

import (
	"fmt"
	"math"

	"github.com/smcgraph/smcgraph/internal/finite/tables"
	"github.com/smcgraph/smcgraph/internal/finite/tables/tablestest"
)

func ExampleSolve() {
	n := tablestest.NewNetwork(2, 2)
	n.Tables = []*tables.Table{{Scope: []int32{0, 1}, Log: []float64{0, math.Log(2), math.Log(3), math.Log(4)}}}
	p := tablestest.Solve(n)
	fmt.Printf("%.1f %.1f\n", math.Exp(p.LogZ), p.Marginal(0))
	// Output: 10.0 [0.3 0.7]
}
