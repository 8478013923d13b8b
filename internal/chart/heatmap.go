package chart

import (
	"image"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// A HeatMap is a value at each site of a lattice, with row 0 at the top.
type HeatMap struct {
	Title, Label  string
	Rows, Columns int
	Values        []float64 // row by row
}

func (HeatMap) height() vg.Length { return 1.2 * panelHeight }

func (h HeatMap) draw(c draw.Canvas, with pen) {
	const barWidth = 75
	low, high := Axis{}.span(h.Values)
	left := draw.Crop(c, 0, -barWidth-margin, 0, 0)
	f := with.frame(left, h.Title, "column", "row")
	f.X.Tick.Marker = plot.TickerFunc(Axis{Whole: true}.ticks)
	f.Y.Tick.Marker = plot.TickerFunc(rowTicks)
	f.Add(plotter.NewImage(h.pixels(low, high), -0.5, 0.5-float64(h.Rows), float64(h.Columns)-0.5, 0.5))
	f.Draw(left)

	right := draw.Crop(c, c.Size().X-barWidth, 0, 0, 0)
	scale := HeatMap{Rows: 256, Columns: 1, Values: Count(256, 1, -1.0/255)}
	bar := with.frame(right, "", "", h.Label)
	bar.HideX()
	bar.Y.Tick.Marker = plot.TickerFunc(Axis{}.ticks)
	bar.Add(plotter.NewImage(scale.pixels(0, 1), 0, low, 1, high))
	beside := f.DataCanvas(left)
	right.Min.Y, right.Max.Y = beside.Min.Y, beside.Max.Y
	bar.Draw(right)
}

// rowTicks are for an axis on which row r lies at −r.
func rowTicks(low, high float64) []plot.Tick {
	ticks := Axis{Whole: true}.ticks(-high, -low)
	for i := range ticks {
		ticks[i].Value *= -1
	}
	return ticks
}

// pixels gives each site many pixels, which a viewer then cannot blur, or each pixel the mean of several sites.
func (h HeatMap) pixels(low, high float64) image.Image {
	const side = 512
	picture := image.NewNRGBA(image.Rect(0, 0, side, side))
	under := func(pixel, sites int) (from, to int) {
		from = pixel * sites / side
		return from, max(from+1, (pixel+1)*sites/side)
	}
	for y := range side {
		top, bottom := under(y, h.Rows)
		for x := range side {
			left, right := under(x, h.Columns)
			mean := h.mean(image.Rect(left, top, right, bottom))
			picture.SetNRGBA(x, y, shade((mean-low)/(high-low)))
		}
	}
	return picture
}

// mean returns that of the values at a rectangle of sites.
func (h HeatMap) mean(sites image.Rectangle) float64 {
	sum := 0.0
	for row := sites.Min.Y; row < sites.Max.Y; row++ {
		for _, value := range h.Values[row*h.Columns:][sites.Min.X:sites.Max.X] {
			sum += value
		}
	}
	return sum / float64(sites.Dx()*sites.Dy())
}
