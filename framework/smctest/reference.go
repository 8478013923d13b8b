package smctest

import (
	"encoding/binary"
	"errors"
	"fmt"
	"math"
	"slices"
	"sort"

	"github.com/smcgraph/smcgraph/framework/dist"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
)

const (
	pilotDraws = 2048
	bins       = 34 // of a coordinate; the first and the last lie beyond the draws
	mostAxes   = 16
)

// A reference is a distribution g, fitted to some draws, whose density is known
// exactly. The numbers that repeat among the draws form a label, which has its
// frequency there. The others are the axes: each, less its regression on those
// before it, has a histogram with bins of equal mass.
type reference struct {
	axes, labels layout
	centres      []float64
	slopes       [][]float64 // of each axis, on the residuals before it
	edges        [][]float64 // of each residual
	pool         []value     // the draws whose label is common
	classes      map[string]class
	key          []byte
}

// A class is the draws that have one label.
type class struct {
	index, count int
	example      value
}

// A point is a value as the reference sees it.
type point struct {
	logG  float64
	class int
	bins  [mostAxes]uint8
}

func newReference(l layout, draws []value, r *dist.Rand) (*reference, error) {
	g := new(reference)
	for _, n := range l {
		if varies(n, draws) {
			g.axes = append(g.axes, n)
		} else {
			g.labels = append(g.labels, n)
		}
	}
	if len(g.axes) > mostAxes {
		return nil, fmt.Errorf("it has more than %d continuous numbers", mostAxes)
	}
	g.fitLabels(draws)
	if len(g.pool) < len(draws)/2 {
		return nil, errors.New("its draws are neither continuous nor from a few hundred values")
	}
	return g, g.fitAxes(draws, r)
}

// varies reports whether a number is better taken as continuous: it has no atom,
// or is whole and has many values.
func varies(n number, draws []value) bool {
	x := n.sorted(draws)
	low := x[0]
	high := x[len(x)-1]
	if n.whole() {
		return len(slices.Compact(x)) > 200 && max(-low, high) < 1<<40
	}
	for i := range x[2:] {
		if x[i] == x[i+2] {
			return false
		}
	}
	return max(-low, high) < 1e150 && slices.ContainsFunc(x, func(x float64) bool { return x != math.Floor(x) })
}

func (g *reference) label(v value) []byte {
	g.key = g.key[:0]
	for _, n := range g.labels {
		g.key = binary.LittleEndian.AppendUint64(g.key, math.Float64bits(n.get(v)+0)) // so that −0 is 0
	}
	return g.key
}

// fitLabels keeps the labels that come three times or more, which continuous values do not.
func (g *reference) fitLabels(draws []value) {
	counts := map[string]int{}
	for _, v := range draws {
		counts[string(g.label(v))]++
	}
	g.classes = map[string]class{}
	for _, v := range draws {
		if label := string(g.label(v)); counts[label] >= 3 {
			g.pool = append(g.pool, v)
			if g.classes[label].count == 0 {
				g.classes[label] = class{index: len(g.classes), count: counts[label], example: v}
			}
		}
	}
}

// coordinate spreads a whole number over the unit above it, so that its mass is a density.
func coordinate(n number, v value, r *dist.Rand) float64 {
	if n.whole() {
		return n.get(v) + r.Float64()
	}
	return n.get(v)
}

func (g *reference) fitAxes(draws []value, r *dist.Rand) error {
	// The regressions leave out the tails, which may have no variance.
	weights := slices.Repeat([]float64{1}, len(draws))
	residuals := make([][]float64, len(g.axes))
	for j, n := range g.axes {
		x := n.sorted(draws)
		g.centres = append(g.centres, x[len(x)/2])
		for i, v := range draws {
			if n.get(v) < x[len(x)/100] || n.get(v) > x[len(x)-len(x)/100] {
				weights[i] = 0
			}
			residuals[j] = append(residuals[j], coordinate(n, v, r)-g.centres[j])
		}
	}
	for j, x := range residuals {
		before := stat.Variance(x, weights)
		slopes := make([]float64, j)
		for k, earlier := range residuals[:j] {
			slopes[k] = stat.Covariance(x, earlier, weights) / stat.Variance(earlier, weights)
			floats.AddScaled(x, -slopes[k], earlier)
		}
		if !(stat.Variance(x, weights) > 1e-12*before) {
			return errors.New("one of its numbers follows from the others, so it has no density in all of them")
		}
		edges := spread(slices.Sorted(slices.Values(x)), bins-1)
		reach := edges[3*len(edges)/4] - edges[len(edges)/4]
		g.slopes = append(g.slopes, slopes)
		below := edges[0] - reach
		above := edges[len(edges)-1] + reach
		g.edges = append(g.edges, slices.Concat([]float64{below}, edges, []float64{above}))
	}
	return nil
}

// locate returns the point of a value.
func (g *reference) locate(v value, r *dist.Rand) point {
	var residuals [mostAxes]float64
	p := g.start(v)
	for j, n := range g.axes {
		residuals[j] = coordinate(n, v, r) - g.centres[j] - floats.Dot(g.slopes[j], residuals[:j])
		bin := sort.SearchFloat64s(g.edges[j], residuals[j]) - 1
		if bin < 0 || bin >= bins {
			return point{logG: math.Inf(-1)}
		}
		g.enter(&p, j, bin)
	}
	return p
}

// draw sets v to a draw, and reports whether its type can hold that.
func (g *reference) draw(v value, r *dist.Rand) (p point, held bool) {
	var residuals [mostAxes]float64
	copy(v, pick(g.pool, r))
	p = g.start(v)
	held = true
	for j, n := range g.axes {
		bin := int(r.Float64() * bins)
		g.enter(&p, j, bin)
		residuals[j] = g.edges[j][bin] + r.Float64()*(g.edges[j][bin+1]-g.edges[j][bin])
		if x := residuals[j] + floats.Dot(g.slopes[j], residuals[:j]) + g.centres[j]; n.admits(x) {
			n.set(v, x)
		} else {
			held = false
		}
	}
	return p, held
}

// start returns the point of a value's label, before any axis is entered.
func (g *reference) start(v value) point {
	if len(g.labels) == 0 {
		return point{}
	}
	c := g.classes[string(g.label(v))]
	return point{logG: math.Log(float64(c.count) / float64(len(g.pool))), class: c.index}
}

// enter puts a point in a bin of an axis, and multiplies its density by that bin's.
func (g *reference) enter(p *point, axis, bin int) {
	p.bins[axis] = uint8(bin)
	p.logG -= math.Log(bins * (g.edges[axis][bin+1] - g.edges[axis][bin]))
}
