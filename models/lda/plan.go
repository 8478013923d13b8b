package lda

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"iter"
	"math"
	"time"

	"github.com/smcgraph/smcgraph/framework"
)

// A call may take this multiple of its time.
const leeway = 1.2

// plan reads all the documents of a call that has a time, and makes the pilots of
// those that are to be sampled. It settles the runs, unless they are given.
func (c *scorer) plan(
	ctx context.Context, documents iter.Seq2[*document, error], givenRuns int,
) (iter.Seq2[*document, error], error) {
	var all, sampled []*document
	var tokens, storedTokens float64
	for d, err := range documents {
		if err := cmp.Or(err, context.Cause(ctx)); err != nil {
			return nil, err
		}
		all = append(all, d)
		if c.call.Has(d.index) {
			storedTokens += float64(len(d.Words))
		} else if d.sampled() {
			sampled = append(sampled, d)
			tokens += float64(len(d.Words))
		}
	}
	if c.call.Resumed {
		c.Runs = c.call.Plan.Runs
		givenRuns = c.Runs
	}
	if len(sampled) == 0 {
		return drain(all), nil
	}
	if c.call.Resumed { // the documents that are left get their share
		c.call.Time = duration(c.now() + c.Time.Seconds()*tokens/(tokens+storedTokens))
	}
	// A larger pass would leave the cache, or need too much memory.
	fit := c.Memory / int64(c.Workers) / int64(32*c.model.Topics()+512)
	c.budget = newBudget(c.call.Time.Seconds(), int(max(pilotParticles, min(1<<15, fit))))
	if err := c.survey(ctx, sampled, tokens, max(1, givenRuns)); err != nil {
		return nil, err
	}
	if givenRuns == 0 {
		c.Runs = c.affordableRuns(sampled)
	}
	setShares(sampled, tokens)
	return drain(all), nil
}

// drain lets go of each document as it yields it.
func drain(documents []*document) iter.Seq2[*document, error] {
	return func(yield func(*document, error) bool) {
		for i, d := range documents {
			documents[i] = nil
			if !yield(d, nil) {
				return
			}
		}
	}
}

// survey makes the pilots. It gives up once they alone have used the time, even in the midst of one.
func (c *scorer) survey(ctx context.Context, documents []*document, tokens float64, leastRuns int) error {
	if !c.call.Resumed {
		var cancel context.CancelFunc
		ctx, cancel = context.WithDeadlineCause(ctx, c.Start.Add(c.Time).Add(c.Time/10), framework.ErrTooLittleTime)
		defer cancel()
	}
	call, err := framework.NewCall[struct{}, *document](framework.Settings{Workers: c.Workers}, "pilots", nil)
	if err != nil {
		return err
	}
	pilots := func(yield func(framework.Unit[*document], error) bool) {
		for _, d := range documents {
			enough := c.budget.seconds * float64(len(d.Words)) / tokens / 100
			pilot := framework.Unit[*document]{
				SetUp: func(ctx context.Context, _ int) error { return d.blame(c.timePilot(ctx, d, enough)) },
				Value: func() *document { return d },
			}
			if !yield(pilot, nil) {
				return
			}
		}
	}
	began := c.now()
	var seen, later float64 // the tokens with a pilot, and the least seconds that they will yet cost
	err = call.Do(ctx, pilots, func(_ int, d *document) error {
		seen += float64(len(d.Words))
		later += d.pilot.setUp + float64(leastRuns)*d.pilot.pass
		return nil
	})
	switch {
	case !errors.Is(err, framework.ErrTooLittleTime):
		return err
	case seen == 0:
		return fmt.Errorf("%w: it had only begun after %v", framework.ErrTooLittleTime, roughly(c.now()))
	}
	need := began + (c.now()-began+later/float64(c.Workers))*tokens/seen
	return fmt.Errorf("%w: it needs about %v", framework.ErrTooLittleTime, roughly(need))
}

// timePilot gives a document its pilot, with the pace. Small passes are mostly
// overhead, so it times ever larger ones until one lasts enough seconds.
func (c *scorer) timePilot(ctx context.Context, d *document, enough float64) error {
	p, g, err := c.model.try(ctx, d, c.Settings)
	if err != nil {
		return err
	}
	particles, seconds := pilotParticles, p.pass
	if seconds < enough {
		sampler, err := c.model.newSampler(ctx, d, g, particles, c.Settings)
		if err != nil {
			return err
		}
		defer sampler.close()
		r := c.random(d.index, pacePilot)
		for seconds < enough && particles < c.budget.mostParticles {
			particles = min(4*particles, c.budget.mostParticles)
			started := time.Now()
			if _, err := sampler.pass(ctx, particles, r); err != nil {
				return err
			}
			seconds = secondsSince(started)
		}
	}
	p.pace = seconds / float64(particles)
	d.pilot = p
	return nil
}

// affordableRuns returns the default number, or fewer if their smallest passes would take half the time left.
func (c *scorer) affordableRuns(documents []*document) int {
	free := (c.budget.seconds - c.now()) * float64(c.Workers)
	passes := 0.0
	for _, d := range documents {
		free -= d.pilot.setUp
		passes += d.pilot.pass
	}
	return int(max(1, min(defaultRuns, free/passes/2)))
}

// setShares divides the time. With a variance of v/n from n particles that cost c
// each, the sum is least when n ∝ √(v/c), so the time goes as √(v·c).
func setShares(documents []*document, tokens float64) {
	total := 0.0
	for _, d := range documents {
		total += d.pilot.variance
	}
	for _, d := range documents {
		// So few passes can miss most of a variance, so a part of the average is added.
		v := d.pilot.variance + (total/4+1e-20)*float64(len(d.Words))/tokens
		d.pilot.share = math.Sqrt(v * d.pilot.pace)
	}
}

func duration(seconds float64) time.Duration { return time.Duration(min(seconds*1e9, 1<<62)) }

// roughly keeps two digits.
func roughly(seconds float64) time.Duration {
	unit := math.Pow(10, math.Floor(math.Log10(seconds))+8) // in nanoseconds
	return duration(seconds).Round(time.Duration(unit))
}
