package analyse

import (
	"errors"
	"fmt"
	"go/types"
	"slices"
	"strings"

	"github.com/smcgraph/smcgraph/gen/internal/lift"
)

// resolveMethod checks a field's method, and lifts its body if it can.
func (a *analyser) resolveMethod(f *Field, name string, args []Slot) {
	fn := &Function{
		Name:   name,
		Args:   args,
		Dist:   f.tag["dist"] != "",
		Weight: f.tag["weight"] != "",
		Adds:   f.Kind == Tally,
	}
	if !a.resolveTally(f, fn) {
		return
	}
	object, path, _ := types.LookupFieldOrMethod(a.named, true, a.Package.Types, name)
	method, ok := object.(*types.Func)
	if !ok {
		a.errorf(f.pos, "%s: %s has no method %s: add %s", f.Name, a.model.Name, name, a.wanted(fn))
		return
	}
	decl, _, doubt := a.Declaration(method)
	if decl != nil && a.typeErrors(decl.Pos(), decl.End()) {
		return
	}
	if !a.checkSignature(f, fn, method) {
		return
	}
	f.Function = fn
	switch {
	case len(path) > 1:
		fn.whyScalar = errors.New("it is not declared on the model itself")
	case doubt != "":
		fn.whyScalar = errors.New("it " + doubt)
	default:
		a.liftMethod(f, method)
	}
}

// checkSignature reports whether a method has the parameters and the result that its field needs.
func (a *analyser) checkSignature(f *Field, fn *Function, method *types.Func) bool {
	if !fn.accepts(method.Signature()) {
		a.errorf(method.Pos(), "%s has the wrong signature for %s: it must be %s, "+
			"with or without a first parameter of type int for the number of the scope", fn.Name, f.Name, a.wanted(fn))
		return false
	}
	if !fn.Dist {
		return true
	}
	returned := method.Signature().Results().At(0).Type()
	over := variable(fn.Args).Type
	if !isDistribution(returned, over) {
		a.errorf(method.Pos(), "%s returns %s, which is not a distribution for %s: "+
			"it needs the methods Rand(*dist.Rand) %s and LogProb(%[4]s) float64",
			fn.Name, a.Show(returned), f.Name, a.Show(over))
		return false
	}
	return true
}

// liftMethod reads the body of a field's method as a formula, or notes why it cannot.
func (a *analyser) liftMethod(f *Field, method *types.Func) {
	fn := f.Function
	switch {
	case slices.ContainsFunc(fn.Args, func(s Slot) bool { return a.BuildSpecific(s.State.syntax) != nil }):
		fn.whyScalar = errors.New("the type of one of its variables depends on the build")
	case slices.ContainsFunc(fn.Args, Slot.repeats):
		fn.whyScalar = errors.New("it takes any number of variables")
	case fn.Tally != nil:
		fn.whyScalar = errors.New("it reads a tally")
		if fn.Weight && len(fn.Args) == 1 && types.Identical(f.Type, types.Typ[types.Int]) {
			fn.Urn = lift.UrnOf(a.File, method, fn.Indexed)
		}
	default:
		shape := lift.Shape{Indexed: fn.Indexed, Weight: fn.Weight}
		if fn.Dist {
			shape.Over = variable(fn.Args).Type
		}
		fn.Vector, fn.whyScalar = lift.Method(a.File, method, shape)
	}
}

// resolveTally finds the tally whose cells a function takes, if any, and reports whether all is well.
func (a *analyser) resolveTally(f *Field, fn *Function) bool {
	if fn.Adds {
		fn.Tally = f
	}
	if f.tag["reads"] == "" {
		return true
	}
	fn.Tally = a.lookup(f, "reads", f.tag["reads"], Tally)
	if fn.Tally == nil || fn.Tally.Function == nil {
		return false
	}
	if last, of := fn.Args[len(fn.Args)-1], fn.Tally.Scope[0]; last != of {
		a.errorf(f.pos, "%s reads %s, so its last variable must be one of %s", f.Name, fn.Tally.Name, of.State.Name)
		return false
	}
	return true
}

// Params returns the slots that the method takes as parameters.
func (fn *Function) Params() []Slot {
	if fn.Dist {
		return fn.Args[:len(fn.Args)-1]
	}
	return fn.Args
}

func (s Slot) paramType() types.Type {
	if s.Repeats {
		return types.NewSlice(s.State.Type)
	}
	return s.State.Type
}

// accepts checks a signature, and notes its form.
func (fn *Function) accepts(signature *types.Signature) bool {
	params := slices.Collect(signature.Params().Variables())
	fn.Variadic = signature.Variadic()
	count := len(fn.Params())
	if fn.Tally != nil {
		count++
	}
	fn.Indexed = len(params) == count+1 && types.Identical(params[0].Type(), types.Typ[types.Int])
	if fn.Indexed {
		params = params[1:]
	}
	if fn.Tally != nil {
		if len(params) == 0 || !lift.IsCells(params[0].Type()) {
			return false
		}
		params = params[1:]
	}
	for _, param := range params {
		fn.Names = append(fn.Names, param.Name())
	}
	fits := func(p *types.Var, s Slot) bool { return types.Identical(p.Type(), s.paramType()) }
	return slices.EqualFunc(params, fn.Params(), fits) && fn.acceptsResults(signature.Results())
}

func (fn *Function) acceptsResults(results *types.Tuple) bool {
	if fn.Adds {
		return results.Len() == 0
	}
	return results.Len() == 1 && (fn.Dist || types.Identical(results.At(0).Type(), types.Typ[types.Float64]))
}

// wanted writes the declaration that a function needs.
func (a *analyser) wanted(fn *Function) string {
	var params []string
	if fn.Tally != nil {
		params = append(params, "framework.Cells")
	}
	for _, slot := range fn.Params() {
		params = append(params, a.Show(slot.paramType()))
	}
	result := " float64"
	if fn.Adds {
		result = ""
	} else if fn.Dist {
		result = " D, where D is a distribution over " + a.Show(variable(fn.Args).Type)
	}
	return fmt.Sprintf("func (*%s) %s(%s)%s", a.model.Name, fn.Name, strings.Join(params, ", "), result)
}

// isDistribution reports whether d has the methods Rand and LogProb for the type over.
func isDistribution(d, over types.Type) bool {
	method := func(name string) (param, result types.Type) {
		object, _, _ := types.LookupFieldOrMethod(d, false, nil, name)
		m, ok := object.(*types.Func)
		if ok && m.Signature().Params().Len() == 1 && m.Signature().Results().Len() == 1 {
			return m.Signature().Params().At(0).Type(), m.Signature().Results().At(0).Type()
		}
		return types.Typ[types.Invalid], types.Typ[types.Invalid]
	}
	source, drawn := method("Rand")
	value, log := method("LogProb")
	pointer, ok := types.Unalias(source).(*types.Pointer)
	return ok && lift.IsDist(pointer.Elem(), "Rand") && types.Identical(drawn, over) &&
		types.Identical(value, over) && types.Identical(log, types.Typ[types.Float64])
}
