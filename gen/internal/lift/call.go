package lift

import (
	"go/ast"
	"go/types"
	"slices"

	"golang.org/x/tools/go/types/typeutil"
)

func (l *lifter) call(e *ast.CallExpr) *Expr {
	t := l.info.TypeOf(e)
	if l.info.Types[e.Fun].IsType() {
		return l.conversion(e.Args[0], t)
	}
	if len(e.Args) == 1 {
		if _, several := l.info.TypeOf(e.Args[0]).(*types.Tuple); several {
			return l.refuse("a call that is given the results of another")
		}
	}
	if builtin, ok := l.named(ast.Unparen(e.Fun)).(*types.Builtin); ok {
		return l.builtin(builtin.Name(), e)
	}
	if l.readsCell(e) {
		return l.cell
	}
	callee := typeutil.StaticCallee(l.info, e)
	if callee == nil {
		return l.direct(e, nil)
	}
	if result := l.mathCall(callee, e); result != nil {
		return result
	}
	var result *Expr
	obstacle := l.attempt(func() {
		receiver := l.receiver(e, callee)
		args := l.values(e.Args)
		// A call that is the same for all particles can stay one.
		if varies(append(args, receiver)) || !l.visible(callee) || callee.Signature().Results().Len() > 1 {
			result = l.inline(callee, receiver, args)
		}
	})
	if result != nil {
		return result
	}
	return l.direct(e, obstacle)
}

func varies(values []*Expr) bool {
	return slices.ContainsFunc(values, func(e *Expr) bool { return e != nil && e.Varies })
}

func (l *lifter) values(list []ast.Expr) (values []*Expr) {
	for _, e := range list {
		values = append(values, l.stored(l.eval(e)))
	}
	return values
}

func (l *lifter) conversion(x ast.Expr, t types.Type) *Expr {
	if canonical(t) == canonical(l.info.TypeOf(x)) || isAggregate(t) && l.eval(x).Op == Tuple {
		return l.eval(x)
	}
	if known := l.eval(x).known; known != nil && isFloat(t) {
		return l.number(float64(*known))
	}
	if isFloat(t) {
		t = Float
	}
	result := l.source(t, 0, risk(!IsLane(t)), conversionText, l.typeName(t), l.operand(x))
	if _, slice := t.Underlying().(*types.Slice); slice && is(l.info.TypeOf(x), types.IsString) {
		result.made = true
	}
	return result
}

func (l *lifter) builtin(name string, e *ast.CallExpr) *Expr {
	t := l.info.TypeOf(e)
	switch {
	case name == "min" && isFloat(t):
		return l.reduce("Min", e.Args)
	case name == "max" && isFloat(t):
		return l.reduce("Max", e.Args)
	case name == "len" || name == "cap":
		// In source, the length of an array could turn into a constant.
		if array := pointee(l.info.TypeOf(e.Args[0])); isAggregate(array) {
			return l.stored(l.integer(partCount(array), t))
		}
	case name != "min" && name != "max":
		return l.refuse("a call of " + name)
	}
	return l.source(t, 0, neverPanics, name+"("+list(len(e.Args))+")", l.operands(e.Args...)...)
}

// reduce applies a function of two numbers to a list of them, from the left.
func (l *lifter) reduce(function string, args []ast.Expr) *Expr {
	result := l.eval(args[0])
	for _, arg := range args[1:] {
		result = l.function(function, result, l.eval(arg))
	}
	return result
}

// method returns the selector of a call of a method, or nil.
func (l *lifter) method(e *ast.CallExpr) *ast.SelectorExpr {
	s, _ := ast.Unparen(e.Fun).(*ast.SelectorExpr)
	if selection := l.info.Selections[s]; selection == nil || selection.Kind() != types.MethodVal {
		return nil
	}
	if l.takesAddress(s) && l.root(s.X) != nil {
		l.refuse("a call of " + types.ExprString(s) + ", which may change a local variable")
	}
	return s
}

// takesAddress reports whether a method wants a pointer, and is called on what is not one.
func (l *lifter) takesAddress(s *ast.SelectorExpr) bool {
	method := l.info.Selections[s].Obj().(*types.Func)
	return isPointer(method.Signature().Recv().Type()) && !isPointer(l.info.TypeOf(s.X))
}

func isPointer(t types.Type) bool {
	_, ok := t.Underlying().(*types.Pointer)
	return ok
}

// pointee returns what t points to, or t if it is no pointer.
func pointee(t types.Type) types.Type {
	if pointer, ok := t.Underlying().(*types.Pointer); ok {
		return pointer.Elem()
	}
	return t
}

// receiver returns the value that a method is given, or nil for a function.
func (l *lifter) receiver(e *ast.CallExpr, callee *types.Func) *Expr {
	s := l.method(e)
	want := callee.Signature().Recv()
	switch {
	case want == nil:
		return nil
	case s == nil || len(l.info.Selections[s].Index()) > 1:
		return l.refuse("a method of an embedded field, or a method expression")
	case isPointer(want.Type()) == isPointer(l.info.TypeOf(s.X)):
		return l.stored(l.eval(s.X))
	case !isPointer(want.Type()):
		return l.source(want.Type(), Operator, mayPanic, "*#", l.operand(s.X))
	case !isAggregate(l.info.TypeOf(s.X)):
		return l.refuse("the address of " + types.ExprString(s.X))
	}
	return l.source(want.Type(), Operator, mayPanic, "&#", l.operand(s.X))
}

// inline runs the body of a function.
func (l *lifter) inline(callee *types.Func, receiver *Expr, args []*Expr) *Expr {
	if result := l.density(callee, receiver, args); result != nil {
		return result
	}
	return l.run(callee, receiver, args)
}

// direct returns a call as source. If its arguments vary, it is made for each particle.
// The obstacle, if not nil, is why it was not inlined.
func (l *lifter) direct(e *ast.CallExpr, obstacle error) *Expr {
	what := "a call of " + types.ExprString(e.Fun)
	callee, _ := typeutil.Callee(l.info, e).(*types.Func)
	if callee != nil && !l.visible(callee) {
		return l.refuseFor(obstacle, what)
	}
	text, args := l.callSource(e)
	t := l.info.TypeOf(e)
	if _, several := t.(*types.Tuple); several || varies(args) && !IsLane(t) {
		return l.refuseFor(obstacle, what)
	}
	if !isPure(callee) && slices.ContainsFunc(args, func(arg *Expr) bool { return arg.made }) {
		return l.refuse(what + ", which may change memory that the method made")
	}
	var result *Expr
	if packagePath(callee) == "math" {
		result = l.source(t, 0, neverPanics, text, args...)
	} else {
		result = l.source(t, Costly, mayPanic, text, args...)
	}
	result.Obstacle = obstacle
	result.made = Reference(t) != nil
	return result
}

// callSource returns the Text and Args of a call. The first operand is the function, or the receiver of a method.
func (l *lifter) callSource(e *ast.CallExpr) (text string, args []*Expr) {
	text = "#"
	first := e.Fun
	if s := l.method(e); s != nil {
		if l.takesAddress(s) && !isAggregate(l.info.TypeOf(s.X)) {
			l.refuse("the address of " + types.ExprString(s.X))
		}
		text = "#." + s.Sel.Name
		first = s.X
	}
	text += "(" + list(len(e.Args))
	if e.Ellipsis.IsValid() {
		text += "..."
	}
	return text + ")", l.operands(append([]ast.Expr{first}, e.Args...)...)
}

// isPure reports whether a function, which may be nil, is known to change nothing that it is given.
func isPure(f *types.Func) bool {
	path := packagePath(f)
	return path == "math" || path == "math/bits" || path == DistPath && !takesRand(f.Signature())
}

// takesRand goes by the signature, as the Rand may be embedded in what the call shows.
func takesRand(signature *types.Signature) bool {
	isRand := func(v *types.Var) bool { return v != nil && IsDist(pointee(v.Type()), "Rand") }
	return isRand(signature.Recv()) || slices.ContainsFunc(slices.Collect(signature.Params().Variables()), isRand)
}

// packagePath returns the import path of a function, or "" if it is nil or built in.
func packagePath(f *types.Func) string {
	if f == nil || f.Pkg() == nil {
		return ""
	}
	return f.Pkg().Path()
}
