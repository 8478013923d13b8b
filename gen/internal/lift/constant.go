package lift

import (
	"go/ast"
	"go/constant"
	"go/token"
	"go/types"
	"strconv"
	"strings"
)

// constantOf returns a constant expression. A name is kept where it can be, as
// its value may depend on the platform.
func (l *lifter) constantOf(e ast.Expr, t types.Type) *Expr {
	value := l.constant(l.info.Types[e].Value, t)
	if name := l.named(e); name != nil && value.Op == Literal && value.Type != Bool && l.visible(name) {
		named := l.intern(&Expr{Op: Literal, Type: types.Default(name.Type()), Text: name.Name(), Package: name.Pkg()})
		named.known = value.known
		return l.as(named, t)
	}
	return value
}

// named returns the declaration that a plain or qualified name refers to, or nil.
func (l *lifter) named(e ast.Expr) types.Object { return l.info.Uses[l.identifier(e)] }

func (l *lifter) identifier(e ast.Expr) *ast.Ident {
	if s, ok := e.(*ast.SelectorExpr); ok && l.info.Selections[s] == nil {
		e = s.Sel
	}
	name, _ := e.(*ast.Ident)
	return name
}

func (l *lifter) constant(value constant.Value, t types.Type) *Expr {
	t = types.Default(t)
	switch {
	case isFloat(t):
		number, _ := constant.Float64Val(value)
		return l.number(number)
	case is(t, types.IsBoolean):
		return truth(constant.BoolVal(value))
	case is(t, types.IsComplex):
		return l.refuse("a complex number")
	case is(t, types.IsFloat):
		number, _ := constant.Float32Val(value)
		return l.as(l.literal(float64(number)), t)
	case is(t, types.IsString):
		return l.as(l.intern(&Expr{Op: Literal, Type: types.Typ[types.String], Text: value.ExactString()}), t)
	}
	value = constant.ToInt(value)
	e := &Expr{Op: Literal, Type: types.Typ[types.Int], Text: value.ExactString()}
	if constant.Sign(value) < 0 {
		e.Form = Operator
	}
	if n, exact := constant.Int64Val(value); exact && -maxKnown < n && n < maxKnown {
		e.known = new(int(n))
	}
	return l.as(l.intern(e), t)
}

// integer returns the constant n, as a number of type t.
func (l *lifter) integer(n int, t types.Type) *Expr {
	return l.constant(constant.MakeInt64(int64(n)), t)
}

// literal returns a number as source.
func (l *lifter) literal(x float64) *Expr {
	e := &Expr{Op: Literal, Type: Float, Text: strconv.FormatFloat(x, 'g', -1, 64)}
	if !strings.ContainsAny(e.Text, ".e") {
		e.Text += ".0"
	}
	if x < 0 {
		e.Form = Operator
	}
	return l.intern(e)
}

// isConstant reports whether the compiler would take e for a constant.
func (e *Expr) isConstant() bool {
	if e.Op == Source && e.Text == conversionText {
		return e.Args[1].isConstant()
	}
	return e.Op == Literal && e.Type != Bool && IsLane(e.Type)
}

// stored returns the value that a variable has once e is assigned to it. In
// source that must not be a constant: k/0 and an overflow would not compile.
func (l *lifter) stored(e *Expr) *Expr {
	sharedString := is(e.Type, types.IsString) && !e.Varies && e.Form&Variable == 0
	if !e.isConstant() && !sharedString {
		return e
	}
	v := l.source(e.Type, Variable, neverPanics, "$", e)
	v.known = e.known
	return v
}

// maxKnown bounds the integers that are worked out here, so that no product overflows.
const maxKnown = 1 << 15

// fold returns x op y if both are known, and otherwise nil. That is what lets
// a loop be unrolled, and its counter pick a part of an array.
func (l *lifter) fold(op token.Token, x, y *Expr) *Expr {
	if x.known == nil || y.known == nil {
		return nil
	}
	a, b := constant.MakeInt64(int64(*x.known)), constant.MakeInt64(int64(*y.known))
	switch {
	case isComparison(op):
		return truth(constant.Compare(a, op, b))
	case op == token.QUO && *y.known != 0:
		op = token.QUO_ASSIGN // which go/constant takes for the division of integers
	case op == token.REM && *y.known != 0:
	case op != token.ADD && op != token.SUB && op != token.MUL:
		return nil
	}
	return l.stored(l.constant(constant.BinaryOp(a, op, b), x.Type))
}

func isComparison(op token.Token) bool { return op.Precedence() == token.EQL.Precedence() }
