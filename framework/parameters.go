package framework

import (
	"context"
	"errors"

	"github.com/smcgraph/smcgraph/framework/dist"
)

// Parameters describes a model M that depends on a vector θ.
type Parameters[M any] struct {
	Names []string
	Start []float64

	// Scatter, if not nil, may move each chain's start. R-hat can reveal only
	// what some chain finds, so chains should start far apart.
	Scatter func(chain int, theta []float64)

	New func() M                   // a model for one chain, sharing nothing that Set changes
	Set func(m M, theta []float64) // it may change the model's data, but not its scopes
}

// parameters is Parameters without the type of the model.
type parameters[X any] struct {
	names    []string
	start    []float64
	scatter  func(chain int, theta []float64)
	newModel func() (m Model[X], set func(theta []float64))
}

func (p parameters[X]) exist() bool { return len(p.start) > 0 }

func noParameters[X any](m Model[X]) parameters[X] {
	return parameters[X]{newModel: func() (Model[X], func([]float64)) { return m, func([]float64) {} }}
}

func checkParameters[M Model[X], X any](p Parameters[M]) (parameters[X], error) {
	if p.New == nil || p.Set == nil || len(p.Start) == 0 || len(p.Names) != len(p.Start) {
		return parameters[X]{}, errors.New("parameters need New, Set, and a Start with one value for each of their Names")
	}
	newModel := func() (Model[X], func([]float64)) {
		m := p.New()
		return m, func(theta []float64) { p.Set(m, theta) }
	}
	return parameters[X]{names: p.Names, start: p.Start, scatter: p.Scatter, newModel: newModel}, nil
}

// ParticleGibbs draws the variables and the parameters together. It alternates
// a sweep with update, which must change theta, and may change x, in a way that
// leaves their joint posterior invariant. Set is called after it.
func ParticleGibbs[M Model[X], X any](ctx context.Context, p Parameters[M],
	update func(m M, x *X, theta []float64, r *dist.Rand) error,
	settings ChainSettings, hooks Hooks[X]) (*Posterior, error) {
	if err := settings.Check(); err != nil {
		return nil, err
	}
	if update == nil {
		return nil, errors.New("particle Gibbs needs an update of the parameters")
	}
	checked, err := checkParameters[M, X](p)
	if err != nil {
		return nil, err
	}
	move := func(one *chain[X], r *dist.Rand) error { return update(one.target.own.(M), one.x, one.state.Theta, r) }
	return runChains(ctx, checked, particleGibbs[X]{move}, settings.withDefaults(sweepParticles), hooks)
}

// PMMH is particle marginal Metropolis–Hastings: a random walk on θ that uses
// the estimate of Z as its likelihood. It is exact for any number of particles,
// and mixes well with enough that log Z has a standard deviation of about 1.
//
// So the model's factors must have all their constants that depend on θ.
// logPrior is −Inf outside the support. Each sweep is one proposal. The walk
// starts with steps of 0.1, and adapts during the burn-in only.
func PMMH[M Model[X], X any](ctx context.Context, p Parameters[M], logPrior func(theta []float64) float64,
	settings ChainSettings, hooks Hooks[X]) (*Posterior, error) {
	if logPrior == nil || settings.shapesSweeps() || hooks.Start != nil {
		return nil, errors.New("PMMH needs a prior, and takes neither Blocks, NoAncestorSampling nor a starting state")
	}
	checked, err := checkParameters[M, X](p)
	if err != nil {
		return nil, err
	}
	return runChains(ctx, checked, pmmh[X]{logPrior}, settings.withDefaults(pmmhParticles), hooks)
}
