// Package pilot makes small runs that guide a choice, and are then thrown away.
//
// A pilot shares no random numbers with a run that is kept, so its choices leave estimates unbiased.
package pilot

import (
	"context"
	"math"
	"slices"

	"github.com/smcgraph/smcgraph/internal/driver"
	"github.com/smcgraph/smcgraph/internal/model"
	"github.com/smcgraph/smcgraph/internal/program"
	"github.com/smcgraph/smcgraph/internal/smc"
	"github.com/smcgraph/smcgraph/internal/vec"
	"gonum.org/v1/gonum/stat"
)

// A Pilot has the random numbers and the size of such runs. They always fit one particle block.
type Pilot struct {
	Key       vec.Key
	Particles int
}

// Draws is about how many values a pilot's run may draw.
const Draws = 1 << 16

// New is given the key of the seed, whose children from 0 up are for the runs that are kept.
// A large model gets few particles, since each of its weights is a sum of many terms.
func New(seed vec.Key, variables int) Pilot {
	const fewest, most = 32, 256
	return Pilot{Key: seed.Child(-1), Particles: min(most, max(fewest, Draws/max(1, variables)))}
}

// Config returns the settings of a run that never resamples.
func (p Pilot) Config() driver.Config { return driver.Config{Particles: p.Particles, Workers: 1} }

// A Trial describes the log weights of a run that never resamples. Their spread shows how far the
// proposals are from the model, with far less noise than the spread of log Z over as many particles would.
type Trial struct {
	Valid    bool    // the run ended with no error
	Mean     float64 // log Z, less the Kullback–Leibler divergence of the proposals
	Variance float64 // from the mean absolute deviation, since a few lie far out
}

// Try makes a trial of a program.
func (p Pilot) Try(ctx context.Context, of *program.Program) Trial {
	s := smc.New(of, p.Config())
	defer s.Close()
	return p.TryWith(ctx, s)
}

// TryWith is Try with a sampler that has the pilot's Config.
func (p Pilot) TryWith(ctx context.Context, s *smc.Sampler) Trial {
	if _, err := s.Run(ctx, p.Key, nil); err != nil {
		return Trial{}
	}
	logs := slices.Sorted(slices.Values(s.LogWeights()))
	logs = slices.DeleteFunc(logs, model.IsZero)
	if len(logs) == 0 {
		return Trial{Valid: true, Mean: math.Inf(-1), Variance: math.Inf(1)}
	}
	median, deviation := logs[len(logs)/2], 0.0
	for _, log := range logs {
		deviation += math.Abs(log-median) / float64(len(logs))
	}
	lost := math.Log(float64(p.Particles) / float64(len(logs))) // to weights of zero
	return Trial{Valid: true, Mean: stat.Mean(logs, nil) - lost, Variance: math.Pi/2*deviation*deviation + 2*lost}
}

// Estimate returns log Z and its variance from a run that does resample, or NaN if that fails.
func (p Pilot) Estimate(ctx context.Context, of *program.Program) (logZ, variance float64) {
	s := smc.New(of, driver.Config{Particles: p.Particles, Workers: 1, Threshold: 0.5, Genealogy: true})
	defer s.Close()
	outcome, err := s.Run(ctx, p.Key, nil)
	if err != nil {
		return math.NaN(), math.NaN()
	}
	return outcome.LogZ, outcome.Variance
}

// Merit ranks the trials of one program.
func (t Trial) Merit() float64 {
	if !t.Valid {
		return math.Inf(-1)
	}
	return t.Mean - 2*t.Variance
}

// Badness stands for the variance of log Z. It grows with the divergence, and
// faster once that is large. Even weights may hide a divergence, which then
// shows as a mean that is below another trial's.
func (t Trial) Badness(other Trial) float64 {
	const rounding = 1e-18
	divergence := t.Variance/2 + rounding
	if shortfall := other.Mean - t.Mean - math.Sqrt(other.Variance+t.Variance)/2; shortfall > divergence {
		divergence = shortfall
	}
	return divergence * (1 + math.Sqrt(divergence))
}
