package engine

import (
	"math"
	"slices"

	"github.com/smcgraph/smcgraph/framework/kernel"
	"github.com/smcgraph/smcgraph/internal/team"
	"github.com/smcgraph/smcgraph/internal/vec"
)

// A table holds a finite draw's distribution for each configuration of the
// variables that it depends on. Where those are few, as on a lattice, it is much
// cheaper to look a particle up than to evaluate its factors.
type table struct {
	draw   *draw // that it was last asked for, in this step
	usable bool

	given      []int32
	rows       [maxGiven][256]uint16 // for each of those: its part of the row's number, by its lowest byte
	logTotals  []float64             // by row
	thresholds []float64             // by row and value: the chance of that value or an earlier one
	columns    []float64             // every configuration, with the drawn variable fastest
}

// maxGiven is enough for a table of binary variables that fills a block.
const maxGiven = 9

func newTable(entries int) table {
	return table{
		given: make([]int32, 0, maxGiven), logTotals: make([]float64, entries),
		thresholds: make([]float64, vec.Whole(entries)), columns: make([]float64, (maxGiven+1)*vec.Whole(entries)),
	}
}

// tableEntries returns the size of the largest table that is worth making.
func tableEntries(particles int) int { return min(particles/2, team.BlockSize) }

// tabulate makes the table of a draw, and reports whether it has one. Every worker gives the same answer.
func (w *worker) tabulate(d *draw) bool {
	if t := &w.finite.table; t.draw != d {
		entries := w.findGiven(d)
		t.draw, t.usable = d, entries > 0 && w.layOut(d, entries) && w.fillTable(d, entries)
	}
	return w.finite.table.usable
}

// findGiven returns the size of the table, or 0 if there can be none.
func (w *worker) findGiven(d *draw) int {
	t, entries := &w.finite.table, len(w.values(d.variable))
	t.given = t.given[:0]
	for _, f := range d.product {
		if f.Reads > 0 {
			return 0
		}
		for _, v := range f.free {
			if v == d.variable || slices.Contains(t.given, v) {
				continue
			}
			if entries *= len(w.values(v)); !w.keepsToDomain(v) || len(t.given) == maxGiven || entries > len(t.logTotals) {
				return 0
			}
			t.given = append(t.given, v)
		}
	}
	return entries * oneIf(entries <= len(t.logTotals))
}

func (t *table) column(j, entries int) kernel.Column {
	stride := vec.Whole(entries)
	return kernel.Column{Data: t.columns[j*stride:][:stride], Stride: stride}
}

// layOut writes out the configurations, and reports whether the lowest byte tells each variable's values apart.
func (w *worker) layOut(d *draw, entries int) bool {
	t, own := &w.finite.table, w.values(d.variable)
	for i := range entries {
		t.column(len(t.given), entries).Data[i] = own[i%len(own)]
	}
	stride := 1
	for j, v := range t.given {
		values, column := w.values(v), t.column(j, entries).Data
		for i := range entries {
			column[i] = values[i/len(own)/stride%len(values)]
		}
		for k, value := range values {
			t.rows[j][lowestByte(value)] = uint16(k * stride)
		}
		for k, value := range values {
			if t.rows[j][lowestByte(value)] != uint16(k*stride) {
				return false
			}
		}
		stride *= len(values)
	}
	return true
}

func lowestByte(word float64) uint8 { return uint8(math.Float64bits(word)) }

// fillTable reports whether the factors are valid throughout. If they are not,
// the particles may still avoid the fault, and enumeration will find out.
func (w *worker) fillTable(d *draw, entries int) (ok bool) {
	t, domain := &w.finite.table, len(w.values(d.variable))
	defer func(own team.Block) {
		_ = recover()
		w.Block, w.args.Len = own, own.Len()
	}(w.Block)
	w.Block, w.args.Len = team.Block{To: entries}, entries
	w.loss.Reset(t.thresholds[:entries])
	for _, f := range d.product {
		args := w.bind(f).Bind(len(f.scope))
		for position, v := range f.scope {
			if v == d.variable {
				args[position] = t.column(len(t.given), entries)
			} else if v >= 0 {
				args[position] = t.column(slices.Index(t.given, v), entries)
			}
		}
		f.Value(w.args, int(f.index), &w.loss)
	}
	if !(vec.Max(w.loss.Values()) < math.Inf(1)) {
		return false
	}
	for row := range entries / domain {
		t.logTotals[row] = accumulate(t.thresholds[row*domain:][:domain])
	}
	return true
}

// accumulate turns log weights into cumulative probabilities, and returns the log of their total.
func accumulate(weights []float64) float64 {
	top, total := max(slices.Max(weights), -math.MaxFloat64), 0.0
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
func (w *worker) lookUp(d *draw) {
	t, rows := &w.finite.table, vec.Bits(w.floats(d.variable, 0))
	clear(rows)
	for j, v := range t.given {
		parts := &t.rows[j]
		for i, word := range vec.Bits(w.floats(v, 0))[:len(rows)] {
			rows[i] += uint64(parts[uint8(word)])
		}
	}
	logs, logTotals := w.buffer(spareBuffer), t.logTotals
	for i, row := range rows {
		logs[i] = logTotals[row]
	}
	w.gain.AddScaled(1, logs)
}

// drawRows replaces each particle's row by a draw from it.
func (w *worker) drawRows(d *draw) {
	x, values, thresholds := w.floats(d.variable, 0), w.values(d.variable), w.finite.table.thresholds
	points := w.buffers[spareBuffer][:vec.Whole(len(x))]
	w.stream.Uniform(points)
	points = points[:len(x)]
	if len(values) == 2 {
		for i, row := range vec.Bits(x)[:len(x)] {
			x[i] = values[oneIf(thresholds[2*row] <= points[i])]
		}
		return
	}
	for i, row := range vec.Bits(x)[:len(x)] {
		own, k := thresholds[int(row)*len(values):], 0
		for left := len(values); left > 1; left -= left / 2 {
			k += left / 2 * oneIf(own[k+left/2-1] <= points[i])
		}
		x[i] = values[k]
	}
}
