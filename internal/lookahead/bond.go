package lookahead

import (
	"math"
	"slices"

	"github.com/smcgraph/smcgraph/internal/model"
)

// A bond is the log factor constant + coupling·a·b + fields[0]·a + fields[1]·b, of two unit vectors.
type bond struct {
	constant, coupling float64
	fields             [2][2]float64
}

func (b *bond) at(first, second [2]float64) float64 {
	return b.constant + b.coupling*dot(first, second) + dot(b.fields[0], first) + dot(b.fields[1], second)
}

func dot(a, b [2]float64) float64 { return a[0]*b[0] + a[1]*b[1] }

// A factor is probed at each pair of these. The axes give its coefficients, and the last checks them.
var compass = [...][2]float64{{1, 0}, {-1, 0}, {0, 1}, {0, -1}, {0.6, -0.8}}

const (
	east, north   = 0, 2 // in the compass, each followed by its opposite
	compassPoints = len(compass) * len(compass)
)

func compassPair(point int) (first, second [2]float64) {
	return compass[point%len(compass)], compass[point/len(compass)]
}

// A bondReader finds the coefficients of factors on one or two angles.
type bondReader struct{ points *model.Points }

func newBondReader() bondReader {
	points := model.NewPoints(compassPoints, 2, 2)
	for i := range compassPoints {
		first, second := compassPair(i)
		for word := range 2 {
			points.At(0, word, compassPoints)[i] = first[word]
			points.At(1, word, compassPoints)[i] = second[word]
		}
	}
	return bondReader{points}
}

// read reports whether a factor is a bond. Having coefficients makes it linear in
// each angle, so a few values settle that.
func (r bondReader) read(t *model.Term) (b bond, isBond bool) {
	if len(t.Scope) > 2 || t.CoefficientsAt(0) == nil || len(t.Scope) == 2 && t.CoefficientsAt(1) == nil {
		return b, false
	}
	f := [compassPoints]float64(r.points.Sum(compassPoints, t))
	if t.IsVector() && !slices.EqualFunc(f[:], r.points.ByMethod(compassPoints, t), model.Alike) {
		return b, false // the code is stale, which a run will report
	}
	// part averages over two directions and their opposites. A sign of −1 takes the part that is odd in that angle.
	part := func(first, second int, firstSign, secondSign float64) float64 {
		at := func(i, j int) float64 { return f[first+i+(second+j)*len(compass)] }
		return (at(0, 0) + firstSign*at(1, 0) + secondSign*(at(0, 1)+firstSign*at(1, 1))) / 4
	}
	b.constant = part(east, east, 1, 1)
	b.coupling = part(east, east, -1, -1)
	b.fields[0] = [2]float64{part(east, east, -1, 1), part(north, east, -1, 1)}
	b.fields[1] = [2]float64{part(east, east, 1, -1), part(east, north, 1, -1)}

	tolerance := 1e-14 * max(slices.Max(f[:]), -slices.Min(f[:]))
	for i, value := range f {
		if !(math.Abs(b.at(compassPair(i))-value) <= tolerance && tolerance < 1e100) {
			return b, false
		}
	}
	return b, true
}
