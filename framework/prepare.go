package framework

import (
	"context"
	"errors"
	"fmt"
	"sync"
	"time"

	"github.com/smcgraph/smcgraph/internal/model"
)

// Prepared is a model that is ready to be run often. The numbers that its methods read may
// change between two calls, but not its variables, domains or scopes. It is for one goroutine at a time.
//
// With [LookaheadNone] and the method SMC, it keeps its program. It keeps its memory too, from
// one call to another with the same number of particles. A look-ahead or an annealing is chosen
// by pilots for one set of numbers, so with other settings each call has a set-up of its own.
type Prepared[X any] struct {
	inUse     sync.Mutex
	closed    bool
	own       Model[X]
	model     *model.Model
	settings  Settings
	estimator *estimator[X]
	fleet     *fleet[X] // if the program is kept
}

// Prepare does as much of the set-up of [Infer] as holds for any numbers, and makes no run.
// The settings can have no Seed, which each call gives. Nor can they have a Time or Job: for
// those, make the runs in the units of a [Call]. The caller must Close the result.
func Prepare[X any](ctx context.Context, model Model[X], settings Settings, query Query[X]) (*Prepared[X], error) {
	if settings.Time != 0 || settings.Job != nil {
		return nil, errors.New("a prepared model takes no Time or Job: use Infer, or run it in the units of a Call")
	}
	if settings.Seed != 0 {
		return nil, errors.New("a prepared model takes no Seed in its settings: give one to each call of its Infer")
	}
	e, m, err := newEstimator(ctx, model, settings, query)
	if err != nil {
		return nil, err
	}
	p := &Prepared[X]{own: model, model: m, settings: settings, estimator: e}
	if settings.Lookahead != LookaheadNone || settings.Method.kind != plainSMC {
		return p, nil
	}
	l, _, err := e.setUp(ctx, m, settings)
	if err != nil {
		return nil, err
	}
	p.fleet = e.newFleet(l)
	return p, nil
}

// Infer is [Infer] with the given seed and number of particles, which if it is zero is that of
// the settings. Calls with different seeds are independent, and none depends on an earlier one,
// even if that failed.
func (p *Prepared[X]) Infer(ctx context.Context, seed uint64, particles int) (*Result, error) {
	called := time.Now()
	if !p.inUse.TryLock() {
		return nil, errors.New("the prepared model is running already: prepare one for each goroutine")
	}
	defer p.inUse.Unlock()
	if p.closed {
		return nil, errors.New("the prepared model is closed")
	}
	s := p.settings
	s.Seed = seed
	if particles != 0 {
		s.Particles = particles
	}
	if err := p.check(s); err != nil {
		return nil, err
	}
	result, err := p.estimate(ctx, s)
	if err != nil {
		return nil, err
	}
	result.Elapsed = time.Since(called)
	return result, nil
}

// check reports bad settings, or a model that no longer has the shape that was prepared.
func (p *Prepared[X]) check(s Settings) error {
	k, err := kernelOf(p.own)
	if err != nil {
		return err
	}
	if field, changed := model.Reshaped(p.model.Spec, &k.Spec); changed {
		return fmt.Errorf("%s.%s has changed its size or its scopes since the model was prepared: prepare it again",
			k.Name, field)
	}
	return s.Check()
}

func (p *Prepared[X]) estimate(ctx context.Context, s Settings) (*Result, error) {
	if p.fleet == nil {
		fresh := *p.estimator // so that its driver is not kept
		return fresh.alone(ctx, p.model, s)
	}
	s = s.withDefaults()
	if s.Particles != p.fleet.layout.config.Particles {
		l, err := s.share(p.estimator.program)
		if err != nil {
			return nil, err
		}
		p.fleet.close()
		p.fleet = p.estimator.newFleet(l)
	}
	result, err := p.fleet.estimate(ctx, s)
	if err != nil {
		p.fleet.close() // a sampler may have stopped in the midst of a step
	}
	return result, err
}

// Close gives the memory back, and may be called more than once. It waits for any
// call of Infer, so the query's functions must not call it.
func (p *Prepared[X]) Close() {
	p.inUse.Lock()
	defer p.inUse.Unlock()
	p.closed = true
	if p.fleet != nil {
		p.fleet.close()
	}
}
