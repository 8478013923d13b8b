package engine_test

import (
	"context"
	"fmt"
	"math"

	"github.com/smcgraph/smcgraph/internal/engine"
	"github.com/smcgraph/smcgraph/internal/graph"
	"github.com/smcgraph/smcgraph/internal/testmodels"
	"github.com/smcgraph/smcgraph/internal/testutil"
	"github.com/smcgraph/smcgraph/internal/vec"
)

// Pair has Z = 16. The sampler's estimate is unbiased.
func Example() {
	spec := testmodels.Pair().SMCKernel().Spec
	model := testutil.Must(engine.NewModel(&spec))
	plan := testutil.Must(model.Graph.Decompose(graph.Schedule{Order: model.NarrowOrder()}))
	sampler := testutil.Must(model.Compile(plan, false)).NewSampler(engine.Config{Particles: 100_000, Workers: 1, Threshold: 0.5})
	defer sampler.Close()
	logZ, _, err := sampler.Run(context.Background(), vec.NewKey(0), nil)
	fmt.Printf("%.0f %v\n", math.Exp(logZ), err)
	// Output: 16 <nil>
}
