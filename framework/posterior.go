package framework

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/smcgraph/smcgraph/internal/diagnose"
	"github.com/smcgraph/smcgraph/internal/ledger"
)

// A Posterior summarises Markov chains.
type Posterior struct {
	Parameters []Summary // one for each of Parameters.Names
	Quantities []Summary // one for each of Hooks.Names
	Warnings   []string

	// Acceptance is the share of PMMH's proposals that were accepted after the
	// burn-in. It is 1 for the other samplers.
	Acceptance float64

	// Stride is 1 if every draw was held for the summaries. To bound memory,
	// long chains hold only every Stride-th, and the mean of each Stride.
	Stride int

	// Lookahead names the one that the sampler built, as in [Result].
	Lookahead string

	Chains, Draws int // Draws is for each chain
	Particles     int
	Seed          uint64
	Elapsed       time.Duration
}

// A Summary describes the draws of one number. ESS and R-hat are the
// rank-normalised ones of Vehtari et al. (2021). What there are too few draws
// for, or too little variation, is NaN.
type Summary struct {
	Name             string
	Mean, SD         float64
	StdErr           float64 // of Mean
	Q05, Median, Q95 float64
	BulkESS, TailESS float64
	RHat             float64

	recorder *diagnose.Recorder
	index    int
}

// Quantile returns the p-quantile of the draws, or NaN unless 0 ≤ p ≤ 1.
func (s Summary) Quantile(p float64) float64 {
	if !(p >= 0 && p <= 1) {
		return math.NaN()
	}
	return s.recorder.Quantile(s.index, p)
}

// Autocorrelation returns the autocorrelations at 0, 1, …, lags times the
// posterior's Stride, or as many of those as the chains are long enough for.
func (s Summary) Autocorrelation(lags int) []float64 {
	return s.recorder.Autocorrelation(s.index, max(0, lags))
}

// Trace returns the draws of each chain: all of them, or every Stride-th.
func (s Summary) Trace() [][]float64 { return s.recorder.Trace(s.index) }

// A chainsPlan is all that a posterior needs beside the draws. A job stores it.
type chainsPlan struct {
	Parameters []string      `json:"parameters"`
	Quantities []string      `json:"quantities"`
	Chains     int           `json:"chains"`
	BurnIn     int           `json:"burn_in"`
	Draws      int           `json:"draws"`
	Stride     int           `json:"stride"`
	Particles  int           `json:"particles"`
	Seed       uint64        `json:"seed"`
	Lookahead  string        `json:"lookahead"`
	PMMH       bool          `json:"pmmh,omitempty"`
	Witness    ledger.Floats `json:"witness"`
}

func (p chainsPlan) names() []string { return slices.Concat(p.Parameters, p.Quantities) }

// held returns how many numbers a recorder holds for each quantity of a chain.
func (p chainsPlan) held() int { return p.Draws / p.Stride * min(2, p.Stride) }

func (p chainsPlan) newRecorder() *diagnose.Recorder {
	return diagnose.New(p.Chains, p.Draws, len(p.names()), p.Stride)
}

func (p chainsPlan) summarise(ctx context.Context, recorder *diagnose.Recorder, acceptance float64,
	workers int) (*Posterior, error) {
	raw, err := recorder.Summarise(ctx, workers)
	if err != nil {
		return nil, err
	}
	var all []Summary
	for i, name := range p.names() {
		all = append(all, Summary{
			Name:     name,
			Mean:     raw[i].Mean,
			SD:       raw[i].SD,
			StdErr:   raw[i].StdErr,
			Q05:      raw[i].Q05,
			Median:   raw[i].Median,
			Q95:      raw[i].Q95,
			BulkESS:  raw[i].BulkESS,
			TailESS:  raw[i].TailESS,
			RHat:     raw[i].RHat,
			recorder: recorder,
			index:    i,
		})
	}
	posterior := &Posterior{
		Parameters: slices.Clip(all[:len(p.Parameters)]),
		Quantities: all[len(p.Parameters):],
		Acceptance: 1,
		Stride:     p.Stride,
		Lookahead:  p.Lookahead,
		Chains:     p.Chains,
		Draws:      p.Draws,
		Particles:  p.Particles,
		Seed:       p.Seed,
	}
	if p.PMMH {
		posterior.Acceptance = acceptance
	}
	posterior.Warnings = chainWarnings(all, posterior.Acceptance)
	return posterior, nil
}

// chainWarnings applies the thresholds that Vehtari et al. recommend for four chains.
func chainWarnings(all []Summary, acceptance float64) (warnings []string) {
	const mostRHat, leastESS = 1.01, 400
	var disagree, scarce []Summary
	for _, s := range all {
		if s.RHat > mostRHat {
			disagree = append(disagree, s)
		}
		if s.leastESS() < leastESS {
			scarce = append(scarce, s)
		}
	}
	if len(disagree) > 0 {
		worst := slices.MaxFunc(disagree, func(a, b Summary) int { return cmp.Compare(a.RHat, b.RHat) })
		const format = "R-hat is above 1.01 for %d of %d quantities (that of %q is %.3f): " +
			"the chains disagree, so run more sweeps or use larger blocks"
		warnings = append(warnings, fmt.Sprintf(format, len(disagree), len(all), worst.Name, worst.RHat))
	}
	if len(scarce) > 0 {
		worst := slices.MinFunc(scarce, func(a, b Summary) int { return cmp.Compare(a.leastESS(), b.leastESS()) })
		const format = "the effective sample size is below 400 for %d of %d quantities (that of %q is %.0f): " +
			"run more sweeps"
		warnings = append(warnings, fmt.Sprintf(format, len(scarce), len(all), worst.Name, worst.leastESS()))
	}
	if stuck := slices.IndexFunc(all, func(s Summary) bool { return math.IsNaN(s.BulkESS) }); stuck >= 0 {
		const format = "mixing cannot be judged for %q: it has too few draws, or never changes"
		warnings = append(warnings, fmt.Sprintf(format, all[stuck].Name))
	}
	if acceptance < 0.05 {
		const format = "only %.1f%% of the proposals were accepted: use more particles or a longer burn-in"
		warnings = append(warnings, fmt.Sprintf(format, 100*acceptance))
	}
	return warnings
}

// leastESS passes over a TailESS that is NaN.
func (s Summary) leastESS() float64 {
	if s.TailESS < s.BulkESS {
		return s.TailESS
	}
	return s.BulkESS
}
