package chart_test

import (
	"fmt"
	"strings"

	"github.com/smcgraph/smcgraph/internal/chart"
)

func ExampleFigure_Write() {
	line := chart.Series{Name: "a < b", Mark: chart.Line, X: chart.Count(3, 0, 1), Y: []float64{1, 4, 9}}
	var svg strings.Builder
	err := chart.Figure{Rows: [][]chart.Panel{{chart.Plot{Series: []chart.Series{line}}}}}.Write(&svg, chart.SVG)
	fmt.Println(strings.Contains(svg.String(), "a &lt; b"), err)
	// Output: true <nil>
}
