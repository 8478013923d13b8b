package benchmarks

import (
	"fmt"
	"runtime"
	"testing"
	"time"

	"github.com/smcgraph/smcgraph/framework"
	"github.com/smcgraph/smcgraph/internal/bench"
	"github.com/smcgraph/smcgraph/models/gmrf"
)

// sweeps is a trial of one chain on the paper's field. It leaves out the set-up,
// and also gives the bytes a node that are then in use.
func sweeps(b *testing.B, l framework.Lattice, settings framework.ChainSettings, bytes *float64) bench.Trial {
	model, err := gmrf.NewField(l, observations(l.Sites()), 1, 0.1)
	if err != nil {
		b.Fatal(err)
	}
	settings.Chains = 1
	settings.Workers = 1
	settings.BurnIn = new(0)
	settings.Order = l.LeftRight()
	settings.Lookahead = framework.LookaheadNone
	return func() float64 {
		var started time.Time
		var skipped float64
		settings.Progress = func(done float64) {
			if skipped == 0 {
				var stats runtime.MemStats
				runtime.GC()
				runtime.ReadMemStats(&stats)
				*bytes = float64(stats.HeapAlloc) / float64(l.Sites())
				skipped = done
				started = time.Now()
			}
		}
		if _, err := framework.Sample(b.Context(), model, settings, framework.Hooks[gmrf.FieldValues]{}); err != nil {
			b.Fatal(err)
		}
		return float64(time.Since(started)) / (1 - skipped) / float64(settings.Sweeps*l.Sites()*settings.Particles)
	}
}

func BenchmarkPGASBesideScalar(b *testing.B) {
	l := framework.Lattice{Rows: 10, Columns: 10}
	for _, n := range []int{50, 500} {
		b.Run(fmt.Sprint("N=", n), func(b *testing.B) {
			s := newScalarPGAS(10, n, observations(100), 0.1)
			count := bench.Size(50_000, 2000) / n
			scalar := func() float64 {
				started := time.Now()
				for range count {
					s.sweep()
				}
				return float64(time.Since(started)) / float64(count*100*n)
			}
			settings := framework.ChainSettings{
				Particles: n, Sweeps: 2 * count, Resample: framework.Multinomial, ESSThreshold: new(1.0),
			}
			bench.Compare(b, "scalar", scalar, "smcgraph", sweeps(b, l, settings, new(float64)))
		})
	}
}

func BenchmarkBlockedSweepScales(b *testing.B) {
	side := bench.Size(100, 10)
	small := framework.Lattice{Rows: side, Columns: side}
	large := framework.Lattice{Rows: 3 * side, Columns: 3 * side}
	for name, blocks := range map[string]func(framework.Lattice) framework.Blocks{
		"two-chains": framework.Lattice.TwoChains,
		"tiles":      func(l framework.Lattice) framework.Blocks { return l.Tiles(10, 10) },
	} {
		b.Run(name, func(b *testing.B) {
			var smallBytes, largeBytes float64
			onLarge := framework.ChainSettings{Particles: 50, Sweeps: 5, Blocks: blocks(large)}
			onSmall := framework.ChainSettings{Particles: 50, Sweeps: 40, Blocks: blocks(small)}
			bench.Compare(b,
				"300x300", sweeps(b, large, onLarge, &largeBytes),
				"100x100", sweeps(b, small, onSmall, &smallBytes))
			b.ReportMetric(largeBytes, "B/node-300x300")
			b.ReportMetric(smallBytes, "B/node-100x100")
		})
	}
}
