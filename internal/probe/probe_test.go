package probe_test

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/smcgraph/smcgraph/internal/probe"
	"github.com/smcgraph/smcgraph/internal/testmodels"
	"github.com/smcgraph/smcgraph/internal/testutil"
	"github.com/smcgraph/smcgraph/internal/vec"
	"gonum.org/v1/gonum/floats"
)

func Example() {
	m := testmodels.Bind(testmodels.NewWalk(2, nil))
	drift := probe.Fields(m)[1][0]
	p := probe.New(m, 2, vec.NewKey(0))
	p.Load(drift, [][]float64{{0, 0}, {1, 3}})
	fmt.Printf("%s: %.4f\n", drift, p.Value())
	// Output: factor Walk.Drift[0] on X[0], X[1]: [-0.9189 -2.9189]
}

func TestATermSeesTheTallyOfTheVariablesBeforeIt(t *testing.T) {
	m := testmodels.Bind(testmodels.NewClusters(0, 0, 0))
	p := probe.New(m, 2, vec.NewKey(0))
	lastPrior := probe.Fields(m)[0][2]
	p.Load(lastPrior, [][]float64{testmodels.Assignment([]int{0, 0, 0}), testmodels.Assignment([]int{1, 0, 1})})
	// The urn starts with one ball of label 0 and two of label 1, and has had two more.
	if got, want := p.Method(), []float64{math.Log(3.0 / 5), math.Log(3.0 / 5)}; !floats.EqualApprox(got, want, 1e-15) {
		t.Errorf("got %v, want %v", got, want)
	}
	slopes, offsets := p.Urn()
	if got := slices.Concat(slopes, offsets); !floats.EqualApprox(got, []float64{0.2, 0.2, 0.2, 0.4}, 1e-15) {
		t.Errorf("the urn has %v", got)
	}
}

func TestTheConditionalChangesAsTheModelDoes(t *testing.T) {
	clusters := testmodels.NewClusters(0.3, -1, 2)
	m := testmodels.Bind(clusters)
	p, middle := probe.New(m, 1, vec.NewKey(0)), probe.Fields(m)[0][1]
	from, to := []int{1, 0, 1}, []int{1, 1, 1}
	got := p.Conditional(middle, testmodels.Assignment(to)) - p.Conditional(middle, testmodels.Assignment(from))
	testutil.Check(t, "change", testutil.Close(got, clusters.Exact(to)-clusters.Exact(from), 1e-12))
	if log := p.Conditional(middle, testmodels.Assignment([]int{1, 2, 1})); !math.IsInf(log, -1) {
		t.Errorf("outside the domain it is %g", log)
	}
}

func TestDrawnFromLeavesOutWhatIsOnlyWeighedBy(t *testing.T) {
	got := fmt.Sprint(probe.DrawnFrom(testmodels.Compile(testmodels.NewWalk(2, nil))))
	if want := "[[factor Walk.Start[0] on X[0]] [factor Walk.Drift[0] on X[0], X[1]]]"; got != want {
		t.Errorf("got %s", got)
	}
}
