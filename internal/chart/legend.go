package chart

import (
	"slices"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// A legend has an entry for each name of a series. It lies under the panels, so it hides nothing.
type legend struct {
	entries []entry
	height  vg.Length
}

type entry struct {
	Series
	text   string
	offset vg.Point // rightwards and downwards
}

const legendSize, legendLine, swatch vg.Length = 9, 14, 24

func newLegend(f Figure, p pen, width vg.Length) (l legend) {
	style := p.style(legendSize, draw.XLeft)
	at := vg.Point{X: 4 * margin, Y: legendLine / 2}
	for _, panel := range slices.Concat(f.Rows...) {
		plot, _ := panel.(Plot)
		for _, s := range plot.Series {
			if s.Name == "" || slices.ContainsFunc(l.entries, func(e entry) bool { return e.Name == s.Name }) {
				continue
			}
			text := p.fit(s.Name, style, width/2)
			room := swatch + style.Width(text) + 2*margin
			if at.X+room > width {
				at = vg.Point{X: 4 * margin, Y: at.Y + legendLine}
			}
			l.entries = append(l.entries, entry{Series: s, text: text, offset: at})
			l.height = at.Y + legendLine/2
			at.X += room
		}
	}
	return l
}

func (l legend) draw(c draw.Canvas, p pen, top vg.Length) {
	for _, e := range l.entries {
		x, y := e.offset.X, top-e.offset.Y
		hasBand := e.Low != nil && (e.Mark == Line || e.Mark == Level)
		if e.Mark == Box || hasBand {
			fill(c, e.Colour.pale(), rectangle(x, y-4, x+swatch, y+4))
		}
		if e.Mark != Points {
			style := e.stroke()
			style.Width = 1.2
			c.StrokeLine2(style, x, y, x+swatch, y)
		}
		if e.Mark == Points || e.Mark == Joined {
			c.DrawGlyphNoClip(e.Colour.glyph(2.6), vg.Point{X: x + swatch/2, Y: y})
		}
		c.FillText(p.style(legendSize, draw.XLeft), vg.Point{X: x + swatch + 4, Y: y}, e.text)
	}
}
