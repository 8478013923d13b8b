package framework

import (
	"cmp"
	"errors"
	"fmt"
)

// ChainSettings controls Markov chains. The zero value of each field selects its default.
type ChainSettings struct {
	Chains int  // default 4
	Sweeps int  // of each chain, after the burn-in; default 1000
	BurnIn *int // sweeps that are discarded; default a fifth of Sweeps
	Thin   int  // every Thin-th sweep gives a draw; default 1

	Particles int    // default 50, and 500 for PMMH
	Blocks    Blocks // default one block

	// NoAncestorSampling leaves plain conditional SMC.
	NoAncestorSampling bool

	// Lookahead applies to [Sample] with one block. With several blocks, or with
	// parameters, the target keeps changing, and the sampler builds none.
	Lookahead LookaheadMode

	// These are as in [Settings]. Order is that of the one block, and of the
	// run of SMC from which each chain starts.
	Seed         uint64
	Workers      int
	Order        Order
	Resample     Scheme
	ESSThreshold *float64
	Memory       int64
	Progress     func(done float64)

	// Job, if not nil, keeps the state of the chains, and supplies any that it has.
	// If the context ends, the chains go on for the few sweeps that it takes to save them.
	Job *Job
}

// The default numbers of particles.
const sweepParticles, pmmhParticles = 50, 500

func (c ChainSettings) withDefaults(particles int) ChainSettings {
	c.Chains = cmp.Or(c.Chains, 4)
	c.Sweeps = cmp.Or(c.Sweeps, 1000)
	c.BurnIn = cmp.Or(c.BurnIn, new(c.Sweeps/5))
	c.Thin = cmp.Or(c.Thin, 1)
	c.Particles = cmp.Or(c.Particles, particles)
	return c
}

// sampler returns the settings that chains share with estimates.
func (c ChainSettings) sampler() Settings {
	return Settings{
		Particles:    c.Particles,
		Seed:         c.Seed,
		Workers:      c.Workers,
		Order:        c.Order,
		Resample:     c.Resample,
		Lookahead:    c.Lookahead,
		ESSThreshold: c.ESSThreshold,
		Memory:       c.Memory,
	}.withDefaults()
}

// shapesSweeps reports whether a setting is given that only a sweep has a use for.
func (c ChainSettings) shapesSweeps() bool { return c.Blocks.split != nil || c.NoAncestorSampling }

// Check reports a setting that conditional SMC could not run with on any model.
func (c ChainSettings) Check() error {
	if c.Particles == 1 {
		return errors.New("conditional SMC needs at least 2 particles, since one follows the present state")
	}
	return c.withDefaults(2).check()
}

func (c ChainSettings) check() error {
	const most = 1 << 30
	err := cmp.Or(checkCount("chains", c.Chains, 1024), checkCount("sweeps", c.Sweeps, most), c.sampler().Check())
	if err != nil {
		return err
	}
	if *c.BurnIn < 0 || *c.BurnIn >= most {
		return fmt.Errorf("the burn-in is %d sweeps: it must be from 0 to %d", *c.BurnIn, most-1)
	}
	if c.Thin < 1 || c.Thin > c.Sweeps {
		return fmt.Errorf("the thinning is %d: it must be from 1 to the number of sweeps, %d", c.Thin, c.Sweeps)
	}
	return nil
}
