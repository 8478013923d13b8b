package framework

import (
	"context"
	"errors"

	"github.com/smcgraph/smcgraph/framework/dist"
)

// Hooks connects Markov chains to the caller. Every field is optional.
type Hooks[X any] struct {
	// Start sets the first state of a chain. By default that is a draw from a run of SMC.
	Start func(chain int, x *X)

	// Measure sets one value for each of Names, from a draw. The posterior
	// summarises them. It is called from several goroutines at once.
	Names   []string
	Measure func(x *X, values []float64)

	// Draw is given every draw, one at a time: the first of each chain, then
	// the second of each, and so on. An error ends the call.
	Draw func(Draw[X]) error

	// In a [Job], Draw needs these two. Before the chains are saved, Mark makes the
	// draws so far durable, and returns their place, such as the length of a file.
	// Before chains go on, Rewind drops any draws after that place. If none has been
	// saved it is given "", and drops them all.
	Mark   func() (string, error)
	Rewind func(mark string) error
}

// A Draw is one state of a chain. Its memory is reused after the call that it is given to.
type Draw[X any] struct {
	Chain, Index int // from 0
	X            *X
	Parameters   []float64
}

// Sample draws from the distribution of a model, by particle Gibbs with
// ancestor sampling. That is exact for any number of particles from 2 up.
// Memory does not grow with the number of sweeps.
func Sample[X any](ctx context.Context, model Model[X], settings ChainSettings, hooks Hooks[X]) (*Posterior, error) {
	if err := settings.Check(); err != nil {
		return nil, err
	}
	return runChains(ctx, noParameters(model), pgas[X]{}, settings.withDefaults(sweepParticles), hooks)
}

// Iterate runs chains as [Sample] does, with a move of your own in place of a
// sweep. It is for comparing another sampler on the same model. move is called
// from several goroutines at once.
func Iterate[X any](ctx context.Context, model Model[X], move func(chain int, x *X, r *dist.Rand) error,
	settings ChainSettings, hooks Hooks[X]) (*Posterior, error) {
	if move == nil || settings.shapesSweeps() {
		return nil, errors.New("a move of your own must be given, and takes neither Blocks nor NoAncestorSampling")
	}
	own := ownMove[X](func(one *chain[X], r *dist.Rand) error { return move(one.number, one.x, r) })
	return runChains(ctx, noParameters(model), own, settings.withDefaults(sweepParticles), hooks)
}
