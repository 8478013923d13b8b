package framework

import (
	"slices"

	"github.com/smcgraph/smcgraph/framework/kernel"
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
func (s *State[T]) SetDomain(n int) { *s = State[T]{n: s.n, domain: n} }

// SetDomains sets the number of variables, and a domain for each.
func (s *State[T]) SetDomains(sizes ...int) {
	largest := slices.Max(append([]int{1}, sizes...))
	*s = State[T]{n: len(sizes), domain: largest, domains: slices.Clone(sizes)}
}

// SetValues is SetDomain for any other set of integers, such as −1 and 1.
func (s *State[T]) SetValues(values ...T) {
	*s = State[T]{n: s.n, domain: len(values), values: slices.Clone(values)}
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
func (t *Tally[T]) SetWidth(n int) { *t = Tally[T]{width: n} }

// SetCounts is SetWidth for cells that hold only whole numbers from 0 to 2^24. They
// take half the memory, and are read about twice as fast.
func (t *Tally[T]) SetCounts(n int) { *t = Tally[T]{width: n, counts: true} }

// HasCounts reports whether the width was set by SetCounts.
func (t *Tally[T]) HasCounts() bool { return t.counts }

// Width returns the number of cells.
func (t *Tally[T]) Width() int { return t.width }

// Cells is one particle's [Tally]. At(k) reads a cell, and Add(k, x) adds to one.
type Cells = kernel.Cells
