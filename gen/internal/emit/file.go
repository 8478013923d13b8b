// Package emit writes the Go code of analysed models.
package emit

import (
	"bytes"
	"fmt"
	"go/token"
	"go/types"
	"maps"
	"strconv"
	"strings"

	"github.com/dave/jennifer/jen"
	"github.com/smcgraph/smcgraph/gen/internal/analyse"
	"github.com/smcgraph/smcgraph/gen/internal/lift"
	"github.com/smcgraph/smcgraph/gen/internal/load"
)

const kernelPath = lift.KernelPath

// A writer holds one output file.
type writer struct {
	out     *jen.File
	pkg     *types.Package
	global  names // those that a local variable must not hide
	imports map[string]bool
	aliases names // those that an import must not take
}

// File returns the generated file for the models of a source file.
func File(source *load.File, models []*analyse.Model) ([]byte, error) {
	pkg := source.Package.Types
	w := &writer{
		out:     jen.NewFilePathName(pkg.Path(), pkg.Name()),
		pkg:     pkg,
		imports: map[string]bool{},
		aliases: names{},
	}
	for _, name := range append(pkg.Scope().Names(), types.Universe.Names()...) {
		w.aliases[name] = true
	}
	w.global = maps.Clone(w.aliases)
	for _, name := range source.Declared {
		w.aliases[name] = true
	}
	w.use(kernelPath, "kernel")
	w.use("math", "math")
	for _, imported := range pkg.Imports() {
		w.global[imported.Name()] = true
	}

	w.out.HeaderComment(load.Header)
	if line := source.OutputConstraint(); line != "" {
		w.out.HeaderComment(line)
	}
	for _, m := range models {
		w.model(m)
	}
	var out bytes.Buffer
	err := w.out.Render(&out)
	return out.Bytes(), err
}

// names is a set of identifiers that are taken.
type names map[string]bool

// take returns an identifier like want that was free.
func (taken names) take(want string) string {
	if !token.IsIdentifier(want) || want[0] == '_' {
		want = "v"
	}
	name := want
	for n := 2; taken[name]; n++ {
		name = fmt.Sprint(want, n)
	}
	taken[name] = true
	return name
}

// use chooses the name under which a package is imported, if it comes to be.
func (w *writer) use(path, name string) {
	if w.imports[path] || path == w.pkg.Path() {
		return
	}
	w.imports[path] = true
	alias := w.aliases.take(name)
	w.global[alias] = true
	if alias == name {
		w.out.ImportName(path, name)
	} else {
		w.out.ImportAlias(path, alias)
	}
}

func (w *writer) qualified(pkg *types.Package, name string) *jen.Statement {
	w.use(pkg.Path(), pkg.Name())
	return jen.Qual(pkg.Path(), name)
}

func kernel(name string) *jen.Statement { return jen.Qual(kernelPath, name) }

// typeOf writes a type. go/types prints it, with a mark for each package, which
// is then replaced.
func (w *writer) typeOf(t types.Type) *jen.Statement {
	var packages []*types.Package
	marked := types.TypeString(t, func(p *types.Package) string {
		packages = append(packages, p)
		return "\x00"
	})
	parts := strings.Split(marked, "\x00.")
	code := jen.Op(parts[0])
	for i, part := range parts[1:] {
		// The name runs on into the rest of the type, which jennifer does not mind.
		code.Add(w.qualified(packages[i], part))
	}
	return code
}

// tag writes a struct tag as it would be typed.
func tag(text string) jen.Code {
	switch {
	case text == "":
		return jen.Null()
	case strconv.CanBackquote(text):
		return jen.Op("`" + text + "`")
	}
	return jen.Lit(text)
}

// lines is a braced list with one item to a line.
var lines = jen.Options{Open: "{", Close: "}", Separator: ",", Multi: true}

func keyed(key string, value jen.Code) jen.Code { return jen.Id(key).Op(":").Add(value) }
