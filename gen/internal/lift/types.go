package lift

import (
	"fmt"
	"go/types"
)

// DistPath is the import path of the distributions.
const DistPath = "github.com/smcgraph/smcgraph/framework/dist"

// IsDist reports whether t is the type of that name in package dist.
func IsDist(t types.Type, name string) bool { return isNamed(t, DistPath, name) }

func isNamed(t types.Type, path, name string) bool {
	named, ok := types.Unalias(t).(*types.Named)
	return ok && named.Obj().Pkg() != nil && named.Obj().Pkg().Path() == path && named.Obj().Name() == name
}

func isFloat(t types.Type) bool {
	basic, ok := t.Underlying().(*types.Basic)
	return ok && (basic.Kind() == types.Float64 || basic.Kind() == types.UntypedFloat)
}

// partCount returns the number of fields or elements of t.
func partCount(t types.Type) int {
	switch t := t.Underlying().(type) {
	case *types.Struct:
		return t.NumFields()
	case *types.Array:
		return int(t.Len())
	}
	return 0
}

// partOf returns the type and the name of a field or element.
func partOf(t types.Type, i int) (types.Type, string) {
	if s, ok := t.Underlying().(*types.Struct); ok {
		return s.Field(i).Type(), s.Field(i).Name()
	}
	return t.Underlying().(*types.Array).Elem(), fmt.Sprint(i)
}

// part returns a field or element of a value. One that is shared must be a struct.
func part(v value, t types.Type, i int) value {
	if v.parts != nil {
		return v.parts[i]
	}
	partType, name := partOf(t, i)
	return value{expr: asFloat(&Expr{Op: Source, Source: []Piece{{Expr: v.expr}, {Text: "." + name}}}, partType)}
}
