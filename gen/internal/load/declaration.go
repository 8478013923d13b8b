package load

import (
	"go/ast"
	"go/constant"
	"go/parser"
	"go/token"
	"go/types"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"golang.org/x/tools/go/packages"
)

// Declaration returns the source of a function, and its package. If the file's
// generated code must not rely on that source, why says so.
func (f *File) Declaration(function *types.Func) (decl *ast.FuncDecl, pkg *packages.Package, why string) {
	for pkg := range packages.Postorder([]*packages.Package{f.Package}) {
		for i := 0; pkg.Types == function.Pkg() && i < len(pkg.Syntax); i++ {
			for _, d := range pkg.Syntax[i].Decls {
				if decl, ok := d.(*ast.FuncDecl); ok && decl.Name.Pos() == function.Pos() {
					return decl, pkg, f.doubt(decl, pkg, pkg.Syntax[i])
				}
			}
		}
	}
	return nil, nil, "has no body"
}

func (f *File) doubt(decl *ast.FuncDecl, pkg *packages.Package, file *ast.File) string {
	switch {
	case decl.Body == nil:
		return "has no body"
	case slices.ContainsFunc(pkg.TypeErrors, func(e types.Error) bool { return decl.Pos() <= e.Pos && e.Pos < decl.End() }):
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

// Declared returns the names that the package declares in any build, or in its tests.
func (f *File) Declared() (names []string) {
	entries, _ := os.ReadDir(filepath.Dir(f.Path))
	for _, entry := range entries {
		if !isSource(entry) {
			continue
		}
		syntax, err := parser.ParseFile(token.NewFileSet(), filepath.Join(filepath.Dir(f.Path), entry.Name()), nil, parser.SkipObjectResolution)
		if err != nil || syntax.Name.Name != f.Package.Name {
			continue
		}
		ast.Inspect(syntax, func(n ast.Node) bool {
			switch n := n.(type) {
			case *ast.File, *ast.GenDecl:
				return true
			case *ast.FuncDecl:
				if n.Recv == nil {
					names = append(names, n.Name.Name)
				}
			case *ast.TypeSpec:
				names = append(names, n.Name.Name)
			case *ast.ValueSpec:
				for _, name := range n.Names {
					names = append(names, name.Name)
				}
			}
			return false
		})
	}
	return names
}

// MayImport reports whether the file's package may import a path.
func (f *File) MayImport(path string) bool {
	i := strings.LastIndex("/"+path+"/", "/internal/")
	return i < 0 || i > 0 && strings.HasPrefix(strings.TrimSuffix(f.Package.PkgPath, "_test")+"/", path[:i])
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
