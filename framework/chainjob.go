package framework

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/smcgraph/smcgraph/internal/diagnose"
	"github.com/smcgraph/smcgraph/internal/engine"
	"github.com/smcgraph/smcgraph/internal/team"
)

// A chainJob runs Markov chains. They advance together in rounds of some
// sweeps, so that their draws can be handed over in a fixed order.
type chainJob[X any] struct {
	ChainSettings
	Hooks[X]
	newModel   func() (Model[X], func(theta []float64))
	parameters []string
	start      []float64
	scatter    func(chain int, theta []float64)

	// A move is a step of PMMH if there is a prior. Otherwise it is an update,
	// a sweep, or both.
	logPrior func(theta []float64) float64
	update   func(*chain[X]) error
	sweeps   bool

	plan     chainsPlan
	kept     *keptChains   // nil unless there is a job
	chains   []*chain[X]   // of the shard
	config   engine.Config // of each chain
	round    int           // sweeps
	recorder *diagnose.Recorder
}

func newChainJob[X any](settings ChainSettings, hooks Hooks[X], model Model[X]) *chainJob[X] {
	return &chainJob[X]{ChainSettings: settings, Hooks: hooks, newModel: func() (Model[X], func([]float64)) { return model, func([]float64) {} }}
}

func (j *chainJob[X]) needsValues() bool { return j.Measure != nil || j.Draw != nil }

func (j *chainJob[X]) run(ctx context.Context) (posterior *Posterior, err error) {
	if (j.Measure == nil) != (len(j.Names) == 0) {
		return nil, errors.New("Hooks.Names and Hooks.Measure go together")
	}
	if err := j.check(); err != nil {
		return nil, err
	}
	started := time.Now()
	err = team.Go(ctx, 1, func(ctx context.Context) error {
		defer func() {
			for _, c := range j.chains {
				c.close()
			}
		}()
		if err := j.prepare(ctx); err != nil {
			return err
		}
		posterior, err = j.finish(ctx, j.advance(ctx))
		return err
	})
	if posterior != nil {
		if posterior.Elapsed = time.Since(started); posterior.Draws == j.plan.Draws {
			return posterior, nil
		}
	}
	return posterior, j.sampler().explain(err)
}

// finish is given the error with which the sweeps ended.
func (j *chainJob[X]) finish(ctx context.Context, err error) (*Posterior, error) {
	switch {
	case j.kept != nil && j.kept.Shared():
		return nil, cmp.Or(err, ErrShard)
	case j.kept != nil && err != nil && errors.Is(err, context.Cause(ctx)):
		posterior, unread := j.kept.posterior(context.WithoutCancel(ctx))
		return posterior, cmp.Or(unread, err)
	case err != nil:
		return nil, err
	case j.kept != nil: // a job that is stopped still gives what it has finished
		ctx = context.WithoutCancel(ctx)
	}
	accepted := 0
	for i := 0; j.plan.PMMH && i < len(j.chains); i++ {
		accepted += j.chains[i].walk.accepted
	}
	return j.plan.summarise(ctx, j.recorder, float64(accepted)/float64(j.Chains)/float64(j.Sweeps), j.sampler().Workers)
}

func (j *chainJob[X]) prepare(ctx context.Context) error {
	model, err := j.compile(ctx)
	if err != nil {
		return err
	}
	j.plan = chainsPlan{
		Parameters: j.parameters, Quantities: j.Names, Chains: j.Chains, BurnIn: *j.BurnIn, Draws: j.Sweeps / j.Thin,
		Particles: j.Particles, Seed: j.Seed, Lookahead: "none", PMMH: j.logPrior != nil,
	}
	if model.program != nil {
		j.plan.Lookahead = model.program.Lookahead
	}
	if err := j.budget(model); err != nil {
		return err
	}
	if j.Job != nil {
		if err := j.findChains(ctx, model); err != nil {
			return err
		}
	}
	j.recorder = j.plan.newRecorder()
	for number := range j.Chains {
		if j.kept != nil && !j.kept.Owns(number) {
			continue
		}
		if j.chains != nil && j.parameters != nil {
			if model, err = j.compile(ctx); err != nil {
				return err
			}
		}
		j.chains = append(j.chains, j.newChain(model, number))
	}
	j.config.Workers = max(1, j.sampler().Workers/max(1, len(j.chains)))
	return nil
}

// budget divides the workers and the memory among the chains.
func (j *chainJob[X]) budget(model compiled[X]) error {
	const roundSize, recorderBytes = 1 << 21, 256 << 20 // particle-steps; bytes
	s, words, chains := j.sampler(), model.bound.Words(), float64(j.Chains)
	j.round = max(1, min(256, roundSize/(words+1)/max(j.Particles, 16)))
	j.config = s.config()
	j.config.Workers, j.config.Paths = max(1, s.Workers/j.Chains), j.logPrior == nil || j.needsValues()

	each, plans := 0.0, engine.ModelBytes(model.bound.Spec)
	if model.program != nil {
		each, plans = model.program.Bytes(j.config), engine.ModelBytes(model.program.Spec)
	}
	if model.sweep != nil {
		each, plans = max(each, model.sweep.Bytes(j.config)), 2*plans+model.sweep.PlanBytes()
	}
	if j.parameters != nil {
		plans *= chains
	}
	draws, quantities := j.plan.Draws, len(j.plan.names())
	j.plan.Stride = diagnose.ChooseStride(j.Chains, draws, quantities, min(recorderBytes, float64(s.Memory)/4))
	need := plans + chains*(each+8*float64((j.round+2)*words)) + diagnose.Bytes(j.Chains, draws, quantities, j.plan.Stride)
	if need > s.limit() {
		return s.tooLarge(fmt.Sprintf("running %d chains of %d particles", j.Chains, j.Particles), need, "use fewer, or ")
	}
	j.config.PathBytes = (s.limit() - need) / chains
	return nil
}

// advance runs the sweeps that are left.
func (j *chainJob[X]) advance(ctx context.Context) error {
	from, err := j.restore()
	if err != nil || from == j.total() || j.chains == nil {
		return err
	}
	crew := team.NewCrew(min(len(j.chains), j.sampler().Workers))
	defer crew.Close()
	err = crew.Do(len(j.chains), func(_, i int) error {
		if err := j.begin(ctx, j.chains[i], from > 0); err != nil {
			return fmt.Errorf("starting chain %d: %w", j.chains[i].number, err)
		}
		return nil
	})
	sweeping, to := ctx, 0
	if j.kept != nil { // chains can be saved only between rounds
		sweeping = context.WithoutCancel(ctx)
	}
	round := func(_, i int) error { return j.runRound(sweeping, j.chains[i], from, to) }
	for ; err == nil && from < j.total(); from = to {
		to = min(j.total(), from+j.round)
		if err = crew.Do(len(j.chains), round); err == nil {
			err = j.endRound(ctx, from, to)
		}
	}
	return err
}

func (j *chainJob[X]) endRound(ctx context.Context, from, to int) error {
	if err := j.deliver(j.drawsBefore(from), j.drawsBefore(to)); err != nil {
		return err
	}
	if j.Progress != nil {
		j.Progress(float64(to) / float64(j.total()))
	}
	ended := context.Cause(ctx)
	if j.kept != nil && (to == j.total() || ended != nil || j.kept.Due()) {
		return cmp.Or(j.save(to), ended)
	}
	return ended
}

func (j *chainJob[X]) total() int { return *j.BurnIn + j.Sweeps }

// drawsBefore returns how many draws the sweeps before the given one make.
func (j *chainJob[X]) drawsBefore(sweep int) int { return max(0, sweep-*j.BurnIn) / j.Thin }

func (j *chainJob[X]) runRound(ctx context.Context, c *chain[X], from, to int) error {
	c.queue = c.queue[:0]
	for sweep := from; sweep < to; sweep++ {
		err := j.move(ctx, c, sweep)
		if err == nil && j.drawsBefore(sweep+1) > j.drawsBefore(sweep) {
			err = j.keep(c)
		}
		if err != nil {
			return fmt.Errorf("chain %d, sweep %d: %w", c.number, sweep, err)
		}
	}
	return context.Cause(ctx)
}

// deliver hands over the draws of a round.
func (j *chainJob[X]) deliver(from, to int) error {
	for index := from; j.Draw != nil && index < to; index++ {
		for _, c := range j.chains {
			size := len(c.theta) + len(c.assignment)
			queued := c.queue[(index-from)*size:][:size]
			theta := queued[:len(c.theta):len(c.theta)]
			c.set(theta) // the sums may depend on it
			c.evaluator.Write(c.view, queued[len(theta):])
			c.set(c.theta)
			if err := j.Draw(Draw[X]{c.number, index, c.x, theta}); err != nil {
				return err
			}
		}
	}
	return nil
}
