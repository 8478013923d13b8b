package graph_test

import (
	"fmt"

	"github.com/smcgraph/smcgraph/internal/graph"
	"github.com/smcgraph/smcgraph/internal/testutil"
)

// On a ring of four, the first variable stays in the frontier until the ring closes.
func ExampleGraph_Decompose() {
	ring := graph.Graph{Variables: 4, Scopes: [][]int32{{0, 1}, {1, 2}, {2, 3}, {3, 0}}}
	plan := testutil.Must(ring.Decompose(graph.Schedule{Order: []int{0, 1, 2, 3}}))
	fmt.Println(plan.Frontier().At(2), plan.FactorsOf(3))
	// Output: [0 2] [2 3]
}
