package framework

import (
	"fmt"
	"math"
	"slices"
)

// A Schedule lists the inverse temperatures b of an annealing, which rise to 1.
// It has from 1 to 2^24 of them. The start, b = 0, is not counted.
type Schedule struct {
	count    int
	first    *float64 // of a geometric one
	listed   []float64
	adaptive bool
}

const mostTemperatures = 1 << 24

// Linear has count equal steps.
func Linear(count int) Schedule { return Schedule{count: count} }

// Geometric has count values in equal ratios, from first to 1.
func Geometric(count int, first float64) Schedule { return Schedule{count: count, first: &first} }

// Adaptive has count steps that each cost the same share of the ESS, as
// measured by a small pilot. The pilot is thrown away, so Z stays unbiased.
func Adaptive(count int) Schedule { return Schedule{count: count, adaptive: true} }

// Temperatures has the given values.
func Temperatures(b ...float64) Schedule { return Schedule{count: len(b), listed: slices.Clone(b)} }

func (s Schedule) check() error {
	if s.first != nil && !(*s.first > 0 && *s.first < 1) {
		return fmt.Errorf("a geometric schedule starts at %g: it must start above 0 and below 1", *s.first)
	}
	previous := 0.0
	for i, b := range s.listed {
		if !(b > previous && b <= 1) || i == s.count-1 && b != 1 {
			return fmt.Errorf("inverse temperature %d of the schedule is %g: they must rise from above 0, and end at 1",
				i, b)
		}
		previous = b
	}
	return checkCount("temperatures", s.count, mostTemperatures)
}

func (s Schedule) temperatures() []float64 {
	if s.listed != nil {
		return s.listed
	}
	all := make([]float64, s.count)
	for i := range all {
		if s.first != nil && i < s.count-1 {
			all[i] = math.Pow(*s.first, 1-float64(i)/float64(s.count-1))
		} else {
			all[i] = float64(i+1) / float64(s.count)
		}
	}
	return all
}
