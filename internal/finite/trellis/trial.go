package trellis

import (
	"cmp"
	"context"
	"math"
	"runtime"
	"slices"
	"sync"
	"time"

	"github.com/smcgraph/smcgraph/internal/finite/tables"
	"gonum.org/v1/gonum/stat"
)

const pilotRuns = 24

// A trial is a look-ahead, and what a pilot made of it.
type trial struct {
	layout  *tables.Layout
	boost   float64
	isBound bool // it is for a bound on Z, and has no program and no pilot

	messages       *tables.Messages // nil if the trial did not end in time
	program        *Program
	lossless       bool
	alive          float64 // the fraction of the runs
	mean, variance float64 // of their log Z
}

// try carries out trials side by side, and returns the look-aheads that ended in time.
func (c *compiler) try(ctx context.Context, trials ...trial) (done []trial) {
	if slices.ContainsFunc(trials, func(t trial) bool { return t.layout.Bytes > 1<<25 }) {
		runtime.GC() // of the trials that lost
	}
	started := time.Now()
	workers := max(1, c.Workers/max(1, len(trials)))
	c.each(trials, func(t *trial) { t.eliminate(ctx, workers) })
	work := 0.0
	for _, t := range trials {
		work += t.layout.Work
		if t.program != nil && c.pilots == 0 {
			c.pilots = int(max(16, min(4096, 0.01*c.left()/(pilotRuns*t.program.cost+1))))
		}
	}
	if c.timed() && len(trials) > 0 {
		// Work that was cut short shows only that the speed is no higher.
		if speed := work / float64(time.Since(started)+1); ctx.Err() == nil || speed < c.speed {
			c.speed = speed
		}
	}
	c.each(trials, func(t *trial) {
		if t.program == nil {
			return
		}
		if err := c.pilot(ctx, t); err != nil {
			t.messages = nil
		}
	})
	for _, t := range trials {
		if t.messages != nil && t.isBound {
			c.bound = min(c.bound, t.messages.LogZ)
		} else if t.messages != nil {
			done = append(done, t)
		}
		if t.program != nil {
			work += pilotRuns * t.program.cost * float64(c.pilots)
		}
	}
	c.spent += work
	return done
}

// eliminate gives a trial its messages and its program, unless ctx ends first.
func (t *trial) eliminate(ctx context.Context, workers int) {
	messages, err := t.layout.Eliminate(ctx, workers, t.boost)
	if err != nil {
		return
	}
	t.messages = messages
	if !t.isBound {
		t.program = New(messages)
	}
}

func (c *compiler) each(trials []trial, do func(*trial)) {
	var all sync.WaitGroup
	for i := range trials {
		if c.Workers > 1 {
			all.Go(func() { do(&trials[i]) })
		} else {
			do(&trials[i])
		}
	}
	all.Wait()
}

func (c *compiler) pilot(ctx context.Context, t *trial) error {
	config := Config{Particles: c.pilots}
	for config.Particles > 16 && t.program.Bytes(config) > c.Bytes/8 { // as with large domains
		config.Particles /= 2
	}
	s := t.program.NewSampler(config)
	var logs []float64
	for run := range pilotRuns {
		logZ, err := s.Run(ctx, c.key.Child(run))
		t.lossless = s.Lossless()
		if err != nil || t.lossless {
			return err
		}
		if logZ > math.Inf(-1) {
			logs = append(logs, logZ)
		}
	}
	t.alive = float64(len(logs)) / pilotRuns
	if len(logs) > 1 {
		t.mean, t.variance = stat.MeanVariance(logs, nil)
	}
	return nil
}

// best returns the trial with the least variance for its cost, or the first of
// equals. Runs can agree because they all miss the same part of Z, so a mean that
// falls short of another trial's counts as variance too.
func best(trials []trial) trial {
	known := func(t trial) bool { return t.alive*pilotRuns > 1.5 }
	margin := func(t trial) float64 { return 2 * math.Sqrt(t.variance/(t.alive*pilotRuns)) }
	reached := math.Inf(-1)
	for _, t := range trials {
		if known(t) {
			reached = max(reached, t.mean-margin(t))
		}
	}
	badness := func(t trial) float64 {
		switch {
		case t.lossless:
			return -1
		case !known(t):
			return math.Inf(1)
		}
		return (t.variance + 2*max(0, reached-t.mean-margin(t)) + 1/t.alive - 1) * t.program.cost
	}
	return slices.MinFunc(trials, func(a, b trial) int { return cmp.Compare(badness(a), badness(b)) })
}
