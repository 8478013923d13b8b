package lift

import (
	"cmp"
	"fmt"
	"go/ast"
	"go/token"
	"go/types"
	"maps"
	"slices"
)

// execute runs statements, until every path has returned.
func (l *lifter) execute(statements ...ast.Stmt) {
	for _, s := range statements {
		if s != nil && l.live != False {
			l.statement(s)
		}
	}
}

func (l *lifter) statement(s ast.Stmt) {
	defer l.at(s)()
	switch s := s.(type) {
	case *ast.EmptyStmt:
	case *ast.BlockStmt:
		l.execute(s.List...)
	case *ast.DeclStmt:
		l.declare(s.Decl.(*ast.GenDecl))
	case *ast.AssignStmt:
		l.assign(s)
	case *ast.IncDecStmt:
		l.increment(s)
	case *ast.ReturnStmt:
		l.leave(s)
	case *ast.IfStmt:
		l.execute(s.Init)
		l.branch(l.eval(s.Cond), func() { l.execute(s.Body) }, func() { l.execute(s.Else) })
	case *ast.SwitchStmt:
		l.execute(s.Init)
		l.cases(s, s.Body.List)
	case *ast.ForStmt:
		l.loop(s)
	case *ast.RangeStmt:
		l.loopOver(s)
	case *ast.BranchStmt:
		l.refuse("a " + s.Tok.String())
	case *ast.ExprStmt:
		l.refuse("the statement " + types.ExprString(s.X))
	default:
		l.refuse("a statement that has no vector form")
	}
}

// branch runs both sides of a branch, and merges the variables.
func (l *lifter) branch(condition *Expr, yes, no func()) {
	before, path, live := l.locals, l.path, l.live
	run := func(side func(), condition, path *Expr) (map[types.Object]*Expr, *Expr) {
		l.locals = maps.Clone(before)
		l.path = path
		l.live = l.and(live, condition)
		if l.live != False {
			side()
		}
		return l.locals, l.live
	}
	yesLocals, yesLive := run(yes, condition, l.and(path, condition))
	otherwise := path // an earlier return comes first in any case
	if yesLive != False {
		otherwise = l.and(path, l.not(condition))
	}
	noLocals, noLive := run(no, l.not(condition), otherwise)

	l.path = path
	l.live = l.or(yesLive, noLive)
	if yesLive == l.and(live, condition) && noLive == l.and(live, l.not(condition)) { // neither side returned
		l.live = live
	}
	byPosition := func(a, b types.Object) int { return cmp.Compare(a.Pos(), b.Pos()) }
	for _, v := range slices.SortedFunc(maps.Keys(before), byPosition) {
		switch {
		case yesLive == False:
			before[v] = noLocals[v]
		case noLive == False:
			before[v] = yesLocals[v]
		default:
			before[v] = l.choose(condition, yesLocals[v], noLocals[v], v.Type()).called(v.Name())
		}
	}
	l.locals = before
}

// cases runs the remaining clauses of a switch. No clause has run when one's
// conditions are reached, so the tag can be evaluated afresh for each.
func (l *lifter) cases(s *ast.SwitchStmt, clauses []ast.Stmt) {
	i := slices.IndexFunc(clauses, func(c ast.Stmt) bool { return c.(*ast.CaseClause).List != nil })
	if i < 0 {
		for _, fallback := range clauses {
			l.execute(fallback.(*ast.CaseClause).Body...)
		}
		return
	}
	clause := clauses[i].(*ast.CaseClause)
	others := slices.Concat(clauses[:i], clauses[i+1:])
	l.branch(l.matches(s.Tag, clause), func() { l.execute(clause.Body...) }, func() { l.cases(s, others) })
}

// matches returns the condition for a clause of a switch to be taken. The tag may be nil.
func (l *lifter) matches(tag ast.Expr, clause *ast.CaseClause) *Expr {
	matched, live := False, l.live
	for _, e := range clause.List {
		l.live = l.and(live, l.not(matched))
		switch {
		case l.live == False:
		case tag == nil:
			matched = l.or(matched, l.eval(e))
		default:
			equal := l.operate(token.EQL, l.stored(l.eval(tag)), l.eval(e), l.info.TypeOf(tag), l.info.TypeOf(e))
			matched = l.or(matched, equal)
		}
	}
	l.live = live
	return matched
}

var longLoop = fmt.Sprintf("a loop whose length is not a constant of at most %d", maxParts)

// loop unrolls a for statement.
func (l *lifter) loop(s *ast.ForStmt) {
	l.execute(s.Init)
	for trips := 0; l.live != False; trips++ {
		if s.Cond != nil && l.eval(s.Cond) == False {
			return
		}
		if trips == maxParts || s.Cond != nil && l.eval(s.Cond) != True {
			l.refuse(longLoop)
		}
		l.execute(s.Body, s.Post)
	}
}

// loopOver unrolls a range over an array or a known integer.
func (l *lifter) loopOver(s *ast.RangeStmt) {
	over, t := l.eval(s.X), l.info.TypeOf(s.X)
	trips := over.known
	if isAggregate(t) {
		trips = new(partCount(t))
	}
	if trips == nil || *trips > maxParts {
		l.refuse(longLoop)
	}
	for i := range *trips {
		if l.live == False {
			return
		}
		var setValue func(*Expr) // its place is fixed before the key changes
		if s.Value != nil {
			setValue = l.place(s.Value)
		}
		if s.Key != nil {
			keyType := cmp.Or[types.Type](l.info.TypeOf(s.Key), types.Typ[types.Int])
			setKey := l.place(s.Key)
			setKey(l.integer(i, keyType))
		}
		if setValue != nil {
			setValue(l.part(over, t, i))
		}
		l.execute(s.Body)
	}
}
