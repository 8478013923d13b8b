package smctest

import (
	"fmt"
	"math"
	"slices"

	"github.com/smcgraph/smcgraph/internal/probe"
)

// negligible is how far below that of a visited state a log density may be, and still matter.
const negligible = 20

// checkSupport looks for a state that the model allows and a proposal cannot
// draw, by changing one number at a time in states that were visited.
func (s *subject) checkSupport(terms []probe.Term, visits [][]float64, pools [][]value) (notes []string, err error) {
	state := drawnBy(terms[0]).State
	pool := pools[state]
	l := s.layouts[state].withAngles(pool)
	for _, n := range l {
		seen := slices.Compact(n.sorted(pool))
		noted := false
		for _, term := range spread(terms, 256) {
			line := s.newLine(term, n, visits)
			open := line.isOpen()
			gap, err := line.search(open, seen)
			if err != nil {
				return notes, err
			}
			if gap && !noted {
				notes = append(notes, fmt.Sprintf("the model does not bound %s, so %s is taken to define its range",
					l.name(n, line.slot.Name), term))
				noted = true
			}
		}
	}
	return notes, nil
}

// drawnBy returns the variable that a term draws, which is its last.
func drawnBy(term probe.Term) probe.Slot { return term.Arg(term.Arity() - 1) }

// starts is the number of visited states from which a line is searched.
const starts = 8

// A line is the states that differ from visited ones in one number of the variable that a term draws.
type line struct {
	subject *subject
	term    probe.Term
	slot    probe.Slot
	number  number
	visits  [][]float64
	scale   float64 // of the number, or zero if it is a float with a few values
}

func (s *subject) newLine(term probe.Term, n number, visits [][]float64) line {
	l := line{subject: s, term: term, slot: drawnBy(term), number: n, visits: visits, scale: 1}
	if n.whole() {
		return l
	}
	x := slices.Compact(n.sorted(valuesOf(l.slot, visits)))
	l.scale = x[3*len(x)/4] - x[len(x)/4]
	if len(x) < width/5 {
		l.scale = 0
	}
	return l
}

// moved returns the log density with the number moved to a value, unless a method panics there.
func (l line) moved(visit []float64, to float64) (log float64, ok bool) {
	v := l.slot.Of(visit)
	before := slices.Clone(v)
	defer copy(v, before)
	l.number.set(v, to)
	ok = completes(func() { log = l.subject.probe.Conditional(l.term, visit) })
	return log, ok
}

// logModel is moved, relative to the visit. It is −Inf or NaN where a method refuses the value.
func (l line) logModel(visit []float64, to float64) float64 {
	if log, ok := l.moved(visit, to); ok {
		return log - l.subject.probe.Conditional(l.term, visit)
	}
	return math.Inf(-1)
}

// overruns reports whether a whole number makes a method panic in some visited
// state. In the others it then reads the next row of a flat table, and is no label.
func (l line) overruns(to float64) bool {
	if !l.number.whole() || l.subject.hasDomain(l.slot) {
		return false
	}
	return slices.ContainsFunc(l.visits, func(visit []float64) bool {
		_, ok := l.moved(visit, to)
		return !ok
	})
}

// isOpen reports whether the model has mass arbitrarily far along the line. Such a
// model leaves the range to its proposal, as one of spins or of radians may.
func (l line) isOpen() bool {
	if l.number.kind == angle || l.number.kind == boolean {
		return false
	}
	low, high := l.number.limits()
	far := 1e12
	if l.number.whole() {
		far = min(1e5, high/2)
	}
	for _, visit := range l.visits[:starts] {
		for _, step := range []float64{far, -far, 1.37 * far, -1.37 * far} {
			to := l.number.get(l.slot.Of(visit)) + step*l.scale
			if low <= to && to < high && l.logModel(visit, to)+math.Log(far) > -3 {
				return true
			}
		}
	}
	return false
}

// search returns an error for a value that the proposal misses. On an open line
// that must be one the state takes elsewhere; of others it reports only that there are some.
func (l line) search(open bool, seen []float64) (gap bool, err error) {
	logs := make([]float64, width)
	for _, visit := range l.visits[:starts] {
		q := l.subject.lawOf(l.term, visit)
		values := q.newValues(width)
		for tries := range slices.Chunk(l.tries(l.number.get(l.slot.Of(visit)), seen), width) {
			for i, to := range tries {
				copy(values[i], l.slot.Of(visit))
				l.number.set(values[i], to)
			}
			q.logsAnywhere(values[:len(tries)], logs)
			for i, to := range tries {
				if logs[i] > math.Inf(-1) || !(l.logModel(visit, to) > -negligible) || l.overruns(to) {
					continue
				}
				gap = true
				if !open || l.among(seen, to) {
					return gap, fmt.Errorf("%s%s misses part of the model's support: "+
						"it cannot draw %s, which the model allows: widen the proposal, or make a factor zero there",
						l.term, l.subject.given(l.term, visit), q.format(values[i]))
				}
			}
		}
	}
	return gap, nil
}

// among reports whether x is a label that the state has, or lies between two that count from 0 or more.
func (l line) among(seen []float64, x float64) bool {
	return l.number.whole() && (slices.Contains(seen, x) || 0 <= seen[0] && seen[0] < x && x < seen[len(seen)-1])
}

// tries lists values to move to, the nearest first. Steps between floats are not
// round, so as to miss the edge of a support, which has no mass.
func (l line) tries(from float64, seen []float64) (tries []float64) {
	switch {
	case l.scale == 0:
	case l.number.whole():
		for step := 1.0; step < 1e4; step = math.Ceil(1.1 * step) {
			tries = append(tries, from+step, from-step)
		}
		tries = append(tries, spread(seen, width)...)
	case l.number.kind == angle:
		for k := range width {
			tries = append(tries, math.Remainder(from+2*math.Pi*float64(k)/width, 2*math.Pi))
		}
	default:
		for step := 0.0113 * l.scale; step < 1e6*l.scale; step *= 1.21 {
			if len(tries) >= 2*width {
				break
			}
			tries = append(tries, from+step, from-step)
		}
	}
	return slices.DeleteFunc(tries, func(x float64) bool { return !l.number.admits(x) })
}
