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
	"gonum.org/v1/gonum/floats"
)

func resampler(t *testing.T, scheme Scheme, n int) *Resampler {
	workers := team.New(1, n)
	t.Cleanup(workers.Close)
	return New(scheme, NewWeights(n), workers)
}

func (r *Resampler) set(weights []float64) {
	logs := make([]float64, len(weights))
	vec.Log(logs, weights)
	r.Reset()
	r.team.Each(func(b team.Block) { r.weights.Multiply(b, logs[b.From:b.To]) })
	r.weights.Reduce()
}

func systematic(t *testing.T, weights []float64, u float64) []int32 {
	r, ancestors := resampler(t, Systematic, len(weights)), make([]int32, len(weights))
	r.set(weights)
	r.pick(ancestors, &r.weights.masses, Systematic, u)
	return ancestors
}

func TestChosenUniforms(t *testing.T) {
	const almostOne = 1 - 0x1p-53
	for u, want := range map[float64][]int32{0: {1, 1, 1, 3, 3}, 0.6: {1, 1, 3, 3, 3}, almostOne: {1, 1, 3, 3, 3}} {
		if got := systematic(t, []float64{0, 0.5, 0, 0.5, 0}, u); !slices.Equal(got, want) {
			t.Errorf("u = %v: got %v, want %v", u, got, want)
		}
	}
	if got := systematic(t, append(slices.Repeat([]float64{0.1}, 10), 0), almostOne); got[10] != 9 {
		t.Errorf("ten tenths and a zero: got %v", got)
	}
}

// Rounding makes a block's running sum differ from its total. Probe both sides of every seam.
func TestNoPointFindsAZeroWeight(t *testing.T) {
	const n = 6*team.BlockSize + 5
	random, r := rand.New(rand.NewPCG(1, 1)), resampler(t, Systematic, n)
	for range 200 {
		weights := make([]float64, n)
		for i := range weights {
			if at := i % team.BlockSize; at > 2 && at < team.BlockSize-3 && i/team.BlockSize != 2 {
				weights[i] = math.Exp(-40 * random.Float64())
			}
		}
		r.set(weights)
		r.ladder.start(&r.weights.masses)
		r.team.Each(r.ladder.build)
		if !slices.IsSorted(r.ladder.edges) {
			t.Fatal("the edges are out of order")
		}
		for _, seam := range r.ladder.starts {
			found := make([]int32, 3)
			r.ladder.find(found, []float64{math.Nextafter(seam, 0), seam, math.Nextafter(seam, n)})
			if slices.ContainsFunc(found, func(i int32) bool { return weights[i] == 0 }) {
				t.Fatalf("points at %v found %v", seam, found)
			}
		}
	}
}

// repeats returns how often to repeat a test whose tolerance follows from its standard error.
func repeats(full int) int {
	if testing.Short() {
		return full / 4
	}
	return full
}

func TestChildrenAreUnbiased(t *testing.T) {
	times := repeats(2000)
	// How far below and above its expectation the number of children may be.
	slacks := map[Scheme][2]float64{Systematic: {1, 1}, Stratified: {2, 2}, Multinomial: {9, 99}, Residual: {1, 99}}
	for _, n := range []int{1, 2, 7, 2*team.BlockSize + 3} {
		weights := make([]float64, n)
		for i := range weights {
			weights[i] = float64((i+1)%5) * float64(1+i/team.BlockSize) // blocks differ in scale
		}
		expected := slices.Clone(weights)
		floats.Scale(float64(n)/floats.Sum(weights), expected)
		ancestors := make([]int32, n)
		children := make([]float64, n)
		for scheme, slack := range slacks {
			r := resampler(t, scheme, n)
			totals := make([]float64, n)
			for k := range times {
				r.set(weights)
				r.Resample(ancestors, vec.NewKey(uint64(k)))
				clear(children)
				for _, a := range ancestors {
					children[a]++
				}
				for i, count := range children {
					if count < expected[i]-slack[0] || count > expected[i]+slack[1] {
						t.Fatalf("scheme %d, particle %d of %d: %g children, for %g expected", scheme, i, n, count, expected[i])
					}
				}
				floats.Add(totals, children)
			}
			for i, total := range totals {
				// No scheme varies more than the multinomial.
				variance := max(0, expected[i]*(1-expected[i]/float64(n)))
				stdErr := math.Sqrt(variance / float64(times))
				label := fmt.Sprintf("scheme %d, particle %d of %d", scheme, i, n)
				testutil.Check(t, label, testutil.Within(total/float64(times), stdErr, times, expected[i], 0))
			}
		}
	}
}

func TestMultinomialIsIndependentDraws(t *testing.T) {
	for _, n := range []int{3, few + 1} {
		r, ancestors, counts := resampler(t, Multinomial, n), make([]int32, 3), make([]float64, 4)
		r.set(append([]float64{0.3, 0, 0.7}, make([]float64, n-3)...))
		for k := range 50_000 {
			r.key = vec.NewKey(uint64(k))
			r.pick(ancestors, &r.weights.masses, Multinomial, r.key.Float64())
			counts[(ancestors[0]+ancestors[1]+ancestors[2])/2]++
		}
		testutil.Check(t, "children of the third", testutil.Frequencies(counts, []float64{0.027, 0.189, 0.441, 0.343}))
	}
}

func TestSummaries(t *testing.T) {
	r, weights := resampler(t, Systematic, 1500), make([]float64, 1500)
	weights[3], weights[1400] = 1e300, 3e300
	r.set(weights)
	testutil.Check(t, "ESS", testutil.Close(r.weights.ESS(), 1.6, 1e-12))
	testutil.Check(t, "log mean", testutil.Close(r.weights.LogMean(), math.Log(4e300/1500), 1e-12))
	testutil.Check(t, "share", testutil.Close(r.weights.Share(3), 0.25, 1e-12))
}

// If the reference's ancestor is drawn by weight, conditioning on it must give
// back the scheme itself, and the reference must be any child alike.
func TestResampleGivenIsTheSchemeInReverse(t *testing.T) {
	for _, n := range []int{5, few + 6} {
		weights, ancestors := make([]float64, n), make([]int32, n)
		for i := range weights {
			weights[i] = float64((2*i + 1) % 5)
		}
		for scheme := Systematic; scheme <= Residual; scheme++ {
			r := resampler(t, scheme, n)
			random := rand.New(rand.NewPCG(1, 1))
			differences := make([]float64, repeats(20_000))
			// The statistic involves the child's ancestor, its family's size, and another family.
			statistic := func(child int) (x float64) {
				for _, a := range ancestors {
					if a == ancestors[child] {
						x += float64(a%3 + 1)
					} else if a == 0 {
						x -= 2
					}
				}
				if scheme <= Stratified {
					x *= float64(child%2 + 1) // these schemes care for places
				}
				return x
			}
			for k := range differences {
				r.set(weights)
				differences[k] = statistic(r.ResampleGiven(ancestors, r.weights.Pick(random.Float64()), vec.NewKey(uint64(2*k))))
				r.set(weights)
				r.Resample(ancestors, vec.NewKey(uint64(2*k+1)))
				differences[k] -= statistic(random.IntN(n))
			}
			testutil.Check(t, fmt.Sprint("scheme ", scheme, " on ", n), testutil.Mean(differences, 0))
		}
	}
}

func TestWorkersChangeNothingAndNothingIsAllocated(t *testing.T) {
	const n = 3*team.BlockSize + 11
	random := rand.New(rand.NewPCG(1, 1))
	weights := make([]float64, n)
	for i := range weights {
		weights[i] = random.ExpFloat64()
	}
	three := team.New(3, n)
	defer three.Close()
	for scheme := range Residual + 1 {
		alone, together := resampler(t, scheme, n), New(scheme, NewWeights(n), three)
		want, got := make([]int32, n), make([]int32, n)
		alone.set(weights)
		alone.Resample(want, vec.NewKey(1))
		together.set(weights)
		together.Resample(got, vec.NewKey(1))
		if !slices.Equal(got, want) {
			t.Errorf("scheme %d: three workers draw other ancestors than one", scheme)
		}
		families := NewFamilies(alone)
		families.Start()
		allocations := testing.AllocsPerRun(5, func() {
			families.Resample(got, vec.NewKey(2))
			alone.ResampleGiven(got, 7, vec.NewKey(3))
		})
		if allocations > 0 {
			t.Errorf("scheme %d: %g allocations", scheme, allocations)
		}
	}
}
