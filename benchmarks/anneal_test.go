//go:build unix

package benchmarks

import (
	"fmt"
	"math"
	"testing"

	"github.com/smcgraph/smcgraph/framework"
	"github.com/smcgraph/smcgraph/internal/bench"
	"github.com/smcgraph/smcgraph/internal/testmodels"
	"github.com/smcgraph/smcgraph/internal/testutil"
	"github.com/smcgraph/smcgraph/models/xy"
)

var torus16 = framework.Lattice{Rows: 16, Columns: 16, Periodic: true}

func xyOn(l framework.Lattice, beta float64) *xy.Model {
	return testutil.Must(xy.New(testutil.Must(xy.OnLattice(l)), beta))
}

// Both sides estimate only log Z, and SMC has no look-ahead.
func BenchmarkAnnealSiteUpdate(b *testing.B) {
	updates := bench.Size(128_000, 2000) // of each site
	model := xyOn(torus16, 1.1)
	trial := func(b *testing.B, s framework.Settings) bench.Trial {
		s.Workers = 1
		s.Order = torus16.LeftRight()
		s.Lookahead = framework.LookaheadNone
		estimate := func() { testutil.Must(framework.Estimate(b.Context(), model, s)) }
		return bench.OnCPU(b, float64(updates*256), estimate)
	}
	for _, n := range []int{16, 32, 128, 1000} {
		b.Run(fmt.Sprint("particles=", n), func(b *testing.B) {
			ais := framework.Settings{Particles: n, Runs: 1, Method: framework.AIS(framework.Linear(updates / n))}
			smc := framework.Settings{Particles: updates / 10, Runs: 10}
			bench.Compare(b, "ais", trial(b, ais), "smc", trial(b, smc))
		})
	}
}

// A rival has the settings of a run of any size.
type rival struct {
	name     string
	guess    int // of the size
	settings func(size int) framework.Settings
}

// annealers has AIS and ASIR, whose size is their number of temperatures.
func annealers() (all []rival) {
	for _, method := range []struct {
		name string
		of   func(framework.Schedule) framework.Method
	}{{"ais", framework.AIS}, {"asir", framework.ASIR}} {
		for _, schedule := range []struct {
			name      string
			of        func(int) framework.Schedule
			particles []int
		}{{"linear", framework.Linear, []int{16, 32, 64, 128}}, {"adaptive", framework.Adaptive, []int{64}}} {
			for _, n := range schedule.particles {
				name := fmt.Sprintf("%s-%s-%d", method.name, schedule.name, n)
				all = append(all, rival{name, 200, func(size int) framework.Settings {
					return framework.Settings{Particles: n, Method: method.of(schedule.of(size))}
				}})
			}
		}
	}
	return all
}

// sequential is SMC, whose size is its number of particles.
func sequential(name string, s framework.Settings) rival {
	return rival{name, 500, func(size int) framework.Settings {
		s.Particles = size
		return s
	}}
}

func compare[X any](b *testing.B, model framework.Model[X], logZ, seconds float64, rivals ...rival) {
	for _, r := range rivals {
		b.Run(r.name, func(b *testing.B) {
			bench.Error(b, seconds, logZ, r.guess, func(size int, seed uint64) float64 {
				s := r.settings(size)
				s.Runs, s.Seed = 1, seed
				return testutil.Must(framework.Estimate(b.Context(), model, s)).LogZ
			})
		})
	}
}

var logZ16 = map[float64]float64{0.5: 504.0084, 1.1: 658.162, 1.7: 901.073}

func BenchmarkAnnealError(b *testing.B) {
	for _, beta := range []float64{0.5, 1.1, 1.7} {
		b.Run(fmt.Sprint("beta=", beta), func(b *testing.B) {
			compare(b, xyOn(torus16, beta), logZ16[beta], 0.2, append([]rival{
				sequential("lookahead", framework.Settings{Order: torus16.LeftRight()}),
				sequential("smc", framework.Settings{Order: torus16.LeftRight(), Lookahead: framework.LookaheadNone}),
			}, annealers()...)...)
		})
	}
}

// seamLast is the left-right order, with the bonds from the last row to the first put off to a step at the end.
func seamLast(l framework.Lattice) framework.Order {
	var steps []framework.Step
	for site := range l.Sites() {
		steps = append(steps, framework.Step{Variables: []int{site}})
	}
	var seam framework.Step
	for i, e := range l.Edges() {
		if max(e[0], e[1])-min(e[0], e[1]) > l.Columns {
			seam.Factors = append(seam.Factors, i)
		}
	}
	return framework.Steps(append(steps, seam)...)
}

func BenchmarkMovesError(b *testing.B) {
	with := func(order framework.Order, moves framework.Moves) rival {
		name := fmt.Sprintf("window=%d,every=%d,bridge=%d", moves.Window, moves.Every, moves.Bridge)
		return sequential(name, framework.Settings{Order: order, Method: framework.SMCWith(moves)})
	}
	plain := func(order framework.Order) rival {
		return sequential("smc", framework.Settings{Order: order, Lookahead: framework.LookaheadNone})
	}
	model := xyOn(torus16, 1.1)
	for _, c := range []struct {
		name  string
		order framework.Order
	}{{"left-right", torus16.LeftRight()}, {"random-neighbour", framework.RandomNeighbour(1)}} {
		b.Run(c.name, func(b *testing.B) {
			compare(b, model, logZ16[1.1], 0.1, plain(c.order),
				with(c.order, framework.Moves{Window: 256, Every: 16}),
				with(c.order, framework.Moves{Window: 256, Every: 2}))
		})
	}
	b.Run("seam", func(b *testing.B) {
		order := seamLast(torus16)
		compare(b, model, logZ16[1.1], 0.1, plain(order), with(order, framework.Moves{Window: 1, Bridge: 30}))
	})
	b.Run("outliers", func(b *testing.B) {
		walk, logZ := jumpyWalk()
		compare(b, walk, logZ, 0.1, plain(framework.Order{}),
			with(framework.Order{}, framework.Moves{Window: 4, Every: 1}),
			with(framework.Order{}, framework.Moves{Window: 2, Bridge: 200}))
	})
}

// jumpyWalk is a random walk that is drawn from its prior, with data that jump
// by 6 of its standard deviations every tenth step.
func jumpyWalk() (walk *testmodels.Walk, logZ float64) {
	const n, precision = 50, 10
	exact := testutil.NewGaussian(n)
	y := func(t int) float64 { return float64(6 * (t / 10)) }
	exact.Add(1, 0, map[int]float64{0: 1})
	for t := range n {
		exact.Add(precision, y(t), map[int]float64{t: 1})
		if t > 0 {
			exact.Add(1, 0, map[int]float64{t - 1: -1, t: 1})
		}
	}
	logZ, _, _ = exact.Solve()
	likelihood := func(t int, x float64) float64 { return -precision * (x - y(t)) * (x - y(t)) / 2 }
	return testmodels.NewWalk(n, likelihood), logZ - n*math.Log(2*math.Pi)/2
}
