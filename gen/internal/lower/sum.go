package lower

import (
	"cmp"
	"slices"

	"github.com/smcgraph/smcgraph/gen/internal/lift"
)

// A Sum is a formula in the shape that a kernel.Total takes in one pass for each addend.
type Sum struct {
	Shared  *lift.Expr // may be nil
	Addends []Addend
}

// An Addend is A·X, or A·X·Y. A is a scalar.
type Addend struct{ A, X, Y *lift.Expr }

// A Case is the value of a formula when a scalar condition holds and no earlier one does.
type Case struct {
	When *lift.Expr
	Sum
}

// Bounds that keep the output in proportion to the formula.
const (
	maxAddends = 16
	maxCases   = 8
)

// Sums lowers formulas, any of which may be nil.
func Sums(formulas ...*lift.Expr) []Sum {
	l := newLowerer(loose, formulas...)
	sums := make([]Sum, len(formulas))
	for i, e := range formulas {
		if e != nil {
			sums[i] = l.sum(e)
		}
	}
	return sums
}

// Cases lowers a formula to the early returns that all particles take together, and its value if none is taken.
func Cases(e *lift.Expr) (early []Case, otherwise Sum) {
	l := newLowerer(loose, e)
	for range maxCases {
		if e.Op != lift.Select || e.Args[0].Varies {
			break
		}
		condition, yes, no := e.Args[0], e.Args[1], e.Args[2]
		early = append(early, Case{When: l.lower(condition), Sum: l.sum(yes)})
		e = no
	}
	return early, l.sum(e)
}

// Parts returns the nodes that the sum is made of.
func (s Sum) Parts() []*lift.Expr {
	parts := []*lift.Expr{s.Shared}
	for _, t := range s.Addends {
		parts = append(parts, t.A, t.X, t.Y)
	}
	return parts
}

// just returns the sum that is one vector.
func just(vector *lift.Expr) Sum { return Sum{Addends: []Addend{{A: lift.Num(1), X: vector}}} }

func (l *lowerer) sum(e *lift.Expr) Sum {
	s, ok := l.sums[e]
	if !ok {
		s = l.newSum(e)
		if len(s.Addends) > maxAddends {
			s = just(l.addUp(s))
		}
		l.sums[e] = s
	}
	return s
}

func (l *lowerer) newSum(e *lift.Expr) Sum {
	if !e.Varies {
		return Sum{Shared: l.lower(e)}
	}
	if !l.regroups(e) {
		return just(l.lower(e))
	}
	x, y := e.Args[0], e.Args[1]
	switch {
	case e.Op == lift.Add:
		a, b := l.sum(x), l.sum(y)
		return Sum{Shared: lift.Plus(a.Shared, b.Shared), Addends: slices.Concat(a.Addends, b.Addends)}
	case e.Op == lift.Div:
		return l.scale(lift.Over(lift.Num(1), l.lower(y)), x)
	case !x.Varies:
		return l.scale(l.lower(x), y)
	case !y.Varies:
		return l.scale(l.lower(y), x)
	default:
		a, b := l.scaled(x), l.scaled(y)
		return Sum{Addends: []Addend{{A: lift.Times(a.A, b.A), X: a.X, Y: b.X}}}
	}
}

// scale returns a·e. It does not multiply out a sum, whose addends may cancel.
func (l *lowerer) scale(a, e *lift.Expr) Sum {
	s := l.sum(e)
	if !s.single() && !a.Is(-1) {
		s = just(l.lower(e))
	}
	scaled := Sum{Shared: lift.Times(a, s.Shared)}
	for _, t := range s.Addends {
		scaled.Addends = append(scaled.Addends, Addend{A: lift.Times(a, t.A), X: t.X, Y: t.Y})
	}
	return scaled
}

func (s Sum) single() bool { return s.Shared == nil && len(s.Addends) == 1 }

// scaled returns e in the form A·X.
func (l *lowerer) scaled(e *lift.Expr) Addend {
	if s := l.sum(e); s.single() && s.Addends[0].Y == nil {
		return s.Addends[0]
	}
	return just(l.lower(e)).Addends[0]
}

// addUp returns the vector of a sum that has addends.
func (l *lowerer) addUp(s Sum) (total *lift.Expr) {
	for _, t := range s.Addends {
		if total == nil && t.Y != nil && s.Shared != nil {
			total = l.spread(s.Shared)
		}
		switch {
		case total == nil && t.Y == nil && t.A.Is(1) && s.Shared == nil:
			total = t.X
		case total == nil && t.Y == nil:
			total = primitive("Affine", t.A, t.X, cmp.Or(s.Shared, lift.Num(0)))
		case total == nil:
			total = primitive("Product", t.A, t.X, t.Y)
		case t.Y == nil:
			total = primitive("AddScaled", t.A, t.X, total)
		default:
			total = primitive("AddProduct", t.A, t.X, t.Y, total)
		}
	}
	return total
}
