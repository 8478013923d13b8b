package vec

// A Mixture gives particle i the weight Slopes[k]·Planes[k·Stride+i] + b_k for
// each choice k. Offsets holds the running sums of the b_k. No term may be negative.
type Mixture struct {
	Planes          []float64
	Stride          int
	Slopes, Offsets []float64
}

func (m *Mixture) check(n int) {
	_, _ = m.Planes[(len(m.Slopes)-1)*m.Stride+n-1], m.Offsets[len(m.Slopes)-1]
}

// Total sets dst, which must not be empty, to each particle's total weight.
func (m *Mixture) Total(dst []float64) {
	m.check(len(dst))
	active.mix(dst, m.Planes, m.Stride, m.Slopes)
	Affine(dst, 1, dst, m.Offsets[len(m.Slopes)-1])
}

// Choose replaces each point, which must be below its particle's Total, by the
// choice whose weight covers it. That weight is never zero.
func (m *Mixture) Choose(points []float64) {
	m.check(len(points))
	active.choose(points, m.Planes, m.Stride, m.Slopes, m.Offsets)
}

func mixGo(dst, planes []float64, stride int, slopes []float64) {
	clear(dst)
	for k, slope := range slopes {
		for i, x := range planes[k*stride:][:len(dst)] {
			dst[i] += float64(slope * x) // rounded, as in chooseGo
		}
	}
}

func chooseGo(dst, planes []float64, stride int, slopes, offsets []float64) {
	for i, point := range dst {
		k, sum := 0, 0.0
		for ; k < len(slopes); k++ {
			if sum += float64(slopes[k] * planes[k*stride+i]); !(sum+offsets[k] <= point) {
				break
			}
		}
		dst[i] = float64(k)
	}
}
