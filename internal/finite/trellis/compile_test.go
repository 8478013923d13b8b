package trellis

import (
	"context"
	"math/rand/v2"
	"slices"
	"sync/atomic"
	"testing"
	"time"

	"github.com/smcgraph/smcgraph/internal/finite/tables"
	"github.com/smcgraph/smcgraph/internal/finite/tables/tablestest"
	"github.com/smcgraph/smcgraph/internal/testutil"
	"github.com/smcgraph/smcgraph/internal/vec"
)

// The exact tables of this grid fit the memory, and are only just too much work.
func TestNearlyExactGetsALookahead(t *testing.T) {
	n := tablestest.Grid(23, 23)
	b := Budget{Bytes: 8 << 30, Workers: 1, Work: 1e8}
	c := compiler{Budget: b}
	if l := c.exactLayout([]*tables.Tree{n.Tree(t.Context(), tablestest.InTurn(n))}); l == nil || l.Work <= c.reach() {
		t.Fatal("the grid is not just out of reach")
	}
	if p, _ := Compile(t.Context(), n, tablestest.InTurn(n), tables.Estimate, vec.NewKey(1), b); p == nil {
		t.Error("there is no look-ahead")
	}
}

func TestPilotsKeepToTheMemory(t *testing.T) {
	n := tablestest.NewNetwork(2, 2, 20000)
	r := rand.New(rand.NewPCG(1, 1))
	tablestest.AddTable(n, r, 0, 0, 2)
	tablestest.AddTable(n, r, 0, 1, 2)
	c := compiler{Budget: Budget{Bytes: 32 << 20}, pilots: 4096}
	wide := trial{program: New(tablestest.Eliminate(n.Tree(t.Context(), tablestest.InTurn(n)), 8, tables.Estimate, 1))}
	bytes := tablestest.Allocated(func() { testutil.Check(t, "pilot", c.pilot(t.Context(), &wide)) })
	if bytes > c.Bytes/4 || wide.program.Layout.Exact {
		t.Errorf("the pilot took %g bytes, and had %d steps", bytes, wide.program.Steps())
	}
}

func TestTrialsCutShortRaiseNoSpeed(t *testing.T) {
	n := tablestest.Grid(20, 20)
	layout := n.Tree(t.Context(), tablestest.InTurn(n)).LayOut(1<<20, tables.Estimate)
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

// Wherever the preparation is cut short there is no panic, and any program that comes of it is right.
func TestCompilingCanBeCutShort(t *testing.T) {
	build := func() *tables.Network {
		n := tablestest.NewNetwork(slices.Repeat([]int{3}, 8)...)
		r := rand.New(rand.NewPCG(2, 1))
		for i := range n.Sizes {
			for j := range i {
				tablestest.AddTable(n, r, 0.1, i, j)
			}
		}
		tablestest.AddTable(n, r, 0.3, 0)
		tablestest.AddTable(n, r, 0.1, 4, 2, 1)
		return n
	}
	want, programs := tablestest.Solve(build()).LogZ, 0
	for most, ended := int64(0), true; ended; most += 1 + most/8 {
		ctx, n := &counted{Context: context.Background(), most: most}, build()
		p, bound := Compile(ctx, n, tablestest.InTurn(n), tables.Draw, vec.NewKey(1), Budget{Bytes: 1e5, Workers: 1})
		ended = ctx.asked.Load() > most
		if p != nil {
			programs++
			got := testutil.Must(p.NewSampler(Config{Particles: 6561}).Run(t.Context(), vec.NewKey(1)))
			if err := tablestest.Same(got, want); err != nil || bound < want {
				t.Fatalf("after %d: %v, with the bound %v", most, err, bound)
			}
		}
	}
	if programs == 0 {
		t.Error("there was never a program")
	}
}

func TestAChoiceGivesTheSameProgram(t *testing.T) {
	b := Budget{Bytes: 1 << 20, Workers: 1}
	run := func(p *Program) float64 {
		return testutil.Must(p.NewSampler(Config{Particles: 16}).Run(t.Context(), vec.NewKey(2)))
	}
	n := tablestest.Grid(14, 14)
	n.Simplify(t.Context())
	p := New(tablestest.Eliminate(n.Tree(t.Context(), tablestest.InTurn(n)), 128, tables.Draw, 1.3))
	if p.Layout.Exact {
		t.Fatal("the program has no steps")
	}
	again := Repeat(t.Context(), tablestest.Grid(14, 14), p.Choice(), tables.Draw, b)
	if again == nil || run(again) != run(p) {
		t.Error("the repeated program differs")
	}
	for name, spoil := range map[string]func(*Choice){
		"a variable twice":  func(c *Choice) { c.Order = append([]int32{c.Order[1]}, c.Order[1:]...) },
		"another network":   func(c *Choice) { c.Order = []int32{0, 1} },
		"no room for a hub": func(c *Choice) { c.Limit = 8 },
		"beyond the memory": func(c *Choice) { c.Limit = tables.MaxEntries },
		"a boost below one": func(c *Choice) { c.Boost = 0 },
	} {
		choice := p.Choice()
		spoil(&choice)
		if Repeat(t.Context(), tablestest.Grid(14, 14), choice, tables.Draw, b) != nil {
			t.Errorf("%s: the choice was accepted", name)
		}
	}
}
