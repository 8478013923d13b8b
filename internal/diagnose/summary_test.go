package diagnose

import (
	"context"
	"errors"
	"fmt"
	"math"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/smcgraph/smcgraph/internal/testutil"
)

func TestAutoregression(t *testing.T) {
	const replicates = 20
	for _, c := range []struct {
		name          string
		chains, draws int
		phi, limit    float64
	}{
		{"independent", 4, 1000, 0, ample},
		{"correlated", 4, 4000, 0.6, ample},
		{"antithetic", 4, 2000, -0.3, ample},
		{"long batches", 1, 200_000, 0.9, ample},
		{"batches shorter than the memory", 4, 9001, 0.9, ample},
		{"few batches", 4, 20_011, 0.5, 0},
	} {
		t.Run(c.name, func(t *testing.T) {
			summaries := summarise(t, record(c.chains, c.draws, replicates, c.limit, autoregression(c.phi, replicates)))
			want := float64(c.chains*c.draws) * (1 - c.phi) / (1 + c.phi)
			checkMean(t, "1/BulkESS", summaries, 1, func(s Summary) float64 { return want / s.BulkESS })
			checkMean(t, "StdErr²", summaries, 1, func(s Summary) float64 { return want * s.StdErr * s.StdErr })
			checkMean(t, "Q95", summaries, distuv.UnitNormal.Quantile(0.95), func(s Summary) float64 { return s.Q95 })
		})
	}
}

func TestStdErrIsCalibrated(t *testing.T) {
	const replicates = 1000
	var scaled []float64
	for _, s := range summarise(t, record(4, 500, replicates, 0, autoregression(0.8, replicates))) {
		scaled = append(scaled, s.Mean/s.StdErr)
	}
	testutil.Check(t, "error/StdErr", testutil.Distributed(scaled, distuv.UnitNormal.CDF))
}

func TestRanksIgnoreHeavyTails(t *testing.T) {
	normal, other := autoregression(0.5, 1), autoregression(0.5, 1)
	want := summaryOf(t, 4, 1000, ample, func(chain, draw int) float64 { return normal(chain, draw, 0) })
	cauchy := summaryOf(t, 4, 1000, ample, func(chain, draw int) float64 {
		return math.Tan(math.Pi * (distuv.UnitNormal.CDF(other(chain, draw, 0)) - 0.5))
	})
	if cauchy.BulkESS != want.BulkESS || cauchy.TailESS != want.TailESS {
		t.Errorf("an increasing map changes %+v to %+v", want, cauchy)
	}
}

func TestShiftedChains(t *testing.T) {
	// Two chains that do not overlap have half-normal scores, with variance
	// 1 − 2/π about means of ±√(2/π). The four half chains give the divisor 3.
	const replicates = 20
	want := math.Sqrt(1 + 4.0/3*2/(math.Pi-2))
	for _, draws := range []int{2000, 6001} {
		next := autoregression(0, replicates)
		shifted := func(chain, draw, q int) float64 { return next(chain, draw, q) + 100*float64(chain) }
		r := record(2, draws, replicates, ample, shifted)
		for _, s := range summarise(t, r) {
			// The scores are fixed, and they and R̂ reach their limits as 1/n.
			testutil.Check(t, "RHat", testutil.Within(s.RHat, want/float64(r.kept/2), r.kept, want, 0))
			if !(s.BulkESS < 4 && s.StdErr > 25) {
				t.Errorf("four half chains are worth more than four draws: %+v", s)
			}
		}
	}
}

func TestRescaledChains(t *testing.T) {
	// The chains share a centre, but their distances from it do not overlap.
	s := summaryOf(t, 2, 2000, ample, func(chain, draw int) float64 {
		return float64(1-2*(draw%2)) * float64(1+1000*chain+draw%1000/2)
	})
	want := math.Sqrt(1 + 4.0/3*2/(math.Pi-2))
	testutil.Check(t, "RHat", testutil.Within(s.RHat, want/1000, 2000, want, 0))
}

func TestFewDraws(t *testing.T) {
	for chains := range 3 {
		for draws := range 8 {
			s := summaryOf(t, chains, draws, 0, func(chain, draw int) float64 { return math.Sin(float64(10*chain + draw)) })
			needs := map[string]int{"SD": 3 - chains, "RHat": 4, "StdErr": 6, "BulkESS": 6, "TailESS": 6}
			for name, value := range s.fields {
				if missing := chains == 0 || draws < max(1, needs[name]); math.IsNaN(value) != missing || math.IsInf(value, 0) {
					t.Errorf("%d chains of %d draws: %s is %g", chains, draws, name, value)
				}
			}
		}
	}
}

func TestConstants(t *testing.T) {
	nan := math.NaN()
	for _, limit := range []float64{0, ample} {
		s := summaryOf(t, 3, 101, limit, func(_, _ int) float64 { return 0.1 })
		checkSummary(t, "constant", s, Summary{0.1, 0, 0, 0.1, 0.1, 0.1, nan, nan, nan})
		for chains := 2; chains <= 4; chains++ {
			s := summaryOf(t, chains, 101, limit, func(chain, _ int) float64 { return 0.1 * float64(chain) })
			halves := float64(2 * chains)
			if !(math.IsInf(s.RHat, 1) && s.BulkESS < halves && s.TailESS < halves && s.StdErr > 0) {
				t.Errorf("%d stuck chains: %+v", chains, s)
			}
		}
	}
}

func TestConstantBatchMeans(t *testing.T) {
	s := summaryOf(t, 1, 64, 0, func(_, draw int) float64 { return float64(draw % 2) })
	sd, ess := math.Sqrt(16.0/63), 64*math.Log10(64)
	checkSummary(t, "alternation", s, Summary{0.5, sd, sd / math.Sqrt(ess), 1, 1, 1, ess, ess, math.NaN()})
}

func TestBinary(t *testing.T) {
	const replicates = 20
	for _, p := range []float64{0.02, 0.5, 0.98} {
		next, limit := autoregression(0, replicates), distuv.UnitNormal.Quantile(p)
		summaries := summarise(t, record(4, 1000, replicates, ample, func(chain, draw, q int) float64 {
			if next(chain, draw, q) < limit {
				return 1
			}
			return 0
		}))
		checkMean(t, fmt.Sprint("1/TailESS at ", p), summaries, 1, func(s Summary) float64 { return 4000 / s.TailESS })
		checkMean(t, fmt.Sprint("RHat at ", p), summaries, 1, func(s Summary) float64 { return s.RHat })
	}
}

func TestExtremeValuesKeepTheirRanks(t *testing.T) {
	wave := func(chain, draw int) float64 { return math.Sin(float64(chain + draw*draw)) }
	want := summaryOf(t, 2, 200, ample, wave)
	for _, scale := range []float64{0x1p-900, 0x1p1023} {
		s := summaryOf(t, 2, 200, ample, func(chain, draw int) float64 { return scale * wave(chain, draw) })
		if s.RHat != want.RHat || s.BulkESS != want.BulkESS || s.TailESS != want.TailESS {
			t.Errorf("scale %g changes %+v to %+v", scale, want, s)
		}
	}
}

func TestSummariseFails(t *testing.T) {
	r := within(1, 1, 1, ample)
	if _, err := r.Summarise(t.Context(), 1); err == nil {
		t.Error("a missing draw was accepted")
	}
	r.Add(0, []float64{1})
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := r.Summarise(ctx, 1); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v after cancelling", err)
	}
}

func BenchmarkSummarise(b *testing.B) {
	for _, c := range []struct {
		quantities, draws int
		phi               float64
	}{{90_000, 100, 0.9}, {544, 4096, 0.5}, {544, 4096, 0.999}} {
		if testing.Short() { // package bench imports this one
			c.quantities /= 100
		}
		b.Run(fmt.Sprintf("%dx4x%d/phi=%g", c.quantities, c.draws, c.phi), func(b *testing.B) {
			r := record(4, c.draws, c.quantities, ample, autoregression(c.phi, c.quantities))
			for b.Loop() {
				summarise(b, r)
			}
		})
	}
}
