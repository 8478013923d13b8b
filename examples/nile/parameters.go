package main

import (
	"context"
	"math"

	"github.com/smcgraph/smcgraph/framework"
	"github.com/smcgraph/smcgraph/framework/dist"
)

// The parameters are the logarithms of the two standard deviations. They are
// uniform between these bounds.
var lowest, highest = [2]float64{math.Log(10), 0}, math.Log(1000)

func parameters(volumes []float64) framework.Parameters[*LocalLevel] {
	return framework.Parameters[*LocalLevel]{
		Names: []string{"log noise sd", "log drift sd"},
		Start: []float64{5, 4},
		New:   func() *LocalLevel { return NewLocalLevel(volumes) },
		Set:   func(m *LocalLevel, theta []float64) { m.NoiseSD, m.DriftSD = math.Exp(theta[0]), math.Exp(theta[1]) },
	}
}

func logPrior(theta []float64) float64 {
	if theta[0] < lowest[0] || theta[1] < lowest[1] || max(theta[0], theta[1]) > highest {
		return math.Inf(-1)
	}
	return 0
}

type method func(context.Context, []float64, framework.Hooks[LocalLevelValues]) (*framework.Posterior, error)

var methods = map[string]method{"PMMH": byPMMH, "particle Gibbs": byParticleGibbs}

func byPMMH(ctx context.Context, volumes []float64, hooks framework.Hooks[LocalLevelValues]) (*framework.Posterior, error) {
	return framework.PMMH(ctx, parameters(volumes), logPrior, framework.ChainSettings{Particles: 200, Sweeps: 3000}, hooks)
}

func byParticleGibbs(ctx context.Context, volumes []float64, hooks framework.Hooks[LocalLevelValues]) (*framework.Posterior, error) {
	return framework.ParticleGibbs(ctx, parameters(volumes), update, framework.ChainSettings{Particles: 16, Sweeps: 10_000}, hooks)
}

// update draws each variance given the levels: its sum of squares over a χ²
// draw. One that is out of bounds is rejected, and the old value stays.
func update(m *LocalLevel, x *LocalLevelValues, theta []float64, r *dist.Rand) error {
	var squares, chiSquared [2]float64
	add := func(i int, residual float64) {
		z := r.NormFloat64()
		squares[i], chiSquared[i] = squares[i]+residual*residual, chiSquared[i]+z*z
	}
	for t, level := range x.Level {
		if add(0, m.Volumes[t]-level); t > 0 {
			add(1, level-x.Level[t-1])
		}
	}
	for i := range theta {
		if next := math.Log(squares[i]/chiSquared[i]) / 2; lowest[i] <= next && next <= highest {
			theta[i] = next
		}
	}
	return nil
}
