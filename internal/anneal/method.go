package anneal

import (
	"context"
	"errors"
	"fmt"

	"github.com/smcgraph/smcgraph/internal/model"
	"github.com/smcgraph/smcgraph/internal/smc"
)

// A method is one way to use tempering and moves.
type method interface {
	// steps returns how many records a run makes.
	steps(t *Tempered) int

	// makeTail does what follows the draws of a step.
	makeTail(ctx context.Context, a *annealer) error

	// These are called within a bridge: at each new temperature, and then before the next.
	reach(s *smc.Sampler)
	resample(s *smc.Sampler) (resampled bool, err error)

	// refresh refreshes all that the tail reads.
	refresh(a *annealer)

	// locate says where in the run an error came.
	locate(err error, b float64) error
}

// annealing has one step, and reports each temperature as if it were a step.
type annealing struct{}

func (annealing) steps(t *Tempered) int { return len(t.schedule) }

func (annealing) makeTail(ctx context.Context, a *annealer) error { return a.bridge(ctx) }

func (annealing) reach(s *smc.Sampler) { s.Record() }

func (annealing) resample(s *smc.Sampler) (resampled bool, err error) { return s.ResampleIfUneven() }

// Its sweeps move every variable.
func (annealing) refresh(a *annealer) { a.sampler.Refresh(a.tail.moved) }

func (annealing) locate(err error, b float64) error {
	if cause := errors.Unwrap(err); cause != nil {
		return fmt.Errorf("at the inverse temperature %.4g: %w", b, cause)
	}
	return err
}

// smcWithMoves reports the steps of its program, and nothing of what goes on within a bridge.
type smcWithMoves struct{}

func (smcWithMoves) steps(t *Tempered) int { return len(t.program.Steps) }

func (m smcWithMoves) makeTail(ctx context.Context, a *annealer) error {
	if len(a.tail.gains)+len(a.tail.losses) > 0 {
		if err := a.bridge(ctx); err != nil {
			return err
		}
	}
	a.b = 1
	a.sampler.Record()
	if !a.tail.rejuvenates || !a.sampler.Alive() {
		return nil
	}
	if _, err := a.sampler.ResampleIfUneven(); err != nil {
		return err
	}
	m.refresh(a)
	return a.apply(ctx, a.sweep, false)
}

func (smcWithMoves) reach(*smc.Sampler) {}

// The latest record is of an earlier step, and stays as it is.
func (smcWithMoves) resample(s *smc.Sampler) (resampled bool, err error) {
	if !s.Uneven() {
		return false, nil
	}
	return true, s.Resample()
}

func (smcWithMoves) refresh(a *annealer) {
	a.sampler.Refresh(a.tail.moved)
	for _, v := range a.tail.moved {
		for _, l := range a.tempered.variables[v].links {
			if l.enters <= a.step {
				a.sampler.Refresh(l.term.Scope)
			}
		}
	}
	for _, terms := range [...][]*model.Term{a.tail.gains, a.tail.losses} {
		for _, t := range terms {
			a.sampler.Refresh(t.Scope)
		}
	}
}

// The error already names the step.
func (smcWithMoves) locate(err error, _ float64) error { return err }
