package framework

import (
	"context"
	"errors"
	"fmt"
	"math"
	"runtime"
	"sort"
	"time"

	"github.com/smcgraph/smcgraph/internal/driver"
	"github.com/smcgraph/smcgraph/internal/pace"
	"github.com/smcgraph/smcgraph/internal/particles"
	"gonum.org/v1/gonum/stat"
)

// ErrTooLittleTime is wrapped by the error of a job that cannot end within Settings.Time.
var ErrTooLittleTime = pace.ErrTooLittleTime

const (
	pilotShare = 0.09 // of the time left, for the last pilot
	roundsKept = 5    // at least, if there is time; a round is one run on each sampler
	manyRounds = 20   // once a run's variance is small
	small      = 0.01 // a variance at which more runs do as well as more particles, and stay in the cache
	reach      = 5    // the kept runs have at most this many times the pilot's particles
)

// A pacer chooses the sizes of a call that has a time. It times ever larger
// pilots, which are thrown away.
type pacer struct {
	Settings
	program runnable
	pilot   func(ctx context.Context, l layout, seed uint64) (runs []Run, seconds []float64, err error)
}

// A timing is what a pilot found.
type timing struct {
	layout
	total    float64 // seconds
	round    float64 // seconds, once the memory is warm
	variance float64 // of a run's log Z
	exact    bool
}

func (l layout) rounds() float64 { return float64(l.runs / l.samplers) }

func (s Settings) timeBudget() pace.Budget { return pace.Budget{Start: s.Start, Time: s.Time} }

// within returns a context that ends after a fraction of the time that the call
// has left. Its cause says what takes too long.
func (s Settings) within(ctx context.Context, fraction float64, what string) (context.Context, context.CancelFunc) {
	if s.Time == 0 {
		return ctx, func() {}
	}
	reason := fmt.Sprintf("%s more than %v; allow more time, or give the numbers of particles and runs", what, s.Time)
	return s.timeBudget().Within(ctx, fraction, reason)
}

// choose returns the layout of the runs to keep.
func (p *pacer) choose(ctx context.Context) (layout, error) {
	const plenty = 1 << 17 // particles, once a run's variance is small
	first, err := p.timeSmallest(ctx)
	if err != nil {
		return layout{}, err
	}
	last := first
	most := p.mostParticles(first.config, 1)
	for !last.exact {
		growth := pilotShare * p.timeBudget().Left() / last.total
		if growth < 2 {
			return p.fill(first, last, most), nil
		}
		if last.variance < small {
			most = min(most, max(plenty, last.config.Particles))
		}
		next, larger := p.grow(last.layout, growth, most)
		if !larger {
			return p.fill(first, last, most), nil
		}
		switch t, err := p.time(ctx, next); {
		case errors.Is(err, particles.ErrPathsTooLarge) && next.config.Particles > last.config.Particles:
			most = last.config.Particles
		case errors.Is(err, particles.ErrPathsTooLarge):
			return p.fill(first, last, most), nil
		case err != nil:
			return layout{}, err
		default:
			last = t
		}
	}
	return last.layout, nil
}

// grow returns a pilot that costs up to growth times the last. It has more particles,
// up to the most, or else more runs. It reports whether there is room for either.
func (p *pacer) grow(last layout, growth float64, most int) (next layout, larger bool) {
	if growth > 16 { // another will follow, so this one should cost little
		growth = min(16, growth/6)
	}
	if n := last.config.Particles; n < most {
		return p.widen(last, int(min(float64(most), float64(n)*growth))), true
	}
	next = last
	next.runs = last.samplers * int(min(last.rounds()*growth, float64(p.mostRounds(last))))
	return next, next.runs > last.runs
}

// timeSmallest gives up as soon as there could be no time for another such round.
func (p *pacer) timeSmallest(ctx context.Context) (timing, error) {
	l, err := p.share(p.program)
	if err != nil {
		return timing{}, err
	}
	l.runs = l.samplers
	setUp := pace.Brief(time.Since(p.Start))
	what := fmt.Sprintf("after %v of set-up, a pilot and a run of %d particles take", setUp, p.Particles)
	ctx, cancel := p.within(ctx, 0.5, what)
	defer cancel()
	return p.time(ctx, l)
}

func (p *pacer) time(ctx context.Context, l layout) (timing, error) {
	const tick = 1e-7 // seconds, in case the clock is coarse
	started := time.Now()
	runs, seconds, err := p.pilot(ctx, l, p.Seed)
	if err != nil {
		return timing{}, err
	}
	if l.runs > l.samplers { // the first round also paid for the memory
		seconds = seconds[l.samplers:]
	}
	t := timing{
		layout:   l,
		total:    max(tick, time.Since(started).Seconds()),
		round:    max(tick, stat.Mean(seconds, nil)),
		variance: math.Inf(1),
		exact:    runs[0].exact,
	}
	if s := newSurvey(runs); s.alive == l.runs {
		t.variance = max(s.variance, s.spread)
	}
	// Runs that died stopped short, and larger ones may not.
	steps := 1
	for _, run := range runs {
		steps += len(run.Steps)
	}
	missing := t.round * (float64(l.runs*p.program.Steps+1)/float64(steps) - 1)
	t.round += missing
	t.total += missing * l.rounds()
	return t, nil
}

// fill returns the layout that takes the time left. It keeps the last pilot's
// samplers and workers, so that only the particles are extrapolated.
func (p *pacer) fill(first, last timing, most int) layout {
	l := last.layout
	left := p.timeBudget().Left()
	smallest := float64(first.config.Particles)
	fixed, each, once := extrapolate(first, last)

	largest := float64(min(most, reach*last.config.Particles, p.mostParticles(l.config, l.samplers)))
	precise := float64(last.config.Particles) * last.variance / small // enough particles for a small variance
	largest = min(largest, max(precise, (left/manyRounds-fixed)/each, smallest))

	rounds := max(roundsKept, math.Ceil((left-once*largest)/(fixed+each*largest)))
	n := math.Floor(max(smallest, min(largest, (left-rounds*fixed)/(rounds*each+once))))
	l.config.Particles = int(n)
	l.config.PathBytes = p.pathBytes(l)

	rounds = math.Round((left - once*n) / (fixed + each*n))
	l.runs = l.samplers * int(max(1, min(rounds, float64(p.mostRounds(l)))))
	return l
}

// extrapolate returns the seconds of n particles, from two pilots: a round takes
// fixed + each·n, and getting the memory once·n.
func extrapolate(first, last timing) (fixed, each, once float64) {
	smallest, n := float64(first.config.Particles), float64(last.config.Particles)
	each = last.round / n
	once = max(0, last.total-last.round*last.rounds()) / n
	if n >= 2*smallest {
		slope := (last.round - first.round) / (n - smallest)
		each = min(max(slope, each/2), each)
		fixed = last.round - each*n
	}
	return fixed, each, once
}

// newClock returns the clock of the layout's runs.
func (p *pacer) newClock(l layout) *pace.Clock {
	const mostSpeedUp = 8
	planned := l.runs / l.samplers
	most := max(planned, min(mostSpeedUp*planned, p.mostRounds(l)))
	return p.timeBudget().NewClock(l.samplers, planned, most)
}

// widen returns a pilot of n particles. Its paths get so little room that those
// of the kept runs should fit in theirs.
func (p *pacer) widen(l layout, n int) layout {
	l.config.Particles = n
	l.config.Workers, l.samplers = p.spread(p.program, n, p.room()/p.program.driver.Bytes(p.widest(l.config)))
	l.runs = l.samplers * p.pilotRounds()
	l.config.PathBytes = p.pathBytes(l) / (2 * reach)
	return l
}

// pilotRounds is 2 for a model so short that the first use of the memory is much of a run.
func (p *pacer) pilotRounds() int {
	if p.program.Steps < 200 {
		return 2
	}
	return 1
}

// room is the memory of the samplers: half of what the model leaves. The rest
// is for the records, the paths, and the pilots' garbage.
func (p *pacer) room() float64 { return (p.limit() - p.program.Bytes) / 2 }

func (p *pacer) pathBytes(l layout) float64 {
	return 1.5*p.room()/float64(l.samplers) - p.program.driver.Bytes(l.config)
}

// mostRounds returns how many the records have room for.
func (p *pacer) mostRounds(l layout) int {
	return int(min(mostRuns, p.room()/2/p.program.runBytes())) / l.samplers
}

// mostParticles returns how many each of some samplers has room for, or else those of c.
func (p *pacer) mostParticles(c driver.Config, samplers int) int {
	from := c.Particles
	return from + sort.Search(mostParticles-from, func(more int) bool {
		c.Particles = from + more + 1
		return float64(samplers)*p.program.driver.Bytes(p.widest(c)) > p.room()
	})
}

// widest gives c every worker, which bounds its memory.
func (p *pacer) widest(c driver.Config) driver.Config {
	c.Workers = p.Workers
	return c
}

// forSetUp returns the settings to compile a model with. If there is a time,
// their sizes are those of the first pilot: a small run on each core.
func (s Settings) forSetUp() Settings {
	s = s.withDefaults()
	if s.Time > 0 {
		s.Workers = min(s.Workers, runtime.GOMAXPROCS(0))
		s.Particles = fewestParticles
		s.Runs = s.Workers
		s.Time = 0
	}
	return s
}

// noteLateness adds the warning of a result that missed its time, if it did. An exact one may be early.
func (s Settings) noteLateness(r *Result) {
	elapsed := time.Since(s.Start)
	miss := float64(elapsed)/float64(s.Time) - 1
	if s.Time == 0 || math.Abs(miss) <= pace.Leeway || miss < 0 && (r.Exact || r.Steps == 0) {
		return
	}
	cause := "the runs were slower than the pilot, as on a busy machine"
	if miss < 0 {
		cause = "the runs were faster than the pilot, or the memory limit allows no more"
	}
	r.Warnings = append(r.Warnings, fmt.Sprintf("the job took %v, not %v: %s; that does not bias the estimate",
		pace.Brief(elapsed), s.Time, cause))
}
