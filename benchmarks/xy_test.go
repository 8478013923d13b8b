package benchmarks

import (
	"fmt"
	"testing"

	"github.com/smcgraph/smcgraph/framework"
	"github.com/smcgraph/smcgraph/internal/bench"
	"github.com/smcgraph/smcgraph/internal/testutil"
	"github.com/smcgraph/smcgraph/internal/vec"
	"github.com/smcgraph/smcgraph/models/xy"
)

// xyParticles fill several blocks even under -short, so that two workers share them.
func xyParticles() int { return bench.Size(100_000, 2048) }

// torus is a trial of what smc xy --lookahead none does, set-up and observables included.
func torus(b *testing.B, side, workers int, ess float64) bench.Trial {
	lattice := framework.Lattice{Rows: side, Columns: side, Periodic: true}
	return func() float64 {
		g, err := xy.OnLattice(lattice)
		if err != nil {
			b.Fatal(err)
		}
		model, err := xy.New(g, 1.1)
		if err != nil {
			b.Fatal(err)
		}
		result, err := model.Estimate(b.Context(), framework.Settings{
			Particles:    xyParticles(),
			Runs:         1,
			Workers:      workers,
			ESSThreshold: &ess,
			Order:        lattice.LeftRight(),
			Lookahead:    framework.LookaheadNone,
		})
		if err != nil {
			b.Fatal(err)
		}
		return float64(result.Elapsed.Nanoseconds()) / float64(xyParticles()) / float64(result.Steps)
	}
}

func BenchmarkXYBesideBaseline(b *testing.B) {
	b.Run(vec.InstructionSet(), func(b *testing.B) {
		bench.Compare(b, "baseline", bench.Baseline(b, "xy", fmt.Sprint(xyParticles())), "smcgraph", torus(b, 16, 1, 0.5))
	})
}

// The baseline works out neither energy nor magnetisation, and here nor do we.
func BenchmarkXYLogZBesideBaseline(b *testing.B) {
	lattice, model := torusXY(16, 1.1)
	settings := framework.Settings{
		Particles: xyParticles(), Runs: 1, Workers: 1, Order: lattice.LeftRight(), Lookahead: framework.LookaheadNone,
	}
	bench.Compare(b, "baseline", bench.Baseline(b, "xy", fmt.Sprint(xyParticles())), "smcgraph", func() float64 {
		result := testutil.Must(framework.Estimate(b.Context(), model, settings))
		return float64(result.Elapsed) / float64(xyParticles()) / float64(result.Steps)
	})
}

func BenchmarkXYTwoCores(b *testing.B) {
	bench.Compare(b, "one", torus(b, 16, 1, 0.5), "two", torus(b, 16, 2, 0.5))
}

func BenchmarkXYWideFrontier(b *testing.B) {
	for _, ess := range []float64{0.5, 1} {
		b.Run(fmt.Sprint("ess=", ess), func(b *testing.B) {
			bench.Compare(b, "64x64", torus(b, 64, 1, ess), "16x16", torus(b, 16, 1, ess))
		})
	}
}
