package trellis

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/smcgraph/smcgraph/internal/testutil"
	"github.com/smcgraph/smcgraph/internal/vec"
)

func newThinner(particles int) *Sampler {
	s := (&Program{steps: make([]step, 1)}).NewSampler(Config{Particles: particles})
	s.stream.Seed(vec.NewKey(1))
	return s
}

func TestThinningKeepsEachChildsMeanWeight(t *testing.T) {
	children, s := []float64{0, 0.02, 0.4, 0.1, 0, 0.15, 0.03, 0.2, 0.1, 0}, newThinner(4)
	kept := make([][]float64, len(children))
	for run := range 20000 {
		s.thin(slices.Clone(children), 1)
		for child := range kept {
			kept[child] = append(kept[child], 0)
		}
		for i, w := range s.weights {
			child := s.chosen[i]
			if kept[child][run] > 0 || children[child] == 0 {
				t.Fatal("it kept ", s.chosen[:len(s.weights)])
			}
			kept[child][run] = w
		}
	}
	if slices.Min(kept[2]) != 0.4 {
		t.Error("the heavy child was not always kept")
	}
	for _, child := range []int{1, 3, 5, 6, 8} {
		testutil.Check(t, fmt.Sprint("child ", child), testutil.Mean(kept[child], children[child]))
	}
}

// A good look-ahead gives the particles equal weights. They must still choose their values apart.
func TestEqualParticlesTakeDifferentValues(t *testing.T) {
	const n, p = 3000, 0.3
	s, first := newThinner(n), 0.0
	s.thin(slices.Repeat([]float64{p, 1 - p}, n), n)
	for _, child := range s.chosen[:len(s.weights)] {
		first += float64(1 - child%2)
	}
	if math.Abs(first-n*p) > 4*math.Sqrt(n*p*(1-p)) {
		t.Errorf("%g of %d took the first value", first, n)
	}
}
