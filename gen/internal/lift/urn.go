package lift

import (
	"go/ast"
	"go/types"

	"golang.org/x/tools/go/packages"
)

// KernelPath is the import path of the contract.
const KernelPath = "github.com/smcgraph/smcgraph/framework/kernel"

// IsCells reports whether t is the type through which a tally is read.
func IsCells(t types.Type) bool { return isNamed(t, KernelPath, "Cells") }

// An Urn is a weight of the form Slope·cells.At(k) + Offset, where k is the
// factor's one variable. Neither part varies between particles; either may be nil.
type Urn struct{ Slope, Offset *Expr }

// UrnOf lifts a method of a tally's cells and one int, or returns nil if it is no Urn.
func UrnOf(pkg *packages.Package, decl *ast.FuncDecl, indexed bool) *Urn {
	l, params := newLifter(pkg, decl, indexed)
	l.cells, l.cell = params[0], &Expr{Op: Column, Varies: true}
	l.locals[params[0]], l.locals[params[1]] = value{}, value{expr: &Expr{Op: Choice}}
	weight := l.body(decl.Body).expr
	if l.err != nil {
		return nil
	}
	// As on the circle, a product of two varying parts is not allowed.
	t := expander{0, VonMises, map[*Expr]*Terms{}}.expand(weight)
	if t == nil {
		return nil
	}
	return &Urn{t.Linear[0], t.Const}
}

// readsCell reports whether a call is cells.At(k).
func (l *lifter) readsCell(e *ast.CallExpr) bool {
	s, ok := e.Fun.(*ast.SelectorExpr)
	if !ok || l.cells == nil || s.Sel.Name != "At" {
		return false
	}
	name, _ := s.X.(*ast.Ident)
	return l.TypesInfo.Uses[name] == l.cells && l.eval(e.Args[0]).expr.Op == Choice
}
