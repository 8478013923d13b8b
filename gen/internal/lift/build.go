package lift

import (
	"fmt"
	"go/token"
	"go/types"
	"math"
	"slices"
	"strings"
)

// maxNodes bounds a formula, and so the time to generate and to compile it.
const maxNodes = 3000

// intern returns the one node that is like e.
func (l *lifter) intern(e *Expr) *Expr {
	key := fmt.Sprintf("%d %q %s %x %p %p %d %d", e.Op, e.Text, e.Type, math.Float64bits(e.Number), e.Package, e.Guard, e.Arg, e.Form)
	for _, arg := range e.Args {
		key += fmt.Sprintf(" %p", arg)
	}
	if l.nodes[key] == nil {
		l.nodes[key], e.Position = e, l.position(l.site)
	}
	if len(l.nodes) > maxNodes {
		l.refuse(fmt.Sprintf("more than %d operations", maxNodes))
	}
	return l.nodes[key]
}

func (l *lifter) number(x float64) *Expr { return l.intern(Num(x)) }

// arithmetic returns x op y, to be rounded as written.
func (l *lifter) arithmetic(op token.Token, x, y *Expr) *Expr {
	switch numbers := x.Op == Number && y.Op == Number; {
	case op == token.SUB:
		return l.arithmetic(token.ADD, x, l.negate(y))
	case op == token.ADD && numbers:
		return l.number(x.Number + y.Number)
	case op == token.ADD:
		return l.intern(New(Add, Float, x, y))
	case op == token.QUO && numbers:
		return l.number(x.Number / y.Number)
	case op == token.QUO:
		return l.intern(New(Div, Float, x, y))
	case numbers:
		return l.number(x.Number * y.Number)
	case y.Op == Number:
		x, y = y, x
	}
	return l.intern(New(Mul, Float, x, y))
}

func (l *lifter) negate(x *Expr) *Expr {
	if negated := x.Negated(); negated != nil {
		return negated
	}
	return l.arithmetic(token.MUL, l.number(-1), x)
}

// compare returns x op y for numbers.
func (l *lifter) compare(op token.Token, x, y *Expr) *Expr {
	switch op {
	case token.NEQ:
		return l.not(l.compare(token.EQL, x, y))
	case token.GTR, token.GEQ:
		x, y = y, x
	}
	if a, b := x.Number, y.Number; x.Op == Number && y.Op == Number {
		orEqual := op != token.LSS && op != token.GTR
		return map[bool]*Expr{true: True, false: False}[a < b && op != token.EQL || a == b && orEqual]
	}
	e := New(map[token.Token]Op{token.LSS: Less, token.GTR: Less, token.LEQ: AtMost, token.GEQ: AtMost, token.EQL: Equal}[op], Bool, x, y)
	if l.foreign { // a distribution is checking a range
		e.Form = Rough
	}
	return l.intern(e)
}

// Negation returns !x.
func Negation(x *Expr) *Expr {
	switch {
	case x == True:
		return False
	case x == False:
		return True
	case x.Op == Not:
		return x.Args[0]
	}
	return New(Not, Bool, x)
}

// Logic returns x && y or x || y.
func Logic(op Op, x, y *Expr) *Expr {
	neutral, decisive := True, False
	if op == Or {
		neutral, decisive = False, True
	}
	switch {
	case x == neutral || y == decisive || x == y:
		return y
	case y == neutral || x == decisive:
		return x
	}
	return New(op, Bool, x, y)
}

func (l *lifter) not(x *Expr) *Expr    { return l.condition(Negation(x)) }
func (l *lifter) and(x, y *Expr) *Expr { return l.condition(Logic(And, x, y)) }
func (l *lifter) or(x, y *Expr) *Expr  { return l.condition(Logic(Or, x, y)) }

func (l *lifter) condition(e *Expr) *Expr {
	if e == True || e == False {
		return e
	}
	return l.intern(e)
}

// choose returns the value of type t that is yes where the condition holds, and no elsewhere.
func (l *lifter) choose(condition, yes, no *Expr, t types.Type) *Expr {
	switch {
	case yes == no || condition == True:
		return yes
	case condition == False:
		return no
	case isAggregate(t):
		return l.tuple(t, func(i int, part types.Type) *Expr {
			return l.choose(condition, l.part(yes, t, i), l.part(no, t, i), part)
		})
	case IsLane(t):
		return l.intern(New(Select, l.nameable(canonical(t)), condition, yes, no))
	case condition.Varies || yes.Varies || no.Varies:
		return l.refuse("a choice between values of type " + l.show(t))
	}
	return l.intern(New(Select, l.nameable(t), condition, l.as(yes, t), l.as(no, t)))
}

// source returns Go source of type t. If it may panic, it is evaluated only
// where the method would evaluate it.
func (l *lifter) source(t types.Type, form Form, mayPanic bool, text string, args ...*Expr) *Expr {
	if plain := canonical(t); plain != t {
		if !types.Identical(plain, types.Default(t)) {
			text, form = plain.String()+"("+text+")", form&^Operator
		}
		t = plain
	}
	e := New(Source, l.nameable(t), args...)
	e.Text, e.Form = text, form
	if !IsLane(t) && (e.Varies || isAggregate(t) && form&Costly == 0) {
		e.Form |= Inline
	}
	unsafe := func(arg *Expr) bool { return arg.Form&Inline != 0 && arg.Guard != nil }
	if l.live != True && (mayPanic || slices.ContainsFunc(args, unsafe)) {
		e.Guard = l.live
	}
	if _, basic := t.Underlying().(*types.Basic); basic && e.Varies && !IsLane(t) {
		return l.refuse("a value of type " + l.show(t))
	}
	return l.intern(e)
}

// as returns a value as an operand of source, in which it must have the type t.
func (l *lifter) as(e *Expr, t types.Type) *Expr {
	switch t = types.Default(t); {
	case e.Op == Tuple && isAggregate(t):
		return l.assemble(e, t)
	case types.Identical(e.Type, t):
		return e
	case types.IsInterface(t):
		return l.refuse("a conversion to an interface")
	}
	converted := New(Source, t, l.typeName(t), e)
	converted.Text, converted.Form, converted.Guard = "#($)", Inline, e.inlineGuard()
	return l.intern(converted)
}

// inlineGuard returns the guard that whatever uses e must have.
func (e *Expr) inlineGuard() *Expr {
	if e.Form&Inline != 0 {
		return e.Guard
	}
	return nil
}

func (l *lifter) typeName(t types.Type) *Expr {
	e := &Expr{Op: TypeName, Type: l.nameable(t)}
	if text := t.String(); text[0] == '*' || text[0] == '<' || strings.Contains(text, "func(") { // in T(x), these would bind to the (x)
		e.Form = Operator
	}
	return l.intern(e)
}

// list returns the text of n operands with commas between.
func list(n int) string { return strings.TrimSuffix(strings.Repeat("$, ", n), ", ") }
