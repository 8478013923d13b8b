package lift

import (
	"go/ast"
	"go/types"

	"github.com/smcgraph/smcgraph/gen/internal/load"
)

// An Urn is a weight of the form Slope·cells.At(k) + Offset, where k is the
// factor's one variable. Neither part varies between particles; either may be nil.
type Urn struct{ Slope, Offset *Expr }

// UrnOf lifts a method of a tally's cells and one int, or returns nil if it is no Urn.
func UrnOf(file *load.File, method *types.Func, indexed bool) *Urn {
	l := newLifter(file, method)
	l.cell = &Expr{Op: Column, Type: Float, Varies: true}
	var weight *Expr
	err := l.attempt(func() {
		weight = l.start(method, indexed, func(param *types.Var) *Expr {
			if IsCells(param.Type()) {
				l.cells = &Expr{Op: Column, Type: param.Type(), Varies: true}
				return l.cells
			}
			return &Expr{Op: Choice, Type: param.Type()}
		})
	})
	if err != nil {
		return nil
	}
	// As on the circle, a product of two varying parts is not allowed.
	t := newExpander(0, VonMises).expand(weight)
	if t == nil {
		return nil
	}
	return &Urn{Slope: t.Linear[0], Offset: t.Const}
}

// readsCell reports whether a call is cells.At(k).
func (l *lifter) readsCell(e *ast.CallExpr) bool {
	s := l.method(e)
	if s == nil || l.cells == nil || s.Sel.Name != "At" {
		return false
	}
	return l.eval(s.X) == l.cells && l.eval(e.Args[0]).Op == Choice
}
