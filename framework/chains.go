package framework

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/smcgraph/smcgraph/internal/diagnose"
	"github.com/smcgraph/smcgraph/internal/driver"
	"github.com/smcgraph/smcgraph/internal/model"
	"github.com/smcgraph/smcgraph/internal/program"
	"github.com/smcgraph/smcgraph/internal/team"
)

// chains are the Markov chains of one call. They advance together in rounds of some
// sweeps, so that their draws can be handed over in a fixed order.
type chains[X any] struct {
	settings   ChainSettings // with the defaults filled in
	hooks      Hooks[X]
	parameters parameters[X]
	sampler    chainSampler[X]

	plan     chainsPlan
	kept     *keptChains   // nil unless there is a job
	all      []*chain[X]   // of the shard
	config   driver.Config // of each chain
	round    int           // sweeps
	recorder *diagnose.Recorder
}

// runChains is every call that runs Markov chains.
func runChains[X any](ctx context.Context, p parameters[X], sampler chainSampler[X],
	settings ChainSettings, hooks Hooks[X]) (posterior *Posterior, err error) {
	if (hooks.Measure == nil) != (len(hooks.Names) == 0) {
		return nil, errors.New("Hooks.Names and Hooks.Measure go together")
	}
	if err := settings.check(); err != nil {
		return nil, err
	}
	started := time.Now()
	c := &chains[X]{settings: settings, hooks: hooks, parameters: p, sampler: sampler}
	err = team.Go(ctx, 1, func(ctx context.Context) (err error) {
		defer c.close()
		if err := c.prepare(ctx); err != nil {
			return err
		}
		posterior, err = c.finish(ctx, c.advance(ctx))
		return err
	})
	if posterior != nil {
		posterior.Elapsed = time.Since(started)
		if posterior.Draws == c.plan.Draws { // even if ctx has ended since
			return posterior, nil
		}
	}
	return posterior, settings.sampler().explain(err)
}

func (c *chains[X]) close() {
	for _, one := range c.all {
		if one.transition != nil {
			one.transition.Close()
		}
	}
}

func (c *chains[X]) workers() int { return c.settings.sampler().Workers }

func (c *chains[X]) prepare(ctx context.Context) error {
	t, err := c.newTarget(ctx)
	if err != nil {
		return err
	}
	c.plan = c.newPlan(t)
	if err := c.budget(t); err != nil {
		return err
	}
	if c.settings.Job != nil {
		if err := c.findInJob(ctx, t.model); err != nil {
			return err
		}
	}
	c.recorder = c.plan.newRecorder()
	for number := range c.settings.Chains {
		if c.kept != nil && !c.kept.Owns(number) {
			continue
		}
		if len(c.all) > 0 && c.parameters.exist() {
			if t, err = c.newTarget(ctx); err != nil {
				return err
			}
		}
		c.all = append(c.all, c.newChain(t, number))
	}
	c.config.Workers = max(1, c.workers()/max(1, len(c.all)))
	return nil
}

func (c *chains[X]) newPlan(t *target[X]) chainsPlan {
	s := c.settings
	plan := chainsPlan{
		Parameters: c.parameters.names,
		Quantities: c.hooks.Names,
		Chains:     s.Chains,
		BurnIn:     *s.BurnIn,
		Draws:      s.Sweeps / s.Thin,
		Particles:  s.Particles,
		Seed:       s.Seed,
		Lookahead:  program.NoLookahead,
		PMMH:       c.sampler.describe().marginal,
	}
	if t.choice.driver != nil {
		plan.Lookahead = t.choice.driver.Outline().Lookahead
	}
	return plan
}

// budget divides the workers and the memory among the chains.
func (c *chains[X]) budget(t *target[X]) error {
	const roundSize, recorderBytes = 1 << 21, 256 << 20 // particle-steps; bytes
	s, words, count := c.settings.sampler(), t.model.Words(), c.settings.Chains
	c.round = max(1, min(256, roundSize/(words+1)/max(s.Particles, 16)))
	c.config = s.config()
	c.config.Workers = max(1, s.Workers/count)
	c.config.Paths = !c.plan.PMMH || c.hooks.Measure != nil || c.hooks.Draw != nil

	each, plans := 0.0, model.Bytes(t.model.Spec)
	if d := t.choice.driver; d != nil {
		each = d.Bytes(c.config)
		plans = d.Outline().Bytes
	}
	if sweep := t.choice.sweep; sweep != nil {
		each = max(each, sweep.Bytes(c.config))
		plans = 2*plans + sweep.PlanBytes()
	}
	if c.parameters.exist() {
		plans *= float64(count)
	}
	each += 8 * float64((c.round+2)*words) // for the state and the queue
	draws, quantities := c.plan.Draws, len(c.plan.names())
	c.plan.Stride = diagnose.ChooseStride(count, draws, quantities, min(recorderBytes, float64(s.Memory)/4))
	bytes := plans + float64(count)*each + diagnose.Bytes(count, draws, quantities, c.plan.Stride)
	if bytes > s.limit() {
		return s.tooLarge(fmt.Sprintf("running %d chains of %d particles", count, s.Particles), bytes, "use fewer, or ")
	}
	c.config.PathBytes = (s.limit() - bytes) / float64(count)
	return nil
}

// advance runs the sweeps that are left.
func (c *chains[X]) advance(ctx context.Context) error {
	from, err := c.restore()
	if err != nil || from == c.total() || len(c.all) == 0 {
		return err
	}
	crew := team.NewCrew(min(len(c.all), c.workers()))
	defer crew.Close()
	err = crew.Do(len(c.all), func(_, i int) error {
		if err := c.sampler.begin(ctx, c, c.all[i]); err != nil {
			return fmt.Errorf("starting chain %d: %w", c.all[i].number, err)
		}
		return nil
	})
	if err != nil {
		return err
	}
	sweeping := ctx
	if c.kept != nil { // chains can be saved only between rounds
		sweeping = context.WithoutCancel(ctx)
	}
	var to int
	round := func(_, i int) error { return c.runRound(sweeping, c.all[i], from, to) }
	for ; from < c.total(); from = to {
		to = min(c.total(), from+c.round)
		if err := crew.Do(len(c.all), round); err != nil {
			return err
		}
		if err := c.endRound(ctx, from, to); err != nil {
			return err
		}
	}
	return nil
}

// runRound is the loop of every kind of chain.
func (c *chains[X]) runRound(ctx context.Context, one *chain[X], from, to int) error {
	one.queue = one.queue[:0]
	for sweep := from; sweep < to; sweep++ {
		err := one.transition.Move(ctx, one.key.Child(sweep), sweep, &one.state)
		if err == nil && c.drawsBefore(sweep+1) > c.drawsBefore(sweep) {
			err = c.keep(one)
		}
		if err != nil {
			return fmt.Errorf("chain %d, sweep %d: %w", one.number, sweep, err)
		}
	}
	return context.Cause(ctx)
}

func (c *chains[X]) endRound(ctx context.Context, from, to int) error {
	if c.hooks.Draw != nil {
		if err := c.deliver(c.drawsBefore(from), c.drawsBefore(to)); err != nil {
			return err
		}
	}
	if c.settings.Progress != nil {
		c.settings.Progress(float64(to) / float64(c.total()))
	}
	ended := context.Cause(ctx)
	if c.kept != nil && (to == c.total() || ended != nil || c.kept.Due()) {
		if err := c.save(to); err != nil {
			return err
		}
	}
	return ended
}

// deliver hands over the draws of a round.
func (c *chains[X]) deliver(from, to int) error {
	for index := from; index < to; index++ {
		for _, one := range c.all {
			x, theta := one.queued(index - from)
			if err := c.hooks.Draw(Draw[X]{Chain: one.number, Index: index, X: x, Parameters: theta}); err != nil {
				return err
			}
		}
	}
	return nil
}

// total returns the sweeps of each chain, burn-in included.
func (c *chains[X]) total() int { return *c.settings.BurnIn + c.settings.Sweeps }

// drawsBefore returns how many draws the sweeps before the given one make.
func (c *chains[X]) drawsBefore(sweep int) int {
	return max(0, sweep-*c.settings.BurnIn) / c.settings.Thin
}

// finish is given the error with which the sweeps ended.
func (c *chains[X]) finish(ctx context.Context, err error) (*Posterior, error) {
	if c.kept != nil {
		if c.kept.Shared() {
			return nil, cmp.Or(err, ErrShard)
		}
		stopped := err != nil && errors.Is(err, context.Cause(ctx))
		ctx = context.WithoutCancel(ctx) // a job that is stopped still gives what it has finished
		if stopped {
			posterior, unread := c.kept.posterior(ctx)
			return posterior, cmp.Or(unread, err)
		}
	}
	if err != nil {
		return nil, err
	}
	accepted := 0
	if c.plan.PMMH {
		for _, one := range c.all {
			accepted += one.state.Walk.Accepted
		}
	}
	acceptance := float64(accepted) / float64(c.settings.Chains) / float64(c.settings.Sweeps)
	return c.plan.summarise(ctx, c.recorder, acceptance, c.workers())
}
