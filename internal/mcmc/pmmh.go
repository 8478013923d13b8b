package mcmc

import (
	"context"
	"fmt"
	"math"

	"github.com/smcgraph/smcgraph/framework/dist"
	"github.com/smcgraph/smcgraph/internal/driver"
	"github.com/smcgraph/smcgraph/internal/model"
	"github.com/smcgraph/smcgraph/internal/vec"
	"gonum.org/v1/gonum/floats"
)

// PMMH is particle marginal Metropolis–Hastings: a random walk on θ, with any unbiased
// estimate of Z as its likelihood. With an exact one, it is plain Metropolis.
type PMMH struct {
	LogPrior func(theta []float64) float64
	Set      func(theta []float64) // gives the model its parameters
	Runner   driver.Runner         // estimates Z at those last set
	Paths    driver.PathDrawer     // of the same runs, if the state is to have variables too
	BurnIn   int                   // the walk adapts for this many sweeps

	random          dist.Rand
	noise, proposed []float64
}

// A Walk is what PMMH adds to the state of a chain.
type Walk struct {
	LogPosterior float64     // as estimated when the state was accepted
	Root         [][]float64 // a square root of the proposal's covariance
	Accepted     int         // after the burn-in
}

// Start gives a state its walk, with steps of 0.1. The model must have the state's
// parameters, and the key is that of the chain.
func (p *PMMH) Start(ctx context.Context, key vec.Key, s *State) error {
	logPrior := p.LogPrior(s.Theta)
	if !model.IsFinite(logPrior) {
		return badPrior(s.Theta, logPrior)
	}
	logZ, err := FindStart(ctx, p.Runner, key)
	if err != nil {
		return err
	}
	p.drawPath(s)
	s.Walk = &Walk{LogPosterior: logPrior + logZ}
	for i := range s.Theta {
		row := make([]float64, len(s.Theta))
		row[i] = 0.1
		s.Walk.Root = append(s.Walk.Root, row)
	}
	return nil
}

func badPrior(theta []float64, log float64) error {
	return fmt.Errorf("the log prior at %v is %g", theta, log)
}

func (p *PMMH) drawPath(s *State) {
	if p.Paths != nil {
		p.Paths.DrawPath(s.Assignment)
	}
}

// Move implements [Transition]. It leaves the model with the state's parameters.
func (p *PMMH) Move(ctx context.Context, key vec.Key, sweep int, s *State) error {
	seed(&p.random, key)
	p.propose(s)
	log, err := p.logPosterior(ctx, key)
	if err != nil {
		return err
	}
	chance := math.Exp(min(0, log-s.Walk.LogPosterior))
	accepted := p.random.Float64() < chance
	if accepted {
		s.Walk.LogPosterior = log
		copy(s.Theta, p.proposed)
		p.drawPath(s)
	}
	p.Set(s.Theta)
	if sweep < p.BurnIn {
		s.Walk.adapt(p.noise, chance, sweep)
	} else if accepted {
		s.Walk.Accepted++
	}
	return nil
}

func (p *PMMH) propose(s *State) {
	p.noise, p.proposed = p.noise[:0], p.proposed[:0]
	for range s.Theta {
		p.noise = append(p.noise, p.random.NormFloat64())
	}
	for i, row := range s.Walk.Root {
		p.proposed = append(p.proposed, s.Theta[i]+floats.Dot(row, p.noise))
	}
}

// logPosterior estimates that of the proposed parameters.
func (p *PMMH) logPosterior(ctx context.Context, key vec.Key) (float64, error) {
	logPrior := p.LogPrior(p.proposed)
	if model.IsFaulty(logPrior) {
		return 0, badPrior(p.proposed, logPrior)
	}
	if model.IsZero(logPrior) {
		return logPrior, nil
	}
	p.Set(p.proposed)
	outcome, err := p.Runner.Run(ctx, key, nil)
	if err != nil {
		return 0, fmt.Errorf("at %v: %w", p.proposed, err)
	}
	return logPrior + outcome.LogZ, nil
}

// Close implements [Transition].
func (p *PMMH) Close() { driver.Close(p.Runner) }

// adapt is the robust adaptive Metropolis rule of Vihola (2012). It stretches
// the proposal along the last step if that was likely to be accepted, and
// shrinks it otherwise.
func (w *Walk) adapt(noise []float64, chance float64, sweep int) {
	const target = 0.2
	rate := min(1, float64(len(w.Root))/math.Sqrt(float64(sweep+1)))
	stretch := (math.Sqrt(1+rate*(chance-target)) - 1) / floats.Dot(noise, noise)
	for _, row := range w.Root {
		floats.AddScaled(row, stretch*floats.Dot(row, noise), noise)
	}
}
