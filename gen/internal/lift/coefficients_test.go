package lift_test

import (
	"fmt"
	"testing"

	"github.com/smcgraph/smcgraph/gen/internal/lift"
	"github.com/smcgraph/smcgraph/gen/internal/stagetest"
	"github.com/smcgraph/smcgraph/internal/testutil"
)

const notOfTheFamily = "not of the family"

func TestCoefficientsOfANormal(t *testing.T) {
	for body, want := range map[string]string{
		"return -(x - 3) * (x - 3) / 2":                       "3·x + -0.5·x²",
		"return (x + 1) * (2*x + 5)":                          "7·x + 2·x²",
		"return x*y + math.Exp(y)":                            "y·x + none·x²",
		"return dist.Normal{Mu: 8, Sigma: 2}.LogProb(x)":      "2·x + -0.125·x²",
		"if y > 0 { return -x * x }; return x":                "if((0 < y), 0, 1)·x + if((0 < y), -1, 0)·x²",
		"if y > 0 { return math.Inf(-1) }; return -2 * x * x": "none·x + if((0 < y), -1, -2)·x²",

		"return y * y":                     notOfTheFamily,
		"return x * x * x":                 notOfTheFamily,
		"return x * x * (x + 1)":           notOfTheFamily,
		"return y / x":                     notOfTheFamily,
		"return math.Abs(x)":               notOfTheFamily,
		"if x > 0 { return x }; return -x": notOfTheFamily,
	} {
		got := notOfTheFamily
		if c := testutil.Must(ofBody(t, body)).Coefficients(0, lift.Normal); c != nil {
			got = fmt.Sprintf("%s·x + %s·x²", stagetest.Show(c.Linear[0]), stagetest.Show(c.Quadratic))
		}
		if got != want {
			t.Errorf("%s: got %s, want %s", body, got, want)
		}
	}
}

func TestCoefficientsOfAVonMises(t *testing.T) {
	for value, want := range map[string]string{
		"1 + 2*a.Cos - 3*a.Sin": "1 + 2·cos + -3·sin",
		"a.Dot(b)":              "none + y.Cos·cos + y.Sin·sin",
		"a.Cos * a.Sin":         notOfTheFamily,
	} {
		f := testutil.Must(lifted(t, "(a, b dist.Angle) float64 { return "+value+" }", lift.Shape{}))
		got := notOfTheFamily
		if c := f.Coefficients(0, lift.VonMises); c != nil {
			cos, sin := stagetest.Show(c.Linear[0]), stagetest.Show(c.Linear[1])
			got = fmt.Sprintf("%s + %s·cos + %s·sin", stagetest.Show(c.Const), cos, sin)
		}
		if got != want {
			t.Errorf("%s: got %s, want %s", value, got, want)
		}
	}
}
