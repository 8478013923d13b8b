package engine

import (
	"errors"
	"fmt"
	"slices"

	"github.com/smcgraph/smcgraph/framework/kernel"
)

// A placer turns scopes into terms, and keeps the first error.
type placer struct {
	*Model
	seen []*int32 // the last scope that had each variable
	err  error
}

func (p *placer) placeAll(k kind, functions []kernel.Function) (terms []term) {
	for i := range functions {
		terms = p.place(terms, k, i, &functions[i])
	}
	return terms
}

func (p *placer) place(terms []term, k kind, field int, f *kernel.Function) []term {
	if p.err != nil {
		return nil
	}
	scopes := f.Scopes
	if err := checkPlaced(f); err != nil {
		p.err = fmt.Errorf("%s.%s %w", p.Spec.Name, f.Name, err)
		return nil
	}
	if f.Each && !scopes.Placed {
		for i := range int32(p.Spec.States[f.Over[0]].Len) {
			scopes.Indices, scopes.Ends = append(scopes.Indices, i), append(scopes.Ends, i+1)
		}
	}
	terms = slices.Grow(terms, len(scopes.Ends))
	all, start := make([]int32, len(scopes.Indices)), int32(0)
	for i, end := range scopes.Ends {
		t := term{Function: f, kind: k, field: int16(field), index: int32(i), scope: all[start:end:end]}
		if err := p.resolve(t.scope, scopes.Indices[start:end], f); err != nil {
			p.err = fmt.Errorf("%s.%s %w", p.Spec.Name, t.name(), err)
			return nil
		}
		if last := len(t.scope) - 1; k == multiplierKind || k == lookaheadKind {
			t.target, t.scope = t.scope[last], t.scope[:last]
		} else if k == proposalKind {
			t.target = t.scope[last]
		}
		t.free = t.scope
		terms, start, p.arity = append(terms, t), end, max(p.arity, len(t.scope))
	}
	return terms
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
	for position, index := range indices {
		slot := position
		if f.Repeat > 0 && position >= f.Repeat-1 {
			slot = max(f.Repeat-1, position-extra)
		}
		state := p.Spec.States[f.Over[slot]]
		if int(index) >= state.Len {
			return fmt.Errorf("is placed on %s[%d], but %[1]s has %[3]d variables", state.Name, index, state.Len)
		}
		v := int32(p.starts[f.Over[slot]]) + index
		if p.seen[v] == &scope[0] {
			return fmt.Errorf("has %s twice in its scope", p.name(v))
		}
		scope[position], p.seen[v] = v, &scope[0]
	}
	return nil
}
