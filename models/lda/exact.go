package lda

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/bits"
	"slices"

	"github.com/smcgraph/smcgraph/framework/kernel"
	"gonum.org/v1/gonum/floats"
)

// The exact method is refused beyond this many operations or numbers in memory.
const maxExactWork, maxExactCells = 2e9, 1 << 24

// exactSum picks the cheaper of two sums: one for short documents, and one for few topics.
func (m *Model) exactSum(tokens int) (func(context.Context, []int32) (float64, error), error) {
	n, k := float64(tokens), float64(len(m.alpha))
	bySubsets := math.Pow(3, n)/2 + k*math.Pow(2, n)
	cells := math.Pow(n+1, k-1)
	byCounts := 4 * n * k * cells // its operations are the dearer
	switch {
	case bySubsets <= maxExactWork && !(byCounts < bySubsets && cells <= maxExactCells):
		return m.sumOverPartitions, nil
	case byCounts <= maxExactWork && cells <= maxExactCells:
		return m.sumOverCounts, nil
	}
	return nil, fmt.Errorf("the exact value of %d tokens under %d topics would take over %g operations: use SMC",
		tokens, len(m.alpha), maxExactWork)
}

func (m *Model) exact(ctx context.Context, words []int32) (logZ float64, err error) {
	sum, err := m.exactSum(len(words))
	if err != nil {
		return 0, err
	}
	logZ, err = sum(ctx, words)
	if err == nil && (math.IsNaN(logZ) || math.IsInf(logZ, 0)) {
		err = errors.New("the exact sum is out of the range of a float64 with this α: use SMC")
	}
	return logZ, err
}

// sumOverPartitions seats the words at tables, as in the Chinese restaurant
// process. A table of the set B has the weight (|B|−1)!·Σ_k α_k·Π_{w∈B} φ_k(w), and the
// probability is the sum over partitions of the product of those, over the
// rising factorial of Σα.
func (m *Model) sumOverPartitions(ctx context.Context, words []int32) (logZ float64, err error) {
	tables, products := make([]float64, 1<<len(words)), make([]float64, 1<<len(words))
	scales := make([]float64, len(words)) // keep the products in range
	for i, word := range words {
		scales[i] = floats.Max(m.phi(word))
		logZ += kernel.DistLog(scales[i]) - math.Log(m.alphaSum+float64(i))
	}
	for k, alpha := range m.alpha {
		products[0] = alpha
		for i, word := range words {
			floats.ScaleTo(products[1<<i:2<<i], m.phi(word)[k]/scales[i], products[:1<<i])
		}
		floats.Add(tables, products)
	}
	sums := products // for each set, the sum over its partitions
	sums[0] = 1
	for set := 1; set < len(sums); set++ {
		if set%1024 == 0 && ctx.Err() != nil {
			return 0, context.Cause(ctx)
		}
		tables[set] *= math.Gamma(float64(bits.OnesCount(uint(set))))
		// Choose the table of the set's first word.
		rest := set & (set - 1)
		sum := tables[set]
		for others := rest; others > 0; others = (others - 1) & rest {
			sum += tables[set^others] * sums[others]
		}
		sums[set] = sum
	}
	return logZ + kernel.DistLog(sums[len(sums)-1]), nil
}

// sumOverCounts follows the distribution of the topics' counts from word to
// word. A cell's index has the counts of all topics but the last as its digits.
// It works in logarithms, since counts that are negligible halfway through a
// document can be the ones that matter at its end.
func (m *Model) sumOverCounts(ctx context.Context, words []int32) (logZ float64, err error) {
	base := len(words) + 1
	last := len(m.alpha) - 1
	logs := slices.Repeat([]float64{math.Inf(-1)}, int(math.Round(math.Pow(float64(base), float64(last)))))
	logs[0] = 0
	terms := make([]float64, 0, len(m.alpha))
	byTopic := kernel.NewBlock(len(m.alpha), 0, 0) // for its logarithm of a vector
	byTopic.Len = len(m.alpha)
	logUrn := make([]float64, base*len(m.alpha)) // by topic and count
	for i := range logUrn {
		logUrn[i] = math.Log(m.alpha[i/base] + float64(i%base))
	}
	for i, word := range words {
		if ctx.Err() != nil {
			return 0, context.Cause(ctx)
		}
		byTopic.Bind(0)
		logPhi := byTopic.DistLog(m.phi(word))
		for cell := min(len(logs)-1, (i+1)*len(logs)/base); cell >= 0; cell-- {
			terms = terms[:0]
			left := i + 1 // the last topic's count
			digits, place := cell, 1
			for k := 0; digits > 0; k++ {
				if count := digits % base; count > 0 {
					left -= count
					if left < 0 { // the cell has more words than there have been
						break
					}
					terms = append(terms, logs[cell-place]+logUrn[k*base+count-1]+logPhi[k])
				}
				digits /= base
				place *= base
			}
			if left > 0 {
				terms = append(terms, logs[cell]+logUrn[last*base+left-1]+logPhi[last])
			}
			if left >= 0 {
				logs[cell] = floats.LogSumExp(terms)
			}
		}
		logZ -= math.Log(m.alphaSum + float64(i))
	}
	return logZ + floats.LogSumExp(logs), nil
}
