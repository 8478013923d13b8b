package chart

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

func (s Series) stroke() draw.LineStyle {
	style := draw.LineStyle{Color: s.Colour.solid(), Width: 1.2}
	if len(s.X) > 500 {
		style.Width = 0.5
	}
	if s.Dashed {
		style.Dashes = []vg.Length{4, 2.5}
	}
	return style
}

type seriesPlotter struct {
	Series
	xAxis, yAxis Axis
}

// A spot is a point of a series on the canvas. Without an interval, low and high are Y.
type spot struct {
	vg.Point
	low, high vg.Length
}

func (s seriesPlotter) Plot(c draw.Canvas, p *plot.Plot) {
	spots, sunk := s.place(c, p)
	markSunk(c, sunk)
	if len(spots) == 0 {
		return
	}
	switch {
	case s.Mark == Box:
		s.box(c, spots, min(14, 0.3*c.Size().X/vg.Length(p.X.Max-p.X.Min)))
	case s.Mark == Level:
		end := spots[0]
		end.X = c.Max.X
		s.line(c, append(spots, end))
	case s.Mark == Line && len(spots) > 1:
		s.line(c, spots)
	case s.Mark == Joined:
		s.line(c, spots)
		s.points(c, spots)
	default:
		s.points(c, spots)
	}
}

// place returns the points that the axes can show, and how far across those at −Inf lie.
func (s seriesPlotter) place(c draw.Canvas, p *plot.Plot) (spots []spot, sunk []vg.Length) {
	toY := func(y float64) vg.Length { return c.Y(p.Y.Norm(s.yAxis.place(y))) }
	for i, y := range s.Y {
		x := c.Min.X
		if s.Mark != Level {
			value := s.X[min(i, len(s.X)-1)] // a box has one X for all
			if !s.xAxis.shows(value) {
				continue
			}
			x = c.X(p.X.Norm(s.xAxis.place(value)))
			if math.IsInf(y, -1) {
				sunk = append(sunk, x)
			}
		}
		if !s.yAxis.shows(y) {
			continue
		}
		at := spot{Point: vg.Point{X: x, Y: toY(y)}, low: toY(y), high: toY(y)}
		if s.Low != nil && s.yAxis.shows(s.Low[i]) && s.yAxis.shows(s.High[i]) {
			at.low, at.high = toY(s.Low[i]), toY(s.High[i])
		}
		spots = append(spots, at)
	}
	return spots, sunk
}

// markSunk draws triangles on the bottom edge, but none that another hides.
func markSunk(c draw.Canvas, xs []vg.Length) {
	marked := map[int]bool{}
	for _, x := range xs {
		if marked[int(x)] {
			continue
		}
		marked[int(x)] = true
		tip, top := c.Min.Y, c.Min.Y+6
		c.FillPolygon(Vermilion.solid(), []vg.Point{{X: x, Y: tip}, {X: x - 3.5, Y: top}, {X: x + 3.5, Y: top}})
	}
}

// points leaves out those that another hides, which bounds the size of the file.
func (s Series) points(c draw.Canvas, spots []spot) {
	radius := vg.Length(2.6)
	bar := draw.LineStyle{Color: s.Colour.solid(), Width: 0.8}
	if len(spots) > 150 {
		radius = 1.2
		bar.Color = s.Colour.pale()
	}
	seen := map[[2]int]bool{}
	spots = slices.DeleteFunc(spots, func(at spot) bool {
		cell := [2]int{int(at.X / 2), int(at.Y / 2)}
		hidden := seen[cell]
		seen[cell] = true
		return hidden
	})
	for _, at := range spots {
		if at.high-at.low > radius {
			c.StrokeLine2(bar, at.X, at.low, at.X, at.high)
		}
	}
	for _, at := range spots {
		c.DrawGlyphNoClip(s.Colour.glyph(radius), at.Point)
	}
}

// line keeps the lowest and the highest of the spots in each sliver of the width.
func (s Series) line(c draw.Canvas, spots []spot) {
	var line, lows, highs []vg.Point
	for len(spots) > 0 {
		sliver := firstSliver(spots)
		spots = spots[len(sliver):]
		lowest, highest := 0, 0
		low, high := sliver[0].low, sliver[0].high
		for i, at := range sliver {
			if at.Y < sliver[lowest].Y {
				lowest = i
			} else if at.Y > sliver[highest].Y {
				highest = i
			}
			low, high = min(low, at.low), max(high, at.high)
		}
		line = append(line, sliver[min(lowest, highest)].Point, sliver[max(lowest, highest)].Point)
		lows = append(lows, vg.Point{X: sliver[0].X, Y: low})
		highs = append(highs, vg.Point{X: sliver[0].X, Y: high})
	}
	if s.Low != nil && s.Mark != Joined { // which has bars instead of a band
		slices.Reverse(highs)
		c.FillPolygon(s.Colour.pale(), append(lows, highs...))
	}
	c.StrokeLines(s.stroke(), slices.Compact(line))
}

// firstSliver returns the leading spots that lie within half a point of the first, across.
func firstSliver(spots []spot) []spot {
	for i, at := range spots {
		if math.Abs(float64(at.X-spots[0].X)) >= 0.5 {
			return spots[:i]
		}
	}
	return spots
}

func (s Series) box(c draw.Canvas, spots []spot, half vg.Length) {
	var ys []float64
	for _, at := range spots {
		ys = append(ys, float64(at.Y))
	}
	slices.Sort(ys)
	n := float64(len(ys))
	// This is the quantile that interpolates at p·(n−1), so the median is the usual one.
	at := func(p float64) vg.Length { return vg.Length(stat.Quantile((p*(n-1)+1)/n, stat.LinInterp, ys, nil)) }
	x := spots[0].X
	style := s.stroke()
	c.StrokeLine2(style, x, at(0), x, at(1))
	box := rectangle(x-half, at(0.25), x+half, at(0.75))
	fill(c, s.Colour.pale(), box)
	c.SetLineStyle(style)
	c.Stroke(box.Path())
	for _, p := range []float64{0, 1} {
		c.StrokeLine2(style, x-half/2, at(p), x+half/2, at(p))
	}
	style.Width = 2
	c.StrokeLine2(style, x-half, at(0.5), x+half, at(0.5))
}
