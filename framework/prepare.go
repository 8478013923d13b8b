package framework

import (
	"context"
	"errors"
	"sync"
	"time"
)

// Prepared is a model that is ready to be run often. It keeps its program and its
// look-ahead. It keeps its memory too, from one seed to another with the same number
// of particles. It is for one goroutine at a time.
//
// If the method is SMC and the settings have LookaheadNone, the numbers that the
// model's methods read may change between two calls. Its variables, domains and
// scopes may not. With other settings, nothing in the model may change.
type Prepared[X any] struct {
	inUse    sync.Mutex
	settings Settings
	crew     *crew[X] // nil once it is closed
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
	l, s, err := e.setUp(ctx, m, settings)
	if err != nil {
		return nil, err
	}
	return &Prepared[X]{settings: s, crew: e.newCrew(l)}, nil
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
	if p.crew == nil {
		return nil, errors.New("the prepared model is closed")
	}
	s := p.settings
	s.Seed = seed
	if particles != 0 {
		s.Particles = particles
	}
	if err := p.resize(s); err != nil {
		return nil, err
	}
	result, err := p.crew.estimate(ctx, s)
	if err != nil {
		p.crew.close() // a sampler may have stopped in the midst of a step
		return nil, err
	}
	result.Elapsed = time.Since(called)
	return result, nil
}

// resize replaces the crew if it has another number of particles.
func (p *Prepared[X]) resize(s Settings) error {
	if s.Particles == p.crew.config.Particles {
		return nil
	}
	if err := s.Check(); err != nil {
		return err
	}
	l, err := s.share(p.crew.program)
	if err != nil {
		return err
	}
	p.crew.close()
	p.crew = p.crew.newCrew(l)
	return nil
}

// Close waits for any call of Infer, and gives the memory back. It may be called more than once.
func (p *Prepared[X]) Close() {
	p.inUse.Lock()
	defer p.inUse.Unlock()
	if p.crew != nil {
		p.crew.close()
		p.crew = nil
	}
}
