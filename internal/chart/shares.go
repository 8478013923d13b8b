package chart

import (
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// Shares is a bar for each of some distributions, from the top down. There must be at least one.
type Shares struct {
	Title, XLabel, YLabel string
	Bars                  []Bar
}

// A Bar is cut into parts that add up to 1. Each part is named if there is room in it.
type Bar struct {
	Name  string
	Parts []string
	Sizes []float64
}

func (s Shares) height() vg.Length { return 75 + 15*vg.Length(max(2, len(s.Bars))) }

func (s Shares) draw(c draw.Canvas, with pen) {
	f := with.frame(c, s.Title, s.XLabel, s.YLabel)
	var names []string
	for _, bar := range slices.Backward(s.Bars) {
		names = append(names, bar.Name)
	}
	Axis{Names: names}.apply(&f.Y, nil)
	f.X.Min, f.X.Max = 0, 1
	f.X.Tick.Marker = plot.TickerFunc(Axis{}.ticks)
	f.Y.Tick.Marker = with.names(names, f.Y, c.Size().X/4)
	f.Add(barPlotter{s.Bars, with})
	f.Draw(c)
}

type barPlotter struct {
	bars []Bar
	pen
}

func (b barPlotter) Plot(c draw.Canvas, p *plot.Plot) {
	toX, toY := p.Transforms(&c)
	style := b.style(8, draw.XCenter)
	for i, bar := range b.bars {
		y := toY(float64(len(b.bars) - 1 - i))
		left := toX(0)
		sum := 0.0
		for part, size := range bar.Sizes {
			sum += size
			right := toX(sum)
			if !(right-left >= 0.5) { // it joins the next
				continue
			}
			// Lighter colours keep black text legible, and a gap parts any two.
			colour := mix(Colour(part%int(Black)).solid(), white, 0.4)
			fill(c, colour, rectangle(left, y-6, max(left+0.5, right-0.75), y+6))
			if right-left > 10 {
				c.FillText(style, vg.Point{X: (left + right) / 2, Y: y}, b.fit(bar.Parts[part], style, right-left-3))
			}
			left = right
		}
	}
}
