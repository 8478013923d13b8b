package benchmarks

import (
	"flag"
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/smcgraph/smcgraph/framework"
	"github.com/smcgraph/smcgraph/internal/bench"
	"github.com/smcgraph/smcgraph/internal/testutil"
)

var calibrationSeed = flag.Uint64("calibration.seed", 2000, "the seed of BenchmarkCalibration's cases")

// A share counts the cases that meet a condition, and those of them that meet another.
type share struct{ of, count int }

func (s *share) add(first, second bool) {
	if first {
		s.of++
		if second {
			s.count++
		}
	}
}

func (s share) percent() float64 { return 100 * float64(s.count) / float64(s.of) }

func (s share) String() string {
	if s.of == 0 {
		return "of none"
	}
	return fmt.Sprintf("%.1f%% of %d", s.percent(), s.of)
}

// A calibration compares what results say with the truth.
type calibration struct {
	covered share // of those with a standard error and no warning: within two of the truth
	alarms  share // of those within 0.05 of the truth: with a warning
	caught  share // of those more than 1 too low: with a warning
}

func (c *calibration) add(k known, r *framework.Result) {
	miss := r.LogZ - k.logZ
	warned := len(r.Warnings) > 0
	if !warned && math.Abs(miss) < 1e-10 && math.Abs(miss) <= 2*r.StdErr {
		return // an exact result would flatter every share
	}
	c.covered.add(!warned && !math.IsInf(r.StdErr, 1), math.Abs(miss) <= 2*math.Hypot(r.StdErr, k.logZErr))
	c.alarms.add(math.Abs(miss) <= 0.05, warned)
	c.caught.add(miss < -1, warned)
}

func (c calibration) String() string {
	return fmt.Sprintf("covered %v, false alarms %v, caught %v", c.covered, c.alarms, c.caught)
}

var lookaheads = map[string]framework.LookaheadMode{"auto": framework.LookaheadAuto, "none": framework.LookaheadNone}

// run adds some cases of each kind, of at most the given particle-steps, and logs how each kind did.
func (c *calibration) run(t testing.TB, kinds []kind, lookahead framework.LookaheadMode, seed uint64, each, work int) {
	for i, draw := range kinds {
		var own calibration
		var k known
		for j := range each {
			random := rand.New(rand.NewPCG(seed, uint64(j*len(kinds)+i)))
			k = draw(random)
			settings := anySettings(random, k.steps, work)
			settings.Lookahead = lookahead
			r := testutil.Must(k.estimate(t.Context(), settings))
			own.add(k, r)
			c.add(k, r)
		}
		t.Logf("%-7s %v", k.name, own)
	}
}

func TestCalibration(t *testing.T) {
	testutil.Slow(t)
	var caught share // of both, since a look-ahead leaves too few bad results to count
	for name, lookahead := range lookaheads {
		var c calibration
		c.run(t, kinds, lookahead, 1, 60, 1_000_000)
		t.Log(name, c)
		if !(c.covered.percent() >= 90 && c.alarms.percent() <= 10) {
			t.Error(name, "is not calibrated")
		}
		caught = share{caught.of + c.caught.of, caught.count + c.caught.count}
	}
	if !(caught.percent() >= 80) {
		t.Error("caught", caught)
	}
}

func BenchmarkCalibration(b *testing.B) {
	work := bench.Size(3_000_000, 1_000_000)
	for name, lookahead := range lookaheads {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				var c calibration
				c.run(b, kinds, lookahead, *calibrationSeed, bench.Size(400, 2), work)
				c.run(b, slowKinds, lookahead, *calibrationSeed, bench.Size(100, 1), work)
				b.Log("all    ", c)
			}
		})
	}
}

// The paper's runs in this order are 220 too low, with a spread of only 12.
func TestRandomNeighbourWarns(t *testing.T) {
	_, model := torusXY(64, 1.1)
	for _, runs := range []int{1, 4} {
		if runs > 1 && testing.Short() {
			break
		}
		settings := framework.Settings{
			Particles: 2000, Runs: runs, Order: framework.RandomNeighbour(1), Lookahead: framework.LookaheadNone,
		}
		r := testutil.Must(framework.Estimate(t.Context(), model, settings))
		if r.LogZ > 10511.8-100 || len(r.Warnings) != 1 || !strings.Contains(r.Warnings[0], "set the look-ahead to auto") {
			t.Errorf("%d runs: log Z is %.1f, with warnings %q", runs, r.LogZ, r.Warnings)
		}
	}
}
