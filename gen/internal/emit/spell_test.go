package emit

import (
	"fmt"
	"go/token"
	"math"
	"testing"

	"github.com/dave/jennifer/jen"
	"github.com/smcgraph/smcgraph/gen/internal/analyse"
)

func text(code jen.Code) string { return fmt.Sprintf("%#v", jen.Add(code)) }

func TestBracketsKeepTheOrderOfOperations(t *testing.T) {
	a, b, c := primary(jen.Id("a")), primary(jen.Id("b")), primary(jen.Id("c"))
	for want, p := range map[string]phrase{
		"a - b - c":   binary(binary(a, token.SUB, b), token.SUB, c),
		"a + (b + c)": binary(a, token.ADD, binary(b, token.ADD, c)),
		"(a + b) * c": binary(binary(a, token.ADD, b), token.MUL, c),
		"a + b*c":     binary(a, token.ADD, binary(b, token.MUL, c)),
		"-(a * b)":    unary("-", binary(a, token.MUL, b)),
		"-(-a)":       unary("-", unary("-", a)),
	} {
		if got := text(p.code); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

func TestNumbersKeepEveryBit(t *testing.T) {
	for want, x := range map[string]float64{
		"0":                    0,
		"-2.5":                 -2.5,
		"1.0000000000000002":   math.Nextafter(1, 2),
		"5e-324":               math.SmallestNonzeroFloat64,
		"math.Copysign(0, -1)": math.Copysign(0, -1),
		"math.Inf(-1)":         math.Inf(-1),
		"math.NaN()":           math.NaN(),
	} {
		if got := text(number(x).code); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

func TestNamesAreTakenOnce(t *testing.T) {
	taken := names{"x": true}
	for _, c := range [][2]string{{"x", "x2"}, {"x", "x3"}, {"y", "y"}, {"_", "v"}, {"func", "v2"}, {"", "v3"}} {
		if got := taken.take(c[0]); got != c[1] {
			t.Errorf("for %q: got %s, want %s", c[0], got, c[1])
		}
	}
}

func TestSlotsAfterARepeatCountFromTheEnd(t *testing.T) {
	slots := []analyse.Slot{{}, {Repeats: true}, {}, {}}
	for k, want := range []string{"0", "1", "n - 2", "n - 1", "n"} {
		if got := text(position(slots, k, jen.Id("n"))); got != want {
			t.Errorf("slot %d: got %s, want %s", k, got, want)
		}
	}
}
