package lda

import (
	"context"
	"math"

	"github.com/smcgraph/smcgraph/framework/dist"
	"github.com/smcgraph/smcgraph/framework/kernel"
	"github.com/smcgraph/smcgraph/framework/linear"
	"gonum.org/v1/gonum/floats"
)

// lrs is the left-to-right sequential sampler of Buntine (2009). It keeps one
// Gibbs chain over the topics of the words so far. For each word it makes some
// sweeps, and averages the word's predictive probability after each.
//
// The product of those averages is consistent, but with more than one sweep it
// is biased: the chain goes on from its last state, whichever gave the most weight.
func (m *Model) lrs(ctx context.Context, words []int32, sweeps int, r *dist.Rand) (logZ float64, err error) {
	topics := make([]int, len(words))
	counts, weights := make([]float64, len(m.alpha)), make([]float64, len(m.alpha))
	// α + counts is worked out afresh at each change, or a tiny α would be lost to rounding.
	urn := m.Alpha()
	change := func(k int, by float64) {
		counts[k] += by
		urn[k] = m.alpha[k] + counts[k]
	}
	draw := func(i int) {
		left := linear.Products(weights, urn, m.phi(words[i])) * r.Float64()
		for k, w := range weights {
			if w > 0 {
				topics[i] = k
				left -= w
				if left < 0 {
					break
				}
			}
		}
		change(topics[i], 1)
	}
	for next, word := range words {
		sum := 0.0
		for range sweeps {
			if ctx.Err() != nil {
				return 0, context.Cause(ctx)
			}
			for i := range next {
				change(topics[i], -1)
				draw(i)
			}
			sum += floats.Dot(urn, m.phi(word))
		}
		logZ += kernel.DistLog(sum) - math.Log(float64(sweeps)*(m.alphaSum+float64(next)))
		draw(next)
	}
	return logZ, nil
}
