package benchmarks

import (
	"fmt"
	"math"
	"testing"
	"time"

	"github.com/smcgraph/smcgraph/framework"
	"github.com/smcgraph/smcgraph/internal/bench"
	"github.com/smcgraph/smcgraph/internal/testutil"
	"github.com/smcgraph/smcgraph/models/lda"
	"github.com/smcgraph/smcgraph/models/xy"
)

// keeping reports the least and the most of its time that a job takes, over seeds.
func keeping(b *testing.B, budget time.Duration, job func(seed uint64)) {
	least := math.Inf(1)
	most := 0.0
	for seed := range bench.Rounds(b, 3) {
		started := time.Now()
		job(seed)
		used := time.Since(started).Seconds() / budget.Seconds()
		least = min(least, used)
		most = max(most, used)
	}
	b.ReportMetric(0, "ns/op")
	b.ReportMetric(100*least, "%least")
	b.ReportMetric(100*most, "%most")
}

func torusInTime(b *testing.B, side int, beta float64, budget time.Duration, seed uint64) *xy.Result {
	l, model := torusXY(side, beta)
	return testutil.Must(model.Estimate(b.Context(), framework.Settings{Order: l.LeftRight(), Time: budget, Seed: seed}))
}

func BenchmarkTime(b *testing.B) {
	for _, budget := range bench.Size([]time.Duration{2 * time.Second, 10 * time.Second}, []time.Duration{bench.Brief}) {
		for _, side := range []int{3, 16, 64} {
			b.Run(fmt.Sprint("xy", side, "/", budget), func(b *testing.B) {
				keeping(b, budget, func(seed uint64) { torusInTime(b, side, 1.1, budget, seed) })
			})
		}
		b.Run(fmt.Sprint("map/", budget), func(b *testing.B) {
			keeping(b, budget, func(seed uint64) {
				testutil.Must(framework.Estimate(b.Context(), northCarolina(), framework.Settings{Time: budget, Seed: seed}))
			})
		})
		b.Run(fmt.Sprint("lda/", budget), func(b *testing.B) {
			model, _, documents := associatedPress(b)
			keeping(b, budget, func(seed uint64) {
				testutil.Must(model.Score(b.Context(), lda.Documents(documents...), lda.Settings{Time: budget, Seed: seed}, nil))
			})
		})
	}
}

// BenchmarkTenSeconds reports how far the 64x64 torus ends from its reference.
func BenchmarkTenSeconds(b *testing.B) {
	budget := bench.Size(10*time.Second, bench.Brief)
	for _, c := range bench.Size(largeTori, largeTori[:1]) {
		b.Run(fmt.Sprint("beta=", c.beta), func(b *testing.B) {
			miss, stdErr := 0.0, 0.0
			keeping(b, budget, func(seed uint64) {
				r := torusInTime(b, c.side, c.beta, budget, seed)
				miss = max(miss, math.Abs(r.LogZ-c.logZ))
				stdErr = max(stdErr, r.StdErr)
				b.Logf("%.4f ± %.4f from %d runs of %d particles %q", r.LogZ, r.StdErr, len(r.Runs), r.Particles, r.Warnings)
			})
			b.ReportMetric(miss, "worst-miss")
			b.ReportMetric(stdErr, "worst-std-err")
		})
	}
}
