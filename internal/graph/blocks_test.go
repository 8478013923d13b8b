package graph

import (
	"math/rand/v2"
	"slices"
	"testing"
)

// neighboursAmong returns those of some variables that share a factor with v.
func (g *Graph) neighboursAmong(variables []int32, v int32) []int32 {
	return slices.DeleteFunc(slices.Clone(variables), func(u int32) bool {
		hasBoth := func(scope []int32) bool { return slices.Contains(scope, u) && slices.Contains(scope, v) }
		return !slices.ContainsFunc(g.Scopes, hasBoth)
	})
}

func TestForestSplitsIntoTreesOrPaths(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	for i := range 100 {
		g := randomGraph(r)
		size := 1 + r.IntN(10)
		paths := i%2 == 0
		blocks := g.Forest(size, paths)
		all := slices.Sorted(slices.Values(slices.Concat(blocks...)))
		if len(all) != g.Variables || len(slices.Compact(all)) != g.Variables {
			t.Fatalf("%v does not have each of %d variables once", blocks, g.Variables)
		}
		for _, block := range blocks {
			for k := 1; k < len(block); k++ {
				parents := g.neighboursAmong(block[:k], block[k])
				if k >= size || len(parents) != 1 || paths && parents[0] != block[k-1] {
					t.Fatalf("in %v of %v, variable %d follows its neighbours %v", block, g.Scopes, block[k], parents)
				}
			}
		}
	}
}

func TestForestKeepsATreeWhole(t *testing.T) {
	g := named(5, []int32{0, 1}, []int32{0, 2}, []int32{2, 3}, []int32{2, 4})
	if blocks := g.Forest(5, false); len(blocks) != 1 {
		t.Error(blocks)
	}
}

func TestByColourMakesAChequerboard(t *testing.T) {
	g := named(9, grid(3, 3, false)...)
	got := slices.Concat(g.ByColour(g.Forest(1, false))...)
	if !slices.Equal(got, []int32{0, 2, 4, 6, 8, 1, 3, 5, 7}) {
		t.Error(got)
	}
}
