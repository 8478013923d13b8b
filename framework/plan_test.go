package framework_test

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/smcgraph/smcgraph/framework"
	"github.com/smcgraph/smcgraph/internal/testmodels"
	"github.com/smcgraph/smcgraph/internal/testutil"
	"pgregory.net/rapid"
)

func onEdges(n int, edges [][2]int) *testmodels.Rotors {
	m := new(testmodels.Rotors)
	m.Spin.SetLen(n)
	m.Bond.Edges(edges)
	m.Field.Clear()
	return m
}

func sequence(p *framework.Plan) (order []int) {
	for k := range p.Len() {
		order = append(order, p.Step(k).Variables...)
	}
	return order
}

func TestLatticeOrders(t *testing.T) {
	orders := func(l framework.Lattice) map[string]framework.Order {
		return map[string]framework.Order{
			"left-right": l.LeftRight(), "snake": l.Snake(), "diagonal": l.Diagonal(), "spiral": l.Spiral(),
		}
	}
	// The diagonal and the spiral are those of the paper's figure.
	want := map[string][]int{
		"left-right": {0, 1, 2, 3, 4, 5, 6, 7, 8}, "snake": {0, 1, 2, 5, 4, 3, 6, 7, 8},
		"diagonal": {0, 3, 1, 6, 4, 2, 7, 5, 8}, "spiral": {2, 1, 0, 3, 6, 7, 8, 5, 4},
	}
	for size := range 36 {
		l := framework.Lattice{Rows: size/6 + 1, Columns: size%6 + 1}
		for name, order := range orders(l) {
			plan, err := framework.NewPlan(onEdges(l.Sites(), l.Edges()), framework.Settings{Order: order})
			if err != nil {
				t.Fatalf("%s on %v: %v", name, l, err)
			}
			if got := sequence(plan); l.Rows == 3 && l.Columns == 3 && !slices.Equal(got, want[name]) {
				t.Errorf("%s is %v", name, got)
			}
		}
	}
}

func TestSitesDoNotOverflow(t *testing.T) {
	if got := (framework.Lattice{Rows: math.MaxInt, Columns: math.MaxInt}).Sites(); got != math.MaxInt {
		t.Errorf("got %d sites", got)
	}
}

func TestLatticeEdges(t *testing.T) {
	for l, want := range map[framework.Lattice]string{
		{Rows: 2, Columns: 3}:                 "[[0 1] [0 3] [1 2] [1 4] [2 5] [3 4] [4 5]]",
		{Rows: 1, Columns: 3, Periodic: true}: "[[0 1] [1 2] [2 0]]",
		{Rows: 2, Columns: 1, Periodic: true}: "[[0 1] [1 0]]",
		{Rows: 1 << 30, Columns: 1 << 30}:     "[]",
	} {
		if got := fmt.Sprint(l.Edges()); got != want {
			t.Errorf("%+v has the edges %s", l, got)
		}
	}
}

func TestFrontierAndAncestralSetsMatchTheirDefinitions(t *testing.T) {
	testutil.Property(t, func(t *rapid.T) {
		m, _ := testmodels.RandomSprings(t)
		n := m.X.Len()
		order := testmodels.RandomOrder(t, n, testmodels.Factors(n, n+len(m.Links)))
		plan := testutil.Must(framework.NewPlan(m, framework.Settings{Order: order}))
		// crossing returns the factors of step k and later that read an earlier variable, and those variables.
		crossing := func(k int) (factors, variables []int) {
			var earlier []int
			for j := range plan.Len() {
				if j < k {
					earlier = append(earlier, plan.Step(j).Variables...)
					continue
				}
				for _, f := range plan.Step(j).Factors {
					scope := []int{f}
					if f >= n {
						scope = m.Link.Scope(f - n)
					}
					for _, v := range scope {
						if slices.Contains(earlier, v) {
							factors = append(factors, f)
							variables = append(variables, v)
						}
					}
				}
			}
			slices.Sort(factors)
			slices.Sort(variables)
			return slices.Compact(factors), slices.Compact(variables)
		}
		for k := range plan.Len() {
			ancestral, _ := crossing(k)
			_, frontier := crossing(k + 1)
			if !slices.Equal(plan.Frontier(k), frontier) || !slices.Equal(plan.Ancestral(k), ancestral) {
				t.Fatalf("step %d: want the frontier %v and A_k %v in\n%s", k, frontier, ancestral, plan)
			}
		}
	})
}

func TestAutomaticOrderFollowsTheProposals(t *testing.T) {
	m := testmodels.NewWalk(4, seenAtOne)
	m.Start.Clear()
	m.Start.Add(2)
	m.Drift.Clear()
	m.Drift.Edges([][2]int{{2, 3}, {3, 0}, {0, 1}})
	if got := sequence(testutil.Must(framework.NewPlan(m, framework.Settings{}))); !slices.Equal(got, []int{2, 3, 0, 1}) {
		t.Errorf("the order is %v", got)
	}
}

func TestWriteDOT(t *testing.T) {
	var got strings.Builder
	plan := testutil.Must(framework.NewPlan(onEdges(2, [][2]int{{1, 0}}), framework.Settings{}))
	if err := plan.WriteDOT(&got); err != nil {
		t.Fatal(err)
	}
	const want = `graph plan {
	rankdir=LR
	subgraph cluster_0 {
		label="step 0"
		v0 [label="Spin[0]\nuntil step 1"]
	}
	subgraph cluster_1 {
		label="step 1"
		v1 [label="Spin[1]"]
		f0 [label="Bond[0]" shape=box]
	}
	f0 -- v1
	v0 -- f0
}
`
	if got.String() != want {
		t.Errorf("got\n%s", &got)
	}
}
