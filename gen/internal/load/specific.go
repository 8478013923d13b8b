package load

import (
	"go/ast"
	"go/build"
	"go/token"
	"go/types"
	"io"
	"path/filepath"
	"strings"
)

// BuildSpecific returns a constant or type that e depends on and that other builds
// may define differently, or nil. It looks at the file's own package and at package runtime.
func (f *File) BuildSpecific(e ast.Expr) types.Object {
	seen := map[ast.Node]bool{e: true}
	for pending := []ast.Node{e}; len(pending) > 0; pending = pending[1:] {
		for node := range ast.Preorder(pending[0]) {
			name, _ := node.(*ast.Ident)
			o := f.Package.TypesInfo.Uses[name]
			_, isConstant := o.(*types.Const)
			if _, isType := o.(*types.TypeName); !isConstant && !isType || o.Pkg() == nil {
				continue
			}
			file, definition := f.definition(o)
			if o.Pkg().Path() == "runtime" || file != nil && file != f.Syntax && f.constrained(file) {
				return o
			}
			if definition != nil && !seen[definition] {
				seen[definition], pending = true, append(pending, definition)
			}
		}
	}
	return nil
}

// definition returns the source of a type of the file's package, or of the whole group
// of a constant, which may repeat an earlier line. For other packages it returns nil.
func (f *File) definition(o types.Object) (file *ast.File, definition ast.Node) {
	for _, syntax := range f.Package.Syntax {
		ast.Inspect(syntax, func(n ast.Node) bool {
			if n == nil || o.Pos() < n.Pos() || n.End() <= o.Pos() {
				return false
			}
			_, isType := n.(*ast.TypeSpec)
			if group, ok := n.(*ast.GenDecl); isType || ok && group.Tok == token.CONST {
				file, definition = syntax, n
			}
			return true
		})
	}
	return file, definition
}

// constrained reports whether some builds leave a file out. What it declares may
// be declared differently elsewhere.
func (f *File) constrained(file *ast.File) bool {
	nowhere := build.Context{OpenFile: func(string) (io.ReadCloser, error) { return io.NopCloser(strings.NewReader("package p")), nil }}
	everywhere, _ := nowhere.MatchFile(filepath.Split(f.Package.Fset.Position(file.Package).Filename))
	return !everywhere || constraintOf(file) != ""
}
