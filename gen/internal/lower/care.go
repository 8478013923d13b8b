package lower

import (
	"slices"

	"github.com/smcgraph/smcgraph/gen/internal/lift"
)

// A care says how closely the vector form of a node must follow the method. A
// different rounding must never change a branch, an index or the sign under a root.
type care int

const (
	loose   care = iota + 1 // sums and products may be regrouped and fused
	literal                 // arithmetic is rounded as written
	exact                   // so is every function
)

// mark notes that e, which may be nil, needs at least the given care.
func (l *lowerer) mark(e *lift.Expr, c care) {
	if e == nil || l.care[e] >= c {
		return
	}
	l.care[e] = c
	l.mark(e.Guard, loose)
	for i, arg := range e.Args {
		l.mark(arg, careOfArgument(e, i, c))
	}
}

// careOfArgument returns the care that argument i needs, if e itself needs c.
func careOfArgument(e *lift.Expr, i int, c care) care {
	switch e.Op {
	case lift.Less, lift.AtMost, lift.Equal:
		if e.Form&lift.Rough != 0 {
			return max(c, literal)
		}
		return exact
	case lift.Source:
		return exact
	case lift.Call:
		if slices.Contains(lift.MathFuncOf(e.Text).ExactArgs, i) {
			return exact
		}
		return max(c, literal)
	case lift.Div:
		if i == 1 {
			return max(c, literal)
		}
	}
	return c
}

// regroups reports whether e is a sum or product that is lowered together with its operands.
func (l *lowerer) regroups(e *lift.Expr) bool {
	return l.care[e] == loose && (e.Op == lift.Add || e.Op == lift.Mul || e.Op == lift.Div && !e.Args[1].Varies)
}
