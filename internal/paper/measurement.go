package paper

import (
	"math"

	"github.com/smcgraph/smcgraph/framework"
	"github.com/smcgraph/smcgraph/internal/chart"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
)

// A measurement is the outcome of a trial.
type measurement struct {
	logZ    []float64
	size    int
	seconds float64 // of CPU time for a run, with its share of the set-up
	guided  int     // how many models, or documents, had a look-ahead
}

func (m measurement) mean() float64 { return stat.Mean(m.logZ, nil) }
func (m measurement) sd() float64   { return stat.StdDev(m.logZ, nil) }

// squaredError returns the mean squared error, and its standard error.
func (m measurement) squaredError(truth float64) (mean, stdErr float64) {
	var squares []float64
	for _, logZ := range m.logZ {
		squares = append(squares, (logZ-truth)*(logZ-truth))
	}
	mean, sd := stat.MeanStdDev(squares, nil)
	return mean, stat.StdErr(sd, float64(len(squares)))
}

func (m measurement) rootError(truth float64) float64 {
	mean, _ := m.squaredError(truth)
	return math.Sqrt(mean)
}

// box draws the runs at a position of an axis of names.
func (m measurement) box(position int, colour chart.Colour) chart.Series {
	return chart.Series{Mark: chart.Box, Colour: colour, X: []float64{float64(position)}, Y: m.logZ}
}

func level(name string, y float64) chart.Series {
	return chart.Series{Name: name, Mark: chart.Level, Colour: chart.Black, Dashed: true, Y: []float64{y}}
}

// pooled returns the log of the mean Z of the runs, and its standard error.
func (m measurement) pooled() (logZ, stdErr float64) {
	var runs []framework.Run
	for _, logZ := range m.logZ {
		runs = append(runs, framework.Run{LogZ: logZ})
	}
	r := framework.Pool(runs, framework.Settings{})
	return r.LogZ, r.StdErr
}

// add makes m that of its documents and one more.
func (m *measurement) add(other measurement) {
	if m.logZ == nil {
		m.logZ = make([]float64, len(other.logZ))
	}
	floats.Add(m.logZ, other.logZ)
	m.size += other.size
	m.seconds += other.seconds
	m.guided += other.guided
}
