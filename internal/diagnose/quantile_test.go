package diagnose

import (
	"math"
	"testing"

	"github.com/smcgraph/smcgraph/internal/testutil"
)

func TestQuantile(t *testing.T) {
	draws := [][]float64{{8, 1, 4}, {32, 2, 16}}
	r := record(2, 3, 2, ample, func(chain, draw, q int) float64 { return float64(q) * draws[chain][draw] })
	for p, want := range map[float64]float64{0: 1, 0.05: 1.25, 0.5: 6, 0.8: 16, 0.95: 28, 1: 32} {
		testutil.Check(t, "quantile", testutil.Within(r.Quantile(1, p), 0, 2, want, 0))
	}
	for _, p := range []float64{-0.1, 1.1, math.NaN()} {
		if got := r.Quantile(1, p); !math.IsNaN(got) {
			t.Errorf("quantile %g is %g, want NaN", p, got)
		}
	}
}
