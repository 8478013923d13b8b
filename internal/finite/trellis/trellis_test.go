package trellis

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/smcgraph/smcgraph/internal/finite/tables"
	"github.com/smcgraph/smcgraph/internal/finite/tables/tablestest"
	"github.com/smcgraph/smcgraph/internal/testutil"
	"github.com/smcgraph/smcgraph/internal/vec"
	"pgregory.net/rapid"
)

// runs returns how many runs a test makes, whose tolerance follows from their standard error.
func runs(full int) int {
	if testing.Short() {
		return full / 3
	}
	return full
}

func TestUnbiasedWithSmallBudgets(t *testing.T) {
	cases, approximate := 0, 0
	testutil.Property(t, func(t *rapid.T) {
		cases++
		p, tree := tablestest.RandomPuzzle(t)
		limit := rapid.SampledFrom([]float64{1, 4, 8, 16, 32}).Draw(t, "limit")
		boost := rapid.SampledFrom([]float64{1, 1.45, 3}).Draw(t, "boost")
		program := New(tablestest.Eliminate(tree, limit, tables.Draw, boost))

		whole := program.NewSampler(Config{Particles: len(p.Probabilities)})
		logZ := testutil.Must(whole.Run(context.Background(), vec.NewKey(1)))
		if err := tablestest.Same(logZ, p.LogZ); err != nil || !whole.Lossless() {
			t.Fatal("with room for every frontier: ", err)
		}
		if math.IsInf(p.LogZ, -1) {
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
		for x := range testutil.Assignments(p.Domains) {
			want += p.Probabilities[i] * score(x)
			i++
		}
		particles := rapid.SampledFrom([]int{1, 2, 3, 5}).Draw(t, "particles")
		s := program.NewSampler(Config{Particles: particles, Draws: true, Growth: 1e6})
		drawer := s.NewDrawer()
		x := make([]int, len(p.Domains))
		thinned := false
		var logs, scores []float64
		for run := range runs(4000) {
			logs = append(logs, testutil.Must(s.Run(context.Background(), vec.NewKey(uint64(run)))))
			thinned = thinned || !s.Lossless()
			if run%8 > 0 {
				continue
			}
			scores = append(scores, 0)
			if math.IsInf(logs[run], -1) {
				continue
			}
			draws := drawer.Draw(nil)
			for i := range draws {
				for position, v := range tree.Variables {
					x[v] = int(p.Values[v][drawer.Values[position][i]])
				}
				scores[len(scores)-1] += math.Exp(logs[run]-p.LogZ) * score(x) / float64(draws)
			}
		}
		if err := testutil.Unbiased(logs, p.LogZ); err != nil {
			t.Fatal(err)
		}
		if err := testutil.Mean(scores, want); err != nil {
			t.Fatal("draws: ", err)
		}
		approximate += oneIf(thinned && !program.Layout.Exact)
	})
	if 100*approximate < 40*cases {
		t.Errorf("both the look-ahead and the thinning were approximate in only %d of %d cases", approximate, cases)
	}
}

// A ring of hubs, each tied to the same 70 variables, needs several words of frontier.
func TestWideFrontier(t *testing.T) {
	const hubs, leaves = 3, 70
	r := rand.New(rand.NewPCG(1, 1))
	n := tablestest.NewNetwork(append(slices.Repeat([]int{3, 2}, leaves/2), 2, 3, 2)...)
	var order []int32
	for v := range leaves + hubs {
		for hub := leaves; hub < leaves+hubs && v < leaves; hub++ {
			tablestest.AddTable(n, r, 0, v, hub)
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
	program := New(tablestest.Eliminate(n.Tree(t.Context(), order), 1<<10, tables.Estimate, 1))
	if program.words < 2 {
		t.Fatal("the frontier fits in one word")
	}
	s := program.NewSampler(Config{Particles: 1100})
	var logs []float64
	for run := range runs(100) {
		logs = append(logs, testutil.Must(s.Run(t.Context(), vec.NewKey(uint64(run)))))
	}
	testutil.Check(t, fmt.Sprint(program.words, " words"), testutil.Unbiased(logs, want))
}

// A child that underflows is lost, so a run that then finds nothing has not shown that Z is zero.
func TestUnderflowIsNotExact(t *testing.T) {
	never := math.Inf(-1)
	n := tablestest.NewNetwork(2, 2, 2)
	n.Tables = []*tables.Table{
		{Scope: []int32{0, 1}, Log: []float64{0, 0, -2000, never}},
		{Scope: []int32{0, 2}, Log: []float64{0, never, never, 0}},
		{Scope: []int32{1, 2}, Log: []float64{never, 0, never, 0}},
	}
	tree := n.Tree(t.Context(), []int32{0, 1, 2})
	s := New(tablestest.Eliminate(tree, 1, tables.Estimate, 1)).NewSampler(Config{Particles: 8})
	if logZ := testutil.Must(s.Run(t.Context(), vec.NewKey(1))); s.Lossless() && tablestest.Same(logZ, -2000) != nil {
		t.Errorf("log Z is exactly %v", logZ)
	}
}
