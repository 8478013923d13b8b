package tables

import (
	"cmp"
	"context"
	"maps"
	"slices"
)

// Ties guess how strongly each variable is bound to each earlier one, once the
// later ones are summed out. They combine as conductances do.
type ties []map[int32]float64

func (t ties) add(u, v int32, strength float64) {
	if t[max(u, v)] == nil {
		t[max(u, v)] = map[int32]float64{}
	}
	t[max(u, v)][min(u, v)] += strength
}

// findNearest lists, for each variable, the earlier ones that it is tied to most, the strongest first.
// Once ctx has ended it lists no more, which leaves a look-ahead valid.
func (t *Tree) findNearest(ctx context.Context) [][]int32 {
	const (
		weakest   = 1e-9
		strongest = 4 // beyond that, one variable all but fixes the other
	)
	all := make(ties, len(t.Sizes))
	for _, factors := range t.factors {
		for _, f := range factors {
			strength := min(slices.Max(f.Log)-slices.Min(f.Log), strongest) + weakest
			for i, v := range f.Scope {
				for _, u := range f.Scope[:i] {
					all.add(u, v, strength/float64(len(f.Scope)-1))
				}
			}
		}
	}
	nearest := make([][]int32, len(all))
	for v := int32(len(all)) - 1; v >= 0; v-- {
		if ctx.Err() != nil {
			break
		}
		nearest[v] = all.eliminate(v)
	}
	return nearest
}

// eliminate returns the strongest ties of v, and ties those variables to each other in its place.
func (t ties) eliminate(v int32) []int32 {
	const most = 24
	own := t[v]
	strongestFirst := func(a, b int32) int { return cmp.Or(cmp.Compare(own[b], own[a]), cmp.Compare(b, a)) }
	nearest := slices.SortedFunc(maps.Keys(own), strongestFirst)
	nearest = nearest[:min(len(nearest), most)]
	total := 0.0
	for _, u := range nearest {
		total += own[u]
	}
	for i, a := range nearest {
		for _, b := range nearest[:i] {
			t.add(a, b, own[a]*own[b]/total)
		}
	}
	t[v] = nil
	return slices.Clone(nearest)
}
