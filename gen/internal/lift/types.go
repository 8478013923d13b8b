package lift

import (
	"go/types"
	"iter"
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

// floatWords returns how many float64 values t is made of, if it has nothing
// else. Only such a type is laid out alike on every platform.
func floatWords(t types.Type) (words int, ok bool) {
	if isFloat(t) {
		return 1, true
	}
	if !isAggregate(t) || partCount(t) == 0 {
		return 0, false
	}
	if array, isArray := t.Underlying().(*types.Array); isArray {
		each, ok := floatWords(array.Elem())
		return partCount(t) * each, ok
	}
	for i := range partCount(t) {
		n, ok := floatWords(partType(t, i))
		if !ok {
			return 0, false
		}
		words += n
	}
	return words, true
}

// wordsBefore returns where part i starts in a type that is made of float64 alone.
func wordsBefore(t types.Type, i int) (words int) {
	for before := range i {
		n, _ := floatWords(partType(t, before))
		words += n
	}
	return words
}

// visible reports whether generated code can refer to a declaration.
func (l *lifter) visible(o types.Object) bool {
	switch {
	case o.Pkg() == nil: // built in
		return true
	case o.Parent() != nil && o.Parent() != o.Pkg().Scope(): // local to a function
		return false
	}
	return o.Pkg() == l.file.Package.Types || o.Exported() && l.file.MayImport(o.Pkg().Path())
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
		return l.visible(t.Obj()) && all(t.TypeArgs().Types(), l.canName)
	case *types.Map:
		return l.canName(t.Key()) && l.canName(t.Elem())
	case interface{ Elem() types.Type }:
		return l.canName(t.Elem())
	case *types.Struct:
		return all(t.Fields(), func(f *types.Var) bool { return l.visible(f) && l.canName(f.Type()) })
	case *types.Interface:
		return all(t.Methods(), func(f *types.Func) bool { return l.visible(f) && l.canName(f.Type()) })
	case *types.Signature:
		return l.canName(t.Params()) && l.canName(t.Results())
	case *types.Tuple:
		return all(t.Variables(), func(v *types.Var) bool { return l.canName(v.Type()) })
	}
	return true
}

func (l *lifter) show(t types.Type) string { return l.file.Show(t) }

// all reports whether every item passes a test.
func all[T any](items iter.Seq[T], test func(T) bool) bool {
	for item := range items {
		if !test(item) {
			return false
		}
	}
	return true
}
