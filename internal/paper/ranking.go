package paper

import (
	"cmp"
	"math"
	"slices"
)

// A score is how badly a method does, on a scale where its error is about normal.
type score struct {
	name          string
	value, stdErr float64
}

// logScore is that of a positive number, whose standard error grows with it.
func logScore(name string, value, stdErr float64) score {
	return score{name, math.Log(value), stdErr / value}
}

// times multiplies the number of a logScore.
func (s score) times(factor float64) score {
	return score{s.name, s.value + math.Log(factor), s.stdErr}
}

func (m measurement) errorScore(name string, truth float64) score {
	mean, stdErr := m.squaredError(truth)
	return logScore(name, mean, stdErr)
}

const rankingKey = "A ranking starts with the best. " +
	"It has < between neighbours that differ by over two standard errors, and ≈ between the others."

// ranking writes the names as rankingKey says.
func ranking(scores []score) (text string) {
	byValue := func(a, b score) int { return cmp.Compare(a.value, b.value) }
	scores = slices.SortedStableFunc(slices.Values(scores), byValue)
	for i, s := range scores {
		switch {
		case i == 0:
		case s.value-scores[i-1].value > 2*math.Hypot(s.stdErr, scores[i-1].stdErr):
			text += " < "
		default:
			text += " ≈ "
		}
		text += s.name
	}
	return text
}
