package trellis

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/smcgraph/smcgraph/internal/finite/tables"
	"github.com/smcgraph/smcgraph/internal/testutil"
	"github.com/smcgraph/smcgraph/internal/vec"
	"pgregory.net/rapid"
)

// A puzzle is a random network, and its answers by enumeration.
type puzzle struct {
	*tables.Network
	sizes         []int
	logZ          float64
	probabilities []float64
}

func newNetwork(sizes ...int) *tables.Network {
	n := &tables.Network{Sizes: slices.Clone(sizes)}
	for _, size := range sizes {
		values := make([]int32, size)
		for k := range values {
			values[k] = int32(k)
		}
		n.Values = append(n.Values, values)
	}
	return n
}

// addTable adds one whose entries are within a factor of e, apart from a share of zeros.
func addTable(n *tables.Network, r *rand.Rand, zeros float64, scope ...int) {
	t := new(tables.Table)
	for _, v := range scope {
		t.Scope = append(t.Scope, int32(v))
	}
	for range int(n.Sizes.Entries(t.Scope)) {
		if t.Log = append(t.Log, r.Float64()); r.Float64() < zeros {
			t.Log[len(t.Log)-1] = math.Inf(-1)
		}
	}
	n.Tables = append(n.Tables, t)
}

func solve(n *tables.Network) puzzle {
	p := puzzle{Network: n, sizes: slices.Clone(n.Sizes)}
	p.logZ, p.probabilities = testutil.Enumerate(p.sizes, func(x []int) (log float64) {
		for _, t := range n.Tables {
			i := 0
			for _, v := range t.Scope {
				i = i*p.sizes[v] + x[v]
			}
			log += t.Log[i]
		}
		return log
	})
	n.Simplify(context.Background())
	return p
}

func randomPuzzle(t *rapid.T) (puzzle, *tables.Tree) {
	r := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 1))
	var sizes []int
	for range 4 + r.IntN(4) {
		sizes = append(sizes, []int{2, 2, 3, 2, 3, 1, 5}[r.IntN(7)])
	}
	n, zeros := newNetwork(sizes...), []float64{0, 0.03, 0.06, 0.12}[r.IntN(4)]
	for range 8 + r.IntN(10) {
		addTable(n, r, zeros, r.Perm(len(sizes))[:[]int{2, 2, 2, 3, 3, 1, 0}[r.IntN(7)]]...)
	}
	p := solve(n)
	orders := n.Orders(context.Background(), 1e9, 1e9)
	var shuffled []int32
	for _, v := range r.Perm(len(sizes)) {
		shuffled = append(shuffled, int32(v))
	}
	return p, n.Tree(context.Background(), append(orders, shuffled)[r.IntN(len(orders)+1)])
}

func (p puzzle) marginal(v int32) []float64 {
	marginal, i := make([]float64, p.sizes[v]), 0
	for x := range testutil.Assignments(p.sizes) {
		marginal[x[v]] += p.probabilities[i]
		i++
	}
	return marginal
}

func eliminate(tree *tables.Tree, limit float64, purpose tables.Purpose, boost float64) *tables.Messages {
	return testutil.Must(tree.LayOut(limit, purpose).Eliminate(context.Background(), 2, boost))
}

func same(got, want float64) error {
	if got == want { // both may be −Inf
		return nil
	}
	return testutil.Close(got, want, 1e-11)
}

func checkExact(t interface{ Fatal(...any) }, p puzzle, tree *tables.Tree) {
	exact := eliminate(tree, tables.MaxEntries, tables.Marginals, 1)
	if err := same(exact.LogZ, p.logZ); err != nil || !exact.Exact {
		t.Fatal("log Z: ", err)
	}
	if math.IsInf(p.logZ, -1) {
		return
	}
	for position, marginal := range testutil.Must(exact.Marginals(context.Background(), 2)) {
		v := tree.Variables[position]
		want := p.marginal(v)
		for k, got := range marginal {
			if err := same(got, want[p.Values[v][k]]); err != nil {
				t.Fatal("variable ", v, ": ", err)
			}
		}
	}
}

func TestEliminationAndItsBound(t *testing.T) {
	testutil.Property(t, func(t *rapid.T) {
		p, tree := randomPuzzle(t)
		checkExact(t, p, tree)
		for _, limit := range []float64{1, 8, 30} {
			if bound := eliminate(tree, limit, tables.Bound, 1).LogZ; !(bound >= p.logZ-1e-11) {
				t.Fatalf("the bound is %v, and log Z %v", bound, p.logZ)
			}
		}
	})
}

// These go through many chunks, on several workers.
func TestLargeTables(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	for _, sizes := range [][]int{slices.Repeat([]int{2}, 17), {3, 5, 2, 7, 3, 3, 2, 4, 5}, {1500, 3, 40}} {
		n := newNetwork(sizes...)
		for i := range sizes {
			for j := range i {
				addTable(n, r, 0.002, i, j)
			}
		}
		p := solve(n)
		tree := n.Tree(t.Context(), n.Orders(t.Context(), 1e9, 1e9)[0])
		checkExact(t, p, tree)
		for _, purpose := range []tables.Purpose{tables.Bound, tables.Estimate} {
			l := tree.LayOut(1<<16, purpose)
			if one, three := testutil.Must(l.Eliminate(t.Context(), 1, 1)), testutil.Must(l.Eliminate(t.Context(), 3, 1)); one.LogZ != three.LogZ {
				t.Errorf("one worker gives %v, and three %v", one.LogZ, three.LogZ)
			}
		}
	}
}

func TestUnbiasedWithSmallBudgets(t *testing.T) {
	cases, approximate := 0, 0
	testutil.Property(t, func(t *rapid.T) {
		cases++
		p, tree := randomPuzzle(t)
		limit, boost := rapid.SampledFrom([]float64{1, 4, 8, 16, 32}).Draw(t, "limit"), rapid.SampledFrom([]float64{1, 1.45, 3}).Draw(t, "boost")
		program := New(eliminate(tree, limit, tables.Draw, boost))

		whole := program.NewSampler(Config{Particles: len(p.probabilities)})
		if err := same(testutil.Must(whole.Run(context.Background(), vec.NewKey(1))), p.logZ); err != nil || !whole.Lossless() {
			t.Fatal("with room for every frontier: ", err)
		}
		if math.IsInf(p.logZ, -1) {
			return
		}
		// Z times the mean of a function is unbiased too. This one tells all assignments apart.
		score := func(x []int) (sum float64) {
			for v, value := range x {
				sum += float64((v*v + 1) * value)
			}
			return 1 + math.Sin(sum)
		}
		want, i := 0.0, 0
		for x := range testutil.Assignments(p.sizes) {
			want, i = want+p.probabilities[i]*score(x), i+1
		}
		s := program.NewSampler(Config{Particles: rapid.SampledFrom([]int{1, 2, 3, 5}).Draw(t, "particles"), Draws: true, Growth: 1e6})
		drawer, x, thinned := s.NewDrawer(), make([]int, len(p.sizes)), false
		var logs, scores []float64
		for run := range 4000 {
			logs, thinned = append(logs, testutil.Must(s.Run(context.Background(), vec.NewKey(uint64(run))))), thinned || !s.Lossless()
			if run%8 > 0 {
				continue
			}
			if scores = append(scores, 0); math.IsInf(logs[run], -1) {
				continue
			}
			draws := drawer.Draw(nil)
			for i := range draws {
				for position, v := range tree.Variables {
					x[v] = int(p.Values[v][drawer.Values[position][i]])
				}
				scores[len(scores)-1] += math.Exp(logs[run]-p.logZ) * score(x) / float64(draws)
			}
		}
		if err := testutil.Unbiased(logs, p.logZ); err != nil {
			t.Fatal(err)
		}
		if err := testutil.Mean(scores, want); err != nil {
			t.Fatal("draws: ", err)
		}
		approximate += oneIf(thinned && !program.Exact)
	})
	if 100*approximate < 40*cases {
		t.Errorf("both the look-ahead and the thinning were approximate in only %d of %d cases", approximate, cases)
	}
}

// A ring of hubs, each tied to the same 70 variables, needs several words of frontier.
func TestWideFrontier(t *testing.T) {
	const hubs, leaves = 3, 70
	r := rand.New(rand.NewPCG(1, 1))
	n := newNetwork(append(slices.Repeat([]int{3, 2}, leaves/2), 2, 3, 2)...)
	var order []int32
	for v := range leaves + hubs {
		for hub := leaves; hub < leaves+hubs && v < leaves; hub++ {
			addTable(n, r, 0, v, hub)
		}
		order = append(order, int32(v))
	}
	want, _ := testutil.Enumerate([]int{2, 3, 2}, func(x []int) (log float64) {
		for v := range leaves {
			sum := 0.0
			for value := range n.Sizes[v] {
				product := 0.0
				for hub, size := range n.Sizes[leaves:] {
					product += n.Tables[v*hubs+hub].Log[value*size+x[hub]]
				}
				sum += math.Exp(product)
			}
			log += math.Log(sum)
		}
		return log
	})
	program := New(eliminate(n.Tree(t.Context(), order), 1<<10, tables.Estimate, 1))
	if program.words < 2 {
		t.Fatal("the frontier fits in one word")
	}
	s := program.NewSampler(Config{Particles: 1100})
	var logs []float64
	for run := range 100 {
		logs = append(logs, testutil.Must(s.Run(t.Context(), vec.NewKey(uint64(run)))))
	}
	testutil.Check(t, fmt.Sprint(program.words, " words"), testutil.Unbiased(logs, want))
}

// A child that underflows is lost, so a run that then finds nothing has not shown that Z is zero.
func TestUnderflowIsNotExact(t *testing.T) {
	never := math.Inf(-1)
	n := newNetwork(2, 2, 2)
	n.Tables = []*tables.Table{
		{Scope: []int32{0, 1}, Log: []float64{0, 0, -2000, never}},
		{Scope: []int32{0, 2}, Log: []float64{0, never, never, 0}},
		{Scope: []int32{1, 2}, Log: []float64{never, 0, never, 0}},
	}
	s := New(eliminate(n.Tree(t.Context(), []int32{0, 1, 2}), 1, tables.Estimate, 1)).NewSampler(Config{Particles: 8})
	if logZ := testutil.Must(s.Run(t.Context(), vec.NewKey(1))); s.Lossless() && same(logZ, -2000) != nil {
		t.Errorf("log Z is exactly %v", logZ)
	}
}
