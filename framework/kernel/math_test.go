package kernel

import (
	"math"
	"slices"
	"testing"

	"github.com/smcgraph/smcgraph/internal/vec"
)

// Package vec tests the error bounds. This checks that each method is the right
// function, and that its result outlives the calls after it.
func TestMath(t *testing.T) {
	x := []float64{0.3, 1.5, 7.25, 31, 0, 2, -0.6, -2.5, math.NaN(), math.Inf(1), math.Inf(-1)}
	b := NewBlock(32, 0, 0)
	b.Len = len(x)
	cases := []struct {
		name   string
		vector func([]float64) []float64
		scalar func(float64) float64
	}{
		{"Scale", func(x []float64) []float64 { return b.Scale(-3, x) }, func(x float64) float64 { return -3 * x }},
		{"Min", func(x []float64) []float64 { return b.Min(x, b.Fill(1)) }, func(x float64) float64 { return min(x, 1) }},
		{"Max", func(x []float64) []float64 { return b.Max(x, b.Fill(1)) }, func(x float64) float64 { return max(x, 1) }},
		{"Pow", func(x []float64) []float64 { return b.Pow(x, b.Fill(3)) }, func(x float64) float64 { return x * x * x }},
		{"Abs", b.Abs, math.Abs}, {"Floor", b.Floor, math.Floor}, {"Ceil", b.Ceil, math.Ceil}, {"Trunc", b.Trunc, math.Trunc},
		{"Log1p", b.Log1p, math.Log1p}, {"Expm1", b.Expm1, math.Expm1}, {"Tan", b.Tan, math.Tan},
		{"Tanh", b.Tanh, math.Tanh}, {"Sinh", b.Sinh, math.Sinh}, {"Cosh", b.Cosh, math.Cosh},
		{"Log2", b.Log2, math.Log2}, {"Log10", b.Log10, math.Log10}, {"Exp2", b.Exp2, math.Exp2},
		{"Lgamma", b.Lgamma, func(x float64) float64 { y, _ := math.Lgamma(x); return y }},
		{"Positive", b.Positive, Positive},
		{"LogI0Scaled", func(x []float64) []float64 { return b.LogI0Scaled(b.Min(b.Abs(x), b.Fill(40))) },
			func(x float64) float64 { return vec.ScalarLogI0Scaled(min(math.Abs(x), 40)) }},
	}
	results := make([][]float64, len(cases))
	all := func() {
		b.Bind(0)
		for k, c := range cases {
			results[k] = c.vector(x)
		}
	}
	if n := testing.AllocsPerRun(3, all); n != 0 {
		t.Errorf("%v allocations", n)
	}
	for k, c := range cases {
		agrees := func(got, x float64) bool {
			want := c.scalar(x)
			return got == want || math.Abs(got/want-1) < 1e-14 || math.IsNaN(got) && math.IsNaN(want)
		}
		if !slices.EqualFunc(results[k], x, agrees) {
			t.Errorf("%s(%v) = %v", c.name, x, results[k])
		}
	}
}
