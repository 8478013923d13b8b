package command

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/smcgraph/smcgraph/framework"
	"github.com/smcgraph/smcgraph/internal/chart"
)

// The picture of a posterior has traces of at most this many parameters, and of this many chains.
const (
	mostTraced = 6
	mostChains = int(chart.Black) // each has a colour, and black is for the autocorrelation
)

// posteriorFigure shows the field, and how the parameters and the slowest node mix.
// The lattice has no rows if the model is on a graph.
func posteriorFigure(title string, p *framework.Posterior, l framework.Lattice) chart.Figure {
	field := []chart.Panel{nodesPlot(p.Quantities)}
	if l.Rows > 0 {
		field = heatMaps(p.Quantities, l)
	}
	f := chart.Figure{Title: title, Rows: [][]chart.Panel{field}}
	addMixing := func(name, label string, s framework.Summary) {
		f.Rows = append(f.Rows, []chart.Panel{tracePlot(name, label, s, p), autocorrelationPlot(name, s, p)})
	}
	byESS := func(a, b framework.Summary) int { return cmp.Compare(a.BulkESS, b.BulkESS) }
	parameters := p.Parameters
	if len(parameters) > mostTraced {
		parameters = slices.SortedStableFunc(slices.Values(parameters), byESS)[:mostTraced]
	}
	for _, s := range parameters {
		addMixing(s.Name, s.Name, s)
	}
	slowest := slices.MinFunc(p.Quantities, byESS)
	addMixing("node "+slowest.Name+", the slowest", "x", slowest)
	return f
}

func nodesPlot(nodes []framework.Summary) chart.Plot {
	var s chart.Series
	for i, node := range nodes {
		s.Add(float64(i+1), node.Mean, node.Q05, node.Q95)
	}
	return chart.Plot{
		Title:  "Posterior mean, and 5% to 95%",
		X:      chart.Axis{Label: "node, in the data's order", Whole: true},
		Y:      chart.Axis{Label: "x"},
		Series: []chart.Series{s},
	}
}

func heatMaps(nodes []framework.Summary, l framework.Lattice) []chart.Panel {
	means := chart.HeatMap{Title: "Posterior mean", Label: "mean of x", Rows: l.Rows, Columns: l.Columns}
	sds := chart.HeatMap{Title: "Posterior standard deviation", Label: "sd of x", Rows: l.Rows, Columns: l.Columns}
	for _, node := range nodes {
		means.Values = append(means.Values, node.Mean)
		sds.Values = append(sds.Values, node.SD)
	}
	return []chart.Panel{means, sds}
}

func tracePlot(name, label string, s framework.Summary, p *framework.Posterior) chart.Plot {
	trace := chart.Plot{
		Title: "Trace of " + name,
		X:     chart.Axis{Label: "draw", Whole: true},
		Y:     chart.Axis{Label: label},
	}
	if p.Chains > mostChains {
		trace.Title += fmt.Sprintf(", in %d of %d chains", mostChains, p.Chains)
	}
	stride := float64(p.Stride)
	for chain, draws := range s.Trace()[:min(p.Chains, mostChains)] {
		trace.Series = append(trace.Series, chart.Series{
			Name:   fmt.Sprint("chain ", chain+1),
			Mark:   chart.Line,
			Colour: chart.Colour(chain),
			X:      chart.Count(len(draws), stride, stride),
			Y:      draws,
		})
	}
	return trace
}

func autocorrelationPlot(name string, s framework.Summary, p *framework.Posterior) chart.Plot {
	held := p.Draws / p.Stride // of each chain's draws

	// The lags reach to some five times the integrated autocorrelation time.
	lags := 20
	if reach := 5 * float64(p.Chains*held) / s.BulkESS; reach > float64(lags) {
		lags = int(reach)
	}
	line := chart.Series{Mark: chart.Line, Colour: chart.Black, Y: s.Autocorrelation(min(lags, held/2))}
	line.X = chart.Count(len(line.Y), 0, float64(p.Stride))
	return chart.Plot{
		Title:  "Autocorrelation of " + name,
		X:      chart.Axis{Label: "lag, in draws", Whole: true},
		Y:      chart.Axis{Label: "autocorrelation", Include: []float64{0, 1}},
		Series: []chart.Series{line},
		Empty:  "the draws never change",
	}
}
