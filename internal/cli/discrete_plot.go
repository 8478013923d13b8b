package cli

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/smcgraph/smcgraph/internal/chart"
	"github.com/smcgraph/smcgraph/internal/command"
	"gonum.org/v1/gonum/stat"
)

const mostBars = 40

// figure shows the marginals if there are any, and otherwise the runs.
func (a discreteAnswer) figure() chart.Figure {
	about := a.report
	title := fmt.Sprintf("%s, %s, %d observed", about.Path, command.Count(about.Variables, "variable"), about.Observed)
	if len(a.Marginals) == 0 {
		return command.EstimateFigure(title, a.estimate())
	}
	var variables []int
	var entropies []float64
	for v, p := range a.Marginals {
		variables = append(variables, v)
		entropies = append(entropies, stat.Entropy(p))
	}
	if len(variables) <= mostBars {
		return chart.Figure{Title: title, Rows: [][]chart.Panel{{a.bars("Marginals", variables)}}}
	}
	slices.SortStableFunc(variables, func(u, v int) int { return cmp.Compare(entropies[v], entropies[u]) })
	bars := a.bars(fmt.Sprintf("The %d marginals of greatest entropy", mostBars), variables[:mostBars])
	return chart.Figure{Title: title, Rows: [][]chart.Panel{{a.likeliestPlot()}, {bars}}}
}

func (a discreteAnswer) bars(title string, variables []int) chart.Shares {
	shares := chart.Shares{Title: title, XLabel: "probability of each state", YLabel: "variable"}
	for _, v := range variables {
		name, states := a.Names(v)
		shares.Bars = append(shares.Bars, chart.Bar{Name: name, Parts: states, Sizes: a.Marginals[v]})
	}
	return shares
}

func (a discreteAnswer) likeliestPlot() chart.Plot {
	likeliest := chart.Series{X: chart.Count(len(a.Marginals), 0, 1)}
	for _, p := range a.Marginals {
		likeliest.Y = append(likeliest.Y, slices.Max(p))
	}
	return chart.Plot{
		Title:  "Every variable",
		X:      chart.Axis{Label: "variable, in the file's order", Whole: true},
		Y:      chart.Axis{Label: "probability of the likeliest state", Include: []float64{0, 1}},
		Series: []chart.Series{likeliest},
	}
}
