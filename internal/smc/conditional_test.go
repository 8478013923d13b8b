package smc_test

import (
	"fmt"
	"testing"

	"github.com/smcgraph/smcgraph/framework/dist"
	"github.com/smcgraph/smcgraph/internal/driver"
	"github.com/smcgraph/smcgraph/internal/graph"
	"github.com/smcgraph/smcgraph/internal/program"
	"github.com/smcgraph/smcgraph/internal/smc"
	"github.com/smcgraph/smcgraph/internal/testmodels"
	"github.com/smcgraph/smcgraph/internal/testutil"
	"github.com/smcgraph/smcgraph/internal/vec"
)

// Each update starts from an exact draw, so its result must be one too.
func TestAnUpdateKeepsThePosterior(t *testing.T) {
	pair := testmodels.Pair()
	_, probabilities := testutil.Enumerate(pair.Domains, pair.Exact)
	for _, ancestors := range []bool{false, true} {
		p := testmodels.Compile(pair)
		if ancestors {
			p.AddAncestry()
		}
		u := smc.NewUpdater(smc.SizeOf(p), driver.Config{Particles: 2, Workers: 1, Threshold: 1, PathBytes: 1 << 20})
		defer u.Close()
		r, counts, moved := dist.NewRand(1), make([]float64, 4), 0
		for i := range 20_000 {
			from := dist.Categorical{Weights: probabilities}.Rand(r)
			assignment := testmodels.Assignment([]int{from / 2, from % 2})
			testutil.Check(t, "update", u.Update(t.Context(), p, vec.NewKey(1).Child(i), assignment))
			x := testmodels.Integers(assignment)
			counts[2*x[0]+x[1]]++
			if x[0] != from/2 {
				moved++
			}
		}
		testutil.Check(t, fmt.Sprint("ancestor sampling ", ancestors), testutil.Frequencies(counts, probabilities))
		if moved == 0 {
			t.Error("the first variable never changed")
		}
	}
}

// A block of one enumerated variable is a Gibbs update, whatever the state was.
func TestAnExactBlockIsDrawnFromItsConditional(t *testing.T) {
	block, _ := testmodels.Bind(testmodels.NewEnumerated(testmodels.Pair())).NewRestrictor().Restrict([]int32{0})
	plan := testutil.Must(block.Graph.Decompose(graph.Schedule{Order: []int{0}}))
	p := testutil.Must(program.Compile(block, plan, false))
	u := smc.NewUpdater(smc.SizeOf(p), driver.Config{Particles: 2, Workers: 1})
	defer u.Close()
	counts := make([]float64, 2)
	for i := range 10_000 {
		assignment := testmodels.Assignment([]int{0, 1})
		testutil.Check(t, "update", u.Update(t.Context(), p, vec.NewKey(1).Child(i), assignment))
		counts[testmodels.Integers(assignment)[0]]++
	}
	testutil.Check(t, "given X[1] = 1", testutil.Frequencies(counts, []float64{1.0 / 9, 8.0 / 9}))
}
