// Package mcmc has the Markov transitions that leave a model's posterior invariant.
//
// PGAS is a [Sweeper], particle Gibbs a [Cycle] of an [Update] and a Sweeper, and [PMMH] a walk on the parameters.
package mcmc

import (
	"context"
	"fmt"

	"github.com/smcgraph/smcgraph/framework/dist"
	"github.com/smcgraph/smcgraph/internal/driver"
	"github.com/smcgraph/smcgraph/internal/model"
	"github.com/smcgraph/smcgraph/internal/vec"
)

// A State is all that a chain carries from one sweep to the next, and so all that a job stores of it.
type State struct {
	Assignment []float64
	Theta      []float64 // the parameters, if there are any
	Walk       *Walk     // of PMMH
}

// A Transition holds the memory that moves one chain.
type Transition interface {
	// Move replaces a state by the next. Its random numbers all come from the key.
	// Sweeps are numbered from 0, burn-in included.
	Move(ctx context.Context, key vec.Key, sweep int, s *State) error

	// Close ends any goroutines, and gives the memory back.
	Close()
}

// A Cycle makes some transitions in turn. They share a key, so each must use children of its own.
type Cycle []Transition

// Move implements [Transition].
func (c Cycle) Move(ctx context.Context, key vec.Key, sweep int, s *State) error {
	for _, t := range c {
		if err := t.Move(ctx, key, sweep, s); err != nil {
			return err
		}
	}
	return nil
}

// Close implements [Transition].
func (c Cycle) Close() {
	for _, t := range c {
		t.Close()
	}
}

// An Update is a transition that the caller supplies.
type Update struct {
	Change func(s *State, r *dist.Rand) error
	random dist.Rand
}

// seed starts the stream of a sweep's scalar draws. The samplers use other children of its key.
func seed(r *dist.Rand, key vec.Key) { (*vec.Stream)(r).Seed(key.Child(-3)) }

// Move implements [Transition].
func (u *Update) Move(_ context.Context, key vec.Key, _ int, s *State) error {
	seed(&u.random, key)
	return u.Change(s, &u.random)
}

// Close implements [Transition].
func (*Update) Close() {}

// FindStart makes runs until one has a positive estimate of Z, and returns its logarithm. The key
// is that of the chain, whose children from 0 up are for its sweeps.
func FindStart(ctx context.Context, r driver.Runner, key vec.Key) (logZ float64, err error) {
	const attempts = 100
	for attempt := range attempts {
		outcome, err := r.Run(ctx, key.Child(-1-attempt), nil)
		if err != nil || !model.IsZero(outcome.LogZ) {
			return outcome.LogZ, err
		}
	}
	return 0, fmt.Errorf("%d runs of SMC found no possible state: use more particles, or give one in Hooks.Start",
		attempts)
}
