package pace

import (
	"context"
	"errors"
	"slices"
	"time"
)

// A Clock drops or adds rounds when the runs are slower or faster than the pilot.
// A round is one run on each sampler.
//
// Each sampler keeps its first run, then the planned ones that end by late, and
// then any more that end by early. The call keeps the rounds that all have kept.
//
// A run's duration may depend on its Z, so most rules that read a clock bias the
// mean. This one does not. Whether a sampler keeps exactly n runs depends on them
// only through their total time, so given that they are still exchangeable, and
// their mean has the expectation of the first, which is always kept. For that, the
// run that is cut off must be started and then dropped.
type Clock struct {
	early, late   time.Time
	planned, most int   // rounds
	kept          []int // by each sampler
}

// NewClock returns a clock that ends the planned rounds well within the leeway. It allows no more than the most rounds.
func (b Budget) NewClock(samplers, planned, most int) *Clock {
	return &Clock{early: b.at(early), late: b.at(late), planned: planned, most: most, kept: make([]int, samplers)}
}

// MostRuns bounds the numbers of the runs.
func (c *Clock) MostRuns() int { return c.most * len(c.kept) }

var errCutOff = errors.New("the run is cut off")

// Follow makes the runs of one sampler. Those of all the samplers are numbered round by round.
func (c *Clock) Follow(ctx context.Context, sampler int, run func(ctx context.Context, i int) error) error {
	for round := range c.most {
		err := c.limit(ctx, round, func(ctx context.Context) error { return run(ctx, round*len(c.kept)+sampler) })
		if errors.Is(err, errCutOff) {
			break
		} else if err != nil {
			return err
		}
		c.kept[sampler]++
	}
	return nil
}

// limit makes a run, and returns errCutOff if it does not end in time.
func (c *Clock) limit(ctx context.Context, round int, run func(context.Context) error) error {
	if round == 0 {
		return run(ctx)
	}
	deadline := c.late
	if round >= c.planned {
		deadline = c.early
	}
	ctx, cancel := context.WithDeadlineCause(ctx, deadline, errCutOff)
	defer cancel()
	err := run(ctx)
	if err == nil && !time.Now().Before(deadline) {
		return errCutOff
	}
	return err
}

// Runs returns how many to keep, once every sampler has stopped.
func (c *Clock) Runs() int { return slices.Min(c.kept) * len(c.kept) }
