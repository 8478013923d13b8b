package lift

import (
	"go/types"
	"slices"
)

// The import paths of the distributions, and of the contract.
const (
	DistPath   = "github.com/smcgraph/smcgraph/framework/dist"
	KernelPath = "github.com/smcgraph/smcgraph/framework/kernel"
	vecPath    = "github.com/smcgraph/smcgraph/internal/vec"
)

// IsDist reports whether t is the type of that name in package dist.
func IsDist(t types.Type, name string) bool { return nameIn(t, DistPath) == name }

// IsCells reports whether t is the type through which a tally is read.
func IsCells(t types.Type) bool { return nameIn(t, KernelPath) == "Cells" }

// nameIn returns the name of t if the given package declares it, and otherwise "".
func nameIn(t types.Type, path string) string {
	if named, ok := types.Unalias(t).(*types.Named); ok && named.Obj().Pkg() != nil && named.Obj().Pkg().Path() == path {
		return named.Obj().Name()
	}
	return ""
}

func is(t types.Type, info types.BasicInfo) bool {
	basic, ok := t.Underlying().(*types.Basic)
	return ok && basic.Info()&info != 0
}

func isFloat(t types.Type) bool { return types.Default(t).Underlying() == Float }

// IsLane reports whether values of type t can be held in a vector.
func IsLane(t types.Type) bool { return is(t, types.IsFloat|types.IsInteger|types.IsBoolean) }

// canonical returns the type that nodes have for values of type t.
func canonical(t types.Type) types.Type {
	switch {
	case isFloat(t):
		return Float
	case is(t, types.IsBoolean):
		return Bool
	}
	return t
}

func isAggregate(t types.Type) bool {
	switch t.Underlying().(type) {
	case *types.Struct, *types.Array, *types.Tuple:
		return true
	}
	return false
}

// Reference returns a part of t that points elsewhere, or nil.
func Reference(t types.Type) types.Type {
	switch u := t.Underlying().(type) {
	case *types.Array:
		return Reference(u.Elem())
	case *types.Struct:
		for field := range u.Fields() {
			if part := Reference(field.Type()); part != nil {
				return part
			}
		}
		return nil
	}
	if is(t, types.IsNumeric|types.IsBoolean) {
		return nil
	}
	return t
}

// floatWords returns how many float64 values t is made of, or −1 if it has
// anything else. Only such a type is laid out alike on every platform.
func floatWords(t types.Type) int {
	if isFloat(t) {
		return 1
	}
	if !isAggregate(t) || partCount(t) == 0 {
		return -1
	}
	if array, ok := t.Underlying().(*types.Array); ok {
		return max(-1, partCount(t)*floatWords(array.Elem()))
	}
	words := 0
	for i := range partCount(t) {
		n := floatWords(partType(t, i))
		if n < 0 {
			return -1
		}
		words += n
	}
	return words
}

// visible reports whether generated code can refer to a declaration.
func (l *lifter) visible(o types.Object) bool {
	local := o.Pkg() != nil && o.Parent() != nil && o.Parent() != o.Pkg().Scope()
	return o.Pkg() == nil || !local && (o.Pkg() == l.file.Package.Types || o.Exported() && l.file.MayImport(o.Pkg().Path()))
}

// nameable returns t, and refuses it if generated code cannot write it.
func (l *lifter) nameable(t types.Type) types.Type {
	if !l.canName(t) {
		l.refuse("the type " + l.show(t) + ", which generated code cannot name")
	}
	return t
}

func (l *lifter) canName(t types.Type) bool {
	switch t := t.(type) {
	case *types.Basic:
		return t.Kind() != types.Invalid
	case interface {
		Obj() *types.TypeName
		TypeArgs() *types.TypeList
	}:
		return l.visible(t.Obj()) && !slices.ContainsFunc(slices.Collect(t.TypeArgs().Types()), func(arg types.Type) bool { return !l.canName(arg) })
	case *types.Map:
		return l.canName(t.Key()) && l.canName(t.Elem())
	case interface{ Elem() types.Type }:
		return l.canName(t.Elem())
	case *types.Struct:
		return !slices.ContainsFunc(slices.Collect(t.Fields()), func(f *types.Var) bool { return !l.visible(f) || !l.canName(f.Type()) })
	case *types.Interface:
		return !slices.ContainsFunc(slices.Collect(t.Methods()), func(f *types.Func) bool { return !l.visible(f) || !l.canName(f.Type()) })
	case *types.Signature:
		return l.canName(t.Params()) && l.canName(t.Results())
	case *types.Tuple:
		return !slices.ContainsFunc(slices.Collect(t.Variables()), func(v *types.Var) bool { return !l.canName(v.Type()) })
	}
	return true
}

func (l *lifter) show(t types.Type) string { return l.file.Show(t) }
