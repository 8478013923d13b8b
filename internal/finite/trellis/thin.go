package trellis

import "github.com/smcgraph/smcgraph/internal/vec"

// threshold returns a weight c such that Σ min(1, w/c) is at most n, and not much
// less. The weights add up to 1, and more than n of them are positive.
func threshold(weights []float64, n int) float64 {
	const slack = 1 + 1e-9 // for rounding
	c := slack / float64(n)
	for {
		large := 0   // how many weights reach c
		small := 0.0 // the sum of the others
		for _, w := range weights {
			isLarge := oneIf(w >= c)
			large += isLarge
			small += w * float64(1-isLarge)
		}
		next := max(slack*small/float64(n-large), 0x1p-1000)
		if float64(large)+small/c > 0.97*float64(n) || !(next < c) {
			return c
		}
		c = next
	}
}

// exceeds reports whether more than n weights are positive.
func exceeds(weights []float64, n int) bool {
	for _, w := range weights {
		n -= oneIf(w > 0)
		if n < 0 {
			return true
		}
	}
	return false
}

// oneIf compiles to no branch, which would be mispredicted on weights.
func oneIf(condition bool) int {
	if condition {
		return 1
	}
	return 0
}

// thin keeps the children whose weights are above a threshold. It keeps each
// other with a chance in proportion to its weight, by pivotal sampling, and
// raises that to the threshold. The new weights are divided by the old total.
func (s *Sampler) thin(children []float64, total float64) (thinned bool) {
	vec.Scale(children, 1/total, children)
	weights := s.weights[:s.config.Particles]
	kept := 0
	if !exceeds(children, len(weights)) {
		for i, w := range children {
			if w > 0 {
				s.chosen[kept] = int32(i)
				weights[kept] = w
				kept++
			}
		}
		s.weights = weights[:kept]
		return false
	}
	c := threshold(children, len(weights))
	kept = s.choose(children, 1/c)
	for i, child := range s.chosen[:kept] {
		weights[i] = max(children[child], c)
	}
	s.weights = weights[:kept]
	return true
}

// choose keeps each child with the chance min(1, w·scale), and returns how many it kept.
//
// This is the ordered pivotal method. One child holds all the
// chance that is not yet settled, and duels with the next. Systematic sampling would use one
// draw for all, so particles of equal weight would all give the new variable the same value.
func (s *Sampler) choose(children []float64, scale float64) (kept int) {
	const bits = 52
	const one = 1 << bits // in fixed point, so that a chance of 0 or 1 is certain
	holder := 0
	held := int64(0)
	for from := 0; from < len(children); from += len(s.scratch) {
		uniform := s.scratch[:min(len(s.scratch), len(children)-from)]
		s.stream.Uniform(uniform)
		for k, w := range children[from:][:len(uniform)] {
			chance := int64(min(w*scale, 1) * one)
			sum := held + chance
			// The arithmetic stands in for branches. The new child takes over as holder with probability
			// chance/sum or, if they make a whole, (1 − chance)/(2 − sum). The other is then dropped, or kept.
			full := sum >> bits // 1 if they make a whole
			takes := oneIf(uniform[k]*float64(sum+full*2*(one-sum)) < float64(chance+full*(one-2*chance)))
			swap := (holder ^ (from + k)) & -takes
			s.chosen[kept] = int32((from + k) ^ swap)
			kept += int(full)
			holder ^= swap
			held = sum & (one - 1)
		}
	}
	s.chosen[kept] = int32(holder)
	return kept + oneIf(s.stream.Float64()*one < float64(held))
}
