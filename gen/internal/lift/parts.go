package lift

import (
	"fmt"
	"go/ast"
	"go/constant"
	"go/types"
	"slices"
	"strings"
)

// maxParts bounds a struct or array that is taken apart, and a loop that is unrolled.
const maxParts = 64

// partCount returns the number of fields, elements or results of an aggregate.
func partCount(t types.Type) int {
	switch t := t.Underlying().(type) {
	case *types.Struct:
		return t.NumFields()
	case *types.Tuple:
		return t.Len()
	}
	return int(t.Underlying().(*types.Array).Len())
}

func partType(t types.Type, i int) types.Type {
	switch t := t.Underlying().(type) {
	case *types.Struct:
		return t.Field(i).Type()
	case *types.Tuple:
		return t.At(i).Type()
	}
	return t.Underlying().(*types.Array).Elem()
}

// selector returns the source that picks out a part, and a name for the part.
func (l *lifter) selector(t types.Type, i int) (text, name string) {
	s, ok := t.Underlying().(*types.Struct)
	if !ok {
		return fmt.Sprintf("[%d]", i), fmt.Sprint(i)
	}
	name = s.Field(i).Name()
	if name == "_" || !l.visible(s.Field(i)) {
		l.refuse("a copy of " + l.show(t) + ", whose field " + name + " is hidden")
	}
	return "." + name, name
}

// tuple returns an aggregate with the given parts.
func (l *lifter) tuple(t types.Type, part func(i int, t types.Type) *Expr) *Expr {
	if partCount(t) > maxParts {
		return l.refuse(fmt.Sprintf("a copy of %s, which has more than %d parts", l.show(t), maxParts))
	}
	var parts []*Expr
	for i := range partCount(t) {
		parts = append(parts, part(i, partType(t, i)))
	}
	return l.intern(New(Tuple, t, parts...))
}

// part returns a part of a value of type t.
func (l *lifter) part(e *Expr, t types.Type, i int) *Expr {
	if e.Op == Tuple {
		return e.Args[i]
	}
	text, name := l.selector(t, i)
	if e.Op == Column {
		part := &Expr{Arg: e.Arg, Whole: e.Whole, AllFloats: e.AllFloats, Text: e.Text + text, Name: e.Name + name}
		if e.AllFloats {
			part.Word = e.Word + wordsBefore(t, i)
		}
		return l.column(part, partType(t, i))
	}
	// It may be taken after the branch that made e has ended.
	defer l.under(True)()
	if guard := e.inlineGuard(); guard != nil {
		l.live = guard
	}
	return l.source(partType(t, i), 0, neverPanics, "#"+text, e)
}

// argument returns the value of a parameter.
func (l *lifter) argument(position int, name string, t types.Type) *Expr {
	_, allFloats := floatWords(t)
	return l.column(&Expr{Arg: position, Whole: t, AllFloats: allFloats, Name: name}, t)
}

// column completes e as a Column of type t.
func (l *lifter) column(e *Expr, t types.Type) *Expr {
	e.Op = Column
	e.Varies = true
	e.Type = l.nameable(canonical(t))
	e = l.intern(e)
	if e.Type == Bool { // a column of bool is not yet a mask
		return l.source(Bool, 0, neverPanics, "$", e)
	}
	return e
}

// zero returns the zero value of a type.
func (l *lifter) zero(t types.Type) *Expr {
	switch {
	case isAggregate(t):
		return l.tuple(t, func(_ int, part types.Type) *Expr { return l.zero(part) })
	case is(t, types.IsBoolean):
		return False
	case is(t, types.IsNumeric):
		return l.stored(l.integer(0, t))
	case is(t, types.IsString):
		return l.stored(l.constant(constant.MakeString(""), t))
	}
	return l.source(t, 0, neverPanics, "#(nil)", l.typeName(t))
}

// assemble returns the composite literal of a Tuple.
func (l *lifter) assemble(e *Expr, t types.Type) *Expr {
	args := []*Expr{l.typeName(t)}
	var items []string
	for i, part := range e.Args {
		item := "$"
		if text, name := l.selector(t, i); text[0] == '.' {
			item = name + ": $"
		}
		args = append(args, l.as(part, partType(t, i)))
		items = append(items, item)
	}
	return l.source(t, 0, neverPanics, "${"+strings.Join(items, ", ")+"}", args...)
}

// composite evaluates a composite literal.
func (l *lifter) composite(literal *ast.CompositeLit) *Expr {
	t := l.info.TypeOf(literal)
	if _, slice := t.Underlying().(*types.Slice); slice && !slices.ContainsFunc(literal.Elts, isPair) {
		args := append([]*Expr{l.typeName(t)}, l.operands(literal.Elts...)...)
		e := l.source(t, 0, neverPanics, "${"+list(len(literal.Elts))+"}", args...)
		e.made = true
		return e
	}
	if !isAggregate(t) {
		return l.refuse("a literal of type " + l.show(t))
	}
	given := map[int]*Expr{}
	next := 0
	for _, element := range literal.Elts {
		if pair, ok := element.(*ast.KeyValueExpr); ok {
			next = l.key(pair.Key, t)
			element = pair.Value
		}
		given[next] = l.stored(l.eval(element))
		next++
	}
	return l.tuple(t, func(i int, part types.Type) *Expr {
		if given[i] == nil {
			return l.zero(part)
		}
		return given[i]
	})
}

func isPair(e ast.Expr) bool {
	_, ok := e.(*ast.KeyValueExpr)
	return ok
}

// key returns the part that a key of a composite literal names.
func (l *lifter) key(key ast.Expr, t types.Type) int {
	if s, ok := t.Underlying().(*types.Struct); ok {
		name := key.(*ast.Ident).Name
		return slices.IndexFunc(slices.Collect(s.Fields()), func(f *types.Var) bool { return f.Name() == name })
	}
	i, _ := constant.Int64Val(constant.ToInt(l.info.Types[key].Value))
	return int(i)
}
