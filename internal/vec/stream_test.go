package vec

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/smcgraph/smcgraph/internal/testutil"
	"gonum.org/v1/gonum/stat/distuv"
)

func seeded(key Key) *Stream {
	var s Stream
	s.Seed(key)
	return &s
}

func TestUniformIsXoshiro(t *testing.T) {
	// The first outputs of xoshiro256++ from the state (1, 2, 3, 4).
	words := []uint64{41943041, 58720359, 3588806011781223, 3591011842654386, 9228616714210784205}
	eachSet(t, func(t *testing.T) {
		var s Stream
		for i := range s.state {
			s.state[i] = uint64(i/8 + 1)
		}
		got := make([]float64, 8*len(words))
		s.Uniform(got)
		for i, u := range got {
			if want := float64(words[i/8]>>12)*0x1p-52 + 0x1p-53; u != want {
				t.Fatalf("draw %d is %v, want %v", i, u, want)
			}
		}
	})
}

func TestUniformIsTheSameOnEverySet(t *testing.T) {
	eachSet(t, func(t *testing.T) {
		s, reference := seeded(NewKey(1)), seeded(NewKey(1))
		for _, n := range lengths {
			got, want := make([]float64, n), make([]float64, n)
			s.Uniform(got)
			with(plain, func() { reference.Uniform(want) })
			if !slices.Equal(got, want) {
				t.Fatalf("%d draws differ", n)
			}
		}
	})
}

// repeats returns n, or a fifth of it under -short. The tolerances follow from the number of draws.
func repeats(n int) int {
	if testing.Short() {
		return n / 5
	}
	return n
}

// inPieces fills n values by calls of many lengths.
func inPieces(n int, fill func(from, to int)) {
	for from, k := 0, 0; from < n; k++ {
		to := min(n, from+lengths[k%(len(lengths)-1)])
		fill(from, to)
		from = to
	}
}

func TestUniformAndNormalDistributions(t *testing.T) {
	eachSet(t, func(t *testing.T) {
		s := seeded(NewKey(2))
		x := make([]float64, repeats(400_000))
		inPieces(len(x), func(from, to int) { s.Uniform(x[from:to]) })
		testutil.Check(t, "uniform", testutil.Distributed(x, distuv.UnitUniform.CDF))

		inPieces(len(x), func(from, to int) { s.Normal(x[from:to]) })
		testutil.Check(t, "normal", testutil.Distributed(x, distuv.UnitNormal.CDF))
		s.Normal(x)
		productGo(x, 1, x, x)
		testutil.Check(t, "squares of a pair", testutil.Uncorrelated(x[:len(x)/2], x[len(x)/2:]))
		productGo(x, 1, x, x)
		testutil.Check(t, "fourth moment", testutil.Mean(x, 3))
	})
}

func TestStreamsAreUncorrelated(t *testing.T) {
	n := repeats(50_000)
	root := NewKey(0)
	keys := []Key{root, NewKey(1), NewKey(math.MaxUint64), root.Child(0), root.Child(1), NewKey(1).Child(0),
		root.Child(0).Child(0), root.Child(0).Child(1), root.Child(1).Child(0)}
	var series [][]float64
	for _, key := range keys {
		x := make([]float64, n+8)
		seeded(key).Uniform(x)
		series = append(series, x[:n], x[1:n+1], x[8:])
	}
	// The first draws of neighbouring keys, which is most of what a small run sees.
	first := [3][]float64{make([]float64, n), make([]float64, n), make([]float64, n)}
	for i := range n {
		first[0][i] = seeded(root.Child(i)).Float64()
		first[1][i] = seeded(root.Child(i + 1)).Float64()
		first[2][i] = seeded(NewKey(uint64(i))).Float64()
	}
	for i := range first {
		testutil.Check(t, "first draws", testutil.Distributed(first[i], distuv.UnitUniform.CDF))
		series = append(series, first[i])
	}
	for i := range series {
		for j := range i {
			testutil.Check(t, fmt.Sprint("series ", i, " and ", j), testutil.Uncorrelated(series[i], series[j]))
		}
	}
}

// vonMisesCDF integrates the density of the deviation numerically.
func vonMisesCDF(kappa float64) func(float64) float64 {
	const cells = 20_000
	edge := min(math.Pi, 12/math.Sqrt(kappa))
	mass := make([]float64, cells+2)
	for i := range cells + 1 {
		half := math.Sin(edge * (float64(2*i+1)/cells - 1) / 2)
		mass[i+1] = mass[i] + math.Exp(-2*kappa*half*half)
	}
	return func(theta float64) float64 {
		cell, part := math.Modf(min(1, max(0, (theta/edge+1)/2)) * cells)
		return (mass[int(cell)]*(1-part) + mass[int(cell)+1]*part) / mass[cells]
	}
}

func TestVonMises(t *testing.T) {
	// Neighbouring lanes differ in κ and direction, so that a result put back
	// in the wrong lane shows.
	kappas := []float64{0, 1e-300, 1e-160, 1e-8, 1e-5, 0.4, 1, 4, 800, 1e6, 1e15}
	each := repeats(50_000)
	check := func(t *testing.T, kappa float64, theta []float64) {
		label := fmt.Sprint("κ = ", kappa)
		testutil.Check(t, label, testutil.Distributed(theta, vonMisesCDF(kappa)))
		if kappa >= 1e6 {
			productGo(theta, kappa, theta, theta)
			testutil.Check(t, label+", variance·κ", testutil.Mean(theta, 1))
		}
	}
	eachSet(t, func(t *testing.T) {
		n := each * len(kappas)
		s := seeded(NewKey(3))
		x, y := make([]float64, n), make([]float64, n)
		work := make([]float64, VonMisesScratch(513))
		for i := range x {
			kappa := kappas[i%len(kappas)]
			x[i], y[i] = kappa*math.Cos(float64(i)), kappa*math.Sin(float64(i))
		}
		inPieces(n, func(from, to int) { s.VonMises(x[from:to], y[from:to], work) })
		for k, kappa := range kappas {
			var theta []float64
			for i := k; i < n; i += len(kappas) {
				if err := testutil.Close(math.Hypot(x[i], y[i]), 1, 1e-15); err != nil {
					t.Fatalf("length at κ = %g: %v", kappa, err)
				}
				sin, cos := math.Sincos(float64(i))
				theta = append(theta, math.Atan2(y[i]*cos-x[i]*sin, x[i]*cos+y[i]*sin))
			}
			check(t, kappa, theta)
		}
	})
	s := seeded(NewKey(4))
	for _, kappa := range kappas {
		theta := make([]float64, each)
		for i := range theta {
			cos, sin := s.ScalarVonMises(kappa)
			theta[i] = math.Atan2(sin, cos)
		}
		check(t, kappa, theta)
	}
}

// A Kolmogorov test sees errors of a percent. This sees a few in ten thousand.
func TestVonMisesMeanCosine(t *testing.T) {
	const kappa, i1OverI0 = 2, 1.5906368546373291 / 2.2795853023360673
	eachSet(t, func(t *testing.T) {
		s := seeded(NewKey(5))
		x, y := make([]float64, 512), make([]float64, 512)
		work := make([]float64, VonMisesScratch(512))
		means := make([]float64, repeats(20_000))
		for i := range means {
			Fill(x, kappa)
			Fill(y, 0)
			s.VonMises(x, y, work)
			sum, _ := Sums(x)
			means[i] = sum / 512
		}
		testutil.Check(t, "mean cosine", testutil.Mean(means, i1OverI0))
	})
}

func TestVonMisesEndsOnBadInput(t *testing.T) {
	eachSet(t, func(t *testing.T) {
		x, y := []float64{math.NaN(), math.Inf(1), 1e200, 3}, make([]float64, 4)
		seeded(NewKey(1)).VonMises(x, y, make([]float64, VonMisesScratch(4)))
		testutil.Check(t, "the good lane's length", testutil.Close(math.Hypot(x[3], y[3]), 1, 1e-15))
	})
}

func BenchmarkPrimitives(b *testing.B) {
	const n = 512
	s := seeded(NewKey(1))
	work := make([]float64, VonMisesScratch(n))
	x, y, z := make([]float64, n), make([]float64, n), make([]float64, n)
	index := make([]int32, n)
	s.Uniform(x)
	edges := append(slices.Sorted(slices.Values(x)), slices.Repeat([]float64{2}, SearchPadding)...)
	s.Uniform(x)
	slices.Sort(x)
	Search(index, edges[1:], x)
	edges[n-1] = 2
	cases := []struct {
		name string
		run  func()
	}{
		{"AddScaled", func() { AddScaled(z, 2, x, x) }},
		{"Exp", func() { Exp(z, x, 0) }},
		{"Log", func() { Log(z, x) }},
		{"I0OfRoot", func() { I0OfRoot(z, x) }},
		{"Seed", func() { s.Seed(NewKey(2)) }},
		{"Uniform", func() { s.Uniform(z) }},
		{"Normal", func() { s.Normal(z) }},
		{"VonMises", func() { Fill(y, 2); Fill(z, 0); s.VonMises(y, z, work) }},
		{"Gather", func() { Gather(z, x, index) }},
		{"Search", func() { Search(index, edges, x) }},
	}
	eachSet(b, func(b *testing.B) {
		for _, c := range cases {
			b.Run(c.name, func(b *testing.B) {
				for b.Loop() {
					c.run()
				}
				b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N*n), "ns/element")
			})
		}
	})
}
