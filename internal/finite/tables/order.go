package tables

import (
	"context"
	"math"
	"math/rand/v2"
)

// Orders returns good orders to sample in: the best of some randomised min-fill
// searches, and one with a narrow frontier. The first has the smaller tables.
//
// The search takes a fraction of the work that it could save: that of exact
// elimination if it may be within reach, and otherwise that of sampling.
func (n *Network) Orders(ctx context.Context, reach, sampling float64) [][]int32 {
	const (
		vast         = 1e100 // entries
		mostWork     = 2e9   // nanoseconds
		perOperation = 4     // nanoseconds
	)
	natural := make([]int32, len(n.Sizes))
	for v := range natural {
		natural[v] = int32(v)
	}
	var narrow, best []int32
	for _, v := range n.Graph().Narrow(natural, nil) {
		narrow = append(narrow, int32(v))
	}
	ofNarrow := n.shape(narrow).Entries(vast)
	ofBest := math.Inf(1)
	spent := 0.0
	worthwhile := func() bool {
		entries := min(ofBest, ofNarrow)
		if entries > 100*reach {
			return spent == 0 || spent < min(mostWork, 0.05*sampling)
		}
		return spent+100*float64(len(natural)) < min(mostWork, entries)
	}
	r := rand.New(rand.NewPCG(1, 1))
	for worthwhile() && ctx.Err() == nil {
		allowed := (max(mostWork, 0.05*sampling) - spent) / perOperation
		order, entries, operations := n.minFill(ctx, r, ofBest, allowed)
		spent += perOperation * (operations + 100*float64(len(natural)+1))
		if order != nil {
			best = order
			ofBest = entries
		}
	}
	switch {
	case best == nil:
		return [][]int32{narrow}
	case ofNarrow < min(ofBest, vast):
		return [][]int32{narrow, best}
	}
	return [][]int32{best, narrow}
}
