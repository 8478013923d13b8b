package lift

import (
	"cmp"
	"go/types"
	"math"
	"slices"
)

// A Family is the name of a kernel.Family.
type Family string

// The families.
const (
	Normal   Family = "Normal"
	VonMises Family = "VonMises"
	Finite   Family = "Finite"
)

// FamilyOf returns the family that adapted proposals of a type have, or "".
func FamilyOf(t types.Type) Family {
	switch {
	case isFloat(t):
		return Normal
	case IsDist(t, "Angle"):
		return VonMises
	case is(t, types.IsInteger|types.IsBoolean):
		return Finite
	}
	return ""
}

// Coefficients are those of a formula in one argument, as kernel.Terms
// does. Those that are absent are nil.
type Coefficients struct {
	Const     *Expr
	Linear    [2]*Expr // of the argument's words
	Quadratic *Expr
}

// Coefficients expands the function in an argument, or returns nil if it is not of the family there.
func (f *Function) Coefficients(position int, family Family) *Coefficients {
	t := newExpander(position, family).expand(f.Value)
	if t == nil || family == Normal && t.degree() == 0 {
		return nil
	}
	if family == Normal {
		t.Const = nil // the sampler evaluates the factor itself instead
	}
	return t
}

func (t *Coefficients) degree() int {
	switch {
	case t.Quadratic != nil:
		return 2
	case t.Linear != [2]*Expr{}:
		return 1
	}
	return 0
}

// combine applies f to the corresponding coefficients of t and u.
func (t *Coefficients) combine(u *Coefficients, f func(x, y *Expr) *Expr) *Coefficients {
	return &Coefficients{
		Const:     f(t.Const, u.Const),
		Linear:    [2]*Expr{f(t.Linear[0], u.Linear[0]), f(t.Linear[1], u.Linear[1])},
		Quadratic: f(t.Quadratic, u.Quadratic),
	}
}

// An expander finds the coefficients of formulas in the argument at a position.
type expander struct {
	position int
	family   Family
	done     map[*Expr]*Coefficients
}

func newExpander(position int, family Family) expander {
	return expander{position: position, family: family, done: map[*Expr]*Coefficients{}}
}

// expand returns the coefficients of e, or nil if it is not of the family.
func (x expander) expand(e *Expr) *Coefficients {
	t, ok := x.done[e]
	if !ok {
		t = x.expandNew(e)
		x.done[e] = t
	}
	return t
}

func (x expander) expandNew(e *Expr) *Coefficients {
	if e.Op == Column && e.Arg == x.position {
		if e.Type != Float {
			return nil
		}
		t := new(Coefficients)
		t.Linear[e.Word] = Num(1)
		return t
	}
	if !slices.ContainsFunc(e.Args, x.depends) && !x.depends(e.Guard) {
		return &Coefficients{Const: e}
	}
	if e.same != nil {
		return x.expand(e.same)
	}
	if e.Op != Add && e.Op != Mul && e.Op != Div && e.Op != Select {
		return nil
	}
	// Read (c·z)·z as c·(z·z), which is a square.
	if left, z := e.Args[0], e.Args[1]; e.Op == Mul && left.Op == Mul && left.Args[1] == z && !x.depends(left.Args[0]) {
		return x.expand(New(Mul, Float, left.Args[0], New(Mul, Float, z, z)))
	}
	a, b := x.expand(e.Args[len(e.Args)-2]), x.expand(e.Args[len(e.Args)-1])
	switch {
	case a == nil || b == nil:
	case e.Op == Add:
		return a.combine(b, Plus)
	case e.Op == Mul:
		return x.multiply(a, b)
	case e.Op == Div && b.degree() == 0:
		return a.combine(a, func(c, _ *Expr) *Expr { return Over(c, e.Args[1]) })
	case e.Op == Select && !x.depends(e.Args[0]):
		a, b = curved(a, b), curved(b, a)
		return a.combine(b, func(yes, no *Expr) *Expr {
			if yes == no {
				return yes
			}
			return New(Select, Float, e.Args[0], cmp.Or(yes, Num(0)), cmp.Or(no, Num(0)))
		})
	}
	return nil
}

// curved gives one side of a branch a square, if it is infinite and the other side
// has one. Its particles have no weight, but must still be drawn from some normal.
func curved(side, other *Coefficients) *Coefficients {
	if c := side.Const; side.degree() == 0 && c.Op == Number && math.IsInf(c.Number, 0) && other.Quadratic != nil {
		return &Coefficients{Const: c, Quadratic: Num(math.Copysign(1, c.Number))}
	}
	return side
}

// depends reports whether e, which may be nil, involves the argument.
func (x expander) depends(e *Expr) bool {
	return e != nil && (x.expand(e) == nil || x.expand(e).degree() > 0)
}

func (x expander) multiply(a, b *Coefficients) *Coefficients {
	if degree := a.degree() + b.degree(); degree > 2 || degree > 1 && x.family == VonMises {
		return nil
	}
	t := a.combine(b, func(p, q *Expr) *Expr { return Plus(Times(p, b.Const), Times(a.Const, q)) })
	if a == b {
		t.Linear[0] = Times(Num(2), Times(a.Linear[0], a.Const))
	}
	t.Const = Times(a.Const, b.Const)
	t.Quadratic = Plus(t.Quadratic, Times(a.Linear[0], b.Linear[0]))
	return t
}
