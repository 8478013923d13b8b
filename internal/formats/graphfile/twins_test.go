package graphfile

import (
	"math/rand/v2"
	"slices"
	"testing"
)

func TestTwinsAgainstASearch(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for nodes := 2; nodes < 12; nodes++ {
		g := Graph{IDs: make([]string, nodes)}
		for range 40 {
			from := random.IntN(nodes)
			g.Edges = append(g.Edges, Edge{From: from, To: (from + 1 + random.IntN(nodes-1)) % nodes})
		}
		for i, got := range g.findTwins() {
			e := g.Edges[i]
			same, reverse := slices.Index(g.Edges, e), slices.Index(g.Edges, Edge{From: e.To, To: e.From})
			if int(got.same) != same || int(got.reverse) != reverse {
				t.Errorf("%d nodes, edge %d: got %v, want %d and %d", nodes, i, got, same, reverse)
			}
		}
	}
}
