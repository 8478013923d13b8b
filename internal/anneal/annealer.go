package anneal

import (
	"context"

	"github.com/smcgraph/smcgraph/framework/kernel"
	"github.com/smcgraph/smcgraph/internal/driver"
	"github.com/smcgraph/smcgraph/internal/smc"
	"github.com/smcgraph/smcgraph/internal/vec"
)

// An annealer runs a Tempered. Its sampler makes the steps and resamples, and
// holds every variable of every particle.
type annealer struct {
	tempered *Tempered
	sampler  *smc.Sampler
	movers   []*mover  // one for each of its workers
	energy   []float64 // log W of each particle

	step    int32
	tail    *tail
	b, next float64 // the present inverse temperature, and the one to come

	sweep, measure, heat smc.Task
	advance              smc.Task // all three
}

func (t *Tempered) newAnnealer(c driver.Config) *annealer {
	a := &annealer{
		tempered: t,
		sampler:  smc.New(t.program, c),
		energy:   make([]float64, c.Particles, vec.Whole(c.Particles)),
	}
	for range a.sampler.Workers() {
		a.movers = append(a.movers, a.newMover(c.Particles))
	}
	a.sweep = a.newTask((*mover).sweep)
	a.measure = a.newTask((*mover).measure)
	a.heat = a.newTask((*mover).heat)
	a.advance = a.newTask((*mover).sweep, (*mover).measure, (*mover).heat)
	return a
}

// newTask returns the one that does some work in turn on a particle block.
func (a *annealer) newTask(works ...func(*mover) error) smc.Task {
	return a.sampler.NewTask(func(w *smc.Worker) error {
		m := a.movers[w.Block().Worker]
		m.worker = w
		for _, work := range works {
			if err := work(m); err != nil {
				return err
			}
		}
		return nil
	})
}

// Run implements [driver.Runner].
func (a *annealer) Run(ctx context.Context, key vec.Key, records []driver.Record) (driver.Outcome, error) {
	a.sampler.Start(key, records)
	for !a.sampler.Done() {
		if err := a.makeStep(ctx); err != nil {
			return driver.Outcome{}, err
		}
		if err := a.tempered.method.makeTail(ctx, a); err != nil {
			return driver.Outcome{}, err
		}
	}
	if a.tempered.sums && a.sampler.Alive() {
		if err := a.sampler.AddUp(); err != nil {
			return driver.Outcome{}, a.tempered.method.locate(err, a.b)
		}
	}
	return a.sampler.Finish()
}

// makeStep makes the program's next step, which leaves out any weight that is bridged.
func (a *annealer) makeStep(ctx context.Context) error {
	a.step = int32(a.sampler.Steps())
	a.tail = &a.tempered.tails[a.step]
	a.b = 0
	return a.sampler.Step(ctx)
}

// bridge takes b from 0 to 1. Without resampling, that is Neal's (2001) annealed importance sampling.
func (a *annealer) bridge(ctx context.Context) error {
	a.tempered.method.refresh(a)
	for j, next := range a.tempered.schedule {
		a.next = next
		if err := a.raise(ctx, j > 0); err != nil {
			return err
		}
		a.b = next
		a.tempered.method.reach(a.sampler)
		if a.b == 1 || !a.sampler.Alive() {
			break
		}
		if err := a.resampleWithin(); err != nil {
			return err
		}
	}
	return nil
}

// raise sets w ← W^(next − b)·w, perhaps after a sweep that leaves the target at b invariant.
func (a *annealer) raise(ctx context.Context, sweep bool) error {
	if sweep {
		return a.apply(ctx, a.advance, true)
	}
	if err := a.apply(ctx, a.measure, false); err != nil {
		return err
	}
	return a.apply(ctx, a.heat, true)
}

// apply does a task on every particle block.
func (a *annealer) apply(ctx context.Context, task smc.Task, weighs bool) error {
	if ctx.Err() != nil {
		return context.Cause(ctx)
	}
	return a.tempered.method.locate(a.sampler.Apply(task, weighs), a.b)
}

// resampleWithin resamples between the temperatures of a bridge, if the weights are uneven.
func (a *annealer) resampleWithin() error {
	resampled, err := a.tempered.method.resample(a.sampler)
	if resampled {
		a.tempered.method.refresh(a)
	}
	return err
}

// Weight implements [driver.Population].
func (a *annealer) Weight(i int) float64 { return a.sampler.Weight(i) }

// Particle implements [driver.Population].
func (a *annealer) Particle(i int, view kernel.View) { a.sampler.Particle(i, view) }

// Marginals implements [driver.Marginaliser].
func (a *annealer) Marginals(ctx context.Context) ([][]float64, error) {
	return a.sampler.Marginals(ctx)
}

// Close ends the annealer's goroutines, and gives its memory back.
func (a *annealer) Close() { a.sampler.Close() }
