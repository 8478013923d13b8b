package load

import (
	"go/ast"
	"go/build"
	"go/token"
	"go/types"
	"io"
	"path/filepath"
	"slices"
	"strings"
)

// BuildSpecific returns something that the code depends on and that other builds may
// define differently, or nil. It looks at the file's own package and at package runtime.
// Only the signature of a function counts, since generated code can call it.
func (f *File) BuildSpecific(code ...ast.Node) types.Object {
	seen := map[types.Object]bool{}
	for pending := slices.Clone(code); len(pending) > 0; pending = pending[1:] {
		for node := range ast.Preorder(pending[0]) {
			name, _ := node.(*ast.Ident)
			o := f.Package.TypesInfo.Uses[name]
			if !isShared(o) || seen[o] {
				continue
			}
			file, definition := f.definition(o)
			_, isFunction := o.(*types.Func)
			inSomeBuilds := file != nil && file != f.Syntax && f.constrained(file)
			if !isFunction && (inSomeBuilds || o.Pkg().Path() == "runtime") {
				return o
			}
			seen[o] = true
			if definition != nil {
				pending = append(pending, definition)
			}
		}
	}
	return nil
}

// isShared reports whether o, which may be nil, could be declared outside the function that uses it.
func isShared(o types.Object) bool {
	switch o := o.(type) {
	case *types.Var:
		return o.IsField() || o.Kind() == types.PackageVar
	case *types.Const, *types.TypeName, *types.Func:
		return o.Pkg() != nil
	}
	return false
}

// definition returns the source of a declaration of the file's package, and nil for other
// packages. For a constant that is its whole group, as it may repeat an earlier line.
func (f *File) definition(o types.Object) (file *ast.File, definition ast.Node) {
	for _, syntax := range f.Package.Syntax {
		ast.Inspect(syntax, func(n ast.Node) bool {
			if n == nil || o.Pos() < n.Pos() || n.End() <= o.Pos() {
				return false
			}
			switch n := n.(type) {
			case *ast.TypeSpec, *ast.ValueSpec, *ast.Field:
				file, definition = syntax, n
			case *ast.FuncDecl:
				file, definition = syntax, n.Type
			case *ast.GenDecl:
				file, definition = syntax, n
				return n.Tok != token.CONST
			}
			return true
		})
	}
	return file, definition
}

// constrained reports whether some builds leave a file out. What it declares may
// be declared differently elsewhere.
func (f *File) constrained(file *ast.File) bool {
	// A context with no platform, in which every file is empty, judges by the name alone.
	empty := func(string) (io.ReadCloser, error) { return io.NopCloser(strings.NewReader("package p")), nil }
	nowhere := build.Context{OpenFile: empty}
	path := f.Package.Fset.Position(file.Package).Filename
	everywhere, _ := nowhere.MatchFile(filepath.Split(path))
	return !everywhere || constraintOf(file) != ""
}
