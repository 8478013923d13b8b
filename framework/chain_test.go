package framework_test

import (
	"context"
	"errors"
	"fmt"
	"math"
	"reflect"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/smcgraph/smcgraph/framework"
	"github.com/smcgraph/smcgraph/framework/dist"
	"github.com/smcgraph/smcgraph/internal/testmodels"
	"github.com/smcgraph/smcgraph/internal/testutil"
)

type (
	springsHooks = framework.Hooks[testmodels.SpringsValues]
	tablesHooks  = framework.Hooks[testmodels.TablesValues]
)

var firstSpring = springsHooks{
	Names:   []string{"first"},
	Measure: func(x *testmodels.SpringsValues, values []float64) { values[0] = x.X[0] },
}

func TestChainsGiveTheSameBitsForAnyWorkers(t *testing.T) {
	m, _ := grid(12, 0)
	l := framework.Lattice{Rows: 12, Columns: 12}
	for name, s := range map[string]framework.ChainSettings{
		"look-ahead": {Chains: 2, Particles: 2100},
		"chains":     {Chains: 3, Lookahead: none},
		"particles":  {Chains: 1, Particles: 2100, Lookahead: none},
		"tiles":      {Chains: 1, Blocks: l.Tiles(3, 3)},
		"trees":      {Chains: 2, Blocks: framework.TreeBlocks(9)},
		"sites":      {Chains: 1, Blocks: framework.SingleSites()},
	} {
		var first []float64
		for _, s.Workers = range []int{1, 2, 8} {
			var got []float64
			hooks := firstSpring
			hooks.Draw = func(d framework.Draw[testmodels.SpringsValues]) error {
				got = append(got, float64(d.Chain), float64(d.Index))
				got = append(got, d.X.X...)
				return nil
			}
			s.Sweeps = testutil.Repeats(8, 4)
			posterior := testutil.Must(framework.Sample(t.Context(), m, s, hooks))
			got = append(got, posterior.Quantities[0].Mean)
			if first == nil {
				first = got
			} else if !slices.Equal(got, first) {
				t.Errorf("%s: %d workers differ from 1", name, s.Workers)
			}
		}
	}
}

func TestBurnInAndThinningPickFromOneChain(t *testing.T) {
	m, _ := grid(2, 0)
	draws := func(burnIn, sweeps, thin int) (all []float64) {
		settings := framework.ChainSettings{Chains: 2, BurnIn: &burnIn, Sweeps: sweeps, Thin: thin}
		p := testutil.Must(framework.Sample(t.Context(), m, settings, springsHooks{
			Draw: func(d framework.Draw[testmodels.SpringsValues]) error {
				if n := len(all); d.Chain != n%2 || d.Index != n/2 {
					t.Fatalf("call %d has draw %d of chain %d", n, d.Index, d.Chain)
				}
				all = append(all, d.X.X[0])
				return nil
			},
		}))
		if p.Draws != sweeps/thin || len(all) != 2*p.Draws {
			t.Fatalf("%d calls for %d draws a chain", len(all), p.Draws)
		}
		return all
	}
	every := draws(0, 700, 1)
	for i, x := range draws(300, 400, 7) {
		if sweep := 300 + 7*(i/2+1) - 1; x != every[2*sweep+i%2] {
			t.Fatalf("draw %d is not that of sweep %d", i/2, sweep)
		}
	}
}

func TestNoAllocationPerSweep(t *testing.T) {
	m, _ := grid(testutil.Repeats(6, 3), 0)
	hooks := firstSpring
	hooks.Draw = func(framework.Draw[testmodels.SpringsValues]) error { return nil }
	for i, blocks := range []framework.Blocks{{}, {}, framework.ChainBlocks(5), framework.SingleSites()} {
		counts := make([]uint64, 0, 100)
		stats := new(runtime.MemStats)
		settings := framework.ChainSettings{
			Chains:    2,
			Sweeps:    1500,
			Particles: 5,
			Workers:   1,
			Blocks:    blocks,
			Resample:  schemes[i],
			Lookahead: framework.LookaheadMode(i % 2),
			Progress: func(float64) {
				runtime.ReadMemStats(stats)
				counts = append(counts, stats.Mallocs)
			},
		}
		testutil.Must(framework.Sample(t.Context(), m, settings, hooks))
		if len(slices.Compact(slices.Clone(counts[2:]))) == len(counts)-2 { // the runtime itself allocates now and then
			t.Errorf("blocks %d: allocations so far %v", i, counts)
		}
	}
}

func TestSummariesAndWarnings(t *testing.T) {
	m, exact := grid(3, 0)
	_, means, covariance := exact.Solve()
	p := testutil.Must(framework.Sample(t.Context(), m, framework.ChainSettings{}, firstSpring))
	s := p.Quantities[0]
	sd := math.Sqrt(covariance.At(0, 0))
	testutil.Check(t, "mean", testutil.Within(s.Mean, s.StdErr, int(s.BulkESS), means[0], 0))
	// A normal's 95% quantile has a standard error of 2.11 sd/√n.
	quantileErr := 2.11 * sd / math.Sqrt(s.TailESS)
	testutil.Check(t, "95%", testutil.Within(s.Quantile(0.95), quantileErr, int(s.TailESS), means[0]+1.6448536*sd, 0))
	if acf := s.Autocorrelation(3); p.Warnings != nil || s.Q95 != s.Quantile(0.95) || len(acf) != 4 || acf[0] != 1 {
		t.Errorf("got %+v, with the autocorrelations %v", p, acf)
	}

	for i := range m.Links {
		m.Links[i].Precision = 1e4
	}
	singly := framework.ChainSettings{Blocks: framework.SingleSites()}
	p = testutil.Must(framework.Sample(t.Context(), m, singly, firstSpring))
	all := strings.Join(p.Warnings, "\n")
	const lowESS = `below 400 for 1 of 1 quantities (that of "first"`
	if !strings.Contains(all, "R-hat is above") || !strings.Contains(all, lowESS) {
		t.Errorf("stuck chains: warnings %q", p.Warnings)
	}
}

func TestTwoChainsAreThePapers(t *testing.T) {
	l := framework.Lattice{Rows: 10, Columns: 10}
	picture := make([]byte, 100)
	for b, block := range testutil.Must(framework.ListBlocks(onEdges(100, l.Edges()), l.TwoChains())) {
		for _, site := range block {
			picture[site] = "AB"[b]
		}
	}
	const want = "" +
		"AAAAAAAAAA" +
		"ABBBBBBBBB" +
		"ABAAAAAAAB" +
		"ABABBBBBAB" +
		"ABABAAABAB" +
		"ABABABABAB" +
		"ABABBBABAB" +
		"ABAAAAABAB" +
		"ABBBBBBBAB" +
		"AAAAAAAAAB"
	if string(picture) != want {
		t.Errorf("got %s", picture)
	}
}

// shapeOf reports whether a block is a tree, in which each site but the first has one earlier neighbour,
// and whether it is a path graph, in which that is the site before it.
func shapeOf(block []int, edges [][2]int) (isTree, isPath bool) {
	earlier := make([]int, len(block))
	consecutive := true
	for _, e := range edges {
		i := slices.Index(block, e[0])
		j := slices.Index(block, e[1])
		if min(i, j) >= 0 {
			earlier[max(i, j)]++
			consecutive = consecutive && max(i, j)-min(i, j) == 1
		}
	}
	isTree = slices.Equal(earlier[1:], slices.Repeat([]int{1}, len(block)-1))
	return isTree, isTree && consecutive
}

func TestBlocksHaveTheirShapes(t *testing.T) {
	for side := 1; side < 9; side++ {
		l := framework.Lattice{Rows: side, Columns: side}
		for name, c := range map[string]struct {
			blocks  framework.Blocks
			largest int
			paths   bool
		}{
			"two chains": {l.TwoChains(), l.Sites(), true},
			"chains":     {framework.ChainBlocks(11), 11, true},
			"trees":      {framework.TreeBlocks(11), 11, false},
		} {
			var all []int
			for _, block := range testutil.Must(framework.ListBlocks(onEdges(l.Sites(), l.Edges()), c.blocks)) {
				isTree, isPath := shapeOf(block, l.Edges())
				if !isTree || c.paths && !isPath || len(block) > c.largest {
					t.Fatalf("%s of side %d: %v has the wrong shape or size", name, side, block)
				}
				all = append(all, block...)
			}
			slices.Sort(all)
			if !slices.Equal(all, testmodels.Factors(0, l.Sites())) {
				t.Fatalf("%s of side %d is no partition", name, side)
			}
		}
	}
	l := framework.Lattice{Rows: 2, Columns: 5}
	tiles := testutil.Must(framework.ListBlocks(onEdges(10, l.Edges()), l.Tiles(2, 2)))
	if !reflect.DeepEqual(tiles, [][]int{{0, 1, 6, 5}, {4, 9}, {2, 3, 8, 7}}) {
		t.Errorf("the tiles are %v", tiles)
	}
}

func TestChainRefusals(t *testing.T) {
	type settings = framework.ChainSettings
	sample := func(m *testmodels.Tables, s settings, hooks tablesHooks) error {
		_, err := framework.Sample(t.Context(), m, s, hooks)
		return err
	}
	for pattern, s := range map[string]settings{
		`at least 2 particles`:                  {Particles: 1},
		`number of chains is -1`:                {Chains: -1},
		`burn-in is -1`:                         {BurnIn: new(-1)},
		`thinning is 11`:                        {Sweeps: 10, Thin: 11},
		`1000 chains of 1000000 particles`:      {Chains: 1000, Particles: 1e6},
		`X\[1\] is in no block`:                 {Blocks: framework.Partition([]int{0})},
		`X\[0\] is in block 0 and again in .*1`: {Blocks: framework.Partition([]int{0}, []int{1, 0})},
		`block 0 has variable 2`:                {Blocks: framework.Partition([]int{0, 1, 2})},
		`size of a block is 0`:                  {Blocks: framework.ChainBlocks(0)},
	} {
		wantError(t, sample(testmodels.Pair(), s, tablesHooks{}), pattern)
	}
	from := func(x ...int) tablesHooks {
		return tablesHooks{Start: func(_ int, v *testmodels.TablesValues) { v.X = x }}
	}
	m := testmodels.Pair()
	m.Factors[1].Values[1] = 0
	wantError(t, sample(m, settings{}, from(0, 1)),
		`chain 0: the state is impossible: factor Factor\[1\] returned -Inf at X\[0\] = 0, X\[1\] = 1`)
	wantError(t, sample(m, settings{}, from(0)), `has 1 values of X, and the model 2`)
	wantError(t, sample(m, settings{}, from(0, 9)), `panicked at`)
	m.Blind[0].Values = []float64{1, 0}
	wantError(t, sample(m, settings{}, from(1, 1)), `proposal FromAlone\[0\] gives no density`)
	m.Factors[0].Values[0] = 0
	wantError(t, sample(m, settings{}, tablesHooks{}), `100 runs of SMC found no possible state`)

	m = testmodels.Pair()
	m.Hints = []testmodels.Table{{Scope: []int{0, 1}, Values: []float64{1, 0}}}
	never := settings{ESSThreshold: new(0.0)}
	always := settings{ESSThreshold: new(1.0)}
	wantError(t, sample(m.Place(), never, from(1, 1)), `must be positive wherever the model is`)
	wantError(t, sample(m, always, from(1, 1)), `multiplier Hint\[0\] is zero where the model is not`)
	m = testmodels.Pair()
	wantError(t, sample(m, settings{}, tablesHooks{Names: []string{"a"}}), `go together`)
	measureNaN := func(_ *testmodels.TablesValues, v []float64) { v[0] = math.NaN() }
	wantError(t, sample(m, settings{}, tablesHooks{Names: []string{"a"}, Measure: measureNaN}), `sweep 200: a is NaN`)

	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	endless := settings{Sweeps: 1e9, Progress: func(float64) { cancel() }}
	if _, err := framework.Sample(ctx, testmodels.Pair(), endless, tablesHooks{}); !errors.Is(err, context.Canceled) {
		t.Errorf("cancelled: got %v", err)
	}
}

// The pair's first factor becomes (1, exp θ), with θ standard normal. Then Z = 4 + 3·exp θ.
func TestParameters(t *testing.T) {
	t.Parallel()
	p := framework.Parameters[*testmodels.Tables]{
		Names: []string{"θ"}, Start: []float64{0}, New: testmodels.Pair,
		Set: func(m *testmodels.Tables, theta []float64) { m.Factors[0].Values[1] = math.Exp(theta[0]) },
	}
	up := 3 * math.Exp(0.5) / (4 + 3*math.Exp(0.5)) // both E θ and P(x1 = 1), as θ given x1 is normal about x1
	logPrior := func(theta []float64) float64 { return -theta[0] * theta[0] / 2 }
	update := func(_ *testmodels.Tables, x *testmodels.TablesValues, theta []float64, r *dist.Rand) error {
		theta[0] = float64(x.X[0]) + r.NormFloat64()
		return nil
	}
	batch := testutil.Repeats(200, 50) // sweeps of each of the four chains
	for name, run := range map[string]func(framework.ChainSettings, tablesHooks) (*framework.Posterior, error){
		"PMMH": func(s framework.ChainSettings, hooks tablesHooks) (*framework.Posterior, error) {
			return framework.PMMH(t.Context(), p, logPrior, s, hooks)
		},
		"particle Gibbs": func(s framework.ChainSettings, hooks tablesHooks) (*framework.Posterior, error) {
			return framework.ParticleGibbs(t.Context(), p, update, s, hooks)
		},
	} {
		var joint [100]float64
		posterior := testutil.Must(run(framework.ChainSettings{Particles: 2, Sweeps: batch * len(joint)}, tablesHooks{
			Names:   []string{"x1"},
			Measure: func(x *testmodels.TablesValues, values []float64) { values[0] = float64(x.X[0]) },
			Draw: func(d framework.Draw[testmodels.TablesValues]) error {
				joint[d.Index/batch] += d.Parameters[0] * float64(d.X.X[0]) / float64(4*batch)
				return nil
			},
		}))
		for _, s := range []framework.Summary{posterior.Parameters[0], posterior.Quantities[0]} {
			testutil.Check(t, fmt.Sprint(name, ", ", s.Name), testutil.Within(s.Mean, s.StdErr, int(s.BulkESS), up, 0))
		}
		testutil.Check(t, name+", θ·x1", testutil.Mean(joint[:], up))
	}
}
