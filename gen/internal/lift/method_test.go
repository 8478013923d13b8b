package lift_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/smcgraph/smcgraph/gen/internal/lift"
	"github.com/smcgraph/smcgraph/gen/internal/load"
	"github.com/smcgraph/smcgraph/gen/internal/stagetest"
	"github.com/smcgraph/smcgraph/internal/testutil"
)

// prelude follows each method, which is on the first line.
const prelude = `
type M struct {
	a     float64
	data  []float64
	other func(float64) float64
}

type point struct {
	Mass float64
	At   [2]float64
}

type mixed struct {
	N    int
	Mass float64
}

func twice(v float64) float64      { return 2 * v }
func forever(v float64) float64    { return forever(v) }
func change(v []float64) float64   { v[0]++; return v[0] }
`

// fileWith returns a file in which M has the method f, given all that follows its name.
func fileWith(t *testing.T, method string) *load.File {
	t.Helper()
	file := stagetest.File("func (m *M) f" + method + prelude)
	if errors := file.Package.TypeErrors; errors != nil {
		t.Fatal(errors)
	}
	return file
}

func lifted(t *testing.T, method string, shape lift.Shape) (*lift.Function, error) {
	t.Helper()
	file := fileWith(t, method)
	return lift.Method(file, stagetest.Method(file, "f"), shape)
}

// ofBody lifts the body of a method of the numbers x and y.
func ofBody(t *testing.T, body string) (*lift.Function, error) {
	t.Helper()
	return lifted(t, "(x, y float64) float64 { "+body+" }", lift.Shape{})
}

func TestBodiesBecomeFormulas(t *testing.T) {
	for _, c := range []struct{ name, body, want string }{
		{"order is kept", "return x + (y + m.a)", "(x + (y + m.a))"},
		{"subtraction", "return x - y", "(x + (-1*y))"},
		{"double negation", "return x - -y", "(x + y)"},
		{"numbers are folded", "c := 3.0; c /= 2; return x * c", "(1.5*x)"},
		{"integers divide as integers", "n := 7; return x * float64(n/2)", "(3*x)"},
		{"swap", "x, y = y, x; return x / y", "(y/x)"},
		{"increment", "x++; y--; return x * y", "((x + 1)*(y + -1))"},
		{"early return", "if x > 0 { return y }; return 1", "if((0 < x), y, 1)"},
		{"merged variable", "if x >= y { x = 2 }; return x", "if((y <= x), 2, x)"},
		{"known condition", "c := 1.0; if c < 1 || c != c { return y }; if c <= 1 { return x }; return 0", "x"},
		{"switch", "switch x { default: return 3; case 1, y: return 2 }", "if(((x == 1) || (x == y)), 2, 3)"},
		{"loop", "for i := 0; i < 2; i++ { x *= y }; return x", "((x*y)*y)"},
		{"range", "s := 1.0; for _, v := range [2]float64{x, y} { s /= v }; return s", "((1/x)/y)"},
		{"parts", "p := point{Mass: x}; p.At[1] = y; return p.Mass/p.At[1] + p.At[0]", "((x/y) + 0)"},
		{"inlined helper", "return twice(x)", "(2*x)"},
		{"shared call stays one", "return twice(m.a)", "twice(m.a)"},
		{"call of a value", "return m.other(x)", "m.other(x)"},
		{"guarded look-up", "if x > 0 { return m.data[0] }; return 0", "if((0 < x), m.data[0]{(0 < x)}, 0)"},
		{"vector function", "return math.Exp(x) * math.Max(x, y)", "(Exp(x)*MathMax(x, y))"},
		{"other function", "return math.Erf(x)", "Erf(x)"},
		{"built-in", "c := 2.0; return min(c, 3, x)", "Min(2, x)"},
		{"cube", "return math.Pow(x, 3)", "(x*(x*x))"},
		{"other power", "return math.Pow(x, 2.5)", "Pow(x, 2.5)"},
		{"two results", "s, c := math.Sincos(x); return s / c", "(Sin(x)/Cos(x))"},
		{"NaN", "if math.IsNaN(x) { return 0 }; return x", "if(!(x == x), 0, x)"},
		{"either infinity", "if math.IsInf(x, 0) { return 0 }; return x", "if((Abs(x) == +Inf), 0, x)"},
		{"one infinity", "if math.IsInf(x, -1) { return 0 }; return x", "if((x == -Inf), 0, x)"},
	} {
		f, err := ofBody(t, c.body)
		if err != nil {
			t.Errorf("%s: %v", c.name, err)
		} else if got := stagetest.Show(f.Value); got != c.want {
			t.Errorf("%s: got %s, want %s", c.name, got, c.want)
		}
	}
}

func TestWhatHasNoVectorFormIsDeclined(t *testing.T) {
	for body, want := range map[string]string{
		"for _, v := range m.data { x += v }; return x":     "a loop whose length is not a constant of at most 64",
		"for range 65 { x += y }; return x":                 "a loop whose length is not a constant of at most 64",
		"for x < y { x++ }; return x":                       "a loop whose length is not a constant of at most 64",
		"for range 2 { if x > 0 { break }; x++ }; return x": "a break",
		"m.a = x; return x":                                 "an assignment to m.a, which is not a local variable",
		"p := &x; return *p":                                "an address or a channel",
		"g := func() float64 { return x }; return g()":      "a function literal",
		"twice(x); return x":                                "the statement twice(x)",
		"defer twice(x); return x":                          "a statement that has no vector form",

		"var a [2]float64; a[int(x)] = y; return a[0]": "an assignment to an element whose index is not a constant",
		"return change([]float64{x})":                  "a call of change, which may change memory that the method made",

		"for range 64 { for range 64 { x *= y } }; return x": "more than 3000 operations",
	} {
		if _, err := ofBody(t, body); err == nil || err.Error() != "model.go:1 has "+want {
			t.Errorf("%s: got %v, want %s", body, err, want)
		}
	}
}

func TestACallThatCannotBeInlinedKeepsTheReason(t *testing.T) {
	e := testutil.Must(ofBody(t, "return forever(x)")).Value
	for e.Obstacle == nil && len(e.Args) > 0 {
		e = e.Args[0]
	}
	if e.Obstacle == nil || !strings.HasSuffix(e.Obstacle.Error(), "a call of forever, which calls itself") {
		t.Errorf("the obstacle is %v", e.Obstacle)
	}
}

func TestNodesAreSharedAndKnowWhetherTheyVary(t *testing.T) {
	e := testutil.Must(ofBody(t, "return math.Exp(x)*math.Exp(x) + math.Exp(m.a)")).Value
	square, shared := e.Args[0], e.Args[1]
	if square.Args[0] != square.Args[1] {
		t.Error("equal calls are two nodes")
	}
	if !e.Varies || !square.Varies || shared.Varies {
		t.Errorf("the sum varies: %v, the square: %v, exp(m.a): %v", e.Varies, square.Varies, shared.Varies)
	}
}

func TestOnlyAStructOfFloatsHasVectors(t *testing.T) {
	e := testutil.Must(lifted(t, "(p point, q mixed) float64 { return p.At[1] / q.Mass }", lift.Shape{})).Value
	if p := e.Args[0]; p.Arg != 0 || !p.AllFloats || p.Word != 2 {
		t.Errorf("p.At[1] is %+v", p)
	}
	if q := e.Args[1]; q.Arg != 1 || q.AllFloats {
		t.Errorf("q.Mass is %+v", q)
	}
}

func TestAnIndexedWeight(t *testing.T) {
	shape := lift.Shape{Indexed: true, Weight: true}
	f := testutil.Must(lifted(t, "(i int, v float64) float64 { return m.data[i] * v }", shape))
	if got, want := stagetest.Show(f.Value), "Log((m.data[index]*x))"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

func TestADistributionGivesItsDensityAndItsDraw(t *testing.T) {
	const method = "(v float64) dist.Normal { return dist.Normal{Mu: v, Sigma: 2} }"
	f := testutil.Must(lifted(t, method, lift.Shape{Over: lift.Float}))
	const z = "((y + (-1*x))/2)"
	const want = "((((-0.5*" + z + ")*" + z + ") + -0.693147) + -0.918939)"
	if got := stagetest.Show(f.Value); got != want {
		t.Errorf("got %s, want %s", got, want)
	}
	var parameters []string
	for _, e := range f.Parameters {
		parameters = append(parameters, stagetest.Show(e))
	}
	if f.Draw != "DrawNormal" || !slices.Equal(parameters, []string{"x", "2"}) {
		t.Errorf("the draw is %s%v", f.Draw, parameters)
	}
}

func TestUrns(t *testing.T) {
	for body, want := range map[string]string{
		"m.data[j] * (c.At(j) + m.a)": "m.data[k], (m.data[k]*m.a)",
		"c.At(j)":                     "1, none",
		"c.At(j) * c.At(j)":           "no urn",
		"c.At(j) + c.At(0)":           "no urn",
		"math.Exp(c.At(j))":           "no urn",
	} {
		file := fileWith(t, "(c framework.Cells, j int) float64 { return "+body+" }")
		got := "no urn"
		if urn := lift.UrnOf(file, stagetest.Method(file, "f"), false); urn != nil {
			got = stagetest.Show(urn.Slope) + ", " + stagetest.Show(urn.Offset)
		}
		if got != want {
			t.Errorf("%s: got %s, want %s", body, got, want)
		}
	}
}
