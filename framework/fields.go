package framework

import (
	"fmt"
	"slices"

	"github.com/smcgraph/smcgraph/framework/kernel"
	"github.com/smcgraph/smcgraph/internal/model"
)

// A State is a row of random variables of type T, numbered from 0. T may be any
// type that holds no pointer. Its tag is `smc:"latent"`.
type State[T any] struct {
	n, domain int
	values    []T
	domains   []int
}

// SetLen sets the number of variables.
func (s *State[T]) SetLen(n int) { s.n = n }

// Len returns the number of variables.
func (s *State[T]) Len() int { return s.n }

// SetDomain says that the variables of a state of integers take the values from
// 0 up to n, so that a proposal can enumerate them. A state of bool needs no domain.
func (s *State[T]) SetDomain(n int) { s.domain, s.values, s.domains = n, nil, nil }

// SetDomains sets the number of variables, and a domain for each.
func (s *State[T]) SetDomains(sizes ...int) {
	s.n, s.domain, s.values, s.domains = len(sizes), slices.Max(append([]int{1}, sizes...)), nil, slices.Clone(sizes)
}

// SetValues is SetDomain for any other set of integers, such as −1 and 1.
func (s *State[T]) SetValues(values ...T) {
	s.domain, s.values, s.domains = len(values), slices.Clone(values), nil
}

// Domain returns the most values that a variable has been given, or 0.
func (s *State[T]) Domain() int { return s.domain }

// Domains returns what SetDomains set, or nil.
func (s *State[T]) Domains() []int { return slices.Clone(s.domains) }

// Values returns what SetValues set, or nil.
func (s *State[T]) Values() []T { return slices.Clone(s.values) }

// A Factor is a function that the model's density is a product of, placed on
// any number of scopes. T is the type of its last variable. Its tag names the
// states it is on, and a method that returns the logarithm of the factor, the
// factor itself, or the distribution of the last variable:
//
//	`smc:"on=X+X,log=bond"`
//	`smc:"on=X+X,weight=table"`
//	`smc:"on=X+X,dist=drift"`
type Factor[T any] struct{ placements }

// A Proposal is a way to draw the variables of a State[T]. Each variable is
// drawn by the first Proposal field that applies to it. For a state with none,
// smcgen derives one from the factors.
//
//	`smc:"for=X,from=Start+Drift"`     from a factor's own distribution
//	`smc:"for=X,adapt=Bond+Field"`     from the product of these factors
//	`smc:"for=X,dist=guess"`           from a distribution of its own
//	`smc:"for=X,given=X,dist=follow"`  likewise, given earlier variables
//
// The last form must be placed: on the given variables and then the one drawn.
// The third applies to every variable, unless it is placed on some.
type Proposal[T any] struct{ placements }

// A Multiplier is part of the adjustment multiplier ν: it favours, when
// resampling, the particles that suit the variable about to be drawn. It does
// not change Z. It is placed on the given variables and then that variable,
// whose type is T.
//
//	`smc:"for=X,given=X,log=forecast"`
type Multiplier[T any] struct{ placements }

// A Lookahead is part of the free function q_k: a factor that the target has
// only from when its given variables are drawn until the one that it is for is.
// It does not change Z, and does best if it is near the integral of the factors
// to come. Adapted proposals adapt to it too, where it has their form. It is
// tagged and placed like a [Multiplier].
type Lookahead[T any] struct{ placements }

// A Sum adds up a method's values over the variables of a State, or over the
// scopes of a Factor. Each particle carries its total, so expectations of sums
// need no paths.
//
//	`smc:"over=Bond,term=energy"`
type Sum struct{}

// A Tally is a row of numbers that each particle carries: a statistic of the
// variables of a State[T] so far. It lets a model integrate out a parameter that
// all those variables share. It starts at zero, and its method adds each
// variable to it, by index. A factor or proposal with reads= is given the tally of
// the variables before its own last one.
//
//	`smc:"of=Topic,add=count"`
//	`smc:"on=Topic,reads=Counts,weight=word"`
type Tally[T any] struct {
	width  int
	counts bool
}

// SetWidth sets the number of cells.
func (t *Tally[T]) SetWidth(n int) { t.width, t.counts = n, false }

// SetCounts is SetWidth for cells that hold only whole numbers from 0 to 2^24. They
// take half the memory, and are read about twice as fast.
func (t *Tally[T]) SetCounts(n int) { t.width, t.counts = n, true }

// HasCounts reports whether the width was set by SetCounts.
func (t *Tally[T]) HasCounts() bool { return t.counts }

// Width returns the number of cells.
func (t *Tally[T]) Width() int { return t.width }

// Cells is one particle's [Tally]. At(k) reads a cell, and Add(k, x) adds to one.
type Cells = kernel.Cells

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
	for i, ok := 0, p.reserve(n, 1); ok && i < n; i++ {
		p.Add(i)
	}
}

// Chain adds the scopes (0, 1), (1, 2), …, (n−2, n−1).
func (p *placements) Chain(n int) {
	for i, ok := 1, p.reserve(n, 2); ok && i < n; i++ {
		p.Add(i-1, i)
	}
}

// Edges adds a scope for each pair.
func (p *placements) Edges(edges [][2]int) {
	for i, ok := 0, p.reserve(len(edges), 2); ok && i < len(edges); i++ {
		p.Add(edges[i][0], edges[i][1])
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
