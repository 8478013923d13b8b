package lift

import (
	"fmt"
	"go/ast"
	"go/token"
	"go/types"
	"path/filepath"
	"slices"

	"github.com/smcgraph/smcgraph/gen/internal/load"
	"golang.org/x/tools/go/packages"
)

// A lifter runs one method.
type lifter struct {
	frame
	file  *load.File
	nodes map[string]*Expr
	pos   token.Pos     // what is being run, in the user's code
	calls []*types.Func // the functions that are being run, outermost first
	work  int           // how many statements and expressions have been run

	cells *Expr // in an Urn, the tally
	cell  *Expr // and its cell at the Choice
}

// A frame is the state of the function that is being run.
type frame struct {
	info    *types.Info
	foreign bool // it is not the user's
	locals  map[types.Object]*Expr
	live    *Expr // the condition for reaching this point
	path    *Expr // the same within this function, but blind to earlier returns
	results *types.Tuple
	exits   []exit
}

// An exit is a return, which is taken if its path holds and no earlier one is taken.
type exit struct{ path, value *Expr }

func newLifter(file *load.File, method *types.Func) *lifter {
	return &lifter{frame: frame{live: True}, file: file, nodes: map[string]*Expr{}, pos: method.Pos()}
}

// An obstacle is what keeps some code from being lifted. It unwinds to attempt.
type obstacle struct{ error }

// attempt calls f, and returns the obstacle that it met, if any.
func (l *lifter) attempt(f func()) (err error) {
	defer func(before frame, calls int) {
		if cause := recover(); cause != nil {
			o, ok := cause.(obstacle)
			if !ok {
				panic(cause)
			}
			err = o.error
			l.frame = before
			l.calls = l.calls[:calls]
		}
	}(l.frame, len(l.calls))
	f()
	return nil
}

// refuse gives up on what the present line has. It does not return.
func (l *lifter) refuse(what string) *Expr { return l.refuseFor(nil, what) }

// refuseFor reports the cause instead, if there is one.
func (l *lifter) refuseFor(cause error, what string) *Expr {
	if cause == nil {
		cause = fmt.Errorf("%s has %s", Line(l.position(l.pos)), what)
	}
	panic(obstacle{cause})
}

// Line returns a position as file:line.
func Line(p token.Position) string { return fmt.Sprintf("%s:%d", filepath.Base(p.Filename), p.Line) }

func (l *lifter) position(pos token.Pos) token.Position { return l.file.Package.Fset.Position(pos) }

// maxWork bounds the time spent on loops and calls that add nothing to the formula.
const maxWork = 100000

// at moves the position to n, which is about to be run, and returns a function that moves it back.
func (l *lifter) at(n ast.Node) (restore func()) {
	was := l.pos
	l.work++
	if l.work > maxWork {
		l.refuse(fmt.Sprintf("more than %d steps", maxWork))
	}
	if !l.foreign {
		l.pos = n.Pos()
	}
	return func() { l.pos = was }
}

// under does the same for the condition of reaching this point.
func (l *lifter) under(live *Expr) (restore func()) {
	was := l.live
	l.live = live
	return func() { l.live = was }
}

// run returns the result of a function, by running its body.
func (l *lifter) run(function *types.Func, receiver *Expr, args []*Expr) *Expr {
	body, pkg := l.bodyOf(function)
	caller, depth := l.frame, len(l.calls)
	defer func() {
		l.frame = caller
		l.calls = l.calls[:depth]
	}()
	signature := function.Signature()
	l.calls = append(l.calls, function)
	l.frame = frame{
		info:    pkg.TypesInfo,
		foreign: pkg != l.file.Package,
		locals:  map[types.Object]*Expr{},
		live:    caller.live,
		path:    True,
		results: signature.Results(),
	}
	if receiver != nil {
		l.locals[signature.Recv()] = receiver
	}
	for i, arg := range args {
		l.locals[signature.Params().At(i)] = arg
	}
	for result := range l.results.Variables() {
		if result.Name() != "" {
			l.locals[result] = l.zero(result.Type())
		}
	}
	l.execute(body)
	return l.result()
}

// bodyOf returns the body of a function and its package, or refuses a function that cannot be inlined.
func (l *lifter) bodyOf(function *types.Func) (*ast.BlockStmt, *packages.Package) {
	signature := function.Signature()
	generic := signature.TypeParams() != nil || signature.RecvTypeParams() != nil || function.Origin() != function
	decl, pkg, why := l.file.Declaration(function)
	switch {
	case pkg != nil && pkg != l.file.Package && pkg.PkgPath != DistPath:
		why = "is in another package"
	case generic || signature.Variadic():
		why = "is generic or variadic"
	case slices.Contains(l.calls, function):
		why = "calls itself"
	}
	if why != "" {
		l.refuse("a call of " + function.Name() + ", which " + why)
	}
	return decl.Body, pkg
}

// leave runs a return statement.
func (l *lifter) leave(s *ast.ReturnStmt) {
	values := l.spread(s.Results)
	if s.Results == nil {
		for result := range l.results.Variables() {
			values = append(values, l.locals[result])
		}
	}
	l.exits = append(l.exits, exit{path: l.path, value: New(Tuple, l.results, values...)})
	l.live = False
}

// result merges the exits.
func (l *lifter) result() *Expr {
	if len(l.exits) == 0 || l.results.Len() == 0 {
		l.refuse("a call that returns nothing")
	}
	value := l.exits[len(l.exits)-1].value
	for _, e := range slices.Backward(l.exits[:len(l.exits)-1]) {
		value = l.choose(e.path, e.value, value, l.results)
	}
	if l.results.Len() == 1 {
		return value.Args[0]
	}
	return value
}
