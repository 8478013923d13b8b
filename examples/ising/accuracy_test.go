package main

import (
	"fmt"
	"math"
	"testing"
	"time"

	"github.com/smcgraph/smcgraph/framework"
	"github.com/smcgraph/smcgraph/internal/bench"
)

// BenchmarkTenSeconds reports the errors against Kaufman's formula, with three seeds.
func BenchmarkTenSeconds(b *testing.B) {
	logZ := []float64{951.6421264093, 3804.6775594440} // for sides of 32 and 64
	budget := bench.Size(10*time.Second, bench.Brief)
	for i, want := range bench.Size(logZ, logZ[:1]) {
		side := 32 << i
		b.Run(fmt.Sprint(side), func(b *testing.B) {
			worst := 0.0
			for seed := range bench.Rounds(b, 3) {
				settings := framework.Settings{Time: budget, Seed: seed}
				result, err := framework.Estimate(b.Context(), NewIsing(side, 0.44), settings)
				if err != nil {
					b.Fatal(err)
				}
				worst = max(worst, math.Abs(result.LogZ-want))
				b.Logf("%+.4f ± %.4f by %d runs of %d particles %s",
					result.LogZ-want, result.StdErr, len(result.Runs), result.Particles, result.Warnings)
			}
			b.ReportMetric(worst, "worst")
		})
	}
}
