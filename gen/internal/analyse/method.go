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
func (a *analyser) resolveMethod(f *Field, name string, args []Slot, dist bool) {
	fn := &Function{Name: name, Args: args, Dist: dist, Weight: f.tag["weight"] != "", Adds: f.Kind == Tally}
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
	if !fn.accepts(method.Signature()) {
		a.errorf(method.Pos(), "%s has the wrong signature for %s: it must be %s, with or without a first parameter of type int for the number of the scope", name, f.Name, a.wanted(fn))
		return
	}
	if results := method.Signature().Results(); dist && !isDistribution(results.At(0).Type(), args[len(args)-1].State.Type) {
		a.errorf(method.Pos(), "%s returns %s, which is not a distribution for %s: it needs the methods Rand(*dist.Rand) %s and LogProb(%[4]s) float64",
			name, a.Show(results.At(0).Type()), f.Name, a.Show(args[len(args)-1].State.Type))
		return
	}
	switch f.Function = fn; {
	case len(path) > 1:
		fn.whyScalar = errors.New("it is not declared on the model itself")
	case doubt != "":
		fn.whyScalar = errors.New("it " + doubt)
	case slices.ContainsFunc(args, func(s Slot) bool { return a.BuildSpecific(s.State.syntax) != nil }):
		fn.whyScalar = errors.New("the type of one of its variables depends on the build")
	case slices.ContainsFunc(args, func(s Slot) bool { return s.Repeats }):
		fn.whyScalar = errors.New("it takes any number of variables")
	case fn.Tally != nil:
		if fn.whyScalar = errors.New("it reads a tally"); fn.Weight && len(args) == 1 && types.Identical(f.Type, types.Typ[types.Int]) {
			fn.Urn = lift.UrnOf(a.File, method, fn.Indexed)
		}
	default:
		shape := lift.Shape{Indexed: fn.Indexed, Weight: fn.Weight}
		if dist {
			shape.Over = args[len(args)-1].State.Type
		}
		fn.Vector, fn.whyScalar = lift.Method(a.File, method, shape)
	}
}

func (a *analyser) resolveTally(f *Field, fn *Function) bool {
	if fn.Adds {
		fn.Tally = f
	}
	if f.tag["reads"] == "" {
		return true
	}
	if fn.Tally = a.lookup(f, "reads", f.tag["reads"], Tally); fn.Tally == nil || fn.Tally.Function == nil {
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
	if fn.Indexed = len(params) == count+1 && types.Identical(params[0].Type(), types.Typ[types.Int]); fn.Indexed {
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
	results := signature.Results()
	returns := results.Len() == 1 && (fn.Dist || types.Identical(results.At(0).Type(), types.Typ[types.Float64]))
	return (fn.Adds && results.Len() == 0 || !fn.Adds && returns) &&
		slices.EqualFunc(params, fn.Params(), func(p *types.Var, s Slot) bool { return types.Identical(p.Type(), s.paramType()) })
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
		result = " D, where D is a distribution over " + a.Show(fn.Args[len(fn.Args)-1].State.Type)
	}
	return fmt.Sprintf("func (*%s) %s(%s)%s", a.model.Name, fn.Name, strings.Join(params, ", "), result)
}

func isDistribution(d, over types.Type) bool {
	method := func(name string) (param, result types.Type) {
		object, _, _ := types.LookupFieldOrMethod(d, false, nil, name)
		if m, ok := object.(*types.Func); ok && m.Signature().Params().Len() == 1 && m.Signature().Results().Len() == 1 {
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
