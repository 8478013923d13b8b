package vec

import "unsafe"

// Halves returns the memory of x as twice as many 4-byte values.
func Halves[T float32 | int32](x []float64) []T {
	return unsafe.Slice((*T)(unsafe.Pointer(unsafe.SliceData(x))), 2*len(x))
}

// A Mixture gives particle i the weight Slopes[k]·Planes[Starts[k]+i] + b_k for
// each choice k. Offsets holds the running sums of the b_k. No part may be
// negative, and each plane must be in range up to a multiple of 8: that is not checked.
type Mixture struct {
	Planes          []float64
	Narrow          []float32 // if not nil, the planes are these instead
	Starts          []int
	Slopes, Offsets []float64
}

// Total sets dst to each particle's total weight.
func (m *Mixture) Total(dst []float64) {
	last := len(m.Slopes) - 1
	if m.Narrow != nil {
		active.mixNarrow(dst, m.Narrow, m.Starts[:last+1], m.Slopes)
	} else {
		active.mix(dst, m.Planes, m.Starts[:last+1], m.Slopes)
	}
	Affine(dst, 1, dst, m.Offsets[last])
}

// Choose replaces each point, which must be below its particle's Total, by the
// choice whose weight covers it. That weight is never zero. It is fastest when
// the likely choices come first.
func (m *Mixture) Choose(points []float64) {
	last := len(m.Slopes) - 1
	if m.Narrow != nil {
		active.chooseNarrow(points, m.Narrow, m.Starts[:last+1], m.Slopes, m.Offsets[:last+1])
	} else {
		active.choose(points, m.Planes, m.Starts[:last+1], m.Slopes, m.Offsets[:last+1])
	}
}

func mixGo[T float32 | float64](dst []float64, planes []T, starts []int, slopes []float64) {
	clear(dst)
	for k, slope := range slopes {
		for i, x := range planes[starts[k]:][:len(dst)] {
			dst[i] += float64(slope * float64(x)) // rounded, as in chooseGo
		}
	}
}

func chooseGo[T float32 | float64](dst []float64, planes []T, starts []int, slopes, offsets []float64) {
	for i, point := range dst {
		k := 0
		sum := 0.0
		for ; k < len(slopes); k++ {
			sum += float64(slopes[k] * float64(planes[starts[k]+i]))
			if !(sum+offsets[k] <= point) {
				break
			}
		}
		dst[i] = float64(k)
	}
}
