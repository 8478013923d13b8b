package paper

import (
	"fmt"

	"github.com/smcgraph/smcgraph/framework"
	"github.com/smcgraph/smcgraph/internal/chart"
)

var rivalBetas = []float64{0.5, critical, 1.7}

// At a fixed cost, annealing does best with few samples and many temperatures.
// Fewer than fill a vector register save little time.
const annealedSamples = 8

// A rival is a way to estimate log Z of the XY model.
type rival struct {
	name    string
	unit    string // of its size
	colour  chart.Colour
	sampler sampler
}

// rivals starts with the paper's SMC, and ends with the look-ahead.
func (t torus) rivals() []rival {
	annealed := func(method annealer) sampler {
		return t.sampler(func(temperatures int) framework.Settings {
			return t.annealing(method, annealedSamples, temperatures)
		})
	}
	plain := t.smc(t.LeftRight(), framework.LookaheadNone)
	guided := t.smc(t.LeftRight(), framework.LookaheadAuto)
	return []rival{
		{name: "SMC", unit: "particles", colour: chart.Blue, sampler: plain},
		{name: "AIS", unit: "temperatures", colour: chart.Orange, sampler: annealed(framework.AIS)},
		{name: "ASIR", unit: "temperatures", colour: chart.Purple, sampler: annealed(framework.ASIR)},
		{name: "look-ahead", unit: "particles", colour: chart.Green, sampler: guided},
	}
}

func (l *lab) rivalsWork() float64 {
	return 5 * float64(len(rivalBetas)*rivalRuns) * float64(l.rivalSide*l.rivalSide) * float64(l.rivalParticles)
}

const rivalsText = "Each box has the median, quartiles and range of %d runs. SMC goes left to right. " +
	"AIS and ASIR have %d samples and linear temperatures.\n" +
	"The reference pools the runs with the look-ahead, so their own error is only their spread."

// rivals gives each other method the CPU time of the paper's SMC.
func (l *lab) rivals() (s Section, err error) {
	s.data.add(runsHeader...)
	s.summary.add("β", "Reference", "Method", "Size", "Seconds",
		"Mean error", "Standard deviation", "Root mean squared error")
	// All but the first are guesses. The sizes that are found at one β are the guesses for the next.
	sizes := []int{l.rivalParticles, l.rivalParticles / 20, l.rivalParticles / 20, l.rivalParticles / 3}
	var row []chart.Panel
	for _, beta := range rivalBetas {
		t, err := newTorus(l.rivalSide, beta)
		if err != nil {
			return s, err
		}
		rivals := t.rivals()
		all := make([]measurement, len(rivals))
		for i, r := range rivals {
			if i == 0 {
				all[i], err = l.measure(r.sampler, sizes[i], rivalRuns)
			} else {
				all[i], err = l.match(r.sampler, sizes[i], rivalRuns, all[0].seconds)
			}
			if err != nil {
				return s, err
			}
			sizes[i] = all[i].size
			l.advance(1 / float64(len(rivalBetas)*len(rivals)))
		}
		row = append(row, s.addRivals(beta, rivals, all))
	}
	s.Figure.Title = fmt.Sprintf("The %dx%[1]d XY model, at equal CPU time", l.rivalSide)
	s.Figure.Rows = [][]chart.Panel{row}
	s.text = fmt.Sprintf(rivalsText, rivalRuns, annealedSamples)
	return s, nil
}

// addRivals adds the measurement of each rival at one β, and returns their panel.
func (s *Section) addRivals(beta float64, rivals []rival, all []measurement) chart.Plot {
	truth, stdErr := all[len(all)-1].pooled()
	panel := chart.Plot{
		Title:  fmt.Sprint("β = ", beta),
		X:      chart.Axis{Label: "method"},
		Y:      chart.Axis{Label: "log Z"},
		Series: []chart.Series{level("reference", truth)},
	}
	var scores []score
	for i, m := range all {
		r := rivals[i]
		scores = append(scores, m.errorScore(r.name+m.mismatch(all[0]), truth))
		panel.X.Names = append(panel.X.Names, r.name)
		panel.Series = append(panel.Series, m.box(i, r.colour))
		s.data.addRuns(fmt.Sprint("beta = ", beta), r.name, m, truth)
		size := fmt.Sprint(m.size, " ", r.unit)
		s.summary.add(exact(beta), withError(truth, stdErr), r.name, size, m.timeBeside(all[0], 1),
			rough(m.mean()-truth), rough(m.sd()), rough(m.rootError(truth)))
	}
	s.addFinding(fmt.Sprintf("By mean squared error at β = %g: %s.", beta, ranking(scores)))
	return panel
}
