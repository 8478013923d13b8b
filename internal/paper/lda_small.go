package paper

import (
	"fmt"

	"github.com/smcgraph/smcgraph/internal/chart"
)

var small = shape{topics: 4, words: 10}

func (l *lab) smallModelWork() float64 { return 4e6 * float64(l.ldaRuns) }

// smallModel gives SMC as many particles as LRS has sweeps.
func (l *lab) smallModel() (s Section, err error) {
	d, err := small.draw(l.random)
	if err != nil {
		return s, err
	}
	truth, _, err := l.truth(d)
	if err != nil {
		return s, err
	}
	runs := 10 * l.ldaRuns
	s.data.add(runsHeader...)
	s.summary.add("Samples", "Method", "Mean error", "Variance", "µs")
	estimates, costs := smallModelPanels(truth)
	var last [len(topicMethods)]measurement // at the most samples
	var scores []score
	for i, method := range topicMethods {
		estimate := chart.Series{Name: method.name, Mark: chart.Joined, Colour: method.colour}
		cost := estimate
		for _, samples := range l.smallSamples {
			m, err := l.measure(d.sampler(method), samples, runs)
			if err != nil {
				return s, err
			}
			last[i] = m
			x := float64(samples) * (0.93 + 0.07*float64(i)) // the methods stand side by side
			estimate.Add(x, m.mean(), m.mean()-m.sd(), m.mean()+m.sd())
			variance := m.sd() * m.sd()
			cost.X = append(cost.X, 1e6*m.seconds)
			cost.Y = append(cost.Y, variance)
			s.data.addRuns(small.String(), method.name, m, truth)
			s.summary.add(whole(samples), method.name, rough(m.mean()-truth), rough(variance), rough(1e6*m.seconds))
		}
		scores = append(scores, last[i].errorScore(method.name, truth))
		estimates.Series = append(estimates.Series, estimate)
		costs.Series = append(costs.Series, cost)
		l.advance(1.0 / float64(len(topicMethods)))
	}
	lrs, smc := last[0], last[1]
	s.Figure.Title = "LDA with " + small.String() + ", at equal samples"
	s.Figure.Rows = [][]chart.Panel{{estimates, costs}}
	s.text = fmt.Sprintf("%s Its exact log-likelihood is %.6f. Each row has %d runs.", madeUp, truth, runs)
	s.addFinding(fmt.Sprintf("With %d samples, LRS has %s times the variance of SMC, and takes %s times as long.",
		lrs.size, rough(lrs.sd()*lrs.sd()/smc.sd()/smc.sd()), rough(lrs.seconds/smc.seconds)))
	s.addFinding(fmt.Sprintf("By mean squared error with %d samples: %s.", lrs.size, ranking(scores)))
	return s, nil
}

// smallModelPanels returns them without the methods.
func smallModelPanels(truth float64) (estimates, costs chart.Plot) {
	estimates = chart.Plot{
		Title:  "Mean and standard deviation of the runs",
		X:      chart.Axis{Label: "particles, or sweeps for each word", Log: true},
		Y:      chart.Axis{Label: "log-likelihood"},
		Series: []chart.Series{level("exact", truth)},
	}
	costs = chart.Plot{
		Title: "Variance against cost",
		X:     chart.Axis{Label: "CPU time of a run, µs", Log: true},
		Y:     chart.Axis{Label: "variance of the log-likelihood", Log: true},
	}
	return estimates, costs
}
