// Package stagetest gives the tests of the generator's stages small models that are type-checked in memory.
//
// That takes milliseconds, where loading a package through the go command takes a second or more.
package stagetest

import (
	"fmt"
	"go/ast"
	"go/build"
	"go/parser"
	"go/token"
	"go/types"
	"maps"
	"path/filepath"
	"strings"
	"sync"

	"github.com/smcgraph/smcgraph/gen/internal/lift"
	"github.com/smcgraph/smcgraph/gen/internal/load"
	"github.com/smcgraph/smcgraph/internal/testutil"
	"golang.org/x/tools/go/packages"
)

const (
	module = "github.com/smcgraph/smcgraph/"
	root   = "../../.." // of the module, from the folder of a stage

	// header has no line break, so that a source keeps the numbers of its lines.
	header = `package user; import ("math"; "` + module + `framework"; "` + lift.DistPath + `"); ` +
		`var _, _, _ = math.Pi, framework.Lattice{}, dist.AngleOf; `
)

// File type-checks declarations as the file model.go, which imports math, framework and dist.
// Any more arguments are other files of its package, and are whole.
func File(declarations string, others ...string) *load.File {
	syntax := []*ast.File{parse("model.go", header+declarations)}
	for i, other := range others {
		syntax = append(syntax, parse(fmt.Sprintf("other%d.go", i), other))
	}
	pkg := check("example.com/user", syntax, libraries(), true)
	return &load.File{Path: "model.go", Syntax: syntax[0], Package: pkg}
}

// Method returns a method of the type M.
func Method(file *load.File, name string) *types.Func {
	model := file.Package.Types.Scope().Lookup("M").Type()
	method, _, _ := types.LookupFieldOrMethod(model, true, file.Package.Types, name)
	return method.(*types.Func)
}

var files = token.NewFileSet()

func parse(name, source string) *ast.File {
	return testutil.Must(parser.ParseFile(files, name, source, parser.ParseComments|parser.SkipObjectResolution))
}

// An importer holds packages by their paths.
type importer map[string]*packages.Package

func (known importer) Import(path string) (*types.Package, error) {
	if path == "unsafe" {
		return types.Unsafe, nil
	}
	if known[path] == nil {
		return nil, fmt.Errorf("%s is left out", path)
	}
	return known[path].Types, nil
}

// libraries returns the packages that models and generated code use, from their real source. What those import
// in turn is left out, which spoils only declarations that the generator does not read.
var libraries = sync.OnceValue(func() importer {
	known := importer{}
	for _, path := range []string{"math", module + "internal/vec", lift.DistPath, lift.KernelPath, module + "framework"} {
		dir := filepath.Join(build.Default.GOROOT, "src", path)
		if inModule, ok := strings.CutPrefix(path, module); ok {
			dir = filepath.Join(root, inModule)
		}
		var syntax []*ast.File
		for _, name := range testutil.Must(build.ImportDir(dir, 0)).GoFiles {
			file, err := parser.ParseFile(files, filepath.Join(dir, name), nil, parser.SkipObjectResolution)
			syntax = append(syntax, testutil.Must(file, err))
		}
		known[path] = check(path, syntax, known, path == lift.DistPath) // whose densities are inlined
	}
	return known
})

// check type-checks a package, and keeps its errors in it.
func check(path string, syntax []*ast.File, imports importer, bodies bool) *packages.Package {
	pkg := &packages.Package{
		ID:         path,
		PkgPath:    path,
		Name:       syntax[0].Name.Name,
		Fset:       files,
		Syntax:     syntax,
		Imports:    maps.Clone(imports),
		TypesSizes: types.SizesFor("gc", "amd64"),
		TypesInfo: &types.Info{
			Types:      map[ast.Expr]types.TypeAndValue{},
			Defs:       map[*ast.Ident]types.Object{},
			Uses:       map[*ast.Ident]types.Object{},
			Selections: map[*ast.SelectorExpr]*types.Selection{},
			Instances:  map[*ast.Ident]types.Instance{},
		},
	}
	config := types.Config{
		Importer:         imports,
		IgnoreFuncBodies: !bodies,
		Error:            func(err error) { pkg.TypeErrors = append(pkg.TypeErrors, err.(types.Error)) },
	}
	pkg.Types, _ = config.Check(path, files, syntax, pkg.TypesInfo)
	return pkg
}
