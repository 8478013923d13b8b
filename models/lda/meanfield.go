package lda

import (
	"cmp"
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// A meanField approximates the posterior of a document's topics. The look-aheads
// are built from it, and leave Z as it is however poor it may be.
type meanField struct {
	shares map[int32][]float64 // r: for each word, the chance of each topic
	counts []float64           // the sum of those over the tokens
	urn    []float64           // α + counts, with α no less than leastAlpha
}

// A smaller α would hold a topic shut for good once it has no words.
const leastAlpha = 0.01

// fit iterates r ∝ φ·(α + the other tokens' counts), which is CVB0. Every word
// must be possible.
func (m *Model) fit(ctx context.Context, words []int32) *meanField {
	f := &meanField{shares: map[int32][]float64{}, counts: make([]float64, len(m.alpha)), urn: m.Alpha()}
	for k, alpha := range m.alpha {
		f.urn[k] = max(alpha, leastAlpha)
	}
	distinct, repeats := countRepeats(words)
	for i, word := range distinct {
		r := slices.Clone(m.phi(word))
		normalise(r)
		f.shares[word] = r
		floats.AddScaled(f.counts, repeats[i], r)
	}
	next, before := make([]float64, len(m.alpha)), make([]float64, len(m.alpha))
	const mostRounds = 200
	for range mostRounds {
		if settled(before, f.counts) || ctx.Err() != nil {
			break
		}
		copy(before, f.counts)
		for i, word := range distinct {
			r := f.shares[word]
			for k, phi := range m.phi(word) {
				next[k] = phi * (f.urn[k] + math.Abs(f.counts[k]-r[k])) // negative only by rounding
			}
			if normalise(next) {
				floats.AddScaled(f.counts, -repeats[i], r)
				floats.AddScaled(f.counts, repeats[i], next)
				copy(r, next)
			}
		}
	}
	for k, count := range f.counts {
		f.counts[k] = max(count, 0)
		f.urn[k] += f.counts[k]
	}
	return f
}

func countRepeats(words []int32) (distinct []int32, repeats []float64) {
	for i, word := range slices.Sorted(slices.Values(words)) {
		if i == 0 || word != distinct[len(distinct)-1] {
			distinct = append(distinct, word)
			repeats = append(repeats, 0)
		}
		repeats[len(repeats)-1]++
	}
	return distinct, repeats
}

// normalise scales x to a sum of 1, and reports whether it could.
func normalise(x []float64) bool {
	sum := floats.Sum(x)
	if sum < 1e-300 { // its inverse may overflow
		floats.Scale(1e300, x)
		sum *= 1e300
	}
	floats.Scale(1/sum, x)
	return sum > 0
}

// settled reports whether every count has moved by little beside its posterior spread.
func settled(before, after []float64) bool {
	return floats.EqualFunc(before, after, func(a, b float64) bool { return (a-b)*(a-b) < 1e-3*(b+1) })
}

// sort puts first the words that say the most about a small topic, by Σ r²/urn.
// Those are the ones that a look-ahead foresees the worst.
func (f *meanField) sort(words []int32) {
	keys := make(map[int32]float64, len(f.shares))
	for word, shares := range f.shares {
		key := 0.0
		for k, r := range shares {
			key += r * r / f.urn[k]
		}
		keys[word] = key
	}
	slices.SortFunc(words, func(a, b int32) int {
		return cmp.Or(cmp.Compare(keys[b], keys[a]), cmp.Compare(a, b))
	})
}
