package main

import (
	"fmt"
	"testing"
	"time"

	"github.com/smcgraph/smcgraph/framework"
	"github.com/smcgraph/smcgraph/internal/bench"
)

// bootstrap returns the settings of one run of the bootstrap filter, on one core.
func bootstrap(particles int) framework.Settings {
	return framework.Settings{Particles: particles, Runs: 1, Workers: 1, Lookahead: framework.LookaheadNone}
}

// Both sides are the bootstrap filter.
func BenchmarkBesideBaseline(b *testing.B) {
	path, returns := poundAgainstDollar(b)
	settings := bootstrap(bench.Size(100_000, 2000))
	baseline := bench.Baseline(b, "sv", fmt.Sprint(settings.Particles), path)
	bench.Compare(b, "baseline", baseline, "smcgraph", func() float64 {
		start := time.Now()
		if _, err := framework.Estimate(b.Context(), NewVolatility(returns), settings); err != nil {
			b.Fatal(err)
		}
		return float64(time.Since(start)) / float64(settings.Particles*len(returns))
	})
}

// BenchmarkBootstrap gives the times to set beside those of other programs.
func BenchmarkBootstrap(b *testing.B) {
	_, returns := poundAgainstDollar(b)
	for _, particles := range []int{1000, bench.Size(100_000, 2000)} {
		b.Run(fmt.Sprint("N=", particles), func(b *testing.B) {
			settings := bootstrap(particles)
			for range bench.Rounds(b, 7) {
				if _, err := framework.Estimate(b.Context(), NewVolatility(returns), settings); err != nil {
					b.Fatal(err)
				}
			}
			b.ReportMetric(float64(b.Elapsed())/float64(7*b.N*particles*len(returns)), "ns/step")
		})
	}
}
