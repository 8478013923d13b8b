package smc

import (
	"math"
	"slices"

	"github.com/smcgraph/smcgraph/framework/kernel"
	"github.com/smcgraph/smcgraph/internal/program"
	"github.com/smcgraph/smcgraph/internal/team"
	"github.com/smcgraph/smcgraph/internal/vec"
)

// A lookup holds a finite draw's distribution in a row for each configuration of the
// variables that it is given. Where those are few, as on a lattice, it is much
// cheaper to look a particle up than to evaluate its factors.
type lookup struct {
	draw   *program.Draw // that it was last asked for, in this step
	usable bool

	given      []int32
	entries    int                   // rows times values
	rowParts   [maxGiven][256]uint16 // for each given variable, by its lowest byte: its part of the row's number
	logTotals  []float64             // by row
	thresholds []float64             // by row and value: the chance of that value or an earlier one
	columns    []float64             // every configuration, with the drawn variable fastest
}

// maxGiven is enough for a lookup of binary variables that fills a particle block.
const maxGiven = 9

// newLookup has room for the largest that is worth making for some particles.
func newLookup(particles int) lookup {
	entries := min(particles/2, team.BlockSize)
	return lookup{
		given:      make([]int32, 0, maxGiven),
		logTotals:  make([]float64, entries),
		thresholds: make([]float64, vec.Whole(entries)),
		columns:    make([]float64, (maxGiven+1)*vec.Whole(entries)),
	}
}

// hasLookup makes the lookup of a draw, and reports whether it has one. Every worker gives the same answer.
func (w *Worker) hasLookup(d *program.Draw) bool {
	if l := &w.lookup; l.draw != d {
		l.usable = w.findGiven(d) && w.layOut(d) && w.fillLookup(d)
		l.draw = d
	}
	return w.lookup.usable
}

// findGiven reports whether the draw is given only finite variables, and few enough.
func (w *Worker) findGiven(d *program.Draw) bool {
	l := &w.lookup
	room := len(l.logTotals)
	l.given = l.given[:0]
	l.entries = len(w.model.Values(d.Variable))
	for _, t := range d.Product {
		if t.ReadsTally() {
			return false
		}
		for _, v := range t.Free {
			if v == d.Variable || slices.Contains(l.given, v) {
				continue
			}
			l.entries *= len(w.model.Values(v))
			if !w.model.KeepsToDomain(v) || len(l.given) == maxGiven || l.entries > room {
				return false
			}
			l.given = append(l.given, v)
		}
	}
	return l.entries > 0 && l.entries <= room
}

// column returns that of given variable j. The drawn variable's follows the last of those.
func (l *lookup) column(j int) kernel.Column {
	stride := vec.Whole(l.entries)
	return kernel.Column{Data: l.columns[j*stride:][:stride], Stride: stride}
}

// layOut writes out the configurations, and reports whether the lowest byte tells each variable's values apart.
func (w *Worker) layOut(d *program.Draw) bool {
	l, own := &w.lookup, w.model.Values(d.Variable)
	drawn := l.column(len(l.given)).Data
	for i := range l.entries {
		drawn[i] = own[i%len(own)]
	}
	stride := 1 // in rows
	for j, v := range l.given {
		values, column := w.model.Values(v), l.column(j).Data
		for i := range l.entries {
			column[i] = values[i/len(own)/stride%len(values)]
		}
		for k, value := range values {
			l.rowParts[j][lowestByte(value)] = uint16(k * stride)
		}
		for k, value := range values {
			if l.rowParts[j][lowestByte(value)] != uint16(k*stride) {
				return false
			}
		}
		stride *= len(values)
	}
	return true
}

func lowestByte(word float64) uint8 { return uint8(math.Float64bits(word)) }

// fillLookup reports whether the factors are valid throughout. If they are not, or if one
// panics, the particles may still avoid the fault, and enumeration will find out.
func (w *Worker) fillLookup(d *program.Draw) (valid bool) {
	l, own := &w.lookup, w.block
	defer func() {
		_ = recover()
		w.setBlock(own)
	}()
	w.setBlock(team.Block{To: l.entries})
	w.loss.Reset(l.thresholds[:l.entries])
	for _, t := range d.Product {
		args := w.Bind(t).Bind(len(t.Scope)) // which has the variables that are held fixed
		for position, v := range t.Scope {
			if v == d.Variable {
				args[position] = l.column(len(l.given))
			} else if !w.model.IsHeld(v) {
				args[position] = l.column(slices.Index(l.given, v))
			}
		}
		t.Add(w.args, &w.loss)
	}
	if hasFaults(w.loss.Values()) {
		return false
	}
	domain := len(w.model.Values(d.Variable))
	for row := range l.entries / domain {
		l.logTotals[row] = accumulate(l.thresholds[row*domain:][:domain])
	}
	return true
}

// accumulate turns log weights into cumulative probabilities, and returns the log of their total.
func accumulate(weights []float64) float64 {
	top := max(slices.Max(weights), -math.MaxFloat64)
	total := 0.0
	for k, log := range weights {
		total += math.Exp(log - top)
		weights[k] = total
	}
	for k := range weights {
		weights[k] /= max(total, 1) // it is less only if every weight is zero
	}
	return top + math.Log(total)
}

// lookUp adds each particle's log total to the gain, and leaves its row in the variable's column.
func (w *Worker) lookUp(d *program.Draw) {
	l, rows := &w.lookup, vec.Bits(w.Floats(d.Variable, 0))
	clear(rows)
	for j, v := range l.given {
		parts := &l.rowParts[j]
		for i, word := range vec.Bits(w.Floats(v, 0))[:len(rows)] {
			rows[i] += uint64(parts[uint8(word)])
		}
	}
	logs, logTotals := w.buffer(spareBuffer), l.logTotals
	for i, row := range rows {
		logs[i] = logTotals[row]
	}
	w.gain.AddScaled(1, logs)
}

// drawFromLookup replaces each particle's row by a draw from it.
func (w *Worker) drawFromLookup(d *program.Draw) {
	x, values, thresholds := w.Floats(d.Variable, 0), w.model.Values(d.Variable), w.lookup.thresholds
	rows, points := vec.Bits(x)[:len(x)], w.uniforms()[:len(x)]
	if len(values) == 2 {
		for i, row := range rows {
			x[i] = values[oneIf(thresholds[2*row] <= points[i])]
		}
		return
	}
	for i, row := range rows { // a binary search with no branch
		own, k := thresholds[int(row)*len(values):], 0
		for left := len(values); left > 1; left -= left / 2 {
			k += left / 2 * oneIf(own[k+left/2-1] <= points[i])
		}
		x[i] = values[k]
	}
}
