package graph

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
)

// named returns a graph whose variables are x0, x1, … and whose factors are f0, f1, ….
func named(variables int, scopes ...[]int32) *Graph {
	return &Graph{
		Variables:    variables,
		Scopes:       scopes,
		VariableName: func(v int) string { return fmt.Sprint("x", v) },
		FactorName:   func(f int) string { return fmt.Sprint("f", f) },
	}
}

func randomGraph(r *rand.Rand) *Graph {
	g := named(3 + r.IntN(20))
	for range r.IntN(30) {
		var scope []int32
		for _, v := range r.Perm(g.Variables)[:1+r.IntN(3)] {
			scope = append(scope, int32(v))
		}
		g.Scopes = append(g.Scopes, scope)
	}
	return g
}

func TestAPlanAgreesWithTheDefinitions(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	for range 50 {
		g := randomGraph(r)
		order := r.Perm(g.Variables)
		p, err := g.Decompose(Schedule{Order: order})
		if err != nil {
			t.Fatal(err)
		}
		largest, sum := 0, 0
		for step := range order {
			var frontier, ancestral, factors []int
			for f, scope := range g.Scopes {
				var steps []int
				for _, v := range scope {
					steps = append(steps, slices.Index(order, int(v)))
				}
				first, last := slices.Min(steps), slices.Max(steps)
				if last == step {
					factors = append(factors, f)
				}
				if first < step && step <= last {
					ancestral = append(ancestral, f)
				}
				for i, v := range scope {
					if steps[i] <= step && step < last {
						frontier = append(frontier, int(v))
					}
				}
			}
			slices.Sort(frontier)
			frontier = slices.Compact(frontier)
			got := fmt.Sprint(p.FactorsOf(int32(step)), p.Frontier().At(step), p.Ancestral().At(step))
			if want := fmt.Sprint(factors, frontier, ancestral); got != want {
				t.Fatalf("%v in the order %v, step %d: got %s, want %s", g.Scopes, order, step, got, want)
			}
			largest = max(largest, len(frontier))
			sum += len(frontier)
		}
		if gotLargest, gotSum := p.Frontier().Size(); gotLargest != largest || gotSum != sum {
			t.Fatalf("the frontier has the sizes %d and %d, want %d and %d", gotLargest, gotSum, largest, sum)
		}
	}
}

func TestAPlanWithLongStepsAndALateFactor(t *testing.T) {
	g := named(3, []int32{0, 1}, []int32{1, 2})
	p, err := g.Decompose(Schedule{Order: []int{2, 1, 0}, Ends: []int{2, 2, 3}, Factors: [][]int{nil, {1}}})
	if err != nil {
		t.Fatal(err)
	}
	const want = `steps 3, variables 3, factors 2, widest frontier 2
step 0
  adds      x2 x1
  frontier  x1 x2
step 1
  factors   f1
  frontier  x1
  ancestral f0 f1
step 2
  adds      x0
  factors   f0
  ancestral f0
`
	var got strings.Builder
	if err := p.WriteText(&got); err != nil || got.String() != want {
		t.Errorf("got %v and\n%s", err, &got)
	}
}

func TestBadSchedules(t *testing.T) {
	g := named(2, []int32{0, 1})
	both := []int{0, 1}
	for want, s := range map[string]Schedule{
		"step 1 of the order adds variable 2": {Order: []int{0, 2}},
		"adds x0 twice, at steps 0 and 1":     {Order: []int{0, 0}},
		"never adds x0":                       {Order: []int{1}},
		"brings in factor 1":                  {Order: both, Factors: [][]int{nil, {1}}},
		"brings in f0 twice":                  {Order: both, Factors: [][]int{nil, {0, 0}}},
		"its last variable comes at step 1":   {Order: both, Factors: [][]int{{0}}},
	} {
		if _, err := g.Decompose(s); !strings.Contains(fmt.Sprint(err), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}
