package resample_test

import (
	"fmt"
	"math"

	"github.com/smcgraph/smcgraph/internal/resample"
	"github.com/smcgraph/smcgraph/internal/team"
	"github.com/smcgraph/smcgraph/internal/vec"
)

// Systematic resampling gives a particle its expected number of children, where that is whole.
func ExampleResampler() {
	workers, weights, ancestors := team.New(1, 4), resample.NewWeights(4), make([]int32, 4)
	defer workers.Close()
	resampler := resample.New(resample.Systematic, weights, workers)
	resampler.Reset()
	weights.Multiply(team.Block{To: 4}, []float64{0, math.Inf(-1), math.Log(3), math.Inf(-1)})
	weights.Reduce()
	resampler.Resample(ancestors, vec.NewKey(0))
	fmt.Println(ancestors)
	// Output: [0 2 2 2]
}
