package trellis_test

import (
	"context"
	"fmt"
	"math"

	"github.com/smcgraph/smcgraph/internal/finite/tables"
	"github.com/smcgraph/smcgraph/internal/finite/trellis"
	"github.com/smcgraph/smcgraph/internal/vec"
)

// A budget that covers exact elimination leaves nothing to sample.
func Example() {
	pair := &tables.Table{Scope: []int32{0, 1}, Log: []float64{0, math.Log(2), math.Log(3), math.Log(4)}}
	network := &tables.Network{Sizes: tables.Sizes{2, 2}, Values: [][]int32{{0, 1}, {0, 1}}, Tables: []*tables.Table{pair}}
	ctx := context.Background()
	key := vec.NewKey(0)
	budget := trellis.Budget{Bytes: 1 << 30, Workers: 1, Work: 1e6}
	program, _ := trellis.Compile(ctx, network, nil, tables.Estimate, key, budget)
	logZ, err := program.NewSampler(trellis.Config{Particles: 10}).Run(ctx, key)
	fmt.Printf("%d steps, Z = %.6f, %v\n", program.Steps(), math.Exp(logZ), err)
	// Output: 0 steps, Z = 10.000000, <nil>
}
