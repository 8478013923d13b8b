package discrete

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/smcgraph/smcgraph/framework"
	"github.com/smcgraph/smcgraph/internal/testutil"
)

// loopy has a cycle, a factor of three variables, zeros, and a variable to observe.
// Changes of one variable connect its possible states.
func loopy() (*Network, []Observation) {
	n := &Network{Variables: []Variable{{Size: 2}, {Size: 3}, {Size: 3}, {Size: 2}, {Size: 2}}}
	random := rand.New(rand.NewPCG(5, 6))
	for _, scope := range [][]int{{0, 1}, {1, 2, 3}, {4, 3}, {4, 0}, {2, 4}} {
		f, size := Factor{Scope: scope}, 1
		for _, v := range scope {
			size *= n.Variables[v].Size
		}
		for range size {
			f.Table = append(f.Table, 0.5+2*random.Float64())
		}
		n.Factors = append(n.Factors, f)
	}
	n.Factors[0].Table[2], n.Factors[2].Table[1] = 0, 0
	return n, []Observation{{2, 1}}
}

// checkCells compares independent estimates of every assignment's probability, each times a weight
// of mean 1, with enumeration.
func checkCells(t *testing.T, label string, estimates [][]float64, want []float64) {
	t.Helper()
	for cell, p := range want {
		var samples []float64
		for _, estimate := range estimates {
			samples = append(samples, estimate[cell])
		}
		testutil.Check(t, fmt.Sprint(label, ", assignment ", cell), testutil.Mean(samples, p))
	}
}

func cells(n *Network, replicates, count int) (estimates [][]float64, cellOf func(x []int) int) {
	for range replicates {
		estimates = append(estimates, make([]float64, count))
	}
	var all [][]int
	for x := range testutil.Assignments(n.sizes()) {
		all = append(all, slices.Clone(x))
	}
	return estimates, func(x []int) int {
		return slices.IndexFunc(all, func(y []int) bool { return slices.Equal(x, y) })
	}
}

func TestDrawsBySMC(t *testing.T) {
	n, evidence := loopy()
	logZ, want := enumerate(n, evidence)
	for _, lookahead := range []framework.LookaheadMode{framework.LookaheadAuto, framework.LookaheadNone} {
		const runs = 400
		estimates, cellOf := cells(n, runs, len(want))
		settings := framework.Settings{Particles: 50, Runs: runs, Lookahead: lookahead}
		result := testutil.Must(testutil.Must(New(n, evidence...)).Infer(t.Context(), settings,
			framework.Query[ModelValues]{Draw: func(run int, x *ModelValues, weight float64) error {
				estimates[run][cellOf(x.X)] += weight
				return nil
			}}))
		for i, run := range result.Runs {
			for cell := range want {
				estimates[i][cell] *= math.Exp(run.LogZ - logZ)
			}
		}
		checkCells(t, fmt.Sprint("look-ahead ", lookahead), estimates, want)
	}
}

func TestDrawsByPGAS(t *testing.T) {
	n, evidence := loopy()
	_, want := enumerate(n, evidence)
	for name, blocks := range map[string]framework.Blocks{
		"one block": {},
		"trees":     framework.TreeBlocks(3),
		"sites":     framework.SingleSites(),
		"partition": framework.Partition([]int{4, 1}, []int{2, 0, 3}),
	} {
		settings := framework.ChainSettings{Chains: 40, Sweeps: 500, BurnIn: new(20), Particles: 3, Blocks: blocks}
		if testing.Short() {
			settings.Sweeps = 150
		}
		estimates, cellOf := cells(n, settings.Chains, len(want))
		testutil.Must(testutil.Must(New(n, evidence...)).Sample(t.Context(), settings,
			framework.Hooks[ModelValues]{Draw: func(d framework.Draw[ModelValues]) error {
				estimates[d.Chain][cellOf(d.X.X)] += 1 / float64(settings.Sweeps)
				return nil
			}}))
		checkCells(t, name, estimates, want)
	}
}

// checkChainsArePossible runs a few sweeps, and requires every draw to keep to the evidence and the zeros.
func checkChainsArePossible(t *testing.T, n *Network, evidence []Observation) {
	for _, blocks := range []framework.Blocks{{}, framework.TreeBlocks(20)} {
		draws, sizes := 0, n.sizes()
		settings := framework.ChainSettings{Chains: 2, Sweeps: 5, Particles: 5, Blocks: blocks, Memory: 256 << 20}
		_, err := testutil.Must(New(n, evidence...)).Sample(t.Context(), settings,
			framework.Hooks[ModelValues]{Draw: func(d framework.Draw[ModelValues]) error {
				draws++
				if slices.ContainsFunc(n.Factors, func(f Factor) bool { return valueAt(f, sizes, d.X.X) == 0 }) ||
					slices.ContainsFunc(evidence, func(o Observation) bool { return d.X.X[o.Variable] != o.State }) {
					return fmt.Errorf("the draw %v is impossible", d.X.X)
				}
				return nil
			}})
		if err != nil || draws != 10 {
			t.Errorf("%d draws, and the error %v", draws, err)
		}
	}
}

// Each variable copies the one before, and both ends of the row all but forbid the one value that its middle allows.
func TestChainsStartInANeedle(t *testing.T) {
	n := &Network{Variables: slices.Repeat([]Variable{{Size: 2}}, 21)}
	for v := range 20 {
		n.Factors = append(n.Factors, Factor{[]int{v, v + 1}, []float64{1, 0, 0, 1}})
	}
	end := []float64{1, 1e-30}
	n.Factors = append(n.Factors, Factor{[]int{0}, end}, Factor{[]int{20}, end}, Factor{[]int{10}, []float64{0, 1}})
	checkChainsArePossible(t, n, nil)
}

func TestChainsStartOnAPedigree(t *testing.T) {
	n := readData(t, "uai/pedigree1.uai")
	checkChainsArePossible(t, n, readEvidence(t, n, "uai/pedigree1.evid"))
}
