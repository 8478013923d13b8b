package model

import (
	"slices"

	"github.com/smcgraph/smcgraph/framework/kernel"
	"github.com/smcgraph/smcgraph/internal/vec"
)

// Reshaped compares two kernels of one struct, and returns a field whose size, domain or scopes differ.
func Reshaped(before, after *kernel.Spec) (field string, changed bool) {
	for i, old := range before.States {
		now := after.States[i]
		sameDomain := slices.Equal(vec.Bits(old.Values), vec.Bits(now.Values)) && slices.Equal(old.Sizes, now.Sizes)
		if old.Len != now.Len || old.Domain != now.Domain || !sameDomain {
			return old.Name, true
		}
	}
	for i, old := range before.Tallies {
		if now := after.Tallies[i]; old.Width != now.Width || old.Counts != now.Counts {
			return old.Name, true
		}
	}
	placed := scopedFields(after)
	for i, old := range scopedFields(before) {
		now := placed[i].Scopes
		if now.Err != nil || !slices.Equal(old.Scopes.Ends, now.Ends) || !slices.Equal(old.Scopes.Indices, now.Indices) {
			return old.Name, true
		}
	}
	return "", false
}

func scopedFields(spec *kernel.Spec) []kernel.Function {
	fields := slices.Concat(spec.Factors, spec.Multipliers, spec.Lookaheads, spec.Sums)
	for _, p := range spec.Proposals {
		fields = append(fields, p.Function)
	}
	return fields
}
