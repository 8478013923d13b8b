package model

import (
	"errors"
	"fmt"
	"slices"

	"github.com/smcgraph/smcgraph/framework/kernel"
)

// placeFields gives the model its terms.
func (m *Model) placeFields() error {
	p := placer{model: m, lastScope: make([]int, len(m.Variables))}
	m.Factors = p.placeAll(Factor, m.Spec.Factors)
	m.Multipliers = p.placeAll(Multiplier, m.Spec.Multipliers)
	m.Lookaheads = p.placeAll(Lookahead, m.Spec.Lookaheads)
	m.Sums = p.placeAll(Sum, m.Spec.Sums)
	for i := range m.Spec.Tallies {
		m.Tallies = p.place(m.Tallies, Tally, i, &m.Spec.Tallies[i].Function)
	}
	for i := range m.Spec.Proposals {
		m.Proposals = append(m.Proposals, p.place(nil, Proposal, i, &m.Spec.Proposals[i].Function))
	}
	return p.err
}

// A placer turns scopes into terms, and keeps the first error.
type placer struct {
	model     *Model
	scopes    int   // seen so far
	lastScope []int // for each variable, the count at the last scope that had it
	err       error
}

func (p *placer) placeAll(kind Kind, functions []kernel.Function) (terms []Term) {
	for field := range functions {
		terms = p.place(terms, kind, field, &functions[field])
	}
	return terms
}

// place appends the terms of one field.
func (p *placer) place(terms []Term, kind Kind, field int, f *kernel.Function) []Term {
	if p.err != nil {
		return nil
	}
	if err := checkPlaced(f); err != nil {
		p.err = fmt.Errorf("%s.%s %w", p.model.Spec.Name, f.Name, err)
		return nil
	}
	scopes := p.scopesOf(f)
	terms = slices.Grow(terms, len(scopes.Ends))
	variables := make([]int32, len(scopes.Indices))
	start := int32(0)
	for i, end := range scopes.Ends {
		t := Term{Function: f, Kind: kind, Field: int16(field), Index: int32(i), Scope: variables[start:end:end]}
		if err := p.resolve(t.Scope, scopes.Indices[start:end], f); err != nil {
			p.err = fmt.Errorf("%s.%s %w", p.model.Spec.Name, t.Label(), err)
			return nil
		}
		switch kind {
		case Multiplier, Lookahead: // the variable to come is not an argument
			t.Target = t.Last()
			t.Scope = t.Scope[:len(t.Scope)-1]
		case Proposal:
			t.Target = t.Last()
		}
		t.Free = t.Scope
		terms = append(terms, t)
		p.model.MostArity = max(p.model.MostArity, len(t.Scope))
		start = end
	}
	return terms
}

// scopesOf returns the scopes that a field was given, or else those that it has by default.
func (p *placer) scopesOf(f *kernel.Function) (scopes kernel.Scopes) {
	if f.Scopes.Placed || !f.Each {
		return f.Scopes
	}
	for i := range int32(p.model.Spec.States[f.Over[0]].Len) {
		scopes.Indices = append(scopes.Indices, i)
		scopes.Ends = append(scopes.Ends, i+1)
	}
	return scopes
}

func checkPlaced(f *kernel.Function) error {
	switch {
	case f.Over == nil && f.Scopes.Placed:
		return errors.New("draws from factors, so it has no scopes of its own: do not place it")
	case f.Value != nil && !f.Scopes.Placed && !f.Each:
		return errors.New("is never placed: call its Add, Each, Chain or Edges, or Clear if it has no scopes")
	}
	return f.Scopes.Err
}

// resolve turns indices within states into the numbers of variables.
func (p *placer) resolve(scope, indices []int32, f *kernel.Function) error {
	extra := len(indices) - len(f.Over)
	if f.Repeat == 0 && extra != 0 {
		return fmt.Errorf("is placed on %d variables, but its tag names %d", len(indices), len(f.Over))
	}
	if extra < -1 {
		return fmt.Errorf("is placed on %d variables, but its tag names at least %d", len(indices), len(f.Over)-1)
	}
	p.scopes++
	for position, index := range indices {
		inTag := position
		if f.Repeat > 0 && position >= f.Repeat-1 {
			inTag = max(f.Repeat-1, position-extra)
		}
		state := &p.model.Spec.States[f.Over[inTag]]
		if int(index) >= state.Len {
			return fmt.Errorf("is placed on %s[%d], but %[1]s has %[3]d variables", state.Name, index, state.Len)
		}
		v := int32(p.model.starts[f.Over[inTag]]) + index
		if p.lastScope[v] == p.scopes {
			return fmt.Errorf("has %s twice in its scope", p.model.Name(v))
		}
		p.lastScope[v] = p.scopes
		scope[position] = v
	}
	return nil
}
