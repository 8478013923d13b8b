package manual

import (
	"go/ast"
	"go/doc"
	"go/parser"
	"go/token"
	"io/fs"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/smcgraph/smcgraph/internal/testutil"
)

// These serve only tests, or have nothing to show.
var exampleless = []string{"bench", "benchmarks", "differential", "manual", "release", "slow", "testmodels", "testutil", "version"}

func TestEachPackageHasACommentAndAnExample(t *testing.T) {
	packages := map[string][]*ast.File{}
	testutil.Check(t, "walk", filepath.WalkDir(root, func(path string, entry fs.DirEntry, err error) error {
		if err == nil && entry.Name() == "testdata" {
			return fs.SkipDir
		}
		if strings.HasSuffix(path, ".go") {
			file := testutil.Must(parser.ParseFile(token.NewFileSet(), path, nil, parser.ParseComments|parser.SkipObjectResolution))
			packages[filepath.Dir(path)] = append(packages[filepath.Dir(path)], file)
		}
		return err
	}))
	for dir, files := range packages {
		documented := slices.IndexFunc(files, func(f *ast.File) bool { return f.Doc != nil })
		if documented < 0 {
			t.Errorf("%s has no package comment", dir)
		} else if name := files[documented].Name.Name; name != "main" && !slices.Contains(exampleless, name) &&
			!slices.ContainsFunc(doc.Examples(files...), func(e *doc.Example) bool { return e.Output != "" }) {
			t.Errorf("%s has no example with an output", dir)
		}
	}
}
