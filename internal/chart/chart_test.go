package chart

import (
	"bytes"
	"compress/zlib"
	"encoding/xml"
	"image/png"
	"io"
	"math"
	"math/rand/v2"
	"os/exec"
	"slices"
	"strings"
	"testing"

	"github.com/smcgraph/smcgraph/internal/testutil"
)

func render(t *testing.T, format Format, title string, panels ...Panel) []byte {
	t.Helper()
	var file bytes.Buffer
	testutil.Check(t, "drawing", Figure{title, [][]Panel{panels}}.Write(&file, format))
	return file.Bytes()
}

// texts returns those of an SVG file, and fails if it is not well-formed or has an element that no figure needs.
func texts(t *testing.T, svg []byte) (all []string) {
	t.Helper()
	decoder := xml.NewDecoder(bytes.NewReader(svg))
	for {
		token, err := decoder.Token()
		if err == io.EOF {
			return all
		}
		testutil.Check(t, "parsing", err)
		switch token := token.(type) {
		case xml.StartElement:
			if !slices.Contains([]string{"svg", "g", "path", "text", "image"}, token.Name.Local) {
				t.Fatalf("there is a <%s>", token.Name.Local)
			}
		case xml.CharData:
			all = append(all, string(token))
		}
	}
}

func TestNamesStayText(t *testing.T) {
	for name, want := range map[string]string{
		`</text><a/>`: "", `&lt;"'&`: "", `$\beta$ %s`: "", `]]><!--`: "", `<image `: "", "東京": "",
		"a\x00\nb": `a\u0000\u000ab`, "\xff\ufffe": "\ufffd" + `\ufffe`, "\u202eab": `\u202eab`,
	} {
		if want == "" {
			want = name
		}
		one := []float64{1}
		panels := []Panel{
			Plot{
				Title:  name,
				X:      Axis{Label: name, Names: []string{name}},
				Y:      Axis{Label: name},
				Series: []Series{{Name: name, X: []float64{0}, Y: one}},
			},
			Shares{Title: name, XLabel: name, YLabel: name, Bars: []Bar{{name, []string{name}, one}}},
		}
		all := texts(t, render(t, SVG, name, panels...))
		shown := slices.DeleteFunc(all, func(s string) bool { return s != want })
		if len(shown) != 11 {
			t.Errorf("%q is shown as %q in %d of its 11 places", name, want, len(shown))
		}
	}
}

func TestLongNamesAndMissingGlyphs(t *testing.T) {
	style := pen{}.style(10, 0)
	if got := (pen{}).fit("東β", style, 100); got != `\u6771β` {
		t.Errorf("got %q", got)
	}
	got := pen{}.fit("first"+strings.Repeat("-", 1<<20)+"last", style, 100)
	hasEnds := strings.HasPrefix(got, "first") && strings.HasSuffix(got, "last")
	if !hasEnds || !strings.Contains(got, "…") || style.Width(got) > 100 {
		t.Errorf("got %q", got)
	}
}

func TestLongTitlesAreWrapped(t *testing.T) {
	lines := func(title string) []string {
		isBlank := func(s string) bool { return strings.TrimSpace(s) == "" }
		return slices.DeleteFunc(texts(t, render(t, SVG, title)), isBlank)
	}
	title := strings.Repeat("100 nodes, ", 15) + "rho = 0.7"
	if got := lines(title); len(got) != 2 || strings.Join(got, " ") != title {
		t.Errorf("got %q", got)
	}
	got := lines(strings.Repeat(title, 100))
	if len(got) != mostTitleLines || !strings.HasSuffix(got[len(got)-1], "0.7") {
		t.Errorf("got %q", got)
	}
}

func TestAnyNumbersCanBeDrawn(t *testing.T) {
	inf := math.Inf(1)
	for _, values := range [][]float64{
		{}, {0}, {-inf}, {inf, math.NaN()}, {1, -inf, 2}, {1e15, 1e15 + 0.125},
		{5e-324, 1e-323}, {-1e300, 1e300, math.MaxFloat64}, {1e-249, 1e249},
	} {
		var panels []Panel
		for _, axis := range []Axis{{}, {Log: true}, {Whole: true}} {
			p := Plot{X: axis, Y: axis}
			for mark := range Box + 1 {
				p.Series = append(p.Series, Series{Mark: mark, X: values, Y: values, Low: values, High: values})
			}
			panels = append(panels, p)
		}
		if len(values) == 2 {
			panels = append(panels, HeatMap{Rows: 1, Columns: 2, Values: values})
		}
		for line := range strings.Lines(string(render(t, SVG, "", panels...))) {
			if !strings.HasPrefix(line, "<image") && (strings.Contains(line, "NaN") || strings.Contains(line, "Inf")) {
				t.Fatalf("%v gives %s", values, line)
			}
		}
	}
}

func TestAnEstimateReachesTwoStandardErrors(t *testing.T) {
	var s Series
	s.AddEstimate(1, 10, 0.25)
	if got := slices.Concat(s.X, s.Y, s.Low, s.High); !slices.Equal(got, []float64{1, 10, 9.5, 10.5}) {
		t.Errorf("got %v", got)
	}
}

func TestTicks(t *testing.T) {
	for want, c := range map[string]struct {
		Axis
		low, high float64
	}{
		"8064.130 8064.135 8064.140 8064.145": {Axis{}, 8064.129, 8064.147},
		"-0.2 0.0 0.2 0.4 0.6":                {Axis{}, -0.3, 0.7},
		"1":                                   {Axis{Whole: true}, 0.5, 1.5},
		"0.001 0.01 0.1 1":                    {Axis{Log: true}, 0.0005, 2},
		"1e+20 1.5e+20 2e+20 2.5e+20":         {Axis{}, 0.9e20, 2.9e20},
	} {
		var got []string
		for _, tick := range c.ticks(c.low, c.high) {
			got = append(got, tick.Label)
		}
		if strings.Join(got, " ") != want {
			t.Errorf("got %v, want %s", got, want)
		}
	}
}

func TestSizeDoesNotGrowWithTheData(t *testing.T) {
	const n = 200000
	r := rand.New(rand.NewPCG(1, 1))
	y := make([]float64, n)
	for i := range y {
		y[i] = r.NormFloat64()
	}
	for mark, most := range map[Mark]int{Line: 50e3, Points: 2500e3} {
		p := Plot{Series: []Series{{Mark: mark, X: Count(n, 0, 1), Y: y}}}
		if size := len(render(t, SVG, "", p)); size > most {
			t.Errorf("mark %d takes %d bytes", mark, size)
		}
	}
}

func TestHeatMapHasRowZeroAtTheTop(t *testing.T) {
	file := render(t, PNG, "", HeatMap{Rows: 2, Columns: 2, Values: []float64{0, 1, 2, 3}})
	picture := testutil.Must(png.Decode(bytes.NewReader(file)))
	size := picture.Bounds().Size()
	var last uint32
	for site := range 4 { // the ramp gets greener
		_, green, _, _ := picture.At(size.X*(1+2*(site%2))/5, size.Y*(1+site/2)/3).RGBA()
		if green <= last {
			t.Errorf("site %d is no lighter than the one before", site)
		}
		last = green
	}
}

func TestPDFHasNoTextThatItCannotEncode(t *testing.T) {
	hasFont := func(title string) bool { return bytes.Contains(render(t, PDF, title), []byte("/FontFile")) }
	if !hasFont("beta") || hasFont("β") {
		t.Error("ASCII should be text, and anything else outlines")
	}
}

func TestImagesInPDFAreUpright(t *testing.T) {
	file := render(t, PDF, "", HeatMap{Rows: 2, Columns: 1, Values: []float64{0, 1}})
	_, stream, _ := bytes.Cut(file, []byte("stream\n"))
	content := testutil.Must(io.ReadAll(testutil.Must(zlib.NewReader(bytes.NewReader(stream)))))
	words := strings.Fields(string(content))
	flipped := []bool{false} // the stack of graphics states
	upright := 0
	for i, word := range words {
		top := len(flipped) - 1
		switch word {
		case "q":
			flipped = append(flipped, flipped[top])
		case "Q":
			flipped = flipped[:top]
		case "cm":
			flipped[top] = flipped[top] != strings.HasPrefix(words[i-3], "-")
		case "Do":
			if !flipped[top] {
				upright++
			}
		}
	}
	if upright != 2 {
		t.Errorf("of the map and its scale, %d are upright", upright)
	}
}

func TestLibraryUsersDoNotBuildThePlots(t *testing.T) {
	testutil.Slow(t)
	list := exec.Command("go", "list", "-deps", "./framework/...", "./models/...", "./cmd/smcgen")
	list.Dir = "../.."
	if packages := testutil.Must(list.Output()); bytes.Contains(packages, []byte("gonum.org/v1/plot")) {
		t.Error("gonum/plot is a dependency")
	}
}
