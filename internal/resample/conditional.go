package resample

import (
	"slices"

	"github.com/smcgraph/smcgraph/internal/team"
	"github.com/smcgraph/smcgraph/internal/vec"
)

// ResampleGiven is Resample given that one child, chosen at random, has the
// stated ancestor. It returns that child.
//
// Systematic and stratified resampling depend on the order of the particles, so
// the child's place is drawn too, and must not be moved. Overwriting a fixed
// place after resampling would not leave the posterior invariant.
func (r *Resampler) ResampleGiven(ancestors []int32, ancestor int, key vec.Key) (child int) {
	r.key = key
	u := key.Child(-1).Float64() // no block has this stream
	last := len(ancestors) - 1
	switch r.scheme {
	case Multinomial:
		r.pick(ancestors[:last], &r.weights.masses, Multinomial, key.Float64())
		child = last
	case Residual:
		child = r.residualGiven(ancestors, ancestor, u)
	default:
		// The child's point is uniform over its ancestor's part of the ladder.
		// That fixes its stratum, and the offset that systematic points share.
		r.lay(ancestors, &r.weights.masses, r.scheme)
		low, high := 0.0, r.ladder.edges[ancestor]
		if ancestor > 0 {
			low = r.ladder.edges[ancestor-1]
		}
		point := (low + u*(high-low)) / r.ladder.total() * float64(len(ancestors))
		child = min(int(point), last)
		r.climb(point - float64(child))
	}
	ancestors[child] = int32(ancestor)
	r.Reset()
	return child
}

// residualGiven makes the child one of the sure copies or one of the drawn
// ones, in proportion to how many of each the ancestor expects.
func (r *Resampler) residualGiven(ancestors []int32, ancestor int, u float64) (child int) {
	sure := r.copySure(ancestors)
	whole, fraction := r.whole.values[ancestor], r.fraction.values[ancestor]
	drawn := ancestors[sure:]
	child = len(ancestors) - 1
	if whole > 0 && (u*(whole+fraction) < whole || len(drawn) == 0) {
		child, _ = slices.BinarySearch(ancestors[:sure], int32(ancestor))
	} else if len(drawn) > 0 {
		drawn = drawn[:len(drawn)-1]
	}
	r.pick(drawn, &r.fraction, Multinomial, r.key.Float64())
	return child
}

// Pick returns a particle with probability proportional to its weight, given a
// uniform draw. Some weight must be positive.
func (w *Weights) Pick(u float64) int {
	m := &w.masses
	left := u * w.sum
	block := 0
	within := 0.0 // what is left at the start of the block, on the scale of its values
	for b, sum := range m.sums {
		if mass := sum * m.scales[b]; mass > 0 && left >= 0 {
			block = b
			within = left / m.scales[b]
			left -= mass
		}
	}
	from := block * team.BlockSize
	picked := from
	for i, mass := range m.values[from:min(len(m.values), from+team.BlockSize)] {
		if mass > 0 {
			picked = from + i
			within -= mass
			if within < 0 {
				break
			}
		}
	}
	return picked
}
