package resample

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/smcgraph/smcgraph/internal/team"
	"github.com/smcgraph/smcgraph/internal/testutil"
	"gonum.org/v1/gonum/floats"
)

// Factors go in by every route, and the sums of their logarithms say what must come out.
func TestScalingAgreesWithLogarithms(t *testing.T) {
	const n = 2*team.BlockSize + 7
	for _, spread := range []float64{0, 0.1, 5, 100, 600} {
		r, random := resampler(t, Systematic, n), rand.New(rand.NewPCG(1, 1))
		w, want, scaled := r.weights, make([]float64, n), 0
		r.Reset()
		for step := range 80 {
			for from := 0; from < n; from += team.BlockSize {
				b := team.Block{Index: from / team.BlockSize, From: from, To: min(n, from+team.BlockSize)}
				logs, factors, shared := make([]float64, b.Len()), make([]float64, b.Len()), spread*random.Float64()
				for i := range logs {
					logs[i] = shared
					if step%4 > 0 {
						logs[i] -= spread * random.Float64()
					}
					if step == 70 && from+i == 3 {
						logs[i] = math.Inf(-1)
					}
					factors[i] = math.Exp(logs[i])
				}
				floats.Add(want[b.From:b.To], logs)
				if step%4 == 0 && w.Shift(b, shared) || w.Scale(b, factors) {
					scaled++
				} else {
					w.Multiply(b, logs)
				}
			}
			w.Reduce()
			total := floats.LogSumExp(want)
			label := fmt.Sprint("spread ", spread, ", step ", step)
			tolerance := 1e-13 * max(1, 80*spread)
			testutil.Check(t, label, testutil.Close(w.LogMean(), total-math.Log(n), tolerance))
			squares := 0.0
			for i, log := range want {
				share := math.Exp(log - total)
				squares += share * share
				if math.Abs(w.Share(i)-share) > tolerance*share+1e-100 || w.Positive(i) != (log > math.Inf(-1)) {
					t.Fatalf("%s: particle %d has the share %g, want %g", label, i, w.Share(i), share)
				}
			}
			testutil.Check(t, label, testutil.Close(w.ESS()*squares, 1, 4*tolerance))
		}
		if scaled == 0 || scaled == 3*80 {
			t.Errorf("spread %g: %d of the factors were scaled, so one route went untried", spread, scaled)
		}
		if got := w.Logs(team.Block{Index: 2, From: n - 7, To: n}); !floats.EqualApprox(got, want[n-7:], 1e-12) {
			t.Errorf("spread %g: the last log weights are %v, want %v", spread, got, want[n-7:])
		}
	}
}
