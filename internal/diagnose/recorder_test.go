package diagnose

import (
	"math"
	"reflect"
	"slices"
	"sync"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/smcgraph/smcgraph/internal/testutil"
)

func TestMemoryIsBounded(t *testing.T) {
	if size := reflect.TypeFor[chain]().Size(); size > chainBytes {
		t.Errorf("a chain takes %d bytes, want at most %d", size, chainBytes)
	}
	const chains, quantities = 3, 5
	for _, draws := range []int{0, 1, 31, 33, 63, 64, 95, 1000, 4096, 4097, 200_000, 1 << 30} {
		for _, limit := range []float64{math.NaN(), -1, 0, 1e4, 1e5, 5e5, ample, math.Inf(1)} {
			r, held := within(chains, draws, quantities, limit), 0
			for _, c := range r.chains {
				held += 8*cap(c.origin) + chainBytes
			}
			bytes := Bytes(chains, draws, quantities, r.stride)
			fewest := draws/(r.Stride()+1) < minKept
			if bytes != float64(held) || bytes > limit && !fewest || r.kept > MostKept || r.kept < min(draws, minKept) {
				t.Errorf("%d draws in %g bytes: keeps %d in %d bytes, and Bytes is %g", draws, limit, r.kept, held, bytes)
			}
			s := r.Stride() - 1
			if s > 0 && draws/s <= MostKept && Bytes(chains, draws, quantities, s) <= limit {
				t.Errorf("%d draws in %g bytes: stride %d would do", draws, limit, s)
			}
		}
	}
}

func TestMomentsUseEveryDraw(t *testing.T) {
	const centre = 1e9
	for _, limit := range []float64{0, ample} {
		var all []float64
		next := autoregression(0.5, 1)
		s := summaryOf(t, 3, 4001, limit, func(chain, draw int) float64 {
			x := centre + next(chain, draw, 0) + float64(chain)
			all = append(all, x-centre)
			return x
		})
		mean, sd := stat.MeanStdDev(all, nil)
		testutil.Check(t, "mean", testutil.Close(s.Mean, centre+mean, centre*0x1p-52))
		testutil.Check(t, "SD", testutil.Within(s.SD, 0, 2, sd, 0))
	}
}

func TestBatches(t *testing.T) {
	r := record(2, 101, 2, 0, func(chain, draw, q int) float64 { return float64(q * (1000*chain + draw)) })
	if r.Stride() != 3 || r.kept != 33 {
		t.Fatalf("stride %d keeps %d, want 3 and 33", r.Stride(), r.kept)
	}
	kept, means := make([]float64, 66), make([]float64, 66)
	r.keptDraws(kept, 1)
	r.batchMeans(means, 1)
	for i := range kept {
		first := float64(1000*(i/33) + 3*(i%33))
		testutil.Check(t, "kept draw", testutil.Close(kept[i], first+2, 0))
		testutil.Check(t, "batch mean", testutil.Close(means[i], first+1, 0))
	}
}

func TestAddDoesNotAllocate(t *testing.T) {
	r, values := within(1, 1000, 3, 0), []float64{1, 2, 3}
	if n := testing.AllocsPerRun(999, func() { r.Add(0, values) }); n != 0 {
		t.Errorf("%g allocations a call", n)
	}
}

func TestConcurrencyChangesNothing(t *testing.T) {
	const chains, draws, quantities = 4, 500, 37
	value := func(chain, draw, q int) float64 {
		return math.Sin(float64(draw*draw*(q%3))+float64(draw)/99) + float64(chain*(q%2))
	}
	for _, limit := range []float64{0, ample} {
		want := summarise(t, record(chains, draws, quantities, limit, value))
		r := within(chains, draws, quantities, limit)
		var all sync.WaitGroup
		for chain := range chains {
			all.Go(func() {
				values := make([]float64, quantities)
				for draw := range draws {
					for q := range values {
						values[q] = value(chain, draw, q)
					}
					r.Add(chain, values)
				}
			})
		}
		all.Wait()
		for _, workers := range []int{0, 2, 100} {
			if got, err := r.Summarise(t.Context(), workers); err != nil || !slices.Equal(got, want) {
				t.Errorf("%d workers give other results, with error %v", workers, err)
			}
		}
	}
}

func BenchmarkAdd(b *testing.B) {
	r, values := within(1, math.MaxInt32, 544, ample), make([]float64, 544)
	for b.Loop() {
		r.Add(0, values)
	}
}
