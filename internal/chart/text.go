package chart

import (
	"fmt"
	"image/color"
	"strings"
	"unicode"

	"golang.org/x/image/font/sfnt"
	"gonum.org/v1/plot"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

var typeface = font.Font{Typeface: "Liberation", Variant: "Sans"}

// A pen writes text.
type pen struct {
	anyGlyph bool // the viewer supplies the fonts
}

// style centres the height of a capital on the point where the text is put.
func (pen) style(size vg.Length, align text.XAlignment) text.Style {
	return text.Style{
		Color:   color.Black,
		Font:    font.From(typeface, size),
		XAlign:  align,
		YAlign:  -0.35,
		Handler: text.Plain{Fonts: font.DefaultCache},
	}
}

// fit returns s as one line no wider than width, with its middle left out if need be.
// What cannot be shown, such as a control character, which XML forbids, is given by its code.
func (p pen) fit(s string, style text.Style, width vg.Length) string {
	const most = 300 // characters; no line has room for more
	runes := []rune(s)
	for keep := min(len(runes), most); ; keep-- {
		line := runes
		if keep < len(runes) {
			line = []rune(string(runes[:(keep+1)/2]) + "…" + string(runes[len(runes)-keep/2:]))
		}
		if shown := p.spell(line); keep == 0 || style.Width(shown) <= width {
			return shown
		}
	}
}

// wrap breaks s after commas into no more than the given number of lines, and fits each.
func (p pen) wrap(s string, style text.Style, width vg.Length, most int) (lines []string) {
	phrases := strings.SplitN(s, ", ", 300)
	line := phrases[0]
	for _, phrase := range phrases[1:] {
		longer := line + ", " + phrase
		isLast := len(lines)+1 == most
		if isLast || style.Width(p.spell([]rune(longer+","))) <= width {
			line = longer
			continue
		}
		lines = append(lines, p.fit(line+",", style, width))
		line = phrase
	}
	return append(lines, p.fit(line, style, width))
}

// spell gives each rune that cannot be shown by its code.
func (p pen) spell(runes []rune) string {
	var shown strings.Builder
	var buffer sfnt.Buffer
	face := font.DefaultCache.Lookup(typeface, 1).Face
	for _, r := range runes {
		if glyph, _ := face.GlyphIndex(&buffer, r); unicode.IsGraphic(r) && (p.anyGlyph || glyph != 0) {
			shown.WriteRune(r)
		} else {
			fmt.Fprintf(&shown, `\u%04x`, r)
		}
	}
	return shown.String()
}

// frame returns a plot with a title and labelled axes, to be drawn on c.
func (p pen) frame(c draw.Canvas, title, xLabel, yLabel string) *plot.Plot {
	f := plot.New()
	f.BackgroundColor = nil
	for _, style := range []*text.Style{&f.Title.TextStyle, &f.X.Label.TextStyle, &f.Y.Label.TextStyle} {
		style.Font = font.From(typeface, 10)
	}
	for _, a := range []*plot.Axis{&f.X, &f.Y} {
		a.Tick.Label.Font = font.From(typeface, 8.5)
		a.Tick.Length = 4
		a.Label.Padding = 3
	}
	f.Title.Text = p.fit(title, f.Title.TextStyle, c.Size().X)
	f.Title.Padding = 6
	f.X.Label.Text = p.fit(xLabel, f.X.Label.TextStyle, c.Size().X-40)
	f.Y.Label.Text = p.fit(yLabel, f.Y.Label.TextStyle, c.Size().Y-40)
	return f
}
