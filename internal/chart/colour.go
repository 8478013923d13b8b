package chart

import (
	"image/color"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// A Colour is one of Okabe and Ito's, which stay apart under the common kinds of
// colour blindness. Each has a marker shape of its own too. Larger numbers start over.
type Colour int

// The colours.
const (
	Blue Colour = iota
	Orange
	Green
	Vermilion
	Purple
	Sky
	Black
)

var (
	palette = [...]color.NRGBA{
		Blue:      {0, 114, 178, 255},
		Orange:    {230, 159, 0, 255},
		Green:     {0, 158, 115, 255},
		Vermilion: {213, 94, 0, 255},
		Purple:    {204, 121, 167, 255},
		Sky:       {86, 180, 233, 255},
		Black:     {0, 0, 0, 255},
	}
	shapes = [len(palette)]draw.GlyphDrawer{
		Blue:      draw.CircleGlyph{},
		Orange:    draw.BoxGlyph{},
		Green:     draw.PyramidGlyph{},
		Vermilion: draw.RingGlyph{},
		Purple:    draw.SquareGlyph{},
		Sky:       draw.TriangleGlyph{},
		Black:     draw.CrossGlyph{},
	}
	white = color.NRGBA{255, 255, 255, 255}

	// ramp has stops along viridis, whose lightness rises all the way.
	ramp = [...]color.NRGBA{
		{68, 1, 84, 255}, {59, 82, 139, 255}, {33, 145, 140, 255}, {94, 201, 98, 255}, {253, 231, 37, 255},
	}
)

func (c Colour) solid() color.NRGBA { return palette[int(c)%len(palette)] }

func (c Colour) pale() color.NRGBA { return mix(c.solid(), white, 0.75) }

func (c Colour) glyph(radius vg.Length) draw.GlyphStyle {
	return draw.GlyphStyle{Color: c.solid(), Radius: radius, Shape: shapes[int(c)%len(shapes)]}
}

// shade returns the ramp's colour at a share from 0 to 1.
func shade(share float64) color.NRGBA {
	if !finite(share) {
		return white
	}
	at := min(1, max(0, share)) * float64(len(ramp)-1)
	i := min(int(at), len(ramp)-2)
	return mix(ramp[i], ramp[i+1], at-float64(i))
}

func mix(a, b color.NRGBA, share float64) color.NRGBA {
	part := func(a, b uint8) uint8 { return uint8(float64(a) + share*(float64(b)-float64(a)) + 0.5) }
	return color.NRGBA{part(a.R, b.R), part(a.G, b.G), part(a.B, b.B), 255}
}

func fill(c draw.Canvas, with color.Color, r vg.Rectangle) {
	c.SetColor(with)
	c.Fill(r.Path())
}
