package graph

import (
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
)

// shuffled numbers the variables of a graph at random.
func shuffled(n int, scopes [][]int32) (*Graph, []int32) {
	numbers, natural := rand.New(rand.NewPCG(1, 2)).Perm(n), make([]int32, n)
	for _, scope := range scopes {
		for i, v := range scope {
			scope[i] = int32(numbers[v])
		}
	}
	for v := range natural {
		natural[v] = int32(v)
	}
	return &Graph{Variables: n, Scopes: scopes}, natural
}

func grid(rows, columns int32, periodic bool) (scopes [][]int32) {
	for v := range rows * columns {
		r, c := v/columns, v%columns
		if c+1 < columns || periodic {
			scopes = append(scopes, []int32{v, r*columns + (c+1)%columns})
		}
		if r+1 < rows || periodic {
			scopes = append(scopes, []int32{v, (v + columns) % (rows * columns)})
		}
	}
	return scopes
}

func TestNarrow(t *testing.T) {
	scopesOf := func(from, to int32, scope func(v int32) []int32) (scopes [][]int32) {
		for v := from; v < to; v++ {
			scopes = append(scopes, scope(v))
		}
		return scopes
	}
	huge := 50_000 // so that quadratic time would show
	if testing.Short() {
		huge = 2000
	}
	all := slices.Concat(scopesOf(0, int32(huge), func(v int32) []int32 { return []int32{v} })...)
	for name, c := range map[string]struct {
		n, width int
		scopes   [][]int32
	}{
		"no factors":   {50, 0, nil},
		"path graph":   {1000, 1, grid(1, 1000, false)},
		"triples":      {1000, 2, scopesOf(2, 1000, func(v int32) []int32 { return []int32{v - 2, v - 1, v} })},
		"many paths":   {1000, 1, scopesOf(10, 1000, func(v int32) []int32 { return []int32{v - 10, v} })},
		"star":         {huge, 1, scopesOf(1, int32(huge), func(v int32) []int32 { return []int32{0, v} })},
		"binary tree":  {1023, 9, scopesOf(1, 1023, func(v int32) []int32 { return []int32{(v - 1) / 2, v} })}, // its depth
		"strip":        {1000, 10, grid(100, 10, false)},
		"square":       {900, 30, grid(30, 30, false)},
		"torus":        {400, 40, grid(20, 20, true)}, // as row by row
		"a huge scope": {huge, huge - 1, [][]int32{all}},
	} {
		g, natural := shuffled(c.n, c.scopes)
		plan, err := g.Decompose(Schedule{Order: g.Narrow(natural, nil)})
		if err != nil {
			t.Fatalf("%s: %v", name, err)
		}
		if width, _ := plan.Frontier().Size(); width > c.width {
			t.Errorf("%s: the frontier reaches %d, want %d", name, width, c.width)
		}
	}
}

func TestNarrowRespectsWays(t *testing.T) {
	g, natural := shuffled(400, grid(20, 20, false))
	var ways []Way
	for _, scope := range g.Scopes { // each site but the first needs the one above or to the left
		ways = append(ways, Way{scope[1], scope[:1]})
	}
	plan, err := g.Decompose(Schedule{Order: g.Narrow(natural, ways)})
	if err != nil {
		t.Fatal(err)
	}
	for _, v := range plan.Order[1:] {
		if !slices.ContainsFunc(ways, func(w Way) bool { return w.Variable == v && plan.Rank[w.Given[0]] < plan.Rank[v] }) {
			t.Fatalf("variable %d comes too early", v)
		}
	}
}

func TestRandomNeighbour(t *testing.T) {
	g, _ := shuffled(101, grid(10, 10, true)) // and an island
	order := g.RandomNeighbour(1)
	plan, err := g.Decompose(Schedule{Order: order})
	if err != nil || !slices.Equal(order, g.RandomNeighbour(1)) || slices.Equal(order, g.RandomNeighbour(2)) {
		t.Fatalf("the order is not a permutation that the seed decides: %v", err)
	}
	starts := 0
	for step := range int32(plan.Len) {
		if len(plan.FactorsOf(step)) == 0 {
			starts++
		}
	}
	if starts != 2 {
		t.Errorf("%d variables have no earlier neighbour, want one for each component", starts)
	}
}

func TestNamesStayTextInDOT(t *testing.T) {
	g := &Graph{Variables: 1, VariableName: func(int) string { return "a\"]\\N&lt;\n" }}
	plan, _ := g.Decompose(Schedule{Order: []int{0}})
	var got strings.Builder
	if err := plan.WriteDOT(&got); err != nil || !strings.Contains(got.String(), `[label="a\"]\\N&amp;lt;\n"]`) {
		t.Errorf("got %v and\n%s", err, &got)
	}
}
