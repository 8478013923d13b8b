package command

import (
	"math"
	"slices"

	"github.com/smcgraph/smcgraph/framework"
	"github.com/smcgraph/smcgraph/internal/chart"
	"gonum.org/v1/gonum/stat"
)

// EstimateFigure shows the runs' estimates, and the ESS by step.
func EstimateFigure(title string, r *framework.Result) chart.Figure {
	return chart.Figure{Title: title, Rows: [][]chart.Panel{{runsPlot(r), essPlot(r)}}}
}

// IsExactlyOne reports whether Z is 1 but for rounding, as it is for a distribution with nothing observed.
func IsExactlyOne(r *framework.Result) bool { return r.Exact && math.Abs(r.LogZ) < 1e-13 }

func runsPlot(r *framework.Result) chart.Plot {
	runs := chart.Series{Name: "a run", X: chart.Count(len(r.Runs), 1, 1)}
	for _, run := range r.Runs {
		runs.Y = append(runs.Y, run.LogZ)
	}
	pooled := chart.Series{Name: "all runs, ± 2 standard errors", Mark: chart.Level, Colour: chart.Orange}
	pooled.AddEstimate(math.NaN(), r.LogZ, r.StdErr)
	if r.Exact || math.IsInf(r.StdErr, 1) { // there is no band to draw
		pooled.Name = "all runs"
		pooled.Low = nil
	}
	p := chart.Plot{
		Title:  "log Z = " + WithError(r.LogZ, r.StdErr),
		X:      chart.Axis{Label: "run", Whole: true},
		Y:      chart.Axis{Label: "log Z"},
		Series: []chart.Series{pooled, runs},
		Empty:  "every estimate of Z is zero",
	}
	switch {
	case math.IsInf(r.LogZ, -1):
		p.Title = "Z = 0"
		p.Series = []chart.Series{runs}
	case IsExactlyOne(r):
		p.Title = "log Z = 0"
	}
	if r.Exact {
		p.Title += ", exactly"
		p.Empty = "Z is zero"
	}
	return p
}

func essPlot(r *framework.Result) chart.Plot {
	s := chart.Series{Name: "median and range of the runs", Mark: chart.Line, Colour: chart.Green}
	for step := range r.Steps {
		if sizes := sortedESS(r.Runs, step); len(sizes) > 0 {
			median := stat.Quantile(0.5, stat.Empirical, sizes, nil)
			s.Add(float64(step), median, sizes[0], sizes[len(sizes)-1])
		}
	}
	p := chart.Plot{
		Title: "Effective sample size",
		X:     chart.Axis{Label: "step", Whole: true},
		Y:     chart.Axis{Label: "ESS", Include: []float64{0, float64(r.Particles)}},
	}
	if len(s.X) == 0 {
		p.Empty = "no step needed particles"
		return p
	}
	p.Y.Label += ", of " + Count(r.Particles, "particle")
	p.Series = []chart.Series{s}
	return p
}

// sortedESS returns that of each run at a step. It is 0 for a run that has died by then.
func sortedESS(runs []framework.Run, step int) []float64 {
	sizes := make([]float64, 0, len(runs))
	for _, run := range runs {
		if step < len(run.Steps) {
			sizes = append(sizes, run.Steps[step].ESS)
		} else if math.IsInf(run.LogZ, -1) {
			sizes = append(sizes, 0)
		}
	}
	slices.Sort(sizes)
	return sizes
}
