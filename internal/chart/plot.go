package chart

import (
	"fmt"
	"image/color"
	"math"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// A Plot is series on a pair of axes.
type Plot struct {
	Title  string
	X, Y   Axis
	Series []Series
	Empty  string // what to say if there is nothing to draw
}

func (Plot) height() vg.Length { return panelHeight }

func (p Plot) draw(c draw.Canvas, with pen) {
	var xs, ys []float64
	for _, s := range p.Series {
		xs = append(xs, s.X...)
		ys = slices.Concat(ys, s.Y, s.Low, s.High)
	}
	sunk := p.sunk()
	if sunk > 0 {
		p.Title += fmt.Sprintf(" (%d at −∞, marked ▼)", sunk)
	}
	f := with.frame(c, p.Title, p.X.Label, p.Y.Label)
	p.X.apply(&f.X, xs)
	p.Y.apply(&f.Y, ys)
	if sunk > 0 {
		f.Y.Min -= 0.1 * (f.Y.Max - f.Y.Min)
	}
	if p.X.Names != nil {
		f.X.Tick.Marker = with.names(p.X.Names, f.X, (c.Size().X-50)/vg.Length(len(p.X.Names)))
	}
	blank := !slices.ContainsFunc(ys, p.Y.shows)
	if blank {
		f.Y.Tick.Marker = plot.ConstantTicks{}
	}
	if len(xs) == 0 && p.X.Names == nil {
		f.X.Tick.Marker = plot.ConstantTicks{}
	}
	grid := plotter.NewGrid()
	grid.Horizontal.Color = color.Gray{Y: 228}
	grid.Vertical.Color = nil
	f.Add(grid)
	for _, s := range p.Series {
		f.Add(seriesPlotter{Series: s, xAxis: p.X, yAxis: p.Y})
	}
	f.Draw(c)
	if blank {
		style := with.style(10, draw.XCenter)
		c.FillText(style, c.Center(), with.fit(p.Empty, style, c.Size().X-50))
	}
}

// sunk returns how many points are at −Inf.
func (p Plot) sunk() (n int) {
	for _, s := range p.Series {
		for _, y := range s.Y {
			if math.IsInf(y, -1) && s.Mark != Level {
				n++
			}
		}
	}
	return n
}

// names returns ticks at 0, 1, …, whose labels are no wider than width.
func (p pen) names(names []string, a plot.Axis, width vg.Length) (ticks plot.ConstantTicks) {
	for i, name := range names {
		ticks = append(ticks, plot.Tick{Value: float64(i), Label: p.fit(name, a.Tick.Label, width)})
	}
	return ticks
}
