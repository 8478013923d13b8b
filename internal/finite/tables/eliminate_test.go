package tables_test

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/smcgraph/smcgraph/internal/finite/tables"
	"github.com/smcgraph/smcgraph/internal/finite/tables/tablestest"
	"github.com/smcgraph/smcgraph/internal/testutil"
	"pgregory.net/rapid"
)

func checkExact(t interface{ Fatal(...any) }, p tablestest.Puzzle, tree *tables.Tree) {
	exact := tablestest.Eliminate(tree, tables.MaxEntries, tables.Marginals, 1)
	if err := tablestest.Same(exact.LogZ, p.LogZ); err != nil || !exact.Layout.Exact {
		t.Fatal("log Z: ", err)
	}
	if math.IsInf(p.LogZ, -1) {
		return
	}
	for position, marginal := range testutil.Must(exact.Marginals(context.Background(), 2)) {
		v := tree.Variables[position]
		want := p.Marginal(v)
		for k, got := range marginal {
			if err := tablestest.Same(got, want[p.Values[v][k]]); err != nil {
				t.Fatal("variable ", v, ": ", err)
			}
		}
	}
}

func TestEliminationAndItsBound(t *testing.T) {
	testutil.Property(t, func(t *rapid.T) {
		p, tree := tablestest.RandomPuzzle(t)
		checkExact(t, p, tree)
		for _, limit := range []float64{1, 8, 30} {
			if bound := tablestest.Eliminate(tree, limit, tables.Bound, 1).LogZ; !(bound >= p.LogZ-1e-11) {
				t.Fatalf("the bound is %v, and log Z %v", bound, p.LogZ)
			}
		}
	})
}

// These go through many chunks, on several workers.
func TestLargeTables(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	for _, sizes := range [][]int{slices.Repeat([]int{2}, 17), {3, 5, 2, 7, 3, 3, 2, 4, 5}, {1500, 3, 40}} {
		n := tablestest.NewNetwork(sizes...)
		for i := range sizes {
			for j := range i {
				tablestest.AddTable(n, r, 0.002, i, j)
			}
		}
		p := tablestest.Solve(n)
		tree := n.Tree(t.Context(), n.Orders(t.Context(), 1e9, 1e9)[0])
		checkExact(t, p, tree)
		for _, purpose := range []tables.Purpose{tables.Bound, tables.Estimate} {
			l := tree.LayOut(1<<16, purpose)
			one := testutil.Must(l.Eliminate(t.Context(), 1, 1))
			three := testutil.Must(l.Eliminate(t.Context(), 3, 1))
			if one.LogZ != three.LogZ {
				t.Errorf("one worker gives %v, and three %v", one.LogZ, three.LogZ)
			}
		}
	}
}

// Each leaf of a star is a function of the centre alone, which gives its marginal.
func TestMarginalsOfAStarTakeLinearWork(t *testing.T) {
	const leaves = 3000
	n := tablestest.NewNetwork(slices.Repeat([]int{2}, leaves+1)...)
	n.Tables = []*tables.Table{{Scope: []int32{0}, Log: []float64{0, math.Log(3)}}}
	for v := range int32(leaves) {
		n.Tables = append(n.Tables, &tables.Table{Scope: []int32{0, v + 1}, Log: []float64{math.Log(2), 0, 0, math.Log(2)}})
	}
	messages := tablestest.Eliminate(n.Tree(t.Context(), tablestest.InTurn(n)), tables.MaxEntries, tables.Marginals, 1)
	var marginals [][]float64
	bytes := tablestest.Allocated(func() { marginals = testutil.Must(messages.Marginals(t.Context(), 1)) })
	if bytes > 1e4*leaves {
		t.Errorf("%g bytes were allocated", bytes)
	}
	testutil.Check(t, "centre", testutil.Close(marginals[0][1], 0.75, 1e-9))
	for _, marginal := range marginals[1:] {
		testutil.Check(t, "leaf", testutil.Close(marginal[1], 7.0/12, 1e-9))
	}
}

func TestSmallTablesStayOutOfAHugeOne(t *testing.T) {
	n := tablestest.NewNetwork(slices.Repeat([]int{2}, 17)...)
	r := rand.New(rand.NewPCG(1, 1))
	tablestest.AddTable(n, r, 0.1, r.Perm(17)...)
	tablestest.AddTable(n, r, 0, 3, 5)
	p := tablestest.Solve(n)
	if len(n.Tables) != 2 {
		t.Errorf("%d tables are left", len(n.Tables))
	}
	checkExact(t, p, n.Tree(t.Context(), tablestest.InTurn(n)))
}

func TestEveryPurposeIsExactWithRoom(t *testing.T) {
	testutil.Property(t, func(t *rapid.T) {
		p, tree := tablestest.RandomPuzzle(t)
		for _, purpose := range []tables.Purpose{tables.Bound, tables.Estimate, tables.Draw} {
			m := tablestest.Eliminate(tree, tables.MaxEntries, purpose, 1.3)
			if err := tablestest.Same(m.LogZ, p.LogZ); err != nil || !m.Layout.Exact || slices.Contains(m.Layout.Sampled, true) {
				t.Fatalf("purpose %d: %v, with %v sampled", purpose, err, m.Layout.Sampled)
			}
		}
	})
}

// Two tables that want opposite values of the variable between them make the bound loose, unless the parts first
// agree on that variable. Here they then lose nothing.
func TestTheBoundMatchesMarginals(t *testing.T) {
	n := tablestest.NewNetwork(2, 2, 2)
	n.Tables = []*tables.Table{
		{Scope: []int32{0, 2}, Log: []float64{5, 0, 6, 1}},
		{Scope: []int32{1, 2}, Log: []float64{0, 5, 2, 7}},
	}
	p := tablestest.Solve(n)
	m := tablestest.Eliminate(n.Tree(t.Context(), tablestest.InTurn(n)), 4, tables.Bound, 1)
	if err := tablestest.Same(m.LogZ, p.LogZ); err != nil || m.Layout.Exact {
		t.Errorf("%v; exact is %v", err, m.Layout.Exact)
	}
}

// At any assignment, each message is made once and used once. So what the buckets take in, less what they send
// on, is the model itself. And a look-ahead must not rule out an assignment that is possible.
func TestALookaheadKeepsTheModelAndItsSupport(t *testing.T) {
	testutil.Property(t, func(t *rapid.T) {
		p, tree := tablestest.RandomPuzzle(t)
		if math.IsInf(p.LogZ, -1) {
			return
		}
		limit := rapid.SampledFrom([]float64{1, 8, 16, 32}).Draw(t, "limit")
		m := tablestest.Eliminate(tree, limit, tables.Draw, 1.3)
		sum := 0.0
		for x := range testutil.Assignments(tree.Sizes) {
			log := m.LogZ
			for v := range x {
				inputs, messages := m.Bucket(int32(v))
				log += tablestest.LogAt(tree.Sizes, x, inputs...)
				if math.IsInf(log, -1) {
					break
				}
				log -= tablestest.LogAt(tree.Sizes, x, messages...)
			}
			sum += math.Exp(log - p.LogZ)
		}
		if err := tablestest.Same(sum, 1); err != nil {
			t.Fatal(err)
		}
	})
}

// The table over all three has 64 entries, so with less room the bucket of the last is split.
func TestOnlyWhatASplitDependsOnIsSampled(t *testing.T) {
	n := tablestest.NewNetwork(4, 4, 4, 2, 2)
	r := rand.New(rand.NewPCG(1, 1))
	for _, scope := range [][]int{{0, 1}, {0, 2}, {1, 2}, {2, 3}, {4}} {
		tablestest.AddTable(n, r, 0, scope...)
	}
	tree := n.Tree(t.Context(), tablestest.InTurn(n))
	if !tree.LayOut(64, tables.Estimate).Exact {
		t.Error("a bucket that fits was split")
	}
	l := tree.LayOut(63, tables.Estimate)
	for position, v := range tree.Variables {
		if l.Sampled[position] != (v < 3) {
			t.Errorf("variable %d: sampled is %v", v, l.Sampled[position])
		}
	}
}

func TestEliminationStaysWithinItsBytes(t *testing.T) {
	n := tablestest.Grid(14, 14)
	tree := n.Tree(t.Context(), tablestest.InTurn(n))
	for _, purpose := range []tables.Purpose{tables.Bound, tables.Draw} {
		l := tree.LayOut(tables.MaxEntries, purpose)
		bytes := tablestest.Allocated(func() { testutil.Must(l.Eliminate(t.Context(), 1, 1)) })
		// What is allocated in all includes garbage, and slabs that double, so it is more than what is ever held.
		if bytes > 3*l.Bytes {
			t.Errorf("purpose %d: allocated %g bytes, with %g planned", purpose, bytes, l.Bytes)
		}
	}
}

func TestEliminationReturnsTheCauseOfItsEnd(t *testing.T) {
	n := tablestest.Grid(3, 3)
	l := n.Tree(t.Context(), tablestest.InTurn(n)).LayOut(tables.MaxEntries, tables.Marginals)
	cause := errors.New("enough")
	ended, cancel := context.WithCancelCause(t.Context())
	cancel(cause)
	if _, err := l.Eliminate(ended, 1, 1); err != cause {
		t.Errorf("Eliminate: %v", err)
	}
	if _, err := testutil.Must(l.Eliminate(t.Context(), 1, 1)).Marginals(ended, 1); err != cause {
		t.Errorf("Marginals: %v", err)
	}
}
