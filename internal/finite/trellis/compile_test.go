package trellis

import (
	"context"
	"math"
	"math/rand/v2"
	"runtime"
	"slices"
	"sync/atomic"
	"testing"
	"time"

	"github.com/smcgraph/smcgraph/internal/finite/tables"
	"github.com/smcgraph/smcgraph/internal/testutil"
	"github.com/smcgraph/smcgraph/internal/vec"
)

func inTurn(n *tables.Network) (order []int32) {
	for v := range n.Sizes {
		order = append(order, int32(v))
	}
	return order
}

func newGrid(side int) *tables.Network {
	n, r := newNetwork(slices.Repeat([]int{2}, side*side)...), rand.New(rand.NewPCG(1, 1))
	for v := range n.Sizes {
		if v%side > 0 {
			addTable(n, r, 0, v-1, v)
		}
		if v >= side {
			addTable(n, r, 0, v-side, v)
		}
	}
	return n
}

func allocated(do func()) float64 {
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	do()
	runtime.ReadMemStats(&after)
	return float64(after.TotalAlloc - before.TotalAlloc)
}

// The exact tables of this grid fit the memory, and are only just too much work.
func TestNearlyExactGetsALookahead(t *testing.T) {
	n := newGrid(23)
	b := Budget{Bytes: 8 << 30, Workers: 1, Work: 1e8}
	c := compiler{Budget: b}
	if l := c.exactLayout([]*tables.Tree{n.Tree(t.Context(), inTurn(n))}); l == nil || l.Work <= c.reach() {
		t.Fatal("the grid is not just out of reach")
	}
	if p, _ := Compile(t.Context(), n, inTurn(n), tables.Estimate, vec.NewKey(1), b); p == nil {
		t.Error("there is no look-ahead")
	}
}

func TestPilotsKeepToTheMemory(t *testing.T) {
	n, r := newNetwork(2, 2, 20000), rand.New(rand.NewPCG(1, 1))
	addTable(n, r, 0, 0, 2)
	addTable(n, r, 0, 1, 2)
	c := compiler{Budget: Budget{Bytes: 32 << 20}, pilots: 4096}
	wide := trial{program: New(eliminate(n.Tree(t.Context(), inTurn(n)), 8, tables.Estimate, 1))}
	if bytes := allocated(func() { testutil.Check(t, "pilot", c.pilot(t.Context(), &wide)) }); bytes > c.Bytes/4 || wide.program.Exact {
		t.Errorf("the pilot took %g bytes, and had %d steps", bytes, wide.program.Steps())
	}
}

func TestTrialsCutShortRaiseNoSpeed(t *testing.T) {
	n := newGrid(20)
	layout := n.Tree(t.Context(), inTurn(n)).LayOut(1<<20, tables.Estimate)
	c := compiler{Budget: Budget{Workers: 1, End: time.Now().Add(time.Hour)}, speed: 1}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if done := c.try(ctx, trial{layout: layout, boost: 1}); done != nil || c.speed > 1 {
		t.Errorf("%d trials ended, and the speed is %g", len(done), c.speed)
	}
}

// A counted context tells how often it is asked, and ends after so many times.
type counted struct {
	context.Context
	asked atomic.Int64
	most  int64
}

func (c *counted) Err() error {
	if c.asked.Add(1) > c.most {
		return context.Canceled
	}
	return nil
}

// Each leaf of a star is a function of the centre alone, which gives its marginal.
func TestMarginalsOfAStarTakeLinearWork(t *testing.T) {
	const leaves = 3000
	n := newNetwork(slices.Repeat([]int{2}, leaves+1)...)
	n.Tables = []*tables.Table{{Scope: []int32{0}, Log: []float64{0, math.Log(3)}}}
	for v := range int32(leaves) {
		n.Tables = append(n.Tables, &tables.Table{Scope: []int32{0, v + 1}, Log: []float64{math.Log(2), 0, 0, math.Log(2)}})
	}
	messages := eliminate(n.Tree(t.Context(), inTurn(n)), tables.MaxEntries, tables.Marginals, 1)
	var marginals [][]float64
	if bytes := allocated(func() { marginals = testutil.Must(messages.Marginals(t.Context(), 1)) }); bytes > 1e4*leaves {
		t.Errorf("%g bytes were allocated", bytes)
	}
	testutil.Check(t, "centre", testutil.Close(marginals[0][1], 0.75, 1e-9))
	for _, marginal := range marginals[1:] {
		testutil.Check(t, "leaf", testutil.Close(marginal[1], 7.0/12, 1e-9))
	}
}

func TestSmallTablesStayOutOfAHugeOne(t *testing.T) {
	n, r := newNetwork(slices.Repeat([]int{2}, 17)...), rand.New(rand.NewPCG(1, 1))
	addTable(n, r, 0.1, r.Perm(17)...)
	addTable(n, r, 0, 3, 5)
	p := solve(n)
	if len(n.Tables) != 2 {
		t.Errorf("%d tables are left", len(n.Tables))
	}
	checkExact(t, p, n.Tree(t.Context(), inTurn(n)))
}

// Wherever the preparation is cut short there is no panic, and any program that comes of it is right.
func TestCompilingCanBeCutShort(t *testing.T) {
	build := func() *tables.Network {
		n, r := newNetwork(slices.Repeat([]int{3}, 8)...), rand.New(rand.NewPCG(2, 1))
		for i := range n.Sizes {
			for j := range i {
				addTable(n, r, 0.1, i, j)
			}
		}
		addTable(n, r, 0.3, 0)
		addTable(n, r, 0.1, 4, 2, 1)
		return n
	}
	want, programs := solve(build()).logZ, 0
	for most, ended := int64(0), true; ended; most += 1 + most/8 {
		ctx, n := &counted{Context: context.Background(), most: most}, build()
		p, bound := Compile(ctx, n, inTurn(n), tables.Draw, vec.NewKey(1), Budget{Bytes: 1e5, Workers: 1})
		if ended = ctx.asked.Load() > most; p != nil {
			programs++
			got := testutil.Must(p.NewSampler(Config{Particles: 6561}).Run(t.Context(), vec.NewKey(1)))
			if err := same(got, want); err != nil || bound < want {
				t.Fatalf("after %d: %v, with the bound %v", most, err, bound)
			}
		}
	}
	if programs == 0 {
		t.Error("there was never a program")
	}
}
