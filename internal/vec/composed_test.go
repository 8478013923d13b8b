package vec

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

type source = func(*rand.Rand) float64

// edges has the special values, and both sides of each place where a formula changes.
var edges = func() (all []float64) {
	for _, v := range []float64{
		0, 1e-310, leastNormal, 1e-200, 1e-17, 0.5, 1, 1.5, 2, 2.5, 3, 3.5, 4.5, 5.5, gammaSwitch, besselSwitch, 40, expLimit,
		709.5, 709.78, 710, 711, 745, 746, 1021, 1024, 1074,
		1075, sinCosLimit, 0x1p52, 0x1p53, 1e200, 1e306, math.Inf(1), math.NaN(),
	} {
		below, above := math.Nextafter(v, 0), math.Nextafter(v, math.Inf(1))
		all = append(all, v, -v, below, -below, above, -above, v-0x1p-53)
	}
	return all
}()

func edge(r *rand.Rand) float64     { return edges[r.IntN(len(edges))] }
func anyFloat(r *rand.Rand) float64 { return math.Copysign(anyPositive(r), r.Float64()-0.5) }

func newScratch(n int) (s Scratch) {
	for i := range s {
		s[i] = slices.Repeat([]float64{math.NaN()}, n+16)[:n]
	}
	return s
}

// identical tells zeros apart, but not NaNs.
func identical(a, b float64) bool {
	return math.Float64bits(a) == math.Float64bits(b) || math.IsNaN(a) && math.IsNaN(b)
}

// A function is a vector function, with the scalar one that it follows.
type function struct {
	name   string
	vector func(dst, x, y []float64, s Scratch)
	scalar func(x, y float64) float64
	usual  source
	bound  bound
}

// A bound gives the error that is allowed at some arguments. An infinite one is not checked.
type bound func(x, y float64) (ulps, floor float64)

func within(ulps, floor float64) bound {
	return func(_, _ float64) (float64, float64) { return ulps, floor }
}

func unary(
	name string, vector func(dst, x []float64, s Scratch), scalar func(float64) float64,
	usual source, b bound,
) function {
	return function{
		name:   name,
		vector: func(dst, x, _ []float64, s Scratch) { vector(dst, x, s) },
		scalar: func(x, _ float64) float64 { return scalar(x) },
		usual:  usual,
		bound:  b,
	}
}

func exact(name string, vector func(dst, x []float64), scalar func(float64) float64) function {
	return unary(name, func(dst, x []float64, _ Scratch) { vector(dst, x) }, scalar, between(-9, 9), within(0, 0))
}

func binary(name string, vector func(dst, x, y []float64), scalar func(x, y float64) float64) function {
	return function{
		name:   name,
		vector: func(dst, x, y []float64, _ Scratch) { vector(dst, x, y) },
		scalar: scalar,
		usual:  between(-9, 9),
		bound:  within(0, 0),
	}
}

// The bounds on the distance from package math, whose own error they include.
// Below the floor a bound is absolute.
var functions = []function{
	exact("Scale", func(dst, x []float64) { Scale(dst, -0.3, x) }, func(x float64) float64 { return -0.3 * x }),
	exact("Scale/zero", func(dst, x []float64) { Scale(dst, 0, x) }, func(x float64) float64 { return 0 * x }),
	exact("Abs", Abs, math.Abs),
	exact("Floor", Floor, math.Floor),
	exact("Ceil", Ceil, math.Ceil),
	exact("Trunc", Trunc, math.Trunc),
	binary("Smaller", Smaller, func(x, y float64) float64 { return min(x, y) }),
	binary("Larger", Larger, func(x, y float64) float64 { return max(x, y) }),
	unary("Positive", Positive, func(x float64) float64 {
		if 0 < x && x < math.Inf(1) {
			return x
		}
		return math.NaN()
	}, between(0, 9), within(0, 0)),
	unary("Log1p", Log1p, math.Log1p, between(-1, 3), within(3, 0)),
	unary("Expm1", Expm1, math.Expm1, between(-3, 3), within(3, 0)),
	unary("Tanh", Tanh, math.Tanh, between(-3, 3), within(5, 0)),
	unary("Sinh", Sinh, math.Sinh, between(-3, 3), within(5, 0)),
	unary("Cosh", Cosh, math.Cosh, between(-3, 3), within(3, 0)),
	unary("Exp2", Exp2, math.Exp2, between(-30, 30), within(3, 0)),
	unary("Log2", Log2, math.Log2, between(0, 9), within(3, 1)), // math.Log2 cancels just above 1
	unary("Lgamma", Lgamma, scalarLgamma, between(0, 12), lgammaBound),
	unary("Lgamma/gamma", Lgamma, logOfGamma, between(0, 12), logOfGammaBound),
	unary("LogI0Scaled", LogI0Scaled, logI0ScaledOrNaN, between(0, 30), besselBound),
	unary("Tan", Tan, math.Tan, between(-9, 9), tanBound),
	{name: "Pow", vector: Pow, scalar: math.Pow, usual: between(0, 9), bound: powBound},
}

// math.Lgamma is itself off by up to 6e-15 near 0.2 and 1.2, where the logarithm of math.Gamma is the judge.
func lgammaBound(x, _ float64) (ulps, floor float64) {
	if 0.19 < x && x < 0.24 || 1.19 < x && x < 1.24 {
		return 30, 1
	}
	return 4, 1
}

func logOfGamma(x float64) float64 { return math.Log(math.Gamma(x)) }

func logOfGammaBound(x, _ float64) (ulps, floor float64) {
	if x > 1e-300 && x < 30 && active.name != plain.name {
		return 4, 1
	}
	return math.Inf(1), 0
}

// The parts log I0(x) and x cancel, and reach besselSwitch.
func besselBound(x, _ float64) (ulps, floor float64) {
	if x >= 0 && x < math.Inf(1) {
		return 3, max(1, min(x, besselSwitch))
	}
	return math.Inf(1), 0
}

// math.Tan returns a rest r below 1e-7 as it is, which is off by r²/3 of itself.
func tanBound(x, _ float64) (ulps, floor float64) {
	if r := math.Remainder(x, math.Pi/2); math.Abs(r) < 1e-7 {
		return 5 + r*r/3*0x1p53, 0
	}
	return 5, 0
}

// The part in |y| is the error of math.Pow, which squares repeatedly.
func powBound(x, y float64) (ulps, floor float64) {
	if t := math.Abs(y * math.Log(x)); t <= expLimit {
		return 3 + 3*t + math.Abs(y), 0
	}
	return 0, 0
}

func (f function) check(t *testing.T, x, y []float64) {
	t.Helper()
	n := len(x)
	padded := slices.Repeat([]float64{-77}, n+16)
	alone := []float64{0}
	s := newScratch(1)
	f.vector(padded[8:8+n], x, y, newScratch(n))
	if slices.ContainsFunc(slices.Concat(padded[:8], padded[8+n:]), func(v float64) bool { return v != -77 }) {
		t.Fatalf("%s wrote outside its %d elements", f.name, n)
	}
	for i, got := range padded[8 : 8+n] {
		want := f.scalar(x[i], y[i])
		bound, floor := f.bound(x[i], y[i])
		if math.IsInf(bound, 1) {
			continue
		}
		if d := ulps(got, want, floor); !(d <= bound) || want == 0 && floor == 0 && !identical(got, want) {
			t.Fatalf("%s(%v, %v) = %v, want %v (%v ULP)", f.name, x[i], y[i], got, want, d)
		}
		f.vector(alone, x[i:], y[i:], s)
		if !identical(alone[0], got) {
			t.Fatalf("%s(%v, %v) = %v among others, and %v alone", f.name, x[i], y[i], got, alone[0])
		}
	}
}

func TestFunctionsAgreeWithMath(t *testing.T) {
	var x, y []float64
	for _, v := range edges {
		x = append(x, edges...)
		y = append(y, slices.Repeat([]float64{v}, len(edges))...)
	}
	eachSet(t, func(t *testing.T) {
		for _, f := range functions {
			t.Run(f.name, func(t *testing.T) {
				r := rand.New(rand.NewPCG(1, 2))
				sources := []source{f.usual, between(-1, 1), between(-1100, 1100), edge, anyFloat}
				mixed := func(r *rand.Rand) float64 { return sources[r.IntN(len(sources))](r) }
				for _, n := range lengths {
					f.check(t, draw(r, n, f.usual), draw(r, n, f.usual))
					f.check(t, draw(r, n, mixed), draw(r, n, mixed))
				}
				if f.name == "Pow" || f.name == "Smaller" || f.name == "Larger" {
					f.check(t, x, y)
				} else {
					f.check(t, edges, edges)
				}
			})
		}
	})
}

func TestPowersOfTwoAreExact(t *testing.T) {
	var exponents, powers []float64
	for k := -1074; k < 1024; k++ {
		exponents = append(exponents, float64(k))
		powers = append(powers, math.Ldexp(1, k))
	}
	eachSet(t, func(t *testing.T) {
		got, s := scratch(powers), newScratch(len(powers))
		Exp2(got, exponents, s)
		if !slices.Equal(got, powers) {
			t.Error("Exp2 is not exact")
		}
		Log2(got, powers, s)
		if !slices.Equal(got, exponents) {
			t.Error("Log2 is not exact")
		}
	})
}

func TestMasks(t *testing.T) {
	eachSet(t, func(t *testing.T) {
		r := rand.New(rand.NewPCG(1, 2))
		for _, n := range lengths {
			x, y := draw(r, n, special), draw(r, n, special)
			chosen := make([]float64, n)
			var m [6][]uint64
			for k := range m {
				m[k] = slices.Repeat([]uint64{77}, n+1)[:n]
			}
			Less(m[0], x, y)
			AtMost(m[1], x, y)
			Equal(m[2], x, y)
			Not(m[3], m[0])
			And(m[4], m[1], m[3])
			Or(m[5], m[0], m[2])
			Select(chosen, m[0], x, y)
			for i := range n {
				a, b := x[i], y[i]
				for k, want := range []bool{a < b, a <= b, a == b, !(a < b), a == b, a <= b} {
					if got := m[k][i]; want && got != math.MaxUint64 || !want && got != 0 || m[k][:n+1][n] != 77 {
						t.Fatalf("mask %d of %v and %v, element %d of %d: got %x", k, a, b, i, n, got)
					}
				}
				if a < b {
					b = a
				}
				if math.Float64bits(chosen[i]) != math.Float64bits(b) {
					t.Fatalf("Select, element %d of %d: got %v, want %v", i, n, chosen[i], b)
				}
			}
			one := append(make([]uint64, n), math.MaxUint64)[:n]
			for i := range one {
				one[i] = math.MaxUint64
				if !Any(one) {
					t.Fatalf("Any missed element %d of %d", i, n)
				}
				one[i] = 0
			}
			if Any(one) {
				t.Fatalf("Any of %d zeros", n)
			}
		}
	})
}

func BenchmarkFunctions(b *testing.B) {
	const n = 1024
	r := rand.New(rand.NewPCG(1, 2))
	dst := make([]float64, n)
	s := newScratch(n)
	for _, f := range functions {
		x, y := draw(r, n, f.usual), draw(r, n, f.usual)
		b.Run(f.name, func(b *testing.B) {
			eachSet(b, func(b *testing.B) {
				for b.Loop() {
					f.vector(dst, x, y, s)
				}
			})
			b.Run("loop", func(b *testing.B) {
				for b.Loop() {
					for i := range dst {
						dst[i] = f.scalar(x[i], y[i])
					}
				}
			})
		})
	}
}
