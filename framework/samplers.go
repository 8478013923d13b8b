package framework

import (
	"context"
	"fmt"

	"github.com/smcgraph/smcgraph/framework/dist"
	"github.com/smcgraph/smcgraph/internal/driver"
	"github.com/smcgraph/smcgraph/internal/mcmc"
)

// A chainSampler is one kind of Markov chain.
type chainSampler[X any] interface {
	describe() samplerTraits

	// begin gives a chain its first state, unless that was restored, and its transition.
	begin(ctx context.Context, c *chains[X], one *chain[X]) error
}

type samplerTraits struct {
	label    string // in a job, so it may not change; "" for a sampler that makes sweeps
	sweeps   bool
	marginal bool // it moves θ alone, and draws the variables only if they are wanted
}

// pgas makes sweeps.
type pgas[X any] struct{}

func (pgas[X]) describe() samplerTraits { return samplerTraits{sweeps: true} }

func (pgas[X]) begin(ctx context.Context, c *chains[X], one *chain[X]) error {
	if err := c.findVariables(ctx, one); err != nil {
		return err
	}
	one.transition = one.target.choice.sweep.NewSweeper(c.config)
	return nil
}

// An ownMove is the caller's. It may change the chain's x and θ.
type ownMove[X any] func(one *chain[X], r *dist.Rand) error

func (ownMove[X]) describe() samplerTraits { return samplerTraits{label: "a move of the caller's"} }

func (move ownMove[X]) begin(ctx context.Context, c *chains[X], one *chain[X]) error {
	one.transition = move.transition(one)
	return c.findVariables(ctx, one)
}

func (move ownMove[X]) transition(one *chain[X]) mcmc.Transition {
	return &mcmc.Update{Change: func(s *mcmc.State, r *dist.Rand) error {
		one.evaluator.Write(one.view, s.Assignment)
		if err := move(one, r); err != nil {
			return err
		}
		one.target.set(s.Theta)
		if err := one.evaluator.Read(one.view, s.Assignment); err != nil {
			return fmt.Errorf("after the update, %w", err)
		}
		return nil
	}}
}

// particleGibbs alternates the caller's update of θ with a sweep.
type particleGibbs[X any] struct{ update ownMove[X] }

func (particleGibbs[X]) describe() samplerTraits { return samplerTraits{sweeps: true} }

func (g particleGibbs[X]) begin(ctx context.Context, c *chains[X], one *chain[X]) error {
	if err := c.findVariables(ctx, one); err != nil {
		return err
	}
	one.transition = mcmc.Cycle{g.update.transition(one), one.target.choice.sweep.NewSweeper(c.config)}
	return nil
}

// pmmh walks on θ.
type pmmh[X any] struct{ logPrior func(theta []float64) float64 }

func (pmmh[X]) describe() samplerTraits { return samplerTraits{label: "PMMH", marginal: true} }

func (p pmmh[X]) begin(ctx context.Context, c *chains[X], one *chain[X]) error {
	walk := &mcmc.PMMH{
		LogPrior: p.logPrior,
		Set:      one.target.set,
		Runner:   one.target.choice.driver.NewRunner(c.config),
		BurnIn:   *c.settings.BurnIn,
	}
	one.transition = walk
	if c.config.Paths {
		walk.Paths = walk.Runner.(driver.PathDrawer)
	}
	if one.restored {
		return nil
	}
	return walk.Start(ctx, one.key, &one.state)
}
