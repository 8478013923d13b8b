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
	"github.com/smcgraph/smcgraph/internal/particles"
	"gonum.org/v1/gonum/stat"
)

// ErrTooLittleTime is wrapped by the error of a job that cannot end within Settings.Time.
var ErrTooLittleTime = errors.New("even the smallest run cannot end in time")

const (
	leeway     = 0.2  // the fraction of Settings.Time by which a job may miss it
	pilotShare = 0.09 // of the time left, for the last pilot
	roundsKept = 5    // at least, if there is time; a round is one run on each sampler
	manyRounds = 20   // once a run's variance is small
	small      = 0.01 // a variance at which more runs do as well as more particles, and stay in the cache
	reach      = 5    // the kept runs have at most this many times the pilot's particles
)

// A job is planned to end at aim, and its clock ends it from early to late. These are fractions of its time.
const early, aim, late = 0.9, 0.97, 1.05

// A pacer chooses the sizes of a job that has a time. It times ever larger
// pilots, which are thrown away.
type pacer struct {
	Settings
	program runnable
	pilot   func(ctx context.Context, l layout, seconds []float64) (*Result, error)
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

// within returns a context that ends after a fraction of the time that the job
// has left, leeway included. Its cause says what takes too long.
func (s Settings) within(ctx context.Context, fraction float64, what string) (context.Context, context.CancelFunc) {
	if s.Time == 0 {
		return ctx, func() {}
	}
	left := (1+leeway)*float64(s.Time) - float64(time.Since(s.Start))
	cause := fmt.Errorf("%w: %s more than %v; allow more time, or give the numbers of particles and runs", ErrTooLittleTime, what, s.Time)
	return context.WithTimeoutCause(ctx, time.Duration(min(fraction*left, 1<<62)), cause)
}

// at returns when a fraction of the time has gone.
func (p *pacer) at(fraction float64) time.Time {
	return p.Start.Add(time.Duration(min(fraction*float64(p.Time), 1<<62)))
}

// left returns the seconds that remain to be planned.
func (p *pacer) left() float64 { return time.Until(p.at(aim)).Seconds() }

// choose returns the layout of the runs to keep.
func (p *pacer) choose(ctx context.Context) (layout, error) {
	first, err := p.timeSmallest(ctx)
	if err != nil {
		return layout{}, err
	}
	last, most := first, p.mostParticles(first.config, 1)
	for !last.exact {
		growth := pilotShare * p.left() / last.total
		if growth < 2 {
			return p.fill(first, last, most), nil
		}
		if growth > 16 { // another will follow, so this one should cost little
			growth = min(16, growth/6)
		}
		if plenty := 1 << 17; last.variance < small {
			most = min(most, max(plenty, last.config.Particles))
		}
		next := last.layout
		if n := last.config.Particles; n < most {
			next = p.widen(next, int(min(float64(most), float64(n)*growth)))
		} else if next.runs = next.samplers * int(min(last.rounds()*growth, float64(p.mostRuns()/next.samplers))); next.runs <= last.runs {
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

// timeSmallest gives up as soon as there could be no time for another such round.
func (p *pacer) timeSmallest(ctx context.Context) (timing, error) {
	l, err := p.share(p.program)
	if err != nil {
		return timing{}, err
	}
	l.runs = l.samplers
	what := fmt.Sprintf("after %v of set-up, a pilot and a run of %d particles take", brief(time.Since(p.Start)), p.Particles)
	ctx, cancel := p.within(ctx, 0.5, what)
	defer cancel()
	return p.time(ctx, l)
}

func (p *pacer) time(ctx context.Context, l layout) (timing, error) {
	const tick = 1e-7 // seconds, in case the clock is coarse
	started, seconds := time.Now(), make([]float64, l.runs)
	result, err := p.pilot(ctx, l, seconds)
	if err != nil {
		return timing{}, err
	}
	if l.runs > l.samplers {
		seconds = seconds[l.samplers:]
	}
	t := timing{l, max(tick, time.Since(started).Seconds()), max(tick, stat.Mean(seconds, nil)), math.Inf(1), result.Runs[0].exact}
	if s := newSurvey(result.Runs); s.alive == l.runs {
		t.variance = max(s.variance, s.spread)
	}
	// Runs that died stopped short, and larger ones may not.
	steps := 1
	for _, run := range result.Runs {
		steps += len(run.Steps)
	}
	missing := t.round * (float64(l.runs*result.Steps+1)/float64(steps) - 1)
	t.round, t.total = t.round+missing, t.total+missing*l.rounds()
	return t, nil
}

// fill returns the layout that takes the time left. It keeps the last pilot's
// samplers and workers, so that only the particles are extrapolated.
func (p *pacer) fill(first, last timing, most int) layout {
	l, n, left := last.layout, float64(last.config.Particles), p.left()
	// A round takes fixed + each·particles, and getting the memory once·particles.
	fixed, each, once := 0.0, last.round/n, max(0, last.total-last.round*last.rounds())/n
	smallest := float64(first.config.Particles)
	if n >= 2*smallest {
		each = min(max((last.round-first.round)/(n-smallest), each/2), each)
		fixed = last.round - each*n
	}
	largest := float64(min(most, reach*last.config.Particles, p.mostParticles(l.config, l.samplers)))
	largest = min(largest, max(n*last.variance/small, (left/manyRounds-fixed)/each, smallest))
	rounds := max(roundsKept, math.Ceil((left-once*largest)/(fixed+each*largest)))
	n = math.Floor(max(smallest, min(largest, (left-rounds*fixed)/(rounds*each+once))))
	l.config.Particles = int(n)
	l.config.PathBytes = p.pathBytes(l)
	rounds = math.Round((left - once*n) / (fixed + each*n))
	l.runs = l.samplers * int(max(1, min(rounds, float64(p.mostRuns()/l.samplers))))
	return l
}

// newClock returns a clock that ends the layout's runs well within the leeway.
func (p *pacer) newClock(l layout) *clock {
	const mostSpeedUp = 8
	planned := l.runs / l.samplers
	return &clock{
		early: p.at(early), late: p.at(late), kept: make([]int, l.samplers),
		planned: planned, most: max(planned, min(mostSpeedUp*planned, p.mostRuns()/l.samplers)),
	}
}

// widen returns a pilot of n particles. Its paths get so little room that those
// of the kept runs should fit in theirs.
func (p *pacer) widen(l layout, n int) layout {
	l.config.Particles = n
	l.config.Workers, l.samplers = p.spread(p.program, n, p.room()/p.program.driver.Bytes(p.widest(l.config)))
	l.runs, l.config.PathBytes = l.samplers*p.pilotRounds(), p.pathBytes(l)/(2*reach)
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

func (p *pacer) mostRuns() int { return int(min(mostRuns, p.room()/2/p.program.runBytes())) }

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
	if s = s.withDefaults(); s.Time > 0 {
		s.Workers = min(s.Workers, runtime.GOMAXPROCS(0))
		s.Particles, s.Runs, s.Time = fewestParticles, s.Workers, 0
	}
	return s
}

// noteLateness adds the warning of a result that missed its time, if it did. An exact one may be early.
func (s Settings) noteLateness(r *Result) {
	elapsed := time.Since(s.Start)
	miss := float64(elapsed)/float64(s.Time) - 1
	if s.Time == 0 || math.Abs(miss) <= leeway || miss < 0 && (r.Exact || r.Steps == 0) {
		return
	}
	cause := "the runs were slower than the pilot, as on a busy machine"
	if miss < 0 {
		cause = "the runs were faster than the pilot, or the memory limit allows no more"
	}
	r.Warnings = append(r.Warnings, fmt.Sprintf("the job took %v, not %v: %s; that does not bias the estimate", brief(elapsed), s.Time, cause))
}

// brief rounds to three digits.
func brief(d time.Duration) time.Duration {
	unit := time.Nanosecond
	for d/unit >= 1000 {
		unit *= 10
	}
	return d.Round(unit)
}
