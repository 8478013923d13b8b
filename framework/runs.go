package framework

import (
	"context"
	"fmt"
	"math"
	"slices"
	"sync/atomic"
	"time"

	"github.com/smcgraph/smcgraph/framework/kernel"
	"github.com/smcgraph/smcgraph/internal/driver"
	"github.com/smcgraph/smcgraph/internal/team"
	"github.com/smcgraph/smcgraph/internal/vec"
)

// run returns a result whose runs are not yet pooled. If seconds is not nil, it
// receives the duration of each.
func (e estimator[X]) run(ctx context.Context, l layout, report func(float64), seconds []float64) (*Result, error) {
	steps, room := e.program.Steps, l.runs
	if l.clock != nil {
		room = l.clock.most * l.samplers
	}
	i := &inference[X]{
		estimator: e, layout: l, seconds: seconds,
		result:   &Result{Runs: make([]Run, room), Particles: l.config.Particles, Steps: steps, Seed: e.seed, Lookahead: e.program.Lookahead, UpperBound: e.program.Bound},
		progress: newProgress(report, float64(l.runs)*float64(steps), l.config.Particles),
	}
	if err := team.Go(ctx, l.samplers, i.work); err != nil {
		return nil, err
	}
	if l.clock != nil {
		i.result.Runs = slices.Clone(i.result.Runs[:l.clock.runs()])
	}
	i.progress.finish()
	return i.result, nil
}

// An inference is an estimator at work.
type inference[X any] struct {
	estimator[X]
	layout
	result   *Result
	seconds  []float64
	progress *progress
	started  atomic.Int64 // runs
	turns    team.Turns
}

// work does runs until none is left.
func (j *inference[X]) work(ctx context.Context) error {
	config, x := j.config, new(X)
	config.OnStep = j.progress.counter()
	sampler := j.program.driver.NewRunner(config)
	defer driver.Close(sampler)
	records, view := make([]driver.Record, j.result.Steps), j.view(x)
	one := func(ctx context.Context, i int) error {
		began, number := time.Now(), j.firstKey+i
		if j.numbers != nil {
			number = j.numbers[i]
		}
		outcome, err := sampler.Run(ctx, vec.NewKey(j.seed).Child(number), records)
		if err != nil {
			return err
		}
		logZ := outcome.LogZ
		j.result.Runs[i] = j.newRun(logZ, outcome.Records, outcome.Variance)
		if j.visits() {
			err = j.answer(ctx, i, sampler.(driver.Population), x, view)
		}
		if j.Marginals && logZ > math.Inf(-1) && err == nil {
			j.result.Runs[i].marginals, err = sampler.(driver.Marginaliser).Marginals(ctx)
		}
		// Marginals are exact only if they took no draws.
		j.result.Runs[i].exact = outcome.Exact && (!j.Marginals || len(records) == 0 || math.IsInf(logZ, -1))
		if j.seconds != nil {
			j.seconds[i] = time.Since(began).Seconds()
		}
		if j.keep != nil && err == nil {
			err, j.result.Runs[i] = j.keep(number, j.result.Runs[i]), Run{}
		}
		return err
	}
	if j.clock != nil {
		return j.clock.follow(ctx, one)
	}
	for {
		i := int(j.started.Add(1) - 1)
		if i >= j.runs {
			return nil
		}
		if err := one(ctx, i); err != nil {
			return err
		}
	}
}

func (j *inference[X]) newRun(logZ float64, records []driver.Record, variance float64) Run {
	steps := make([]StepResult, len(records))
	for k, record := range records {
		steps[k] = StepResult(record)
	}
	return Run{LogZ: logZ, Steps: steps, Health: newHealth(j.config.Particles, variance, j.program.Merges, steps)}
}

// answer puts the query to the final particles of a run.
func (j *inference[X]) answer(ctx context.Context, i int, sampler driver.Population, x *X, view kernel.View) error {
	if j.Draw != nil {
		if err := j.turns.Wait(ctx, i); err != nil {
			return err
		}
	}
	run := &j.result.Runs[i]
	if run.LogZ > math.Inf(-1) {
		run.Means = make([]float64, len(j.Expect))
		for p := range j.result.Particles {
			if p%64 == 0 && ctx.Err() != nil {
				return context.Cause(ctx)
			}
			if weight := sampler.Weight(p); weight > 0 {
				sampler.Particle(p, view)
				if err := j.visit(i, x, weight); err != nil {
					return err
				}
			}
		}
	}
	if j.Draw != nil {
		j.turns.Next()
	}
	return nil
}

func (j *inference[X]) visit(run int, x *X, weight float64) error {
	for f, expect := range j.Expect {
		value := expect(x)
		if math.IsNaN(value) || math.IsInf(value, 0) {
			return fmt.Errorf("function %d of Query.Expect returned %g", f, value)
		}
		j.result.Runs[run].Means[f] += weight * value
	}
	if j.Draw != nil {
		return j.Draw(run, x, weight)
	}
	return nil
}
