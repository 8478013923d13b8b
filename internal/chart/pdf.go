package chart

import (
	"image"
	"strings"
	"unicode"

	"golang.org/x/image/font/sfnt"
	"golang.org/x/image/math/fixed"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/vgpdf"
)

// A pdfCanvas mends two faults of vgpdf.
type pdfCanvas struct{ *vgpdf.Canvas }

// DrawImage turns the image over, since vgpdf draws it upside down.
func (c pdfCanvas) DrawImage(r vg.Rectangle, picture image.Image) {
	c.Push()
	defer c.Pop()
	c.Translate(vg.Point{Y: r.Min.Y + r.Max.Y})
	c.Scale(1, -1)
	c.Canvas.DrawImage(r, picture)
}

// FillString draws text beyond ASCII as outlines. vgpdf would write its UTF-8
// bytes in a one-byte encoding, and show β as Î².
func (c pdfCanvas) FillString(face font.Face, at vg.Point, s string) {
	if !strings.ContainsFunc(s, func(r rune) bool { return r > unicode.MaxASCII }) {
		c.Canvas.FillString(face, at, s)
		return
	}
	units := fixed.Int26_6(face.Face.UnitsPerEm())
	scale := face.Font.Size / vg.Length(units)
	var buffer sfnt.Buffer
	var path vg.Path
	for _, r := range s {
		// The font is built in, and has a glyph for every rune that a pen lets through.
		glyph, _ := face.Face.GlyphIndex(&buffer, r)
		segments, _ := face.Face.LoadGlyph(&buffer, glyph, units, nil)
		for _, segment := range segments {
			var points [3]vg.Point
			for i, arg := range segment.Args {
				points[i] = vg.Point{X: at.X + scale*vg.Length(arg.X), Y: at.Y - scale*vg.Length(arg.Y)}
			}
			addSegment(&path, segment.Op, points)
		}
		at.X += face.Width(string(r))
	}
	c.Fill(path)
}

// addSegment adds a piece of a glyph's outline, which always starts with a move.
func addSegment(path *vg.Path, op sfnt.SegmentOp, points [3]vg.Point) {
	switch op {
	case sfnt.SegmentOpMoveTo:
		path.Move(points[0])
	case sfnt.SegmentOpLineTo:
		path.Line(points[0])
	case sfnt.SegmentOpQuadTo: // PDF has only cubic curves
		start := (*path)[len(*path)-1].Pos
		control, end := points[0], points[1]
		towardsControl := func(p vg.Point) vg.Point { return p.Add(control.Scale(2)).Scale(1.0 / 3) }
		path.CubeTo(towardsControl(start), towardsControl(end), end)
	case sfnt.SegmentOpCubeTo:
		path.CubeTo(points[0], points[1], points[2])
	}
}
