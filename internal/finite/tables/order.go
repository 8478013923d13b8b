package tables

import (
	"context"
	"math"
	"math/rand/v2"
)

// Orders returns good orders to sample in: the best of some randomised min-fill
// searches, and a sweep with a narrow frontier. The first has the smaller tables.
//
// The search takes a fraction of the work that it could save: that of exact
// elimination if it may be within reach, and otherwise that of the job.
func (n *Network) Orders(ctx context.Context, reach, job float64) [][]int32 {
	const vast, mostWork, perStep = 1e100, 2e9, 4 // the last two in nanoseconds
	natural := make([]int32, len(n.Sizes))
	for v := range natural {
		natural[v] = int32(v)
	}
	var sweep, best []int32
	for _, v := range n.Graph().Narrow(natural, nil) {
		sweep = append(sweep, int32(v))
	}
	ofSweep, least := n.shape(sweep).Entries(vast), math.Inf(1)
	r := rand.New(rand.NewPCG(1, 1))
	worthwhile := func(spent float64) bool {
		entries := min(least, ofSweep)
		if entries > 100*reach {
			return spent == 0 || spent < min(mostWork, 0.05*job)
		}
		return spent+100*float64(len(natural)) < min(mostWork, entries)
	}
	for spent := 0.0; worthwhile(spent) && ctx.Err() == nil; {
		order, entries, steps := n.minFill(ctx, r, least, (max(mostWork, 0.05*job)-spent)/perStep)
		if spent += perStep * (steps + 100*float64(len(natural)+1)); order != nil {
			best, least = order, entries
		}
	}
	switch {
	case best == nil:
		return [][]int32{sweep}
	case ofSweep < min(least, vast):
		return [][]int32{sweep, best}
	}
	return [][]int32{best, sweep}
}
