package tables_test

import (
	"context"
	"maps"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/smcgraph/smcgraph/internal/finite/tables"
	"github.com/smcgraph/smcgraph/internal/finite/tables/tablestest"
	"github.com/smcgraph/smcgraph/internal/testutil"
	"pgregory.net/rapid"
)

// entriesOf eliminates the variables from the last of an order to the first, on sets alone. It returns the total
// size of the tables, and the most variables in any.
func entriesOf(n *tables.Network, order []int32) (entries float64, widest int) {
	var scopes [][]int32
	for _, t := range n.Tables {
		scopes = append(scopes, t.Scope)
	}
	for _, v := range slices.Backward(order) {
		joined := map[int32]bool{v: true}
		var others [][]int32
		for _, scope := range scopes {
			if !slices.Contains(scope, v) {
				others = append(others, scope)
				continue
			}
			for _, u := range scope {
				joined[u] = true
			}
		}
		entries += n.Sizes.Entries(slices.Collect(maps.Keys(joined)))
		widest = max(widest, len(joined))
		delete(joined, v)
		scopes = append(others, slices.Collect(maps.Keys(joined)))
	}
	return entries, widest
}

func isOrderOf(n *tables.Network, order []int32) bool {
	return slices.Equal(slices.Sorted(slices.Values(order)), tablestest.InTurn(n))
}

func TestATreeHasTheTablesOfItsOrder(t *testing.T) {
	testutil.Property(t, func(t *rapid.T) {
		p, tree := tablestest.RandomPuzzle(t)
		want, _ := entriesOf(p.Network, tree.Order)
		rearranged, _ := entriesOf(p.Network, tree.Variables)
		if got := tree.Entries(math.Inf(1)); got != want || rearranged != want || !isOrderOf(p.Network, tree.Variables) {
			t.Fatalf("%v has %g entries, and %v has %g; the tree says %g", tree.Order, want, tree.Variables, rearranged, got)
		}
		if got := tree.Entries(want - 1); got <= want-1 {
			t.Fatalf("%g entries are within a limit of %g", got, want-1)
		}
	})
}

// The order takes turns between a branch of two variables and one of three.
func TestATreeGoesDepthFirstWithTheSmallerBranchFirst(t *testing.T) {
	n := tablestest.NewNetwork(2, 2, 2, 2, 2, 2)
	r := rand.New(rand.NewPCG(1, 1))
	for _, scope := range [][]int{{0, 1}, {0, 2}, {1, 3}, {2, 4}, {3, 5}} {
		tablestest.AddTable(n, r, 0, scope...)
	}
	if got := n.Tree(t.Context(), tablestest.InTurn(n)).Variables; !slices.Equal(got, []int32{0, 2, 4, 1, 3, 5}) {
		t.Error(got)
	}
}

// chordal returns a network in which each new variable joins a clique of width others, so that the best
// order has tables of width+1 variables. It numbers the variables at random.
func chordal(variables, width int) *tables.Network {
	n := tablestest.NewNetwork(slices.Repeat([]int{4}, variables)...)
	r := rand.New(rand.NewPCG(1, 1))
	numbers := r.Perm(variables)
	cliques := [][]int{numbers[:width+1]}
	for _, v := range numbers[width+1:] {
		clique := slices.Clone(cliques[r.IntN(len(cliques))])
		clique[r.IntN(len(clique))] = v
		cliques = append(cliques, clique)
	}
	for _, clique := range cliques {
		for i, v := range clique {
			for _, u := range clique[:i] {
				tablestest.AddTable(n, r, 0, u, v)
			}
		}
	}
	return n
}

func TestOrdersReachTheTreewidth(t *testing.T) {
	for name, c := range map[string]struct {
		network   *tables.Network
		treewidth int
	}{
		"path graph": {tablestest.Grid(1, 50), 1},
		"strip":      {tablestest.Grid(4, 30), 4},
		"square":     {tablestest.Grid(9, 9), 9},
		"chordal":    {chordal(80, 4), 4},
	} {
		least := math.MaxInt
		previous := 0.0
		for _, order := range c.network.Orders(t.Context(), 1e9, 1e9) {
			entries, widest := entriesOf(c.network, order)
			if !isOrderOf(c.network, order) || entries < previous {
				t.Errorf("%s: %v has %g entries, after an order with %g", name, order, entries, previous)
			}
			least = min(least, widest-1)
			previous = entries
		}
		if least != c.treewidth {
			t.Errorf("%s: the width is %d, want %d", name, least, c.treewidth)
		}
	}
}

func TestASearchCutShortStillGivesAnOrder(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	n := chordal(30, 3)
	if orders := n.Orders(ctx, 1e9, 1e9); len(orders) != 1 || !isOrderOf(n, orders[0]) {
		t.Error(orders)
	}
}
