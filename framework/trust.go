package framework

import (
	"fmt"
	"math"
	"strings"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"
)

// Health is what a run's own particles say of its precision. It is zero for a
// run that this package did not make.
type Health struct {
	Particles int

	// Variance estimates that of the run's log Z, from the particles' genealogy.
	// It tends to be too small when it is above about 0.1. It is +Inf with one
	// particle, or if log Z is −Inf. With the table look-ahead it is 0 or +Inf.
	Variance float64

	LeastESS float64 // over the steps
	Step     int     // the first with that ESS
}

// newHealth passes over the ESS of particles that merge, since few of those may be all that there are.
func newHealth(particles int, variance float64, merged bool, steps []StepResult) Health {
	h := Health{Particles: particles, Variance: variance, LeastESS: float64(particles)}
	for k, step := range steps {
		if step.ESS < h.LeastESS && !merged {
			h.LeastESS, h.Step = step.ESS, k
		}
	}
	return h
}

// fewestParticles give one run a standard error.
const fewestParticles = 32

// A survey sums up the runs whose Z is positive.
type survey struct {
	alive     int
	spread    float64 // the variance of their log Z, or 0 if there is only one
	variance  float64 // the mean of the genealogies' estimates of that, or 0 if there are none
	known     float64 // how many there are
	particles int     // the fewest in a run
	sumESS    float64 // of each run's least
	worst     Health  // with the least ESS
}

func newSurvey(runs []Run) (s survey) {
	var logs []float64
	for _, run := range runs {
		if math.IsInf(run.LogZ, -1) {
			continue
		}
		h := run.Health
		if len(logs) == 0 {
			s.particles = h.Particles
			s.worst = h
		}
		logs = append(logs, run.LogZ)
		s.particles = min(s.particles, h.Particles)
		s.sumESS += h.LeastESS
		if h.LeastESS < s.worst.LeastESS {
			s.worst = h
		}
		if h.Particles > 1 && h.Variance < math.Inf(1) {
			s.known++
			s.variance += (h.Variance - s.variance) / s.known
		}
	}
	s.alive = len(logs)
	if s.alive > 1 {
		s.spread = stat.Variance(logs, nil)
	}
	return s
}

// stdErr is given the sample variance of the runs' Z, relative to their mean.
//
// A few runs often agree by luck. So the genealogy may raise their variance,
// with less say the more runs there are, but never lowers it. With no genealogy,
// the error is widened so that two of them span Student's interval.
func (s survey) stdErr(runs int, variance float64) float64 {
	const worth = 10 // as many runs as the genealogy counts for
	if s.alive == 0 || runs == 1 && (s.particles < fewestParticles || s.known == 0) {
		return math.Inf(1)
	}
	freedom := float64(runs - 1)
	if s.known == 0 {
		student := distuv.StudentsT{Sigma: 1, Nu: freedom}.Quantile(0.975)
		return math.Sqrt(variance/float64(runs)) * student / distuv.UnitNormal.Quantile(0.975)
	}
	// A genealogy is right to first order. By measurement, it misses half of a large variance.
	genealogy := s.variance * min(2, 1+4*s.variance)
	return math.Sqrt(max(variance, (freedom*variance+worth*genealogy)/(freedom+worth)) / float64(runs))
}

// symptoms lists the signs that log Z is too low, given the largest run's share
// of Z. The thresholds are empirical: the calibration benchmark checks them.
func (s survey) symptoms(share float64) (all []string) {
	runs := float64(s.alive)
	if pooled := runs * float64(s.particles); s.sumESS < min(10, pooled/2) || s.sumESS < min(50, pooled/10) {
		all = append(all, fmt.Sprintf("the weights collapsed to an ESS of %.1f at step %d",
			s.worst.LeastESS, s.worst.Step))
	}
	// More runs see more of a skewed distribution. A run that is too low tends to
	// have a low variance too, so that limit is the stricter.
	if s.variance > 0.15*math.Pow(runs, 0.4) {
		all = append(all, "the particles descend from too few ancestors")
	}
	limit := 0.5
	if s.known == 0 && s.particles > 1 { // merged particles have only this to go by
		limit = 0.15
	}
	if s.spread > limit*math.Pow(runs, 0.2) {
		all = append(all, fmt.Sprintf("the runs' log Z have a standard deviation of %.1f", math.Sqrt(s.spread)))
	}
	if s.alive > 1 && share > min(0.9, 0.4+1/runs) {
		all = append(all, fmt.Sprintf("one run makes up %.0f%% of the estimate", 100*share))
	}
	return all
}

// deaths returns the warning about runs whose Z is zero, if there are any.
func deaths(runs []Run, more string) []string {
	var dead []int
	for i, run := range runs {
		if math.IsInf(run.LogZ, -1) {
			dead = append(dead, i)
		}
	}
	if len(dead) == 0 {
		return nil
	}
	where := fmt.Sprint("run ", dead[0])
	if steps := len(runs[dead[0]].Steps); steps > 0 {
		where += fmt.Sprint(" at step ", steps-1)
	}
	warning := fmt.Sprintf("every weight was zero in %d of %d runs, first in %s", len(dead), len(runs), where)
	return []string{warning + "; such runs count as Z = 0: " + more + ", unless Z is zero"}
}

// advice lists the remedies that the settings of some runs leave open.
type advice struct {
	More     string   `json:"more"` // how to get more particles
	Remedies []string `json:"remedies"`
}

func (s Settings) advice() advice {
	a := advice{More: "use more particles"}
	if s.Time > 0 {
		a.More = "allow more time"
	}
	if s.Method.anneals() {
		a.Remedies = append(a.Remedies, "use more temperatures")
	} else if s.ESSThreshold != nil && *s.ESSThreshold < 0.25 {
		a.Remedies = append(a.Remedies, "raise the ESS threshold to 0.5")
	}
	if s.Lookahead == LookaheadNone && s.Method.kind == plainSMC {
		a.Remedies = append(a.Remedies, "set the look-ahead to auto")
	}
	a.Remedies = append(a.Remedies, a.More)
	if s.Order.schedule != nil && !s.Method.anneals() {
		a.Remedies = append(a.Remedies, "try another order")
	}
	return a
}

func (s survey) warnings(runs []Run, share float64, a advice) []string {
	warnings := deaths(runs, a.More)
	symptoms := s.symptoms(share)
	if symptoms == nil {
		return warnings
	}
	return append(warnings, fmt.Sprintf("log Z is probably too low, perhaps by many standard errors (%s): %s",
		strings.Join(symptoms, "; "), strings.Join(a.Remedies, ", or ")))
}
