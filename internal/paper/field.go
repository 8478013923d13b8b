package paper

import (
	"fmt"
	"slices"

	"github.com/smcgraph/smcgraph/framework"
	"github.com/smcgraph/smcgraph/internal/chart"
)

// Lattice is that of the paper's Gaussian field.
var Lattice = framework.Lattice{Rows: 10, Columns: 10}

const (
	sigmaObs, sigmaEdge = 1, 0.1
	watched             = 81 // the paper's x82, counted from 0
	fieldParticles      = 50
	fieldChains         = 4
	shownLags           = 300
)

func (l *lab) fieldWork() float64 { return 33000 * float64(l.fieldSweeps) }

// A mixing is how fast a sampler's chains forget.
type mixing struct {
	autocorrelations chart.Series
	score            score   // by autocorrelation time
	seconds          float64 // of CPU time for a sweep
}

const fieldText = "The field has σ = %g for an observation and %g for an edge, and %s. " +
	"Autocorrelations are those of site %d, counted from 0, about its exact posterior mean, %.4f.\n" +
	"PGAS has %d particles, unless N is given. " +
	"Without the look-ahead, it resamples at every step by the multinomial scheme."

// field compares the autocorrelations of Markov chains.
func (l *lab) field() (s Section, err error) {
	y := l.Field
	source := "the given observations"
	if y == nil {
		y = simulateField(l.random)
		source = "observations simulated from the model"
	}
	s.data.add("sampler", "sweeps", "cpu_seconds", "lag", "autocorrelation")
	s.summary.add("Sampler", "Sweeps", "Lag 1", "Lag 10", "Lag 100",
		"Autocorrelation time", "µs a sweep", "µs an independent draw")
	samplers := slices.Concat(mainSamplers, fewerParticles)
	measured := map[string]mixing{}
	for _, sampler := range samplers {
		chains, seconds, err := l.drawChains(y, sampler)
		if err != nil {
			return s, err
		}
		measured[sampler.look.Name] = s.addChains(sampler, chains, seconds)
		l.advance(1 / float64(len(samplers)))
	}

	first := s.compareMixing("The samplers", mainSamplers, measured)
	onTwoBlocks := slices.Concat(fewerParticles, []fieldSampler{blocked, tree})
	second := s.compareMixing("Fewer particles on two blocks", onTwoBlocks, measured)
	s.compareCosts(measured)
	s.Figure.Title = fmt.Sprintf("Markov chains on the %dx%d Gaussian field", Lattice.Rows, Lattice.Columns)
	s.Figure.Rows = [][]chart.Panel{{first, second}}
	mean := posteriorMean(y)[watched]
	s.text = fmt.Sprintf(fieldText, float64(sigmaObs), sigmaEdge, source, watched, mean, fieldParticles)
	return s, nil
}

// addChains adds a sampler to the data and the summary, with the CPU time of its sweep.
func (s *Section) addChains(sampler fieldSampler, c chains, seconds float64) mixing {
	name := sampler.look.Name
	rho := c.autocorrelations(shownLags)
	for lag := range rho {
		s.data.add(name, whole(c.draws()), exact(seconds), whole(lag), exact(rho[lag]))
	}
	at := func(lag int) string {
		if lag >= len(rho) {
			return ""
		}
		return fmt.Sprintf("%.3f", rho[lag])
	}
	tau, stdErr := c.integratedTime()
	s.summary.add(name, whole(c.draws()), at(1), at(10), at(100),
		withError(tau, stdErr), rough(1e6*seconds), rough(1e6*seconds*tau))
	line := sampler.look
	line.Mark = chart.Line
	line.X, line.Y = chart.Count(len(rho), 0, 1), rho
	return mixing{autocorrelations: line, score: logScore(name, tau, stdErr), seconds: seconds}
}

// compareMixing adds a ranking of some samplers, and returns the panel of their autocorrelations.
func (s *Section) compareMixing(title string, samplers []fieldSampler, measured map[string]mixing) chart.Plot {
	p := chart.Plot{
		Title: title,
		X:     chart.Axis{Label: "lag, in sweeps", Whole: true},
		Y:     chart.Axis{Label: fmt.Sprintf("autocorrelation of site %d", watched)},
	}
	var scores []score
	for _, sampler := range samplers {
		m := measured[sampler.look.Name]
		p.Series = append(p.Series, m.autocorrelations)
		scores = append(scores, m.score)
	}
	s.addFinding(fmt.Sprintf("%s, by autocorrelation time: %s.", title, ranking(scores)))
	return p
}

// compareCosts adds what the main samplers take in CPU time.
func (s *Section) compareCosts(measured map[string]mixing) {
	var costs []score
	for _, sampler := range mainSamplers {
		m := measured[sampler.look.Name]
		costs = append(costs, m.score.times(m.seconds))
	}
	s.addFinding(fmt.Sprintf("By CPU time for an independent draw: %s.", ranking(costs)))
	ratio := measured[unblocked.look.Name].seconds / measured[blocked.look.Name].seconds
	s.addFinding(fmt.Sprintf("A sweep of PGAS takes %s times as long as one on two blocks.", rough(ratio)))
}
