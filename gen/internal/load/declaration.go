package load

import (
	"go/ast"
	"go/constant"
	"go/types"
	"slices"
	"strings"

	"golang.org/x/tools/go/packages"
)

// Declaration returns the source of a function, and its package. If the file's
// generated code must not rely on that source, why says so.
func (f *File) Declaration(function *types.Func) (decl *ast.FuncDecl, pkg *packages.Package, why string) {
	for pkg := range packages.Postorder([]*packages.Package{f.Package}) {
		if pkg.Types != function.Pkg() {
			continue
		}
		for _, file := range pkg.Syntax {
			for _, d := range file.Decls {
				if decl, ok := d.(*ast.FuncDecl); ok && decl.Name.Pos() == function.Pos() {
					return decl, pkg, f.doubt(decl, pkg, file)
				}
			}
		}
	}
	return nil, nil, "has no body"
}

// doubt says why generated code must not rely on a declaration, or returns "".
func (f *File) doubt(decl *ast.FuncDecl, pkg *packages.Package, file *ast.File) string {
	inside := func(e types.Error) bool { return decl.Pos() <= e.Pos && e.Pos < decl.End() }
	switch {
	case decl.Body == nil:
		return "has no body"
	case slices.ContainsFunc(pkg.TypeErrors, inside):
		return "does not compile"
	case hasInvalid(decl.Body, pkg.TypesInfo):
		return "uses a declaration that does not compile"
	case file != f.Syntax && f.constrained(file):
		return "is in another file with build constraints"
	}
	if o := f.BuildSpecific(decl.Type, decl.Body); o != nil {
		return "uses " + o.Name() + ", which depends on the build"
	}
	return ""
}

// hasInvalid reports whether the type checker gave up on a part of a body. It
// reports a faulty declaration, but is silent about the uses of it.
func hasInvalid(body *ast.BlockStmt, info *types.Info) bool {
	invalid := func(t types.Type) bool { return t == nil || t.Underlying() == types.Typ[types.Invalid] }
	for node := range ast.Preorder(body) {
		switch e := node.(type) {
		case *ast.Ident:
			switch o := info.Uses[e].(type) {
			case *types.Const:
				if o.Val().Kind() == constant.Unknown {
					return true
				}
			case *types.Var, *types.TypeName:
				if invalid(o.Type()) {
					return true
				}
			}
		case *ast.SelectorExpr, *ast.IndexExpr, *ast.StarExpr, *ast.CallExpr:
			if typed := info.Types[e.(ast.Expr)]; !typed.IsBuiltin() && invalid(typed.Type) {
				return true
			}
		}
	}
	return false
}

// MayImport reports whether the file's package may import a path.
func (f *File) MayImport(path string) bool {
	end := strings.LastIndex("/"+path+"/", "/internal/")
	if end < 0 {
		return true
	}
	parent := path[:end] // with its last slash; empty in the standard library
	importer := strings.TrimSuffix(f.Package.PkgPath, "_test") + "/"
	return parent != "" && strings.HasPrefix(importer, parent)
}

// Show writes a type as the file's package would.
func (f *File) Show(t types.Type) string {
	return types.TypeString(t, func(p *types.Package) string {
		if p == f.Package.Types {
			return ""
		}
		return p.Name()
	})
}
