package smctest

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/smcgraph/smcgraph/framework"
	"github.com/smcgraph/smcgraph/internal/driver"
	"github.com/smcgraph/smcgraph/internal/resample"
)

// Unbiased checks that the mean of many small estimates of Z is exp(logZ), for
// each resampling scheme, adaptive and at every step, and for all together. It
// logs the precision that it reached.
//
// Of the settings it uses Order, Lookahead, Seed and Memory, and also Particles,
// ESSThreshold and Runs (for each way of resampling) if they are set.
func Unbiased[X any](t testing.TB, model framework.Model[X], logZ float64, settings ...framework.Settings) {
	t.Helper()
	report(t, "Unbiased", func() ([]string, error) {
		if !(logZ < math.Inf(1)) {
			return nil, fmt.Errorf("the known log Z is %g", logZ)
		}
		s, err := newSubject(model, settings...)
		if err != nil {
			return nil, err
		}
		if math.IsInf(logZ, -1) {
			return nil, s.checkZero()
		}
		s.lookAhead()
		if s.program.Lookahead == "none" {
			return s.checkMean(logZ)
		}
		notes, err := s.checkMean(logZ)
		note := fmt.Sprintf("the %s look-ahead took the place of the model's proposals: "+
			"to check Z with those, set LookaheadNone", s.program.Lookahead)
		return append(notes, note), err
	})
}

// checkZero checks that no run finds a possible state.
func (s *subject) checkZero() error {
	config := driver.Config{Particles: cmp.Or(s.settings.Particles, 256), Threshold: 0.5}
	logZ, _, err := s.sample(config, cmp.Or(s.settings.Runs, 1000))
	if err == nil && slices.Max(logZ) > math.Inf(-1) {
		return fmt.Errorf("%s has states of positive density, so its log Z is not −Inf", s.model.Spec.Name)
	}
	return err
}

var schemes = []framework.Scheme{framework.Systematic, framework.Stratified, framework.Multinomial, framework.Residual}

// checkMean compares the mean of Z with the known one, for all ways of resampling together and then for each.
func (s *subject) checkMean(logZ float64) (notes []string, err error) {
	particles := s.settings.Particles
	if particles == 0 {
		if particles, _, err = s.enoughParticles(0.7); err != nil {
			return nil, err
		}
	}
	thresholds := []float64{0.5, 1}
	if s.settings.ESSThreshold != nil {
		thresholds = []float64{*s.settings.ESSThreshold}
	}
	ways := len(schemes) * len(thresholds)
	runs := cmp.Or(s.settings.Runs, s.affordable(particles+50, 4000, 64000)/ways)
	names := []string{"all ways of resampling"}
	groups := [][]float64{nil}
	for _, threshold := range thresholds {
		for _, scheme := range schemes {
			config := driver.Config{Particles: particles, Scheme: resample.Scheme(scheme), Threshold: threshold}
			logs, _, err := s.sample(config, runs)
			if err != nil {
				return nil, err
			}
			names = append(names, fmt.Sprintf("%s resampling at ESS %g", scheme, threshold))
			groups = append(groups, logs)
			groups[0] = append(groups[0], logs...)
		}
	}
	for i, logs := range groups {
		how := fmt.Sprintf("%d runs of %d particles", len(logs), particles)
		margin, found := compareMean(logs, logZ, falseAlarm/float64(len(groups)))
		if found != noBias {
			return nil, s.biased(logs, logZ, found, how+" with "+names[i])
		}
		if i == 0 {
			notes = append(notes, fmt.Sprintf("Z is right to %.1f%%, by %s", 100*margin, how))
		}
	}
	return notes, nil
}

// A bias is the side on which estimates miss Z.
type bias uint8

const (
	noBias bias = iota
	tooHigh
	tooLow
)

// compareMean finds the bias of some estimates of Z. The margin is the relative shortfall that it lets pass.
func compareMean(logs []float64, logZ, alarm float64) (margin float64, found bias) {
	const clip = 20 // lowers the mean, and keeps one run from swamping the margin
	var excess, shortfall series
	largest := 1.0
	for _, log := range logs {
		ratio := math.Exp(min(log-logZ, 100))
		excess.add(min(ratio, clip) - 1)
		shortfall.add(1 - ratio)
		largest = max(largest, ratio)
	}
	margin = shortfall.margin(ceiling(largest), alarm/2)
	switch {
	case excess.mean() > excess.margin(1, alarm/2):
		return margin, tooHigh
	case shortfall.mean() > margin:
		return margin, tooLow
	}
	return margin, noBias
}

// biased returns the error for estimates that miss Z, and were made as how says.
func (s *subject) biased(logs []float64, logZ float64, found bias, how string) error {
	var runs []framework.Run
	for _, log := range logs {
		runs = append(runs, framework.Run{LogZ: log})
	}
	pooled := framework.Pool(runs, framework.Settings{})
	advice := "look for a constant that a factor or the known answer lacks, and call Proposals and Generated"
	if found == tooLow {
		advice += "; a proposal that misses part of the model, or seldom reaches it, also gives too little"
	}
	return fmt.Errorf("log Z of %s is %.6g ± %.2g by %s, and not %.6g: %s",
		s.model.Spec.Name, pooled.LogZ, pooled.StdErr, how, logZ, advice)
}

// enoughParticles returns a small number of particles for which the central 80%
// of the estimates of log Z lie within a range, and the median estimate.
func (s *subject) enoughParticles(within float64) (particles int, median float64, err error) {
	const most, runs = 4096, 100
	for particles = 4; ; particles *= 2 {
		logs, _, err := s.sample(driver.Config{Particles: particles, Threshold: 0.5}, runs)
		if err != nil {
			return 0, 0, err
		}
		slices.Sort(logs)
		reached := logs[runs-1-runs/10] - logs[runs/10]
		if reached <= within || particles*s.program.Plan.Len >= most && reached <= 2 {
			return particles, logs[runs/2], nil
		}
		if particles == most {
			return 0, 0, fmt.Errorf("%s cannot be checked: with %d particles, "+
				"a tenth of the estimates of log Z are below %.6g and a tenth above %.6g: "+
				"use a smaller model, a better order or better proposals",
				s.model.Spec.Name, most, logs[runs/10], logs[runs-1-runs/10])
		}
	}
}

// affordable returns how many runs take about a second, if a step costs as much as the given particles.
func (s *subject) affordable(cost, least, most int) int {
	const particleSteps = 3e7
	return min(max(particleSteps/(cost*s.program.Plan.Len), least), most)
}
