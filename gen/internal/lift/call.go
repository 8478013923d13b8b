package lift

import (
	"go/ast"
	"go/constant"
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
		receiver, args := l.receiver(e, callee), l.values(e.Args)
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
	if from := l.info.TypeOf(x); canonical(t) == canonical(from) || isAggregate(t) && l.eval(x).Op == Tuple {
		return l.eval(x)
	}
	if known := l.eval(x).known; known != nil && isFloat(t) {
		return l.number(float64(*known))
	}
	if isFloat(t) {
		t = Float
	}
	result := l.source(t, 0, !IsLane(t), "#($)", l.typeName(t), l.operand(x))
	if _, slice := t.Underlying().(*types.Slice); slice && is(l.info.TypeOf(x), types.IsString) {
		result.made = true
	}
	return result
}

func (l *lifter) builtin(name string, e *ast.CallExpr) *Expr {
	switch t := l.info.TypeOf(e); {
	case (name == "min" || name == "max") && isFloat(t):
		result := l.eval(e.Args[0])
		for _, arg := range e.Args[1:] {
			result = l.function(map[string]string{"min": "Min", "max": "Max"}[name], result, l.eval(arg))
		}
		return result
	case (name == "len" || name == "cap") && isAggregate(pointee(l.info.TypeOf(e.Args[0]))): // in source it could turn into a constant
		return l.stored(l.constant(constant.MakeInt64(int64(partCount(pointee(l.info.TypeOf(e.Args[0]))))), t))
	case name == "min" || name == "max" || name == "len" || name == "cap":
		return l.source(t, 0, false, name+"("+list(len(e.Args))+")", l.operands(e.Args...)...)
	}
	return l.refuse("a call of " + name)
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
	return isPointer(l.info.Selections[s].Obj().(*types.Func).Signature().Recv().Type()) && !isPointer(l.info.TypeOf(s.X))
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
	s, want := l.method(e), callee.Signature().Recv()
	switch {
	case want == nil:
		return nil
	case s == nil || len(l.info.Selections[s].Index()) > 1:
		return l.refuse("a method of an embedded field, or a method expression")
	case isPointer(want.Type()) == isPointer(l.info.TypeOf(s.X)):
		return l.stored(l.eval(s.X))
	case !isPointer(want.Type()):
		return l.source(want.Type(), Operator, true, "*#", l.operand(s.X))
	case !isAggregate(l.info.TypeOf(s.X)):
		return l.refuse("the address of " + types.ExprString(s.X))
	}
	return l.source(want.Type(), Operator, true, "&#", l.operand(s.X))
}

// inline runs the body of a function.
func (l *lifter) inline(callee *types.Func, receiver *Expr, args []*Expr) *Expr {
	if result := l.density(callee, receiver, args); result != nil {
		return result
	}
	return l.run(callee, receiver, args)
}

// direct returns a call as source. If its arguments vary, it is made for each particle.
func (l *lifter) direct(e *ast.CallExpr, obstacle error) *Expr {
	name, t := types.ExprString(e.Fun), l.info.TypeOf(e)
	text, function, path := "#", e.Fun, ""
	callee, _ := typeutil.Callee(l.info, e).(*types.Func)
	if callee != nil {
		if path = packagePath(callee); !l.visible(callee) {
			return l.refuseFor(obstacle, "a call of "+name)
		}
	}
	if s := l.method(e); s != nil {
		if text, function = "#."+s.Sel.Name, s.X; l.takesAddress(s) && !isAggregate(l.info.TypeOf(s.X)) {
			return l.refuse("the address of " + types.ExprString(s.X))
		}
	}
	args := l.operands(append([]ast.Expr{function}, e.Args...)...)
	// Package dist changes nothing that it is given, except a Rand.
	pure := path == "math" || path == "math/bits" || path == DistPath && !takesRand(callee.Signature())
	if text += "(" + list(len(e.Args)); e.Ellipsis.IsValid() {
		text += "..."
	}
	_, several := t.(*types.Tuple)
	switch {
	case several || varies(args) && !IsLane(t):
		return l.refuseFor(obstacle, "a call of "+name)
	case !pure && slices.ContainsFunc(args, func(arg *Expr) bool { return arg.made }):
		return l.refuse("a call of " + name + ", which may change memory that the method made")
	}
	form := Costly
	if path == "math" {
		form = 0
	}
	result := l.source(t, form, path != "math", text+")", args...)
	result.Obstacle, result.made = obstacle, Reference(t) != nil
	return result
}

// takesRand goes by the signature, as the Rand may be embedded in what the call shows.
func takesRand(signature *types.Signature) bool {
	isRand := func(v *types.Var) bool { return v != nil && IsDist(pointee(v.Type()), "Rand") }
	return isRand(signature.Recv()) || slices.ContainsFunc(slices.Collect(signature.Params().Variables()), isRand)
}

func packagePath(f *types.Func) string {
	if f.Pkg() == nil {
		return ""
	}
	return f.Pkg().Path()
}
