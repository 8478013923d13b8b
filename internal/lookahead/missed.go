package lookahead

import (
	"context"
	"math"

	"github.com/smcgraph/smcgraph/internal/driver"
	"github.com/smcgraph/smcgraph/internal/model"
	"github.com/smcgraph/smcgraph/internal/particles"
	"github.com/smcgraph/smcgraph/internal/pilot"
	"github.com/smcgraph/smcgraph/internal/program"
	"github.com/smcgraph/smcgraph/internal/smc"
	"gonum.org/v1/gonum/floats"
)

// missesMass reports whether the plain proposals find mass that the Gaussian does not reach.
// It is given a trial of the twisted program.
//
// Likelihoods with one peak each can still make several modes, if their tails are
// heavy, or a tail far wider than the Gaussian, if they are flat on one side. Its own
// draws show nothing of that. But a path from there has a weight that a run would hardly ever draw.
func missesMass(ctx context.Context, p pilot.Pilot, plain, twisted *program.Program, with pilot.Trial) bool {
	const mostParticles, logUnseen, tolerable = 2048, 5, 0.02
	words := plain.Model.Words()
	n := max(p.Particles, min(mostParticles, pilot.Draws/words))
	s := smc.New(plain, driver.Config{
		Particles: n,
		Workers:   1,
		Threshold: 0.5,
		Paths:     true,
		PathBytes: 2 * particles.UnprunedBytes(n, words),
	})
	defer s.Close()
	outcome, err := s.Run(ctx, p.Key, nil)
	if err != nil || !(outcome.LogZ > with.Mean+math.Log(tolerable)) { // the trial's mean is below log Z
		return false
	}
	paths := make([][]float64, n)
	for i := range paths {
		paths[i] = make([]float64, words)
		s.Trace(i, paths[i])
	}
	// Under the model, log weights have their mean raised by their variance.
	limit := with.Mean + with.Variance + 4*math.Sqrt(with.Variance) + logUnseen
	unseen := 0.0 // as a share of the plain estimate
	for i, log := range logWeights(twisted, paths) {
		if log > limit {
			unseen += s.Weight(i)
		}
	}
	if unseen == 0 {
		return false
	}
	logZ, _ := p.Estimate(ctx, twisted)
	return outcome.LogZ+math.Log(unseen) > logZ+math.Log(tolerable)
}

// logWeights returns what a program of real variables, whose weights are all gains, would give some paths.
func logWeights(p *program.Program, paths [][]float64) []float64 {
	n, arity := len(paths), 1
	for _, step := range p.Steps {
		for _, t := range step.Gains {
			arity = max(arity, len(t.Scope))
		}
	}
	logs, points := make([]float64, n), model.NewPoints(n, arity, 1)
	for _, step := range p.Steps {
		for _, t := range step.Gains {
			for position, v := range t.Scope {
				x, word := points.At(position, 0, n), p.Model.Variables[v].Word
				for i, path := range paths {
					x[i] = path[word]
				}
			}
			floats.Add(logs, points.Sum(n, t))
		}
	}
	return logs
}
