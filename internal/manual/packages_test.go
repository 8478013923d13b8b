package manual

import (
	"go/ast"
	"go/doc"
	"go/parser"
	"go/token"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/smcgraph/smcgraph/internal/testutil"
)

// exampleless lists the packages that are commands, serve only tests, or have nothing to show.
var exampleless = []string{
	"main", "bench", "benchmarks", "differential", "manual", "release", "rules", "slow", "testmodels", "testutil",
	"version",
}

// parse returns a file's package clause with its comment, and the rest only if it may have an example.
func parse(path string) *ast.File {
	source := read(path)
	mode := parser.ParseComments | parser.SkipObjectResolution
	if !strings.Contains(source, "\nfunc Example") {
		mode |= parser.PackageClauseOnly
	}
	return testutil.Must(parser.ParseFile(token.NewFileSet(), path, source, mode))
}

func TestEachPackageHasACommentAndAnExample(t *testing.T) {
	packages := map[string][]*ast.File{}
	for _, path := range filesBelow(t, root, ".go") {
		folder := filepath.Dir(path)
		packages[folder] = append(packages[folder], parse(path))
	}
	hasOutput := func(e *doc.Example) bool { return e.Output != "" }
	for folder, files := range packages {
		documented := slices.IndexFunc(files, func(f *ast.File) bool { return f.Doc != nil })
		if documented < 0 {
			t.Errorf("%s has no package comment", folder)
			continue
		}
		needsExample := !slices.Contains(exampleless, files[documented].Name.Name)
		if needsExample && !slices.ContainsFunc(doc.Examples(files...), hasOutput) {
			t.Errorf("%s has no example with an output", folder)
		}
	}
}
