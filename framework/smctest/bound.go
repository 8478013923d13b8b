package smctest

import "math"

// falseAlarm is the chance that one call fails on a correct model.
const falseAlarm = 1e-6

// A series sums independent numbers, whose expectation should be zero.
type series struct{ n, sum, squares float64 }

func (s *series) add(x float64) {
	s.n++
	s.sum += x
	s.squares += x * x
}

func (s series) mean() float64 { return s.sum / s.n }

// margin returns what the mean exceeds with probability at most alarm, if no number
// is below −bound. It assumes nothing else of their distribution, and holds
// however often it is looked at while numbers are added.
//
// For x ≥ −1 and 0 < λ < 1, exp(λx − ψx²) ≤ 1 + λx, where ψ = −log(1−λ) − λ. So
// the product of these over numbers of mean zero is a supermartingale, and Ville's
// inequality bounds it. The alarm is shared among a few values of λ.
func (s series) margin(bound, alarm float64) float64 {
	const tries = 16
	least := math.Inf(1)
	lambda := 0.9
	for range tries {
		psi := -math.Log1p(-lambda) - lambda
		least = min(least, (bound*math.Log(tries/alarm)+psi*s.squares/bound)/lambda)
		lambda *= 0.65
	}
	return least / s.n
}

// ceiling is taken as the bound of weights, given the largest that was seen. No
// sample can rule out a rare weight that holds much of the mean. This allows for
// tails as heavy as a Pareto's of index 4/3, whose mean beyond x is 4x.
func ceiling(largest float64) float64 { return 4 * largest }
