package lift

import (
	"go/ast"
	"go/token"
	"go/types"
)

// declare runs a declaration. Constants and types need nothing, as the type checker has dealt with them.
func (l *lifter) declare(d *ast.GenDecl) {
	if d.Tok != token.VAR {
		return
	}
	for _, spec := range d.Specs {
		spec := spec.(*ast.ValueSpec)
		values := l.spread(spec.Values)
		for k, name := range spec.Names {
			set := l.place(name)
			if values == nil {
				set(l.zero(l.info.TypeOf(name)))
			} else {
				set(values[k])
			}
		}
	}
}

// spread evaluates a list of expressions, or one call that has several results.
func (l *lifter) spread(list []ast.Expr) []*Expr {
	values := l.values(list)
	if len(values) == 1 {
		if _, several := values[0].Type.(*types.Tuple); several {
			return values[0].Args
		}
	}
	return values
}

func (l *lifter) assign(s *ast.AssignStmt) {
	if s.Tok != token.ASSIGN && s.Tok != token.DEFINE {
		x := s.Lhs[0]
		op := s.Tok - token.ADD_ASSIGN + token.ADD // the operator of x op= y
		set := l.place(x)
		set(l.apply(op, l.eval(x), l.info.TypeOf(x), s.Rhs[0]))
		return
	}
	var places []func(*Expr)
	for _, e := range s.Lhs {
		places = append(places, l.place(e))
	}
	for i, value := range l.spread(s.Rhs) {
		places[i](value)
	}
}

// place returns a function that assigns to a local variable, or to a part of one.
func (l *lifter) place(e ast.Expr) func(*Expr) {
	if name, ok := ast.Unparen(e).(*ast.Ident); ok && name.Name == "_" {
		return func(*Expr) {}
	}
	variable := l.root(e)
	if variable == nil {
		l.refuse("an assignment to " + types.ExprString(e) + ", which is not a local variable")
	}
	path := l.pathTo(e)
	return func(value *Expr) {
		if path == nil {
			value = l.stored(value).called(variable.Name())
		}
		l.locals[variable] = l.replace(l.locals[variable], variable.Type(), path, l.stored(value))
	}
}

// pathTo returns the parts that lead from a variable to e.
func (l *lifter) pathTo(e ast.Expr) []int {
	switch e := ast.Unparen(e).(type) {
	case *ast.SelectorExpr:
		return append(l.pathTo(e.X), l.info.Selections[e].Index()...)
	case *ast.IndexExpr:
		i := l.eval(e.Index).known
		if i == nil || *i < 0 || *i >= partCount(l.info.TypeOf(e.X)) {
			l.refuse("an assignment to an element whose index is not a constant")
		}
		return append(l.pathTo(e.X), *i)
	}
	return nil
}

// replace returns old, which has the type t, with the part at a path replaced.
func (l *lifter) replace(old *Expr, t types.Type, path []int, value *Expr) *Expr {
	if len(path) == 0 {
		return value
	}
	return l.tuple(t, func(i int, part types.Type) *Expr {
		if i == path[0] {
			return l.replace(l.part(old, t, i), part, path[1:], value)
		}
		return l.part(old, t, i)
	})
}

// called names a node after the first variable that holds it.
func (e *Expr) called(name string) *Expr {
	if e.Name == "" && e.isComputed() {
		e.Name = name
	}
	return e
}

// increment runs x++ or x--.
func (l *lifter) increment(s *ast.IncDecStmt) {
	op := token.ADD
	if s.Tok == token.DEC {
		op = token.SUB
	}
	t := l.info.TypeOf(s.X)
	set := l.place(s.X)
	set(l.operate(op, l.eval(s.X), l.integer(1, t), t, t))
}
