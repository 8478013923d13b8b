// Package tables does variable elimination on finite models: exactly where the
// budget allows, and otherwise by mini-buckets, whose messages are a look-ahead.
//
// A [Network] is simplified, given an order, laid out as a [Tree] of buckets,
// and then eliminated. All values are logarithms, so that nothing underflows.
package tables

import (
	"math"
	"slices"
)

// MaxEntries bounds a table, so that 32 bits can index it.
const MaxEntries = 1 << 30

// A Table has the logarithm of a factor for each assignment of its scope, the
// last variable fastest. No entry is NaN or +Inf.
type Table struct {
	Scope []int32
	Log   []float64
}

// Sizes holds the number of values of each variable.
type Sizes []int

// Entries returns the size of a table over a scope. It is a float, as it may be vast.
func (s Sizes) Entries(scope []int32) float64 {
	entries := 1.0
	for _, v := range scope {
		entries *= float64(s[v])
	}
	return entries
}

// Stride returns how far apart a table over a scope has the values of v, or 0.
func (s Sizes) Stride(scope []int32, v int32) int {
	if i := slices.Index(scope, v); i >= 0 {
		return int(s.Entries(scope[i+1:]))
	}
	return 0
}

// offsets fills dst with, for each assignment of some variables, its part of the index into a table.
func (s Sizes) offsets(dst, scope, variables []int32) {
	dst[0] = 0
	filled := 1
	for _, v := range slices.Backward(variables) {
		stride := int32(s.Stride(scope, v))
		for value := 1; value < s[v]; value++ {
			next := dst[value*filled:][:filled]
			copy(next, dst)
			if shift := int32(value) * stride; shift != 0 {
				for i := range next {
					next[i] += shift
				}
			}
		}
		filled *= s[v]
	}
}

// union takes sorted scopes.
func union(a, b []int32) []int32 {
	both := make([]int32, 0, len(a)+len(b))
	for len(a) > 0 && len(b) > 0 {
		v := min(a[0], b[0])
		both = append(both, v)
		if a[0] == v {
			a = a[1:]
		}
		if b[0] == v {
			b = b[1:]
		}
	}
	return append(append(both, a...), b...)
}

func intersection(a, b []int32) []int32 {
	return slices.DeleteFunc(slices.Clone(a), func(v int32) bool { return !slices.Contains(b, v) })
}

func without(a, b []int32) []int32 {
	return slices.DeleteFunc(slices.Clone(a), func(v int32) bool { return slices.Contains(b, v) })
}

// never is the logarithm of zero.
var never = math.Inf(-1)
