package paper

import (
	"fmt"
	"slices"

	"github.com/smcgraph/smcgraph/internal/chart"
)

func (l *lab) syntheticWork() (work float64) {
	for _, shape := range l.synthetic {
		reference := 1e4 * float64(l.ldaRuns*shape.words*shape.topics) / 50
		work += l.raceWork(shape.topics, shape.words, l.ldaRuns) + reference
	}
	return work
}

// syntheticModels is the experiment of the paper's appendix.
func (l *lab) syntheticModels() (s Section, err error) {
	s.data.add(runsHeader...)
	s.summary.add("Model", "Reference", "Method", "Sweeps or particles", "ms", "Mean error", "Root mean squared error")
	var panels []chart.Panel
	for _, shape := range l.synthetic {
		panel, err := l.syntheticModel(&s, shape)
		if err != nil {
			return s, err
		}
		panels = append(panels, panel)
	}
	s.Figure.Title = "Synthetic LDA models, at equal CPU time"
	s.Figure.Rows = slices.Collect(slices.Chunk(panels, 2))
	s.text = fmt.Sprintf("%s A reference that is not exact is from long runs with the look-ahead.\n"+
		"Each box has the median, quartiles and range of %d runs.", madeUp, l.ldaRuns)
	return s, nil
}

// syntheticModel adds the races on one made-up model to the section, and returns their panel.
func (l *lab) syntheticModel(s *Section, shape shape) (panel chart.Plot, err error) {
	d, err := shape.draw(l.random)
	if err != nil {
		return panel, err
	}
	truth, stdErr, err := l.truth(d)
	if err != nil {
		return panel, err
	}
	reference := fmt.Sprintf("%.4f, exact", truth)
	if stdErr > 0 {
		reference = withError(truth, stdErr)
	}
	panel = chart.Plot{
		Title:  shape.String(),
		X:      l.raceAxis(),
		Y:      chart.Axis{Label: "log-likelihood"},
		Series: []chart.Series{level("reference", truth)},
	}
	for round, sweeps := range l.lrsSweeps {
		all, err := l.race(d, sweeps, l.ldaRuns)
		if err != nil {
			return panel, err
		}
		var scores []score
		for i, m := range all {
			method := topicMethods[i]
			scores = append(scores, m.errorScore(method.name+m.mismatch(all[0]), truth))
			box := m.box(round*len(all)+i, method.colour)
			box.Name = method.name
			panel.Series = append(panel.Series, box)
			s.data.addRuns(shape.String(), raceName(i, round), m, truth)
			s.summary.add(shape.String(), reference, raceName(i, round), whole(m.size),
				m.timeBeside(all[0], 1e-3), rough(m.mean()-truth), rough(m.rootError(truth)))
		}
		const finding = "By mean squared error for %s, in the time of %d sweeps: %s."
		s.addFinding(fmt.Sprintf(finding, shape, sweeps, ranking(scores)))
		l.advance(1 / float64(len(l.synthetic)*len(l.lrsSweeps)))
	}
	return panel, nil
}
