package framework

import (
	"context"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/smcgraph/smcgraph/framework/kernel"
	"github.com/smcgraph/smcgraph/internal/dispatch"
	"github.com/smcgraph/smcgraph/internal/driver"
	"github.com/smcgraph/smcgraph/internal/pace"
	"github.com/smcgraph/smcgraph/internal/team"
	"github.com/smcgraph/smcgraph/internal/vec"
)

// A crew is the samplers that make an estimator's runs in one layout. They keep
// their memory from one batch of runs to the next, until the crew is closed.
type crew[X any] struct {
	*estimator[X]
	layout
	members []*member[X] // by worker; each gets its memory at its first run
}

// A member is one sampler, with room for what a run of it gives.
type member[X any] struct {
	runner    driver.Runner
	records   []driver.Record
	x         *X
	view      kernel.View // of x
	countStep func()      // towards the progress of the present batch
}

// A batch says which runs a crew is to make, and what becomes of them. Its
// functions are given a run's place in the batch, from several goroutines.
type batch struct {
	seed    uint64
	number  func(i int) int // of the run's random stream, among the seed's
	keep    func(i int, run Run) error
	report  func(done float64) // optional
	seconds []float64          // optional; it receives the duration of each run

	progress *pace.Progress
	turns    *team.Turns // to hand out draws
}

func keepIn(runs []Run) func(int, Run) error {
	return func(i int, run Run) error {
		runs[i] = run
		return nil
	}
}

func (e *estimator[X]) newCrew(l layout) *crew[X] {
	return &crew[X]{estimator: e, layout: l, members: make([]*member[X], l.samplers)}
}

// close gives the memory back. A later batch would get it anew.
func (c *crew[X]) close() {
	for _, m := range c.members {
		if m != nil {
			driver.Close(m.runner)
		}
	}
	clear(c.members)
}

// estimate makes the layout's runs from the settings' seed, and pools them.
func (c *crew[X]) estimate(ctx context.Context, s Settings) (*Result, error) {
	room := c.runs
	if c.clock != nil {
		room = c.clock.MostRuns()
	}
	runs := make([]Run, room)
	err := c.run(ctx, batch{seed: s.Seed, number: func(i int) int { return i }, keep: keepIn(runs), report: s.Progress})
	if err != nil {
		return nil, s.explain(err)
	}
	if c.clock != nil {
		runs = slices.Clone(runs[:c.clock.Runs()])
	}
	result := &Result{
		Runs:       runs,
		Particles:  c.config.Particles,
		Steps:      c.program.Steps,
		Seed:       s.Seed,
		Lookahead:  c.program.Lookahead,
		UpperBound: c.program.Bound,
	}
	result.pool(len(c.Expect), s.advice())
	return result, nil
}

// run makes a batch. Each piece of the work is a run, or under a clock all the runs of one sampler.
func (c *crew[X]) run(ctx context.Context, b batch) error {
	b.progress = pace.NewProgress(b.report, float64(c.runs)*float64(c.program.Steps), c.config.Particles)
	b.turns = new(team.Turns)
	for _, m := range c.members {
		if m != nil {
			m.countStep = b.progress.Counter()
		}
	}
	one := func(ctx context.Context, worker, i int) error { return c.runOne(ctx, &b, worker, i) }
	work := dispatch.Unit{Pieces: c.runs, Do: one}
	if c.clock != nil {
		work.Pieces = c.samplers
		work.Do = func(ctx context.Context, worker, sampler int) error {
			return c.clock.Follow(ctx, sampler, func(ctx context.Context, i int) error { return one(ctx, worker, i) })
		}
	}
	if err := dispatch.RunOne(ctx, c.samplers, work); err != nil {
		return err
	}
	b.progress.Finish()
	return nil
}

func (c *crew[X]) newMember(b *batch) *member[X] {
	m := &member[X]{records: make([]driver.Record, c.program.Steps), x: new(X), countStep: b.progress.Counter()}
	m.view = c.view(m.x)
	config := c.config
	if m.countStep != nil {
		config.OnStep = func() { m.countStep() }
	}
	m.runner = c.program.driver.NewRunner(config)
	return m
}

func (c *crew[X]) runOne(ctx context.Context, b *batch, worker, i int) error {
	if c.members[worker] == nil {
		c.members[worker] = c.newMember(b)
	}
	m := c.members[worker]
	began := time.Now()
	outcome, err := m.runner.Run(ctx, vec.NewKey(b.seed).Child(b.number(i)), m.records)
	if err != nil {
		return err
	}
	alive := outcome.LogZ > math.Inf(-1)
	run := Run{LogZ: outcome.LogZ, Steps: make([]StepResult, len(outcome.Records))}
	for k, record := range outcome.Records {
		run.Steps[k] = StepResult(record)
	}
	run.Health = newHealth(c.config.Particles, outcome.Variance, c.program.Merges, run.Steps)

	if c.Draw != nil { // draws are handed out run after run
		if err := b.turns.Wait(ctx, i); err != nil {
			return err
		}
	}
	if c.visits() && alive {
		if run.Means, err = c.answer(ctx, m, i); err != nil {
			return err
		}
	}
	if c.Draw != nil {
		b.turns.Next()
	}
	if c.Marginals && alive {
		if run.marginals, err = m.runner.(driver.Marginaliser).Marginals(ctx); err != nil {
			return err
		}
	}
	drewMarginals := c.Marginals && alive && c.program.Steps > 0
	run.exact = outcome.Exact && !drewMarginals
	if b.seconds != nil {
		b.seconds[i] = time.Since(began).Seconds()
	}
	return b.keep(i, run)
}

// answer puts the query to the final particles of a run whose Z is positive.
func (c *crew[X]) answer(ctx context.Context, m *member[X], run int) (means []float64, err error) {
	population := m.runner.(driver.Population)
	means = make([]float64, len(c.Expect))
	for p := range c.config.Particles {
		if p%64 == 0 && ctx.Err() != nil {
			return nil, context.Cause(ctx)
		}
		if weight := population.Weight(p); weight > 0 {
			population.Particle(p, m.view)
			if err := c.visit(run, m.x, weight, means); err != nil {
				return nil, err
			}
		}
	}
	return means, nil
}

// visit adds one particle to the means, and hands it out as a draw.
func (q *Query[X]) visit(run int, x *X, weight float64, means []float64) error {
	for f, expect := range q.Expect {
		value := expect(x)
		if math.IsNaN(value) || math.IsInf(value, 0) {
			return fmt.Errorf("function %d of Query.Expect returned %g", f, value)
		}
		means[f] += weight * value
	}
	if q.Draw != nil {
		return q.Draw(run, x, weight)
	}
	return nil
}
