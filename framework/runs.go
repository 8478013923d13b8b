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

// A fleet is the samplers that make an estimator's runs in one layout. They keep
// their memory from one batch of runs to the next, until the fleet is closed.
type fleet[X any] struct {
	estimator *estimator[X]
	layout    layout
	members   []*member[X] // by worker; each gets its memory at its first run
}

// A member is one sampler, with room for what a run of it gives.
type member[X any] struct {
	runner    driver.Runner
	records   []driver.Record
	x         *X
	view      kernel.View // of x
	countStep func()      // towards the progress of the present batch
}

// A batch says which runs a fleet is to make, and what becomes of them. Its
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

func (e *estimator[X]) newFleet(l layout) *fleet[X] {
	return &fleet[X]{estimator: e, layout: l, members: make([]*member[X], l.samplers)}
}

// close gives the memory back. A later batch would get it anew.
func (f *fleet[X]) close() {
	for _, m := range f.members {
		if m != nil {
			driver.Close(m.runner)
		}
	}
	clear(f.members)
}

// estimate makes the layout's runs from the settings' seed, and pools them.
func (f *fleet[X]) estimate(ctx context.Context, s Settings) (*Result, error) {
	room := f.layout.runs
	if f.layout.clock != nil {
		room = f.layout.clock.MostRuns()
	}
	runs := make([]Run, room)
	err := f.run(ctx, batch{seed: s.Seed, number: func(i int) int { return i }, keep: keepIn(runs), report: s.Progress})
	if err != nil {
		return nil, s.explain(err)
	}
	if f.layout.clock != nil {
		runs = slices.Clone(runs[:f.layout.clock.Runs()])
	}
	result := &Result{
		Runs:       runs,
		Particles:  f.layout.config.Particles,
		Steps:      f.estimator.program.Steps,
		Seed:       s.Seed,
		Lookahead:  f.estimator.program.Lookahead,
		UpperBound: f.estimator.program.Bound,
	}
	result.pool(len(f.estimator.Expect), s.advice())
	return result, nil
}

// run makes a batch. Each piece of the work is a run, or under a clock all the runs of one sampler.
func (f *fleet[X]) run(ctx context.Context, b batch) error {
	steps := float64(f.layout.runs) * float64(f.estimator.program.Steps)
	b.progress = pace.NewProgress(b.report, steps, f.layout.config.Particles)
	b.turns = new(team.Turns)
	for _, m := range f.members {
		if m != nil {
			m.countStep = b.progress.Counter()
		}
	}
	one := func(ctx context.Context, worker, i int) error { return f.runOne(ctx, &b, worker, i) }
	work := dispatch.Unit{Pieces: f.layout.runs, Do: one}
	if f.layout.clock != nil {
		work.Pieces = f.layout.samplers
		work.Do = func(ctx context.Context, worker, sampler int) error {
			run := func(ctx context.Context, i int) error { return one(ctx, worker, i) }
			return f.layout.clock.Follow(ctx, sampler, run)
		}
	}
	if err := dispatch.RunOne(ctx, f.layout.samplers, work); err != nil {
		return err
	}
	b.progress.Finish()
	return nil
}

func (f *fleet[X]) newMember(b *batch) *member[X] {
	m := &member[X]{
		records:   make([]driver.Record, f.estimator.program.Steps),
		x:         new(X),
		countStep: b.progress.Counter(),
	}
	m.view = f.estimator.view(m.x)
	config := f.layout.config
	if m.countStep != nil {
		config.OnStep = func() { m.countStep() }
	}
	m.runner = f.estimator.program.driver.NewRunner(config)
	return m
}

func (f *fleet[X]) runOne(ctx context.Context, b *batch, worker, i int) error {
	if f.members[worker] == nil {
		f.members[worker] = f.newMember(b)
	}
	m := f.members[worker]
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
	run.Health = newHealth(f.layout.config.Particles, outcome.Variance, f.estimator.program.Merges, run.Steps)

	if f.estimator.Draw != nil { // draws are handed out run after run
		if err := b.turns.Wait(ctx, i); err != nil {
			return err
		}
	}
	if f.estimator.visits() && alive {
		if run.Means, err = f.answer(ctx, m, i); err != nil {
			return err
		}
	}
	if f.estimator.Draw != nil {
		b.turns.Next()
	}
	if f.estimator.Marginals && alive {
		if run.marginals, err = m.runner.(driver.Marginaliser).Marginals(ctx); err != nil {
			return err
		}
	}
	drewMarginals := f.estimator.Marginals && alive && f.estimator.program.Steps > 0
	run.exact = outcome.Exact && !drewMarginals
	if b.seconds != nil {
		b.seconds[i] = time.Since(began).Seconds()
	}
	return b.keep(i, run)
}

// answer puts the query to the final particles of a run whose Z is positive.
func (f *fleet[X]) answer(ctx context.Context, m *member[X], run int) (means []float64, err error) {
	population := m.runner.(driver.Population)
	means = make([]float64, len(f.estimator.Expect))
	for p := range f.layout.config.Particles {
		if p%64 == 0 && ctx.Err() != nil {
			return nil, context.Cause(ctx)
		}
		if weight := population.Weight(p); weight > 0 {
			population.Particle(p, m.view)
			if err := f.estimator.visit(run, m.x, weight, means); err != nil {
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
