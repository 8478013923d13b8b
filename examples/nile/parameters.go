package main

import (
	"context"
	"math"

	"github.com/smcgraph/smcgraph/framework"
	"github.com/smcgraph/smcgraph/framework/dist"
)

// The parameters, theta, are the logarithms of the two standard deviations, in this order.
const (
	noise = iota
	drift
)

// priors holds the prior of each parameter.
var priors = [...]dist.Uniform{
	noise: {Min: math.Log(10), Max: math.Log(1000)},
	drift: {Min: math.Log(1), Max: math.Log(1000)},
}

// allowed reports whether the prior of parameter i allows a value.
func allowed(i int, value float64) bool { return priors[i].Min <= value && value <= priors[i].Max }

// logPrior returns the log density of the prior, up to a constant.
func logPrior(theta []float64) float64 {
	if allowed(noise, theta[noise]) && allowed(drift, theta[drift]) {
		return 0
	}
	return math.Inf(-1)
}

// parameters tells a sampler how to make a model, and how to set its parameters.
func parameters(volumes []float64) framework.Parameters[*LocalLevel] {
	return framework.Parameters[*LocalLevel]{
		Names: []string{"log noise sd", "log drift sd"},
		Start: []float64{5, 4},
		New:   func() *LocalLevel { return NewLocalLevel(volumes) },
		Set: func(m *LocalLevel, theta []float64) {
			m.NoiseSD = math.Exp(theta[noise])
			m.DriftSD = math.Exp(theta[drift])
		},
	}
}

// hooks lets a caller see each draw.
type hooks = framework.Hooks[LocalLevelValues]

// methods lists the two ways to sample the posterior.
var methods = []struct {
	name   string
	sample func(ctx context.Context, volumes []float64, h hooks) (*framework.Posterior, error)
}{
	{"PMMH", byPMMH},
	{"particle Gibbs", byParticleGibbs},
}

// byPMMH needs only the prior.
func byPMMH(ctx context.Context, volumes []float64, h hooks) (*framework.Posterior, error) {
	settings := framework.ChainSettings{Particles: 200, Sweeps: 3000}
	return framework.PMMH(ctx, parameters(volumes), logPrior, settings, h)
}

// byParticleGibbs needs a way to draw the parameters given the levels, but far fewer particles.
func byParticleGibbs(ctx context.Context, volumes []float64, h hooks) (*framework.Posterior, error) {
	settings := framework.ChainSettings{Particles: 16, Sweeps: 10_000}
	return framework.ParticleGibbs(ctx, parameters(volumes), update, settings, h)
}

// update draws each variance given the levels: its sum of squares over a χ²
// draw. One that is out of bounds is rejected, and the old value stays.
func update(m *LocalLevel, x *LocalLevelValues, theta []float64, r *dist.Rand) error {
	var squares, chiSquared [2]float64
	add := func(i int, residual float64) {
		squares[i] += residual * residual
		z := r.NormFloat64() // each residual is one degree of freedom
		chiSquared[i] += z * z
	}
	for t, level := range x.Level {
		add(noise, m.Volumes[t]-level)
		if t > 0 {
			add(drift, level-x.Level[t-1])
		}
	}
	for i := range theta {
		if logSD := math.Log(squares[i]/chiSquared[i]) / 2; allowed(i, logSD) {
			theta[i] = logSD
		}
	}
	return nil
}
