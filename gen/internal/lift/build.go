package lift

import (
	"fmt"
	"go/token"
	"go/types"
	"math"
)

// maxNodes bounds a formula, and so the time to generate and to compile it.
const maxNodes = 3000

// intern returns the one node that is like e.
func (l *lifter) intern(e *Expr) *Expr {
	bits := math.Float64bits(e.Number)
	key := fmt.Sprintf("%d %q %s %x %p %p %d %d", e.Op, e.Text, e.Type, bits, e.Package, e.Guard, e.Arg, e.Form)
	for _, arg := range e.Args {
		key += fmt.Sprintf(" %p", arg)
	}
	if l.nodes[key] == nil {
		e.Position = l.position(l.pos)
		l.nodes[key] = e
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

// compare returns x op y for numbers. The form is Rough or zero.
func (l *lifter) compare(op token.Token, x, y *Expr, form Form) *Expr {
	var kind Op
	switch op {
	case token.NEQ:
		return l.not(l.compare(token.EQL, x, y, form))
	case token.GTR:
		return l.compare(token.LSS, y, x, form)
	case token.GEQ:
		return l.compare(token.LEQ, y, x, form)
	case token.LSS:
		kind = Less
	case token.LEQ:
		kind = AtMost
	case token.EQL:
		kind = Equal
	}
	if x.Op == Number && y.Op == Number {
		return truth(x.Number < y.Number && kind != Equal || x.Number == y.Number && kind != Less)
	}
	e := New(kind, Bool, x, y)
	e.Form = form
	return l.intern(e)
}

// truth returns True or False.
func truth(holds bool) *Expr {
	if holds {
		return True
	}
	return False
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
