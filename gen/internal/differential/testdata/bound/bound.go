// Package bound does the arithmetic of a method's twin, and keeps track of how
// far vector code may be from each number. With ε = 2⁻⁵²:
//
//   - Comparisons, integers, rounding functions and Mod are exact.
//   - An operator, Sqrt, Min or Max is exact if its operands are. Otherwise it
//     moves as far as their errors can move it, and rounds once more.
//   - Any other function moves likewise, and adds 8ε of its size: 4 for the
//     vector routine and 4 for package math. Sin, Cos, Tan, Log2 and Lgamma count
//     their size as at least 1, and Pow(x, y) adds 4ε·|y|·(1 + |log x|) of its size.
//   - A log density adds 16ε of the size of its terms, and counts as 16 operations.
//   - The outermost n operations may be regrouped and fused. Each order is within
//     about nε/2·S of the truth, where S is the same formula on absolute values,
//     so two orders differ by at most (n+1)ε·S.
//
// NaN and ±Inf must agree. A result has no bound only if a function overflowed,
// some regrouping could overflow or underflow, or an error reaches a pole or the
// edge of a domain.
//
// The twin keeps plain float64 values, and their errors are in a table by
// magnitude. Numbers that happen to be equal share the larger bound.
package bound

import (
	"math"
	"slices"
)

const (
	epsilon     = 0x1p-52
	smallest    = 0x1p-1022 // that is normal
	functionErr = 8 * epsilon
)

var none = math.Inf(1)

type entry struct {
	err  float64 // if the formula is evaluated as written
	size float64 // S
	ops  float64 // n
	span float64 // no partial result in any order is beyond 2^±span
}

var table = map[uint64]entry{}

// Reset forgets all errors.
func Reset() { clear(table) }

// Of returns the error bound of x, or +Inf if it has none.
func Of(x float64) float64 { return get(x).err }

// Same is ==, except that it holds for two NaNs.
func Same(x, y float64) bool { return x == y || x != x && y != y }

func finite(x float64) bool { return x-x == 0 }

func key(x float64) uint64 {
	if x != x {
		x = math.NaN()
	}
	return math.Float64bits(math.Abs(x))
}

func get(x float64) entry {
	e := table[key(x)]
	if _, exponent := math.Frexp(x); finite(x) {
		e.size, e.span = max(e.size, math.Abs(x)), max(e.span, math.Abs(float64(exponent))+1)
	}
	return e
}

func put(x float64, e entry) float64 {
	if !finite(x) || e.size != e.size {
		e.size = 0
	}
	old := table[key(x)]
	table[key(x)] = entry{max(e.err, old.err), max(e.size, old.size), max(e.ops, old.ops), max(e.span, old.span)}
	return x
}

// Regroup allows for any order of the outermost operations of x.
func Regroup(x float64) float64 {
	switch e := get(x); {
	case e.ops == 0:
		return x
	case e.span > 1022:
		return put(x, entry{err: none})
	default:
		return put(x, entry{err: e.err + (e.ops+1)*epsilon*e.size})
	}
}

type arguments = []float64

// propagate returns f(x), and how far the errors of x can move it. It takes f to
// be monotonic on each side of zero, over so short a range.
func propagate(f func(arguments) float64, x arguments) (y, err float64) {
	y = f(x)
	at, exact := slices.Clone(x), true
	var visit func(k int)
	visit = func(k int) {
		if k == len(x) {
			if z := f(at); !Same(z, y) && finite(z-y) {
				err = max(err, math.Abs(z-y))
			} else if !Same(z, y) {
				err = none
			}
			return
		}
		visit(k + 1)
		r := Of(x[k])
		if r == 0 || r == none {
			exact = exact && r == 0
			err = max(err, r)
			return
		}
		exact = false
		ends := []float64{math.Nextafter(x[k]-r, -none), math.Nextafter(x[k]+r, none), 0, math.Copysign(0, -1)}
		if r < math.Abs(x[k]) {
			ends = ends[:2]
		}
		for _, at[k] = range ends {
			visit(k + 1)
		}
		at[k] = x[k]
	}
	visit(0)
	if !exact && finite(y) {
		err += 2 * epsilon * math.Abs(y)
	}
	return y, err
}

// Op returns x + y, x − y, x·y or x/y.
func Op[T ~float64](x T, op rune, y T) T {
	a, b := get(float64(x)), get(float64(y))
	e := entry{size: a.size + b.size, ops: a.ops + b.ops + 1, span: max(a.span, b.span) + 1}
	f := func(v arguments) float64 { return v[0] + v[1] }
	switch op {
	case '-':
		f = func(v arguments) float64 { return v[0] - v[1] }
	case '*':
		f = func(v arguments) float64 { return v[0] * v[1] }
		e.size, e.span = a.size*b.size, a.span+b.span
	case '/': // which may become a reciprocal and a product
		f = func(v arguments) float64 { return v[0] / v[1] }
		e.size, e.span, e.ops = a.size/math.Abs(float64(y)), a.span+b.span, e.ops+1
	}
	z, err := propagate(f, arguments{float64(x), float64(y)})
	e.err = err
	return T(put(z, e))
}

// Assign does *x op= y.
func Assign[T ~float64](x *T, op rune, y T) { *x = Op(*x, op, y) }
