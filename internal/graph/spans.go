package graph

import (
	"iter"
	"slices"
)

// Spans describes a set that changes from step to step: item i is in it from
// step From[i] up to step To[i].
type Spans struct {
	Steps    int
	From, To []int32
}

// At returns the set at one step.
func (s Spans) At(step int) []int {
	var items []int
	for i := range s.From {
		if int(s.From[i]) <= step && step < int(s.To[i]) {
			items = append(items, i)
		}
	}
	return items
}

// All yields the set at each step, oldest items first, in a slice that it reuses.
func (s Spans) All() iter.Seq[[]int32] {
	return func(yield func([]int32) bool) {
		starting := GroupBy(s.Steps+1, s.From)
		var items []int32
		for step := range int32(s.Steps) {
			items = append(items, starting.Of(step)...)
			items = slices.DeleteFunc(items, func(i int32) bool { return s.To[i] <= step })
			if !yield(items) {
				return
			}
		}
	}
}

// Size returns the largest size of the set, and the sum of its sizes.
func (s Spans) Size() (largest, sum int) {
	change := make([]int32, s.Steps+1)
	for i := range s.From {
		change[s.From[i]]++
		change[s.To[i]]--
	}
	size := 0
	for _, c := range change {
		size += int(c)
		largest = max(largest, size)
		sum += size
	}
	return largest, sum
}
