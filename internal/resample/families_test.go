package resample

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/smcgraph/smcgraph/internal/team"
	"github.com/smcgraph/smcgraph/internal/testutil"
	"github.com/smcgraph/smcgraph/internal/vec"
	"gonum.org/v1/gonum/stat"
)

// follow makes a run with the given log weights, resampling between the steps.
func follow(scheme Scheme, n, steps int, logWeight func() float64, each func(f *Families, ancestors []int32)) float64 {
	crew, w := team.New(1, n), NewWeights(n)
	defer crew.Close()
	r, ancestors := New(scheme, w, crew), make([]int32, n)
	f := NewFamilies(r)
	r.Reset()
	f.Start()
	for k := range steps {
		if k > 0 {
			f.Resample(ancestors, vec.NewKey(1).Child(k))
			each(f, ancestors)
		}
		for i := range w.logs {
			w.logs[i] = logWeight()
		}
		crew.Each(func(b team.Block) { w.Set(b, w.logs[b.From:b.To]) })
		w.Reduce()
	}
	return f.Finish()
}

func ignore(*Families, []int32) {}

func TestFamiliesFollowTheAncestors(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for scheme := range Residual + 1 {
		for _, n := range []int{5, 64, 65, 1000, 2500} {
			var labels []int
			found := func() {
				labels = nil
				for j, count := 0, familiesOf(n); j < count; j++ {
					labels = append(labels, slices.Repeat([]int{j}, (j+1)*n/count-j*n/count)...)
				}
			}
			found()
			foundings := 0
			follow(scheme, n, 60, func() float64 { return 3 * random.NormFloat64() }, func(f *Families, ancestors []int32) {
				old := slices.Clone(labels)
				for i, a := range ancestors {
					labels[i] = old[a]
				}
				count := func() (sizes []int, squares int) {
					sizes = make([]int, len(f.sizes))
					for _, j := range labels {
						squares += 2*sizes[j] + 1
						sizes[j]++
					}
					return sizes, squares
				}
				if _, squares := count(); squares*leastFamilies > n*n {
					found()
					foundings++
				}
				if sizes, _ := count(); !slices.Equal(f.sizes, sizes) {
					t.Fatalf("scheme %d, %d particles: sizes %v, want %v", scheme, n, f.sizes, sizes)
				}
			})
			if foundings == 0 {
				t.Errorf("scheme %d, %d particles: the families were never founded anew", scheme, n)
			}
		}
	}
}

func TestOneStepGivesTheSampleVariance(t *testing.T) {
	weights, i := []float64{1, 0, 4, 2.5, 7}, 0
	mean, variance := stat.MeanVariance(weights, nil)
	for scheme := range Residual + 1 {
		got := follow(scheme, 5, 1, func() float64 { i++; return math.Log(weights[i%5]) }, ignore)
		testutil.Check(t, fmt.Sprint("scheme ", scheme), testutil.Close(got, variance/5/(mean*mean), 1e-15))
	}
}

func TestResamplingAloneAddsNoVariance(t *testing.T) {
	for scheme := range Residual + 1 {
		if got := follow(scheme, 100, 500, func() float64 { return -3 }, ignore); got != 0 {
			t.Errorf("scheme %d: %g", scheme, got)
		}
	}
}

// Weights that are uniform on [0.8, 1.2] add 0.4²/12 each, over n, at each step.
// Multinomial resampling leaves one ancestor many times over.
func TestVarianceOutlastsTheFirstAncestors(t *testing.T) {
	const n, steps = 100, 600
	random := rand.New(rand.NewPCG(3, 4))
	logWeight := func() float64 { return math.Log(0.8 + 0.4*random.Float64()) }
	for scheme := range Residual + 1 {
		var estimates []float64
		for range repeats(60) {
			estimates = append(estimates, follow(scheme, n, steps, logWeight, ignore))
		}
		testutil.Check(t, fmt.Sprint("scheme ", scheme), testutil.Mean(estimates, steps*0.4*0.4/12/n))
	}
}
