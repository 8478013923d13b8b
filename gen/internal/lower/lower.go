// Package lower turns formulas into calls of the vector primitives.
//
// In its results a node that varies is either a Primitive, or an expression to
// be evaluated in a loop over the particles. A node that does not is a scalar.
package lower

import (
	"math"
	"slices"

	"github.com/smcgraph/smcgraph/gen/internal/lift"
)

// A lowerer works on the formulas of one block function.
type lowerer struct {
	care  map[*lift.Expr]care
	nodes map[*lift.Expr]*lift.Expr // the lowered form of each formula
	fills map[*lift.Expr]*lift.Expr // the vector of each scalar that has needed one
	sums  map[*lift.Expr]Sum
	loops []*lift.Expr // the nodes that have no primitive, operands first
}

func newLowerer(c care, formulas ...*lift.Expr) *lowerer {
	l := &lowerer{
		care:  map[*lift.Expr]care{},
		nodes: map[*lift.Expr]*lift.Expr{},
		fills: map[*lift.Expr]*lift.Expr{},
		sums:  map[*lift.Expr]Sum{},
	}
	for _, e := range formulas {
		l.mark(e, c)
	}
	return l
}

// Parameters returns a vector for each parameter of a function's Draw.
func Parameters(f *lift.Function) (vectors []*lift.Expr) {
	c := literal // so that a draw is inside the range that the density checks
	if f.Draw == "DrawNormal" {
		c = loose
	}
	l := newLowerer(c, f.Parameters...)
	for _, e := range f.Parameters {
		vectors = append(vectors, l.vector(e))
	}
	return vectors
}

// Loops returns the parts of a formula that are evaluated particle by particle.
func Loops(formula *lift.Expr) []*lift.Expr {
	l := newLowerer(loose, formula)
	l.sum(formula)
	slices.SortStableFunc(l.loops, func(a, b *lift.Expr) int { return a.Position.Offset - b.Position.Offset })
	return l.loops
}

// vector lowers e to a node that varies.
func (l *lowerer) vector(e *lift.Expr) *lift.Expr { return l.spread(l.lower(e)) }

// spread gives every particle the value of a lowered node.
func (l *lowerer) spread(e *lift.Expr) *lift.Expr {
	if e.Varies {
		return e
	}
	if l.fills[e] == nil {
		switch e.Type {
		case lift.Float:
			l.fills[e] = primitive("Fill", e)
		case lift.Bool:
			l.fills[e] = mask("Where", e)
		default:
			l.fills[e] = &lift.Expr{Op: lift.Source, Text: "$", Type: e.Type, Args: []*lift.Expr{e}, Varies: true}
		}
	}
	return l.fills[e]
}

func primitive(method string, args ...*lift.Expr) *lift.Expr {
	return &lift.Expr{Op: lift.Primitive, Text: method, Type: lift.Float, Args: args, Varies: true}
}

func mask(method string, args ...*lift.Expr) *lift.Expr {
	e := primitive(method, args...)
	e.Type = lift.Bool
	return e
}

// lower returns the lowered form of e, which may be nil.
func (l *lowerer) lower(e *lift.Expr) *lift.Expr {
	if e == nil || e.IsAtom() {
		return e
	}
	if l.nodes[e] == nil {
		lowered := l.lowerNew(e)
		if lowered.Name == "" {
			lowered.Name = e.Name
		}
		l.nodes[e] = lowered
	}
	return l.nodes[e]
}

// maskMethods names the primitive of each operation that gives a condition.
var maskMethods = map[lift.Op]string{
	lift.Less: "Less", lift.AtMost: "AtMost", lift.Equal: "Equal",
	lift.Not: "Not", lift.And: "And", lift.Or: "Or",
}

func (l *lowerer) lowerNew(e *lift.Expr) *lift.Expr {
	switch {
	case !e.Varies:
		return l.withLoweredOperands(e)
	case l.regroups(e):
		return l.addUp(l.sum(e))
	case e.Op == lift.Add || e.Op == lift.Mul || e.Op == lift.Div:
		return l.arithmetic(e.Op, e.Args[0], e.Args[1])
	case e.Op == lift.Column && e.Type == lift.Float && e.AllFloats:
		return primitive("Floats", lift.Num(float64(e.Arg)), lift.Num(float64(e.Word)))
	case e.Op == lift.Call && (l.care[e] < exact || lift.MathFuncOf(e.Text).SameBits):
		return primitive(e.Text, l.vectors(e.Args)...)
	case e.Op == lift.Select && e.Type == lift.Float:
		return primitive("Select", l.vectors(e.Args)...)
	case e.Op == lift.Select && e.Type == lift.Bool:
		v := l.vectors(e.Args)
		return mask("Or", mask("And", v[0], v[1]), mask("And", mask("Not", v[0]), v[2]))
	case maskMethods[e.Op] != "":
		return mask(maskMethods[e.Op], l.vectors(e.Args)...)
	}
	lowered := l.withLoweredOperands(e)
	if e.Op == lift.Source || e.Op == lift.Call {
		l.loops = append(l.loops, e)
	}
	return lowered
}

// withLoweredOperands returns a copy of a node that needs no primitive, or has none.
func (l *lowerer) withLoweredOperands(e *lift.Expr) *lift.Expr {
	lowered := *e
	lowered.Guard = l.lower(e.Guard)
	lowered.Args = nil
	for _, arg := range e.Args {
		lowered.Args = append(lowered.Args, l.lower(arg))
	}
	return &lowered
}

func (l *lowerer) vectors(formulas []*lift.Expr) (vectors []*lift.Expr) {
	for _, e := range formulas {
		vectors = append(vectors, l.vector(e))
	}
	return vectors
}

// arithmetic returns x op y, with one rounding.
func (l *lowerer) arithmetic(op lift.Op, x, y *lift.Expr) *lift.Expr {
	one := lift.Num(1)
	if op != lift.Div && !x.Varies {
		x, y = y, x
	}
	switch {
	case op == lift.Div && hasExactInverse(y):
		return primitive("Scale", lift.Over(one, y), l.lower(x))
	case op == lift.Div:
		return primitive("Div", l.vector(x), l.vector(y))
	case op == lift.Mul && y.Varies:
		return primitive("Product", one, l.lower(x), l.lower(y))
	case op == lift.Mul:
		return primitive("Scale", l.lower(y), l.lower(x))
	case y.Varies && y.Negated() != nil:
		return primitive("AddScaled", lift.Num(-1), l.lower(y.Negated()), l.lower(x))
	case y.Varies:
		return primitive("AddScaled", one, l.lower(y), l.lower(x))
	case x.Negated() != nil:
		return primitive("Affine", lift.Num(-1), l.lower(x.Negated()), l.lower(y))
	}
	return primitive("Affine", one, l.lower(x), l.lower(y))
}

// hasExactInverse reports whether e is a power of two whose inverse neither overflows nor underflows.
func hasExactInverse(e *lift.Expr) bool {
	fraction, exponent := math.Frexp(e.Number)
	return e.Op == lift.Number && math.Abs(fraction) == 0.5 && -1000 < exponent && exponent < 1000
}
