package framework

import (
	"context"
	"errors"
	"sync"
	"time"

	"github.com/smcgraph/smcgraph/internal/model"
)

// Prepared is a model that is ready to be run often. It keeps its program, and the
// structure of its look-ahead. It keeps its memory too, from one call to another with
// the same number of particles. It is for one goroutine at a time.
//
// The numbers that the model's methods read may change between two calls, so each call
// fits the look-ahead to them again, or makes the tables of a finite model again. What
// pilots chose for the first numbers stays for as long as it applies. That can cost
// precision, but biases nothing. The variables, domains and scopes may not change.
type Prepared[X any] struct {
	inUse    sync.Mutex
	model    *model.Model
	given    Settings
	settings Settings  // that the set-up settled
	fleet    *fleet[X] // nil once it is closed
}

// Prepare does the set-up of [Infer], and makes no run. The settings can have no
// Time or Job: for those, make the runs in the units of a [Call]. The caller must
// Close the result.
func Prepare[X any](ctx context.Context, model Model[X], settings Settings, query Query[X]) (*Prepared[X], error) {
	if settings.Time != 0 || settings.Job != nil {
		return nil, errors.New("a prepared model takes no Time or Job: use Infer, or run it in the units of a Call")
	}
	e, m, err := newEstimator(ctx, model, settings, query)
	if err != nil {
		return nil, err
	}
	p := &Prepared[X]{model: m, given: settings}
	if err := p.setUp(ctx, *e); err != nil {
		return nil, err
	}
	return p, nil
}

// setUp takes a copy of the estimator, so that a failure leaves the present one whole.
func (p *Prepared[X]) setUp(ctx context.Context, e estimator[X]) error {
	l, s, err := e.setUp(ctx, p.model, p.given)
	if err != nil {
		return err
	}
	p.settings = s
	p.fleet = e.newFleet(l)
	return nil
}

// refit brings the driver up to date with the model's numbers, if need be by a new set-up.
func (p *Prepared[X]) refit(ctx context.Context) error {
	e := p.fleet.estimator
	if e.program.refit(ctx) == nil {
		return nil
	}
	if ctx.Err() != nil {
		return context.Cause(ctx)
	}
	p.fleet.close()
	return p.setUp(ctx, *e)
}

// Infer makes the settings' Runs with the given seed and number of particles, which
// if it is zero is that of the settings. The result has the bits that [Infer] would
// give, unless its set-up would have made other choices for those.
//
// Calls with different seeds are independent. An error leaves p fit for use.
func (p *Prepared[X]) Infer(ctx context.Context, seed uint64, particles int) (*Result, error) {
	called := time.Now()
	if !p.inUse.TryLock() {
		return nil, errors.New("the prepared model is running already: prepare one for each goroutine")
	}
	defer p.inUse.Unlock()
	if p.fleet == nil {
		return nil, errors.New("the prepared model is closed")
	}
	if err := p.refit(ctx); err != nil {
		return nil, err
	}
	s := p.settings
	s.Seed = seed
	if particles != 0 {
		s.Particles = particles
	}
	if err := p.resize(s); err != nil {
		return nil, err
	}
	result, err := p.fleet.estimate(ctx, s)
	if err != nil {
		p.fleet.close() // a sampler may have stopped in the midst of a step
		return nil, err
	}
	result.Elapsed = time.Since(called)
	return result, nil
}

// resize replaces the fleet if it has another number of particles.
func (p *Prepared[X]) resize(s Settings) error {
	if s.Particles == p.fleet.layout.config.Particles {
		return nil
	}
	if err := s.Check(); err != nil {
		return err
	}
	l, err := s.share(p.fleet.estimator.program)
	if err != nil {
		return err
	}
	p.fleet.close()
	p.fleet = p.fleet.estimator.newFleet(l)
	return nil
}

// Close gives the memory back, and may be called more than once. It waits for any
// call of Infer, so the query's functions must not call it.
func (p *Prepared[X]) Close() {
	p.inUse.Lock()
	defer p.inUse.Unlock()
	if p.fleet != nil {
		p.fleet.close()
		p.fleet = nil
	}
}
