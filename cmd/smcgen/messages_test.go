package main

import (
	"go/ast"
	"go/parser"
	"go/token"
	"os"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"github.com/smcgraph/smcgraph/internal/testutil"
)

// TestEveryMessageHasAGoldenLine looks for each of the analyser's messages in the expected output of mistakes.txtar.
func TestEveryMessageHasAGoldenLine(t *testing.T) {
	golden := testutil.Must(os.ReadFile("testdata/mistakes.txtar"))
	verb := regexp.MustCompile(`%(\\\[\d\\\])?[a-z]`)
	found := 0
	for _, path := range testutil.Must(filepath.Glob("../../gen/internal/analyse/*.go")) {
		if strings.HasSuffix(path, "_test.go") {
			continue
		}
		for node := range ast.Preorder(testutil.Must(parser.ParseFile(token.NewFileSet(), path, nil, 0))) {
			format, ok := formatOfError(node)
			if !ok {
				continue
			}
			found++
			pattern := verb.ReplaceAllString(regexp.QuoteMeta(format), ".+")
			if !regexp.MustCompile(pattern).Match(golden) {
				t.Errorf("no mistake gives %q", format)
			}
		}
	}
	if found == 0 {
		t.Error("found no messages")
	}
}

// formatOfError returns the format of a call of errorf or fmt.Errorf.
func formatOfError(node ast.Node) (string, bool) {
	call, ok := node.(*ast.CallExpr)
	if !ok {
		return "", false
	}
	function, ok := call.Fun.(*ast.SelectorExpr)
	if !ok || !strings.EqualFold(function.Sel.Name, "errorf") {
		return "", false
	}
	for _, arg := range call.Args {
		if format, ok := stringOf(arg); ok {
			return format, true
		}
	}
	return "", false
}

// stringOf returns the value of a string literal, or of several that are joined by +.
func stringOf(e ast.Expr) (string, bool) {
	switch e := e.(type) {
	case *ast.BasicLit:
		text, err := strconv.Unquote(e.Value)
		return text, err == nil
	case *ast.BinaryExpr:
		left, leftOK := stringOf(e.X)
		right, rightOK := stringOf(e.Y)
		return left + right, leftOK && rightOK
	}
	return "", false
}
