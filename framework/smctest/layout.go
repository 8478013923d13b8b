package smctest

import (
	"fmt"
	"math"
	"slices"
	"strings"
)

// A value is the words of one variable.
type value = []float64

// A layout lists the numbers that a type consists of, without its padding.
type layout []number

// A number is one part of a value.
type number struct {
	offset, size int // in bytes
	kind         kind
}

type kind uint8

const (
	float kind = iota
	signed
	unsigned
	boolean
	angle // two float64 on the unit circle, read in radians
)

// shapes are the numbers that a type may hold, in the order in which they are tried.
var shapes = []number{
	{size: 8, kind: float}, {size: 8, kind: signed}, {size: 8, kind: unsigned},
	{size: 4, kind: float}, {size: 4, kind: signed}, {size: 4, kind: unsigned},
	{size: 2, kind: signed}, {size: 2, kind: unsigned},
	{size: 1, kind: signed}, {size: 1, kind: unsigned}, {size: 1, kind: boolean},
}

// layoutOf finds the numbers of a type, of which a kernel tells only the size. It
// writes a marker of each kind at each offset, and sees whether spell prints it.
func layoutOf(words int, spell func(value) string) (l layout) {
	blank := spell(make(value, words))
	holds := func(n number) bool {
		v := make(value, words)
		marker := "true"
		switch n.kind {
		case float:
			n.set(v, 1234.5)
			marker = "1234.5"
		case signed, unsigned:
			n.setBits(v, 0x7b7b7b7b7b7b7b7b)
			marker = fmt.Sprint(n.bits(v))
			if n.kind == unsigned {
				marker = fmt.Sprintf("%#x", n.bits(v))
			}
		default:
			n.set(v, 1)
		}
		return strings.Count(spell(v), marker) > strings.Count(blank, marker)
	}
	for offset := 0; offset < 8*words; offset++ {
		for _, n := range shapes {
			n.offset = offset
			if offset%n.size == 0 && holds(n) {
				l = append(l, n)
				offset += n.size - 1
				break
			}
		}
	}
	return l
}

// covers reports whether each word holds a number, as it must unless some are hidden: padding never fills one.
func (l layout) covers(words int) bool {
	for word := range words {
		if !slices.ContainsFunc(l, func(n number) bool { return n.offset/8 == word }) {
			return false
		}
	}
	return true
}

// withAngles joins the neighbours that lie on the unit circle in all the values.
func (l layout) withAngles(values []value) (joined layout) {
	for i := 0; i < len(l); i++ {
		n := l[i]
		if i+1 < len(l) && onCircle(n, l[i+1], values) {
			n.kind = angle
			i++
		}
		joined = append(joined, n)
	}
	return joined
}

// onCircle reports whether two numbers are adjacent float64s that lie on the unit circle in all the values.
func onCircle(cos, sin number, values []value) bool {
	if cos.kind != float || cos.size != 8 || sin != (number{offset: cos.offset + 8, size: 8, kind: float}) {
		return false
	}
	isOff := func(v value) bool { return !(math.Abs(math.Hypot(cos.get(v), sin.get(v))-1) < 1e-9) }
	return !slices.ContainsFunc(values, isOff)
}

func (n number) whole() bool  { return n.kind != float && n.kind != angle }
func (n number) mask() uint64 { return math.MaxUint64 >> (64 - 8*n.size) }

func (n number) bits(v value) uint64 {
	return math.Float64bits(v[n.offset/8]) >> (n.offset % 8 * 8) & n.mask()
}

func (n number) setBits(v value, bits uint64) {
	word, shift := &v[n.offset/8], n.offset%8*8
	*word = math.Float64frombits(math.Float64bits(*word)&^(n.mask()<<shift) | (bits&n.mask())<<shift)
}

func (n number) get(v value) float64 {
	bits := n.bits(v)
	switch {
	case n.kind == angle:
		return math.Atan2(v[n.offset/8+1], v[n.offset/8])
	case n.kind == float && n.size == 8:
		return math.Float64frombits(bits)
	case n.kind == float:
		return float64(math.Float32frombits(uint32(bits)))
	case n.kind == signed:
		return float64(int64(bits<<(64-8*n.size)) >> (64 - 8*n.size))
	default:
		return float64(bits)
	}
}

// set rounds x down if the number is whole.
func (n number) set(v value, x float64) {
	switch {
	case n.kind == angle:
		v[n.offset/8+1], v[n.offset/8] = math.Sincos(x)
	case n.kind == float && n.size == 8:
		v[n.offset/8] = x
	case n.kind == float:
		n.setBits(v, uint64(math.Float32bits(float32(x))))
	case n.kind == signed:
		n.setBits(v, uint64(int64(math.Floor(x))))
	default:
		n.setBits(v, uint64(x))
	}
}

// limits returns the range [low, high) in which set keeps numbers apart.
func (n number) limits() (low, high float64) {
	switch n.kind {
	case angle:
		return -math.Pi, math.Pi
	case signed:
		return -math.Ldexp(1, 8*n.size-1), math.Ldexp(1, 8*n.size-1)
	case unsigned:
		return 0, math.Ldexp(1, 8*n.size)
	case boolean:
		return 0, 2
	}
	return math.Inf(-1), math.Inf(1)
}

func (n number) admits(x float64) bool {
	low, high := n.limits()
	return low <= x && x < high
}

// sorted returns the number in each value, in increasing order.
func (n number) sorted(values []value) []float64 {
	all := make([]float64, len(values))
	for i, v := range values {
		all[i] = n.get(v)
	}
	slices.Sort(all)
	return all
}

// name returns a name for one of the layout's numbers, in a value called x.
func (l layout) name(n number, x string) string {
	if len(l) == 1 {
		return x
	}
	return fmt.Sprintf("number %d of %s", slices.Index(l, n)+1, x)
}
