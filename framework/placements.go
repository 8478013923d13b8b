package framework

import (
	"fmt"

	"github.com/smcgraph/smcgraph/framework/kernel"
	"github.com/smcgraph/smcgraph/internal/model"
)

// placements lists scopes. Mistakes are reported when the model is run.
type placements struct{ scopes kernel.Scopes }

// Add places the field on one scope: an index into each state that its tag
// names. Scopes are numbered from 0 as they are added, and a method may take
// that number as its first parameter.
func (p *placements) Add(scope ...int) {
	if !p.reserve(1, len(scope)) {
		return
	}
	s := &p.scopes
	for _, index := range scope {
		if index < 0 || index >= model.MaxVariables {
			s.Err = fmt.Errorf("is placed on the index %d, in scope %d", index, len(s.Ends))
			return
		}
		s.Indices = append(s.Indices, int32(index))
	}
	s.Ends = append(s.Ends, int32(len(s.Indices)))
}

// Each adds the scopes (0), (1), …, (n−1).
func (p *placements) Each(n int) {
	if !p.reserve(n, 1) {
		return
	}
	for i := range n {
		p.Add(i)
	}
}

// Chain adds the scopes (0, 1), (1, 2), …, (n−2, n−1).
func (p *placements) Chain(n int) {
	if !p.reserve(n, 2) {
		return
	}
	for i := 1; i < n; i++ {
		p.Add(i-1, i)
	}
}

// Edges adds a scope for each pair.
func (p *placements) Edges(edges [][2]int) {
	if !p.reserve(len(edges), 2) {
		return
	}
	for _, edge := range edges {
		p.Add(edge[0], edge[1])
	}
}

// Clear removes every scope. It is also the way to say that a field is meant to
// have none: one that was never placed is an error, as it is likely forgotten.
func (p *placements) Clear() { p.scopes = kernel.Scopes{Placed: true} }

// Len returns the number of scopes.
func (p *placements) Len() int { return len(p.scopes.Ends) }

// Scope returns the indices of scope i.
func (p *placements) Scope(i int) []int {
	start := int32(0)
	if i > 0 {
		start = p.scopes.Ends[i-1]
	}
	var scope []int
	for _, index := range p.scopes.Indices[start:p.scopes.Ends[i]] {
		scope = append(scope, int(index))
	}
	return scope
}

// Scopes is for generated code.
func (p *placements) Scopes() kernel.Scopes { return p.scopes }

// reserve reports whether n more scopes of the given size are within the limit.
func (p *placements) reserve(n, size int) bool {
	s := &p.scopes
	s.Placed = true
	if s.Err == nil && n > (model.MaxEntries-max(len(s.Indices), len(s.Ends)))/max(size, 1) {
		s.Err = fmt.Errorf("has more than %d indices in its scopes", model.MaxEntries)
	}
	return s.Err == nil
}
