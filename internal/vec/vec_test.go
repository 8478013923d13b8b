package vec

import (
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/smcgraph/smcgraph/internal/testutil"
	"gonum.org/v1/gonum/floats"
)

// eachSet runs f with each instruction set active in turn.
func eachSet[T interface{ Run(string, func(T)) bool }](t T, f func(T)) {
	defer func(saved routines) { active = saved }(active)
	for _, active = range available() {
		t.Run(active.name, f)
	}
}

func with(set routines, f func()) {
	defer func(saved routines) { active = saved }(active)
	active = set
	f()
}

var lengths = func() (all []int) {
	for n := range 140 {
		all = append(all, n)
	}
	return append(all, 511, 512, 513, 5001)
}()

// ulps returns the distance of a from b in units of the last place of the
// larger of |b| and floor.
func ulps(a, b, floor float64) float64 {
	if a == b || math.IsNaN(a) && math.IsNaN(b) {
		return 0
	}
	scale := max(math.Abs(b), floor)
	return math.Abs(a-b) / (math.Nextafter(scale, math.Inf(1)) - scale)
}

func between(low, high float64) func(*rand.Rand) float64 {
	return func(r *rand.Rand) float64 { return low + (high-low)*r.Float64() }
}

func anyPositive(r *rand.Rand) float64 { return math.Float64frombits(r.Uint64N(0x7ff << 52)) }

func special(r *rand.Rand) float64 {
	values := []float64{
		0, math.Copysign(0, -1), 1, -1, math.Inf(1), math.Inf(-1), math.NaN(),
		5e-324, 1e308, -1e308, 800, -800,
	}
	return values[r.IntN(len(values))]
}

func draw(r *rand.Rand, n int, f func(*rand.Rand) float64) []float64 {
	x := make([]float64, n+1)[1:] // off the vector alignment
	for i := range x {
		x[i] = f(r)
	}
	return x
}

func scratch(x []float64) []float64 { return make([]float64, len(x)) }

// The bounds on the distance from the Go versions. A floor of 1 makes a bound
// absolute for results below 1. Sums have terms of one sign: where they cancel,
// the bound holds for the size of the terms.
var elementwiseCases = []struct {
	name        string
	input       func(*rand.Rand) float64
	ulps, floor float64
	run         func(dst, x, y, z []float64)
}{
	{"Fill", special, 0, 0, func(dst, _, _, _ []float64) { Fill(dst, 1.5) }},
	{"Affine", between(0, 9), 1, 0, func(dst, x, _, _ []float64) { Affine(dst, 1.7, x, 0.3) }},
	{"AddScaled", between(0, 9), 1, 0, func(dst, x, y, _ []float64) { AddScaled(dst, 1.7, x, y) }},
	{"AddScaled/special", special, 0, 0, func(dst, x, y, _ []float64) { AddScaled(dst, -1, x, y) }},
	{"Product", between(-9, 9), 0, 0, func(dst, x, y, _ []float64) { Product(dst, 1.7, x, y) }},
	{"AddProduct", between(0, 9), 1, 0, func(dst, x, y, z []float64) { AddProduct(dst, 1.7, x, y, z) }},
	{"Combine", between(0, 9), 4, 0, func(dst, x, y, z []float64) {
		copy(dst, z)
		columns := slices.Repeat([]column{{slices.Concat(x, y), len(x)}, {slices.Concat(z, x), len(x)}}, 6)
		Combine(dst, columns, 1, []float64{1.7, 0.3, 2, 0, 5, 0.1, 1, 3, 0.7, 4, 0.2})
	}},
	{"Div", between(-9, 9), 0, 0, func(dst, x, y, _ []float64) { Div(dst, x, y) }},
	{"Sqrt", between(-1, 9), 0, 0, func(dst, x, _, _ []float64) { Sqrt(dst, x) }},
	{"SquaredNorm", between(-9, 9), 1, 0, func(dst, x, y, _ []float64) { SquaredNorm(dst, x, y) }},
	{"SelectLess", special, 0, 0, func(dst, x, y, z []float64) { SelectLess(dst, x, y, z, x) }},
	{"Exp", between(-760, 700), 2, 0, func(dst, x, _, _ []float64) { Exp(dst, x, 3) }},
	{"Exp/special", special, 1, 0, func(dst, x, _, _ []float64) { Exp(dst, x, 0) }},
	{"Log", anyPositive, 2, 0, func(dst, x, _, _ []float64) { Log(dst, x) }},
	{"Log/near1", between(0.5, 2), 2, 0, func(dst, x, _, _ []float64) { Log(dst, x) }},
	{"Log/special", special, 1, 0, func(dst, x, _, _ []float64) { Log(dst, x) }},
	{"Sin", between(-1e6, 1e6), 1, 1, func(dst, x, _, _ []float64) { SinCos(dst, scratch(x), x) }},
	{"Sin/small", between(-0.7, 0.7), 2, 0, func(dst, x, _, _ []float64) { SinCos(dst, scratch(x), x) }},
	{"Cos", between(-9, 9), 1, 1, func(dst, x, _, _ []float64) { SinCos(scratch(x), dst, x) }},
	{"Cos/special", special, 1, 1, func(dst, x, _, _ []float64) { SinCos(scratch(x), dst, x) }},
	{"I0OfRoot", between(0, 25), 3, 0, func(dst, x, _, _ []float64) { I0OfRoot(dst, x) }},
	{"boxMuller", between(0, 1), 3, 4, func(dst, x, y, _ []float64) {
		copy(dst, x)
		active.boxMuller(dst, slices.Clone(y))
	}},
	{"vonMisesTrial", between(0, 1), 16, 1, func(dst, x, y, z []float64) {
		kappa := scratch(x)
		productGo(kappa, 30, x, x)
		active.vonMisesTrial(dst, kappa, slices.Clone(y), z, nil)
	}},
	{"vonMisesTurn", between(-1, 1), 2, 1, func(dst, x, y, z []float64) {
		kappa := scratch(x)
		squaredNormGo(kappa, x, y)
		sqrtGo(kappa, kappa)
		copy(dst, y)
		active.vonMisesTurn(slices.Clone(x), dst, kappa, z)
	}},
}

func TestElementwiseAgreesWithGo(t *testing.T) {
	eachSet(t, func(t *testing.T) {
		for _, c := range elementwiseCases {
			r := rand.New(rand.NewPCG(1, 2))
			for _, n := range lengths {
				x, y, z := draw(r, n, c.input), draw(r, n, c.input), draw(r, n, c.input)
				got := slices.Repeat([]float64{-77}, n+16)
				want := slices.Clone(got)
				c.run(got[8:8+n], x, y, z)
				with(plain, func() { c.run(want[8:8+n], x, y, z) })
				for i := range want {
					if d := ulps(got[i], want[i], c.floor); !(d <= c.ulps) {
						t.Fatalf("%s, element %d of %d: got %v, want %v (%v ULP)", c.name, i-8, n, got[i], want[i], d)
					}
				}
			}
		}
	})
}

func TestReductions(t *testing.T) {
	eachSet(t, func(t *testing.T) {
		r := rand.New(rand.NewPCG(1, 2))
		for _, n := range lengths {
			for _, input := range []func(*rand.Rand) float64{between(-9, -1), special} {
				x := draw(r, n, input)
				if got, want := Max(x), slices.Max(append(x, math.Inf(-1))); ulps(got, want, 0) != 0 {
					t.Fatalf("Max(%v) = %v", x, got)
				}
				if got, want := Min(x), slices.Min(append(x, math.Inf(1))); ulps(got, want, 0) != 0 {
					t.Fatalf("Min(%v) = %v", x, got)
				}
			}
			// Each addition of a positive term costs at most half a unit, in either version.
			x := draw(r, n, between(0, 1))
			sum, squares := Sums(x)
			wantSum, wantSquares := sumsGo(x)
			if ulps(sum, wantSum, 0) > float64(n) || ulps(squares, wantSquares, 0) > float64(n) {
				t.Fatalf("Sums of %d = %v, %v; want %v, %v", n, sum, squares, wantSum, wantSquares)
			}
			if n > 0 {
				x[r.IntN(n)] = math.NaN()
				if !math.IsNaN(Max(x)) || !math.IsNaN(Min(x)) {
					t.Fatalf("Max or Min of %d missed a NaN", n)
				}
			}
		}
	})
}

func TestGathers(t *testing.T) {
	eachSet(t, func(t *testing.T) {
		r := rand.New(rand.NewPCG(1, 2))
		for _, n := range lengths[1:] {
			for _, spread := range []int{1, 2, 3} {
				src := draw(r, spread*n, between(0, 1))
				ints, index := make([]int32, spread*n), make([]int32, n)
				for i := range ints {
					ints[i] = r.Int32()
				}
				for i := range index {
					index[i] = r.Int32N(int32(len(src)))
				}
				for range 2 {
					got, gotInts := make([]float64, n), make([]int32, n)
					Gather(got, src, index)
					GatherInts(gotInts, ints, index)
					for i, j := range index {
						if got[i] != src[j] || gotInts[i] != ints[j] {
							t.Fatalf("element %d of %d is not source %d", i, n, j)
						}
					}
					slices.Sort(index)
				}
			}
		}
	})
}

func TestSearchAndRank(t *testing.T) {
	ties := func(r *rand.Rand) float64 { return float64(r.IntN(50)) }
	eachSet(t, func(t *testing.T) {
		check := func(name string, got []int32, edges, points []float64) {
			for i, p := range points {
				if want := slices.IndexFunc(edges, func(e float64) bool { return e > p }); int(got[i]) != want {
					t.Fatalf("%s, point %d of %d: got %d, want %d", name, i, len(points), got[i], want)
				}
			}
		}
		r := rand.New(rand.NewPCG(1, 2))
		for _, n := range lengths {
			for _, input := range []func(*rand.Rand) float64{between(0, 50), ties} {
				edges, points := draw(r, 64, input), draw(r, n, input)
				got := make([]int32, n)
				Fill(edges[63-n%64:], 50)
				slices.Sort(edges)
				Rank(got, (*[64]float64)(edges), points)
				check("Rank", got, edges, points)

				edges = append(draw(r, r.IntN(300), input), slices.Repeat([]float64{math.Inf(1)}, SearchPadding)...)
				slices.Sort(edges)
				slices.Sort(points)
				Search(got, edges, points)
				check("Search", got, edges, points)
			}
		}
	})
}

func TestPackAndUnpack(t *testing.T) {
	trial := func(r *rand.Rand) float64 { return float64(rejected * r.IntN(2)) }
	eachSet(t, func(t *testing.T) {
		r := rand.New(rand.NewPCG(1, 2))
		for _, n := range lengths {
			src, trials := draw(r, n, between(0, 1)), draw(r, n, trial)
			got, want := make([]float64, n+8), make([]float64, n)
			count := active.pack(got, src, trials)
			if !slices.Equal(got[:count], want[:packGo(want, src, trials)]) {
				t.Fatalf("pack of %d differs", n)
			}
			wantTrials := slices.Clone(trials)
			unpackGo(wantTrials, got)
			active.unpack(trials, got)
			if !slices.Equal(trials, wantTrials) {
				t.Fatalf("unpack of %d differs", n)
			}
		}
	})
}

func TestKnownValues(t *testing.T) {
	eachSet(t, func(t *testing.T) {
		got := []float64{0}
		Log(got, []float64{5e-324})
		testutil.Check(t, "log of the least subnormal", testutil.Close(got[0], -1074*math.Ln2, 2e-13))

		// I0(x) is the mean of exp(x·cos θ), for which the trapezoid rule converges geometrically.
		want := map[float64]float64{1.1: 0.28228768666424354, 710: 705.79860516228131, 1e6: 999992.17330631281}
		for x := 0.0; x < 60; x += 0.37 {
			sum := 0.0
			for k := range 128 {
				sum += math.Exp(x * (math.Cos(2*math.Pi*float64(k)/128) - 1))
			}
			want[x] = x + math.Log(sum/128)
		}
		for x, logI0 := range want {
			LogI0Scaled(got, []float64{x}, Scratch{scratch(got), scratch(got), scratch(got)})
			label := fmt.Sprint("log I0 of ", x)
			tolerance := 2e-15 * max(1, x)
			testutil.Check(t, label, testutil.Close(got[0]+x, logI0, tolerance))
			if done := I0OfRoot(got, []float64{x * x}); done != (x < besselSwitch) {
				t.Errorf("I0OfRoot of %g² reports %v", x, done)
			} else if done {
				testutil.Check(t, label, testutil.Close(math.Log(got[0]), logI0, tolerance))
			}
			testutil.Check(t, label, testutil.Close(ScalarLogI0Scaled(x)+x, logI0, tolerance))
		}
	})
}

// The assembler encodes these silently, and they fault on a processor with only AVX2.
func TestAVX2UsesNoAVX512Register(t *testing.T) {
	source, err := os.ReadFile("routines_amd64.s")
	if err != nil {
		t.Fatal(err)
	}
	wide := regexp.MustCompile(`\b([XY](1[6-9]|[23]\d)|[ZK]\d+)\b|AVX512[A-Z]`)
	for routine := range strings.SplitSeq(string(source), "// func ") {
		if name, _, _ := strings.Cut(routine, "("); strings.HasSuffix(name, "AVX2") && wide.MatchString(routine) {
			t.Errorf("%s uses %s", name, wide.FindString(routine))
		}
	}
}

func TestMixture(t *testing.T) {
	small := func(r *rand.Rand) float64 { return float64(r.IntN(3)) } // so that sums are exact, with ties and zeros
	eachSet(t, func(t *testing.T) {
		r := rand.New(rand.NewPCG(1, 2))
		for _, n := range lengths[1:] {
			choices := 1 + r.IntN(9)
			m := Mixture{
				Planes:  draw(r, choices*(n+3)+8, small),
				Starts:  r.Perm(choices),
				Slopes:  draw(r, choices, small),
				Offsets: draw(r, choices, small),
			}
			for k := range m.Starts {
				m.Starts[k] *= n + 3
			}
			if narrow := r.IntN(2) == 0; narrow {
				for _, x := range m.Planes {
					m.Narrow = append(m.Narrow, float32(x))
				}
			}
			offsets := slices.Clone(m.Offsets)
			floats.CumSum(m.Offsets, offsets)
			totals := make([]float64, n)
			points := draw(r, n, func(r *rand.Rand) float64 { return float64(r.IntN(2 * choices)) })
			chosen := slices.Clone(points)
			m.Total(totals)
			m.Choose(chosen)
			for i := range n {
				sum, want := 0.0, 0.0
				for k := range choices {
					sum += m.Slopes[k]*m.Planes[m.Starts[k]+i] + offsets[k]
					if sum <= points[i] {
						want++
					}
				}
				if totals[i] != sum || chosen[i] != want {
					t.Fatalf("particle %d of %d: total %g and choice %g, want %g and %g",
						i, n, totals[i], chosen[i], sum, want)
				}
			}
		}
	})
}
