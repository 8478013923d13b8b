package cli

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/smcgraph/smcgraph/framework"
	"github.com/smcgraph/smcgraph/internal/chart"
	"github.com/smcgraph/smcgraph/internal/command"
	"github.com/smcgraph/smcgraph/models/xy"
)

// An xyCurve collects the results at each β, for the picture.
type xyCurve []xyPoint

type xyPoint struct {
	beta                              float64
	freeEnergy, energy, magnetisation framework.Mean
}

// plot adds a result to the picture. That of a single β is its runs.
func (x *xyReport) plot(v *command.View, beta float64, r *xy.Result) {
	title := fmt.Sprintf("XY %s, by %s", x.Name, strings.ToUpper(x.Method))
	if len(x.Betas) == 1 {
		title += fmt.Sprintf(", β = %g", beta)
		v.Figure = func() chart.Figure { return command.EstimateFigure(title, r.Result) }
		return
	}
	scale := beta * float64(x.Sites) // at β = 0 the free energy is −Inf
	x.curve = append(x.curve, xyPoint{
		beta:          beta,
		freeEnergy:    framework.Mean{Value: -r.LogZ / scale, StdErr: r.StdErr / math.Abs(scale)},
		energy:        r.Energy,
		magnetisation: r.Magnetisation,
	})
	v.Figure = func() chart.Figure { return x.curve.figure(title) }
}

func (c xyCurve) figure(title string) chart.Figure {
	slices.SortStableFunc(c, func(a, b xyPoint) int { return cmp.Compare(a.beta, b.beta) })
	row := []chart.Panel{
		c.panel("Free energy", "−log Z / β, per site", func(p xyPoint) framework.Mean { return p.freeEnergy }),
		c.panel("Energy", "mean of H, per site", func(p xyPoint) framework.Mean { return p.energy }),
		c.panel("Magnetisation", "length of the mean spin", func(p xyPoint) framework.Mean { return p.magnetisation }),
	}
	return chart.Figure{Title: title, Rows: [][]chart.Panel{row}}
}

// panel shows one quantity against β.
func (c xyCurve) panel(title, label string, quantity func(xyPoint) framework.Mean) chart.Plot {
	s := chart.Series{Name: "estimate ± 2 standard errors", Mark: chart.Joined}
	for _, point := range c {
		mean := quantity(point)
		s.AddEstimate(point.beta, mean.Value, mean.StdErr)
	}
	return chart.Plot{
		Title:  title,
		X:      chart.Axis{Label: "inverse temperature β"},
		Y:      chart.Axis{Label: label},
		Series: []chart.Series{s},
	}
}
