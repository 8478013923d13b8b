package load

import (
	"bytes"
	"go/ast"
	"go/parser"
	"go/token"
	"os"
	"path/filepath"
	"reflect"
	"strconv"
	"strings"
)

// A source is a Go file that has been read.
type source struct {
	path    string
	content []byte
	syntax  *ast.File // nil if it has not been parsed
}

// scan sorts the Go files into outputs, annotated sources and the rest, and returns them all.
func (d *Directory) scan(dir string) ([]source, error) {
	entries, err := os.ReadDir(dir)
	if err != nil {
		return nil, err
	}
	var sources []source
	for _, entry := range entries {
		if !isSource(entry) {
			continue
		}
		s := source{path: filepath.Join(dir, entry.Name())}
		if s.content, err = os.ReadFile(s.path); err != nil {
			return nil, err
		}
		if isOutput(s.path, s.content) {
			d.Outputs[s.path] = s.content
		} else if bytes.Contains(s.content, []byte("smc:")) {
			if err := s.parse(); err != nil {
				return nil, err
			}
			line := constraintOf(s.syntax)
			if annotated(s.syntax) && line != "//go:build ignore" {
				d.Files = append(d.Files, &File{Path: s.path, Constraint: line, packageName: s.syntax.Name.Name})
			}
		}
		sources = append(sources, s)
	}
	return sources, nil
}

// parse sets the syntax, unless that has been done.
func (s *source) parse() (err error) {
	if s.syntax == nil {
		const mode = parser.ParseComments | parser.SkipObjectResolution
		s.syntax, err = parser.ParseFile(token.NewFileSet(), s.path, s.content, mode)
	}
	return err
}

// isSource reports whether the go command takes an entry for a Go file.
func isSource(entry os.DirEntry) bool {
	name := entry.Name()
	return !entry.IsDir() && filepath.Ext(name) == ".go" && name[0] != '.' && name[0] != '_'
}

// isOutput reports whether smcgen may replace a file.
func isOutput(path string, content []byte) bool {
	named := strings.HasSuffix(path, ".smc.go") || strings.HasSuffix(path, ".smc_test.go")
	// Conflict markers may stand before the header.
	return named && (bytes.Contains(content, []byte(Header)) || len(bytes.TrimSpace(content)) == 0)
}

// annotated reports whether a file has a directive or a tag of ours.
func annotated(syntax *ast.File) bool {
	for node := range ast.Preorder(syntax) {
		if field, ok := node.(*ast.Field); ok && Tagged(field) {
			return true
		}
	}
	return len(Directives(syntax.Comments...)) > 0
}

// Tagged reports whether a field has an smc tag.
func Tagged(field *ast.Field) bool {
	if field.Tag == nil {
		return false
	}
	tag, _ := strconv.Unquote(field.Tag.Value)
	_, ok := reflect.StructTag(tag).Lookup("smc")
	return ok
}

// Directives returns the comments that start with //smc:. A group may be nil.
func Directives(groups ...*ast.CommentGroup) (directives []*ast.Comment) {
	for _, group := range groups {
		if group == nil {
			continue
		}
		for _, comment := range group.List {
			if strings.HasPrefix(comment.Text, "//smc:") {
				directives = append(directives, comment)
			}
		}
	}
	return directives
}

// declaredNames returns the top-level names of the sources, by the name of their package.
// It passes over a file that does not parse, which may belong to another build.
func declaredNames(sources []source) map[string][]string {
	names := map[string][]string{}
	for _, s := range sources {
		if s.parse() == nil {
			pkg := s.syntax.Name.Name
			names[pkg] = append(names[pkg], topLevelNames(s.syntax)...)
		}
	}
	return names
}

func topLevelNames(syntax *ast.File) (names []string) {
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
	return names
}
