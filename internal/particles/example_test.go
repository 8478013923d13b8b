package particles_test

import (
	"fmt"

	"github.com/smcgraph/smcgraph/internal/particles"
	"github.com/smcgraph/smcgraph/internal/team"
)

// A column follows any number of resamplings, and is moved once.
func ExampleStore() {
	workers := team.New(1, 3)
	defer workers.Close()
	store := particles.NewStore(3, particles.Needs{Columns: 1, ByWords: []int{0, 1}}, workers)
	defer store.Close()
	store.Add(0, 1)
	copy(store.Column(0, 0).Data, []float64{10, 20, 30})
	for _, ancestors := range [][]int32{{0, 2, 2}, {0, 0, 1}} {
		copy(store.Ancestors(), ancestors)
		store.Resample()
	}
	store.Refresh(0)
	fmt.Println(store.Column(0, 0).Data[:3])
	// Output: [10 10 30]
}
