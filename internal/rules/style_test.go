package rules

import (
	"go/ast"
	"slices"
	"strings"
	"testing"
	"unicode/utf8"
)

func TestLinesAreShort(t *testing.T) {
	const most = 120
	for _, s := range sources(t) {
		for i, line := range strings.Split(s.text, "\n") {
			if columns := utf8.RuneCountInString(line); columns > most {
				t.Errorf("%s:%d: the line has %d columns, and may have %d", s.path, i+1, columns, most)
			}
		}
	}
}

func TestHeadersOnlySetWhatTheyTest(t *testing.T) {
	for _, s := range sources(t) {
		for _, line := range s.hiddenEffects() {
			t.Errorf("%s:%d: the header does more than set what it tests: give that a line of its own", s.path, line)
		}
	}
}

func TestHiddenEffectsAreTold(t *testing.T) {
	for statement, hides := range map[string]bool{
		"if err := f(); err != nil {}":          false,
		"if x, ok := m[k]; ok {}":               false,
		"if c.x, err = f(); err != nil {}":      false,
		"switch n := f(); { case n > 0: }":      false,
		"if c.set(theta); sweep < burnIn {}":    true,
		"if n++; n > 3 {}":                      true,
		"if n += 2; n > 3 {}":                   true,
		"if x := f(); y > 0 {}":                 true,
		"if list = append(list, x); list[0] {}": true,
		"if a, b := f(), g(); b {}":             true,
		"switch flush(); { case true: }":        true,
	} {
		s := parse(t, "p.go", "package p; func _() { "+statement+" }")
		if got := len(s.hiddenEffects()) > 0; got != hides {
			t.Errorf("%s: got %v", statement, got)
		}
	}
}

// hiddenEffects returns the lines of the if and switch headers that are not plain.
func (s source) hiddenEffects() (lines []int) {
	for node := range ast.Preorder(s.syntax) {
		var first ast.Stmt
		var tests []ast.Expr
		switch node := node.(type) {
		case *ast.IfStmt:
			first, tests = node.Init, []ast.Expr{node.Cond}
		case *ast.SwitchStmt:
			first, tests = node.Init, testsOf(node)
		}
		if first != nil && !setsWhatIsTested(first, tests) {
			lines = append(lines, s.files.Position(node.Pos()).Line)
		}
	}
	return lines
}

func testsOf(s *ast.SwitchStmt) (tests []ast.Expr) {
	if s.Tag != nil {
		return []ast.Expr{s.Tag}
	}
	for _, clause := range s.Body.List {
		tests = append(tests, clause.(*ast.CaseClause).List...)
	}
	return tests
}

// setsWhatIsTested allows a header to declare values that are tested, or to take an error from a call.
func setsWhatIsTested(first ast.Stmt, tests []ast.Expr) bool {
	assignment, ok := first.(*ast.AssignStmt)
	if !ok {
		return false
	}
	tested := func(left ast.Expr) bool {
		name, ok := left.(*ast.Ident)
		return ok && slices.ContainsFunc(tests, func(test ast.Expr) bool { return mentions(test, name.Name) })
	}
	switch assignment.Tok.String() {
	case ":=":
		if len(assignment.Rhs) == 1 {
			return slices.ContainsFunc(assignment.Lhs, tested)
		}
		return !slices.ContainsFunc(assignment.Lhs, func(left ast.Expr) bool { return !tested(left) })
	case "=":
		last := assignment.Lhs[len(assignment.Lhs)-1]
		return len(assignment.Rhs) == 1 && tested(last) && mentions(last, "err")
	}
	return false
}

func mentions(expression ast.Expr, name string) bool {
	for node := range ast.Preorder(expression) {
		if identifier, ok := node.(*ast.Ident); ok && identifier.Name == name {
			return true
		}
	}
	return false
}
