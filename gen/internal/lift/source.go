package lift

import (
	"go/ast"
	"go/format"
	"go/parser"
	"go/token"
	"go/types"
	"slices"
	"strings"
)

// source copies an expression that is the same for all particles. Local
// variables become what they stand for, and imported names keep their package.
func (l *lifter) source(e ast.Expr) *Expr {
	var printed strings.Builder
	if err := format.Node(&printed, l.Fset, e); err != nil {
		return l.refuse(e, "an expression that cannot be printed").expr
	}
	// The copy has the same shape as the original, and positions in the text.
	text, files := printed.String(), token.NewFileSet()
	reparsed, err := parser.ParseExprFrom(files, "", text, 0)
	originals, copies := names(e), names(reparsed)
	if err != nil || len(originals) != len(copies) {
		return l.refuse(e, "an expression that cannot be copied").expr
	}
	ast.Inspect(e, func(n ast.Node) bool {
		if unary, ok := n.(*ast.UnaryExpr); ok && (unary.Op == token.AND || unary.Op == token.ARROW) {
			l.refuse(n, "an address or a channel")
		} else if _, ok := n.(*ast.FuncLit); ok {
			l.refuse(n, "a function literal")
		}
		return true
	})

	var pieces []Piece
	copied := 0
	replace := func(from, to *ast.Ident, p Piece) {
		pieces = append(pieces, Piece{Text: text[copied:files.Position(from.Pos()).Offset]}, p)
		copied = files.Position(to.End()).Offset
	}
	for i := 0; i < len(originals); i++ {
		object := l.TypesInfo.Uses[originals[i]]
		if v, local := l.locals[object]; local {
			replace(copies[i], copies[i], Piece{Expr: l.typed(v.expr, object.Type(), e)})
		} else if name, ok := object.(*types.PkgName); ok {
			replace(copies[i], copies[i+1], Piece{Package: name.Imported(), Text: originals[i+1].Name})
			i++
		} else if object == nil || object.Pkg() == nil || object.Parent() == nil {
			continue // predeclared, a field or a method
		} else if object.Parent() != object.Pkg().Scope() {
			l.refuse(originals[i], "a local name that is not a variable")
		} else if object.Pkg() != l.Types {
			replace(copies[i], copies[i], Piece{Package: object.Pkg(), Text: object.Name()})
		}
	}
	pieces = append(pieces, Piece{Text: text[copied:]})
	return asFloat(&Expr{Op: Source, Source: pieces}, l.TypesInfo.TypeOf(e))
}

func names(e ast.Expr) (all []*ast.Ident) {
	if e == nil {
		return nil
	}
	for n := range ast.Preorder(e) {
		if name, ok := n.(*ast.Ident); ok {
			all = append(all, name)
		}
	}
	slices.SortFunc(all, func(a, b *ast.Ident) int { return int(a.Pos() - b.Pos()) })
	return all
}

// asFloat converts source of a type defined from float64, since formulas are in float64.
func asFloat(e *Expr, t types.Type) *Expr {
	if isFloat(t) && !types.Identical(t, types.Typ[types.Float64]) {
		e.Source = slices.Concat([]Piece{{Text: "float64("}}, e.Source, []Piece{{Text: ")"}})
	}
	return e
}

// typed returns a local variable for use in source, which needs its own type back.
func (l *lifter) typed(e *Expr, t types.Type, at ast.Node) *Expr {
	if isFloat(t) && !types.Identical(t, types.Typ[types.Float64]) {
		l.refuse(at, "a local variable of a type defined from float64")
	}
	return e
}
