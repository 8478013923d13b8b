package tables_test

import (
	"context"
	"fmt"
	"math"

	"github.com/smcgraph/smcgraph/internal/finite/tables"
	"github.com/smcgraph/smcgraph/internal/testutil"
)

func Example() {
	pair := &tables.Table{Scope: []int32{0, 1}, Log: []float64{0, math.Log(2), math.Log(3), math.Log(4)}}
	network := &tables.Network{Sizes: tables.Sizes{2, 2}, Values: [][]int32{{0, 1}, {0, 1}}, Tables: []*tables.Table{pair}}
	ctx := context.Background()
	network.Simplify(ctx)
	layout := network.Tree(ctx, []int32{0, 1}).LayOut(tables.MaxEntries, tables.Bound)
	messages := testutil.Must(layout.Eliminate(ctx, 1, 1))
	fmt.Printf("%.6f %v\n", math.Exp(messages.LogZ), layout.Exact)
	// Output: 10.000000 true
}
