package rules

import (
	"go/ast"
	"go/parser"
	"go/token"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

const root = "../.."

// A source is a Go file that was not generated.
type source struct {
	path   string // from the root, with forward slashes
	text   string
	files  *token.FileSet
	syntax *ast.File
}

func parse(t *testing.T, path, text string) source {
	files := token.NewFileSet()
	syntax, err := parser.ParseFile(files, path, text, parser.ParseComments|parser.SkipObjectResolution)
	if err != nil {
		t.Fatal(err)
	}
	return source{path, text, files, syntax}
}

// sources reads every module's Go files, apart from test data and generated code.
func sources(t *testing.T) (all []source) {
	err := fs.WalkDir(os.DirFS(root), ".", func(path string, entry fs.DirEntry, err error) error {
		if err != nil {
			return err
		}
		if entry.Name() == "testdata" || entry.Name() == ".git" && entry.IsDir() {
			return fs.SkipDir
		}
		if !strings.HasSuffix(path, ".go") {
			return nil
		}
		text, err := os.ReadFile(filepath.Join(root, path))
		if err != nil {
			return err
		}
		if s := parse(t, path, string(text)); !ast.IsGenerated(s.syntax) {
			all = append(all, s)
		}
		return nil
	})
	if err != nil {
		t.Fatal(err)
	}
	return all
}
