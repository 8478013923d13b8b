package lift

import (
	"go/ast"
	"go/token"
	"go/types"
	"strings"
)

// eval returns what an expression stands for.
func (l *lifter) eval(e ast.Expr) *Expr {
	e = ast.Unparen(e)
	defer l.at(e)()
	typed := l.info.Types[e]
	if typed.Value != nil {
		return l.constantOf(e, typed.Type)
	}
	if name := l.named(e); name != nil {
		return l.instance(e, l.variable(name))
	}
	switch e := e.(type) {
	case *ast.BinaryExpr:
		return l.binary(e)
	case *ast.UnaryExpr:
		return l.unary(e.Op, e.X, typed.Type)
	case *ast.SelectorExpr:
		return l.field(e)
	case *ast.IndexExpr:
		return l.index(e)
	case *ast.IndexListExpr:
		return l.eval(e.X)
	case *ast.SliceExpr:
		return l.slice(e)
	case *ast.StarExpr:
		return l.source(typed.Type, Operator, mayPanic, "*#", l.operand(e.X))
	case *ast.CompositeLit:
		return l.composite(e)
	case *ast.CallExpr:
		return l.call(e)
	case *ast.FuncLit:
		return l.refuse("a function literal")
	}
	return l.refuse("the expression " + types.ExprString(e))
}

// operand evaluates an expression for use in source.
func (l *lifter) operand(e ast.Expr) *Expr {
	v := l.eval(e)
	if v.Op == Number && l.info.Types[e].Value != nil {
		v = l.literal(v.Number)
	}
	return l.as(v, l.info.TypeOf(e))
}

func (l *lifter) operands(list ...ast.Expr) (values []*Expr) {
	for _, e := range list {
		values = append(values, l.operand(e))
	}
	return values
}

func (l *lifter) variable(o types.Object) *Expr {
	if v := l.locals[o]; v != nil {
		return v
	}
	if !l.visible(o) {
		return l.refuse("a use of " + o.Name() + " that has no vector form")
	}
	name := l.intern(&Expr{Op: Literal, Type: o.Type(), Text: o.Name(), Package: o.Pkg()})
	if _, ok := o.(*types.Var); ok {
		// The name has no type of its own, so that it is not taken for a constant.
		untyped := l.intern(&Expr{Op: Literal, Type: types.Typ[types.Invalid], Text: name.Text, Package: name.Package})
		return l.source(o.Type(), 0, neverPanics, "$", untyped)
	}
	return name
}

// instance gives a generic function its type arguments, and leaves any other value as it is.
func (l *lifter) instance(name ast.Expr, value *Expr) *Expr {
	instance, generic := l.info.Instances[l.identifier(name)]
	if !generic {
		return value
	}
	args := []*Expr{value}
	for t := range instance.TypeArgs.Types() {
		args = append(args, l.typeName(t))
	}
	return l.source(instance.Type, Inline, neverPanics, "$["+list(len(args)-1)+"]", args...)
}

func (l *lifter) binary(e *ast.BinaryExpr) *Expr {
	x := l.eval(e.X)
	switch e.Op {
	case token.LAND:
		defer l.under(l.and(l.live, x))()
		return l.and(x, l.unlessDead(e.Y))
	case token.LOR:
		defer l.under(l.and(l.live, l.not(x)))()
		return l.or(x, l.unlessDead(e.Y))
	}
	return l.apply(e.Op, x, l.info.TypeOf(e.X), e.Y)
}

// apply returns x op y, where x has the type t.
func (l *lifter) apply(op token.Token, x *Expr, t types.Type, y ast.Expr) *Expr {
	if count := l.info.Types[y].Value; count != nil && isShift(op) { // it may be written as any kind of number
		return l.operate(op, x, l.constant(count, types.Typ[types.Int]), t, types.Typ[types.Int])
	}
	return l.operate(op, x, l.eval(y), t, l.info.TypeOf(y))
}

func isShift(op token.Token) bool { return op == token.SHL || op == token.SHR }

// unlessDead evaluates a condition, unless it is known never to be reached.
func (l *lifter) unlessDead(e ast.Expr) *Expr {
	if l.live == False {
		return False
	}
	return l.eval(e)
}

// operate returns x op y, given the types of the operands.
func (l *lifter) operate(op token.Token, x, y *Expr, xType, yType types.Type) *Expr {
	if folded := l.fold(op, x, y); folded != nil {
		return folded
	}
	result := xType
	if isComparison(op) {
		result = Bool
	}
	floats := isFloat(xType) && isFloat(yType)
	text := "# " + op.String() + " #"
	switch {
	case floats && isComparison(op) && l.foreign: // a distribution is checking a range
		return l.compare(op, x, y, Rough)
	case floats && isComparison(op):
		return l.compare(op, x, y, 0)
	case floats:
		return l.arithmetic(op, x, y)
	case isShift(op):
		left := l.as(l.stored(x), xType) // a constant would take its type from around it
		return l.source(result, Operator, risk(!y.isConstant()), text, left, l.as(y, yType))
	}
	mayDivideByZero := (op == token.QUO || op == token.REM) && !y.isConstant()
	return l.source(result, Operator, risk(mayDivideByZero || !IsLane(xType)), text, l.as(x, xType), l.as(y, yType))
}

func (l *lifter) unary(op token.Token, x ast.Expr, t types.Type) *Expr {
	switch {
	case op == token.AND || op == token.ARROW:
		return l.refuse("an address or a channel")
	case op == token.ADD:
		return l.eval(x)
	case op == token.NOT:
		return l.not(l.eval(x))
	case isFloat(t):
		return l.negate(l.eval(x))
	}
	return l.source(t, Operator, neverPanics, op.String()+"#", l.operand(x))
}

func (l *lifter) field(e *ast.SelectorExpr) *Expr {
	s := l.info.Selections[e]
	if s.Kind() != types.FieldVal {
		return l.refuse("a method that is not called")
	}
	v, t := l.eval(e.X), l.info.TypeOf(e.X)
	if !s.Indirect() && (v.Op == Tuple || v.Op == Column || len(s.Index()) == 1) {
		for _, i := range s.Index() {
			v = l.part(v, t, i)
			t = partType(t, i)
		}
		return v
	}
	ofModel := v.Op == Model && len(s.Index()) == 1 // and so not through a pointer that may be nil
	return l.source(s.Type(), 0, risk(s.Indirect() && !ofModel), "#."+e.Sel.Name, l.as(v, t))
}

func (l *lifter) index(e *ast.IndexExpr) *Expr {
	t := l.info.TypeOf(e.X)
	if _, generic := t.Underlying().(*types.Signature); generic {
		return l.eval(e.X)
	}
	if _, pair := l.info.TypeOf(e).(*types.Tuple); pair {
		return l.refuse("a map look-up with two results")
	}
	v, index := l.eval(e.X), l.operand(e.Index)
	if i := index.known; i != nil && isAggregate(t) && 0 <= *i && *i < partCount(t) {
		return l.part(v, t, *i)
	}
	return l.source(l.info.TypeOf(e), 0, mayPanic, "#[$]", l.as(v, t), index)
}

func (l *lifter) slice(e *ast.SliceExpr) *Expr {
	if l.root(e.X) != nil && isAggregate(l.info.TypeOf(e.X)) {
		return l.refuse("a slice of a local array")
	}
	args := l.operands(e.X)
	holes := make([]string, 3)
	for i, bound := range []ast.Expr{e.Low, e.High, e.Max} {
		if bound != nil {
			args = append(args, l.operand(bound))
			holes[i] = "$"
		}
	}
	bounds := strings.TrimSuffix(strings.Join(holes, ":"), ":")
	return l.source(l.info.TypeOf(e), 0, mayPanic, "#["+bounds+"]", args...)
}

// root returns the local variable that e is, or is a part of, or nil.
func (l *lifter) root(e ast.Expr) types.Object {
	switch e := ast.Unparen(e).(type) {
	case *ast.Ident:
		if o := l.info.ObjectOf(e); l.locals[o] != nil || l.info.Defs[e] != nil {
			return o
		}
	case *ast.SelectorExpr:
		if s := l.info.Selections[e]; s != nil && !s.Indirect() {
			return l.root(e.X)
		}
	case *ast.IndexExpr:
		if isAggregate(l.info.TypeOf(e.X)) {
			return l.root(e.X)
		}
	}
	return nil
}
