package diagnose

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/mathext"
)

// An entry is a value and its place in a series.
type entry struct {
	value float64
	place int
}

// sortEntries fills dst with the values of x in increasing order.
func sortEntries(dst []entry, x []float64) {
	for i, v := range x {
		dst[i] = entry{v, i}
	}
	slices.SortFunc(dst, func(a, b entry) int {
		if a.value < b.value {
			return -1
		}
		if a.value > b.value {
			return 1
		}
		return 0
	})
}

// fold fills dst with the distances of sorted entries from a centre, in
// increasing order, by merging the two sides from their far ends.
func fold(dst, sorted []entry, centre float64) {
	low, high := 0, len(sorted)-1
	for i := high; i >= 0; i-- {
		below := math.Abs(sorted[low].value - centre)
		above := math.Abs(sorted[high].value - centre)
		if below > above {
			dst[i] = entry{below, sorted[low].place}
			low++
		} else {
			dst[i] = entry{above, sorted[high].place}
			high--
		}
	}
}

// normalScores returns Φ⁻¹((rank − 3/8)/(n + 1/4)) for the ranks 1, 1½, 2, … n.
func normalScores(n int) []float64 {
	scores := make([]float64, max(2*n-1, 0))
	for i := range scores {
		scores[i] = mathext.NormalQuantile((1 + float64(i)/2 - 0.375) / (float64(n) + 0.25))
	}
	return scores
}

// normalise writes the normal score of each sorted entry to its place in dst.
// Equal values share their average rank.
func normalise(dst []float64, sorted []entry, scores []float64) {
	for first := 0; first < len(sorted); {
		last := first
		for last+1 < len(sorted) && sorted[last+1].value == sorted[first].value {
			last++
		}
		for _, e := range sorted[first : last+1] {
			dst[e.place] = scores[first+last]
		}
		first = last + 1
	}
}
