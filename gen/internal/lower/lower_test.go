package lower_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/smcgraph/smcgraph/gen/internal/lift"
	"github.com/smcgraph/smcgraph/gen/internal/lower"
	"github.com/smcgraph/smcgraph/gen/internal/stagetest"
	"github.com/smcgraph/smcgraph/internal/testutil"
)

func lifted(method string, shape lift.Shape) *lift.Function {
	file := stagetest.File("type M struct{ a float64; data []float64 }; func (m *M) f(x, y float64) " + method)
	return testutil.Must(lift.Method(file, stagetest.Method(file, "f"), shape))
}

// formula lifts the body of a method of the numbers x and y.
func formula(body string) *lift.Expr { return lifted("float64 { "+body+" }", lift.Shape{}).Value }

// show writes a sum as its shared part and its addends, such as "1; 2·x; 3·x·y".
func show(s lower.Sum) string {
	var parts []string
	if s.Shared != nil {
		parts = append(parts, stagetest.Show(s.Shared))
	}
	for _, addend := range s.Addends {
		text := stagetest.Show(addend.A) + "·" + stagetest.Show(addend.X)
		if addend.Y != nil {
			text += "·" + stagetest.Show(addend.Y)
		}
		parts = append(parts, text)
	}
	return strings.Join(parts, "; ")
}

// checkSums compares the lowered form of each expression with the one that is wanted.
func checkSums(t *testing.T, wants map[string]string) {
	t.Helper()
	for value, want := range wants {
		if got := show(lower.Sums(formula("return " + value))[0]); got != want {
			t.Errorf("%s: got %s, want %s", value, got, want)
		}
	}
}

func TestSumsTakeOnePassForEachAddend(t *testing.T) {
	checkSums(t, map[string]string{
		"m.a":                 "m.a",
		"1 + 2*x + 3*x*y + 4": "5; 2·x; 3·x·y",
		"x / m.a":             "(1/m.a)·x",
		"-(x + 2*y)":          "-1·x; -2·y",
		"(x + 1) * y":         "1·Affine(1, x, 1)·y",
		"x * y * x":           "1·Product(1, x, y)·x",
		"x / y":               "1·Div(x, y)",
		"math.Exp(m.a) * x":   "Exp(m.a)·x",

		// Multiplied out, these would lose what cancels in the brackets.
		"3 * (x - y)":   "3·AddScaled(-1, y, x)",
		"3 * (x*y + 1)": "3·AddProduct(1, x, y, Fill(1))",
	})
}

func TestArgumentsOfFunctionsAreRoundedAsWritten(t *testing.T) {
	checkSums(t, map[string]string{
		"math.Sqrt(x*x - y)": "1·Sqrt(AddScaled(-1, y, Product(1, x, x)))",
		"math.Exp(2*x + 1)":  "1·Exp(Affine(1, Scale(2, x), 1))",
		"math.Exp(1 - x)":    "1·Exp(Affine(-1, x, 1))",
		"x / (2*y + x)":      "1·Div(x, AddScaled(1, x, Scale(2, y)))",

		// A division becomes a product only if the inverse is exact, and neither overflows nor underflows.
		"math.Exp(x / 4)":         "1·Exp(Scale(0.25, x))",
		"math.Exp(x / 3)":         "1·Exp(Div(x, Fill(3)))",
		"math.Exp(x / 0x1p-1070)": "1·Exp(Div(x, Fill(7.90505e-323)))",
		"math.Exp(x / 0x1p1023)":  "1·Exp(Div(x, Fill(8.98847e+307)))",
	})
}

func TestConditionsBecomeMasks(t *testing.T) {
	got := show(lower.Sums(formula("if x < y && !(y <= 1) { return x }; return 2"))[0])
	const want = "1·Select(And(Less(x, y), Not(AtMost(y, Fill(1)))), x, Fill(2))"
	if got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

// The vector form of a function may differ in its last bits, which must not change a branch, an index or a jump.
func TestLoopsAreOnlyWhereTheBitsMatter(t *testing.T) {
	for body, want := range map[string][]string{
		"return math.Exp(math.Sin(x))":                          nil,
		"if math.Sqrt(math.Abs(x)) > 1 { return y }; return 0":  nil,
		"if math.IsNaN(math.Log(x)) { return y }; return 0":     nil,
		"return math.Pow(math.Exp(x), y)":                       nil,
		"return dist.Exponential{Rate: math.Exp(x)}.LogProb(y)": nil,

		"if math.Exp(x) > 1 { return y }; return 0": {"Exp(x)"},
		"return math.Floor(math.Log2(x))":           {"Log2(x)"},
		"return math.Pow(y, math.Exp(x))":           {"Exp(x)"},
		"return m.data[int(math.Exp(x))]":           {"m.data[int(Exp(x))]", "int(Exp(x))", "Exp(x)"},
		"return math.Erf(x)":                        {"Erf(x)"},
	} {
		var got []string
		for _, e := range lower.Loops(formula(body)) {
			got = append(got, stagetest.Show(e))
		}
		if !slices.Equal(got, want) {
			t.Errorf("%s: got %q, want %q", body, got, want)
		}
	}
}

func TestOnlySharedConditionsReturnEarly(t *testing.T) {
	early, otherwise := lower.Cases(formula("if m.a < 0 { return 2 * x }; if x < y { return x }; return y"))
	if len(early) != 1 || stagetest.Show(early[0].When) != "(m.a < 0)" || show(early[0].Sum) != "2·x" {
		t.Errorf("the early returns are %v", early)
	}
	if got, want := show(otherwise), "1·Select(Less(x, y), x, y)"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

func TestTheOutputStaysInProportion(t *testing.T) {
	early, _ := lower.Cases(formula("for i := range 20 { if m.a < float64(i) { return x }; x *= y }; return 0"))
	if len(early) != 8 {
		t.Errorf("there are %d early returns", len(early))
	}
	// Written out, this has 2^30 addends.
	if s := lower.Sums(formula("for range 30 { x += x }; return x"))[0]; len(s.Addends) > 16 {
		t.Errorf("there are %d addends", len(s.Addends))
	}
}

// A bound that is rounded otherwise than in the density could let a draw fall outside it.
func TestOnlyANormalHasItsParametersFused(t *testing.T) {
	for distribution, want := range map[string]string{
		"Normal":  "Affine(2, x, 1), Fill(9)",
		"Uniform": "Affine(1, Scale(2, x), 1), Fill(9)",
	} {
		name := "dist." + distribution
		f := lifted(name+" { return "+name+"{2*x + 1, 9} }", lift.Shape{Over: lift.Float})
		p := lower.Parameters(f)
		if got := stagetest.Show(p[0]) + ", " + stagetest.Show(p[1]); got != want {
			t.Errorf("%s: got %s, want %s", distribution, got, want)
		}
	}
}
