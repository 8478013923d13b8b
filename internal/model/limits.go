package model

import (
	"fmt"

	"github.com/smcgraph/smcgraph/framework/kernel"
)

// Limits on the size of a model.
const (
	MaxVariables = 1 << 22
	MaxEntries   = 1 << 25 // in the scopes of one field
	MaxWidth     = 1 << 16 // of a tally
)

// Check refuses states and tallies of an impossible size.
func Check(spec *kernel.Spec) error {
	total := 0
	for _, s := range spec.States {
		if s.Len < 0 {
			return fmt.Errorf("%s.%s has %d variables", spec.Name, s.Name, s.Len)
		}
		if s.Len > MaxVariables-total {
			return fmt.Errorf("%s.%s has %d variables, and a model may have %d in all",
				spec.Name, s.Name, s.Len, MaxVariables)
		}
		total += s.Len
	}
	for _, t := range spec.Tallies {
		if t.Width < 1 || t.Width > MaxWidth {
			return fmt.Errorf("%s.%s has the width %d: call its SetWidth with 1 to %d",
				spec.Name, t.Name, t.Width, MaxWidth)
		}
	}
	for s, state := range spec.States {
		if err := checkDomain(spec, s); err != nil {
			return fmt.Errorf("%s.%s %w", spec.Name, state.Name, err)
		}
	}
	return nil
}

// Bytes estimates the memory of a model with its plan and program.
func Bytes(spec *kernel.Spec) float64 {
	const perVariable, perOwnScope, perScope, perIndex = 500, 140, 120, 20
	bytes := 0.0
	for _, s := range spec.States {
		bytes += float64(perVariable+perOwnScope*len(spec.Tallies)) * float64(s.Len)
	}
	for _, functions := range [][]kernel.Function{spec.Factors, spec.Multipliers, spec.Lookaheads, spec.Sums} {
		for _, f := range functions {
			bytes += perScope*float64(len(f.Scopes.Ends)) + perIndex*float64(len(f.Scopes.Indices))
			if f.Each {
				bytes += perOwnScope * float64(spec.States[f.Over[0]].Len)
			}
		}
	}
	return bytes
}
