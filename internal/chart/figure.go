// Package chart draws figures with gonum/plot. A figure is plain data: any
// numbers and any text may go in, and none of the text is read as markup.
package chart

import (
	"fmt"
	"io"
	"path/filepath"
	"strings"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgimg"
	"gonum.org/v1/plot/vg/vgpdf"
	"gonum.org/v1/plot/vg/vgsvg"
)

// A Format is a kind of file, named as its extension is.
type Format string

// The formats.
const (
	PNG Format = "png"
	SVG Format = "svg"
	PDF Format = "pdf"
)

// FormatOf returns the format that a path's extension names.
func FormatOf(path string) (Format, error) {
	switch f := Format(strings.ToLower(strings.TrimPrefix(filepath.Ext(path), "."))); f {
	case PNG, SVG, PDF:
		return f, nil
	}
	return "", fmt.Errorf("the name must end in .png, .svg or .pdf")
}

// A Figure is rows of panels, with a title above and one legend below.
type Figure struct {
	Title string
	Rows  [][]Panel
}

// A Panel is a [Plot], a [HeatMap] or [Shares].
type Panel interface {
	draw(c draw.Canvas, p pen)
	height() vg.Length
}

const (
	panelWidth, panelHeight vg.Length = 330, 240
	margin, titleLine       vg.Length = 10, 16
	mostTitleLines                    = 3
)

// Write draws the figure.
func (f Figure) Write(w io.Writer, format Format) error {
	p := pen{anyGlyph: format == SVG}
	width, height := f.panelsSize()
	key := newLegend(f, p, width)
	titleStyle := p.style(12, draw.XCenter)
	title := p.wrap(f.Title, titleStyle, 0.85*width, mostTitleLines)
	titleHeight := (vg.Length(len(title)) + 0.5) * titleLine
	height += titleHeight + key.height

	canvas, err := newCanvas(format, width, height)
	if err != nil {
		return err
	}
	c := draw.New(canvas)
	fill(c, white, c.Rectangle)
	for i, line := range title {
		c.FillText(titleStyle, vg.Point{X: width / 2, Y: height - margin - (vg.Length(i)+0.5)*titleLine}, line)
	}
	top := height - margin - titleHeight
	for _, row := range f.Rows {
		bottom := top - rowHeight(row)
		each := width / vg.Length(len(row))
		for i, panel := range row {
			left := vg.Length(i) * each
			area := rectangle(left+margin, bottom+margin, left+each-margin, top)
			panel.draw(draw.Canvas{Canvas: canvas, Rectangle: area}, p)
		}
		top = bottom
	}
	key.draw(c, p, top)
	return writeCanvas(w, canvas, format)
}

// panelsSize returns that of the figure without its title and legend.
func (f Figure) panelsSize() (width, height vg.Length) {
	width, height = 2*panelWidth, 2*margin
	for _, row := range f.Rows {
		width = max(width, vg.Length(len(row))*panelWidth)
		height += rowHeight(row)
	}
	return width, height
}

func newCanvas(format Format, width, height vg.Length) (vg.CanvasWriterTo, error) {
	switch format {
	case PNG:
		return vgimg.PngCanvas{Canvas: vgimg.NewWith(vgimg.UseWH(width, height), vgimg.UseDPI(120))}, nil
	case SVG:
		return vgsvg.New(width, height), nil
	case PDF:
		return pdfCanvas{vgpdf.New(width, height)}, nil
	}
	return nil, fmt.Errorf("unknown format %q", format)
}

func writeCanvas(w io.Writer, canvas vg.CanvasWriterTo, format Format) error {
	var file strings.Builder
	if _, err := canvas.WriteTo(&file); err != nil {
		return err
	}
	content := file.String()
	if format == SVG {
		content = svgRepairs.Replace(content)
	}
	_, err := io.WriteString(w, content)
	return err
}

// svgRepairs mends what vgsvg writes. No text can match, since it escapes < and quotes there.
var svgRepairs = strings.NewReplacer(
	`href="data:image/jpg`, `href="data:image/png`, // which it is
	`<image `, `<image preserveAspectRatio="none" `, // or it would not fill its axes
	`"font-family:Liberation Sans;`, `"font-family:Liberation Sans,Arial,Helvetica,sans-serif;`,
)

func rowHeight(row []Panel) (height vg.Length) {
	for _, panel := range row {
		height = max(height, panel.height())
	}
	return height
}

func rectangle(left, bottom, right, top vg.Length) vg.Rectangle {
	return vg.Rectangle{Min: vg.Point{X: left, Y: bottom}, Max: vg.Point{X: right, Y: top}}
}
