package lift

import (
	"go/types"
	"slices"
	"strings"
)

// A risk says whether evaluating some source may panic.
type risk bool

const (
	neverPanics risk = false
	mayPanic    risk = true
)

// source returns Go source of type t. If it may panic, it is evaluated only
// where the method would evaluate it.
func (l *lifter) source(t types.Type, form Form, r risk, text string, args ...*Expr) *Expr {
	if plain := canonical(t); plain != t {
		if !types.Identical(plain, types.Default(t)) {
			text = plain.String() + "(" + text + ")"
			form &^= Operator
		}
		t = plain
	}
	e := New(Source, l.nameable(t), args...)
	e.Text = text
	e.Form = form
	if !IsLane(t) && (e.Varies || isAggregate(t) && form&Costly == 0) {
		e.Form |= Inline
	}
	guarded := func(arg *Expr) bool { return arg.inlineGuard() != nil }
	if l.live != True && (r == mayPanic || slices.ContainsFunc(args, guarded)) {
		e.Guard = l.live
	}
	if _, basic := t.Underlying().(*types.Basic); basic && e.Varies && !IsLane(t) {
		return l.refuse("a value of type " + l.show(t))
	}
	return l.intern(e)
}

// as returns a value as an operand of source, in which it must have the type t.
func (l *lifter) as(e *Expr, t types.Type) *Expr {
	t = types.Default(t)
	switch {
	case e.Op == Tuple && isAggregate(t):
		return l.assemble(e, t)
	case types.Identical(e.Type, t):
		return e
	case types.IsInterface(t):
		return l.refuse("a conversion to an interface")
	}
	converted := New(Source, t, l.typeName(t), e)
	converted.Text = conversionText
	converted.Form = Inline
	converted.Guard = e.inlineGuard()
	return l.intern(converted)
}

// conversionText is the Text of a Source whose Args are a type and a value.
const conversionText = "#($)"

// inlineGuard returns the guard that whatever uses e must have.
func (e *Expr) inlineGuard() *Expr {
	if e.Form&Inline != 0 {
		return e.Guard
	}
	return nil
}

func (l *lifter) typeName(t types.Type) *Expr {
	e := &Expr{Op: TypeName, Type: l.nameable(t)}
	// In T(x), a pointer, channel or function type would bind to the (x).
	if text := t.String(); text[0] == '*' || text[0] == '<' || strings.Contains(text, "func(") {
		e.Form = Operator
	}
	return l.intern(e)
}

// list returns the text of n operands with commas between.
func list(n int) string { return strings.TrimSuffix(strings.Repeat("$, ", n), ", ") }
