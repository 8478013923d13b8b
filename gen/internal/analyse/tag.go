package analyse

import (
	"go/ast"
	"go/types"
	"reflect"
	"slices"
	"strings"
)

// A grammar is the keys that a kind of field may have.
type grammar struct {
	required, oneOf, optional []string
	example                   string
}

var grammars = map[Kind]grammar{
	State: {required: []string{"latent"}, example: "latent"},
	Factor: {
		required: []string{"on"},
		oneOf:    []string{"log", "weight", "dist"},
		optional: []string{"reads"},
		example:  "on=X+X,log=method",
	},
	Proposal: {
		required: []string{"for"},
		oneOf:    []string{"from", "adapt", "dist"},
		optional: []string{"given", "reads"},
		example:  "for=X,from=Factor",
	},
	Multiplier: {required: []string{"for", "given", "log"}, example: "for=X,given=X,log=method"},
	Lookahead:  {required: []string{"for", "given", "log"}, example: "for=X,given=X,log=method"},
	Tally:      {required: []string{"of", "add"}, example: "of=X,add=method"},
	Sum:        {required: []string{"over", "term"}, example: "over=X,term=method"},
}

// kindOf returns the kind of a field type and its type argument, or "".
func kindOf(t types.Type) (Kind, types.Type) {
	named, ok := types.Unalias(t).(*types.Named)
	if !ok || named.Obj().Pkg() == nil || named.Obj().Pkg().Path() != frameworkPath {
		return "", nil
	}
	kind := Kind(named.Obj().Name())
	if _, ok := grammars[kind]; !ok {
		return "", nil
	}
	if kind == Sum {
		return kind, nil
	}
	return kind, named.TypeArgs().At(0)
}

// hidden returns the kind of a field type that t holds somewhere inside, or "".
func hidden(t types.Type, seen map[types.Type]bool) Kind {
	if kind, _ := kindOf(t); kind != "" || seen[t] {
		return kind
	}
	seen[t] = true
	switch t := t.Underlying().(type) {
	case interface{ Elem() types.Type }:
		return hidden(t.Elem(), seen)
	case *types.Struct:
		for field := range t.Fields() {
			if kind := hidden(field.Type(), seen); kind != "" {
				return kind
			}
			if pkg := field.Pkg(); pkg != nil && pkg.Path() == frameworkPath && field.Name() == "placements" {
				return Factor // a type defined from one of ours
			}
		}
	}
	return ""
}

// readFields adds the annotated fields of a struct to the model.
func (a *analyser) readFields(syntax *ast.StructType) {
	i := 0
	for _, line := range syntax.Fields.List {
		for range max(1, len(line.Names)) { // an embedded field has no name
			a.readField(a.model.Struct.Field(i), reflect.StructTag(a.model.Struct.Tag(i)), line.Type)
			i++
		}
	}
}

func (a *analyser) readField(field *types.Var, tags reflect.StructTag, syntax ast.Expr) {
	tag, tagged := tags.Lookup("smc")
	kind, argument := kindOf(field.Type())
	switch {
	case tag == "-":
	case kind != "" && field.Name() == "_":
		a.errorf(field.Pos(), "a %s needs a name", kind)
	case kind != "":
		index := len(a.model.Of(kind))
		f := &Field{Name: field.Name(), Kind: kind, Index: index, Type: argument, pos: field.Pos(), syntax: syntax}
		a.model.Fields = append(a.model.Fields, f)
		if tagged {
			f.sound = a.parseTag(f, tag) && a.checkKeys(f)
		} else {
			a.errorf(f.pos, "%s has no smc tag: give it one like `smc:%q`", f.Name, grammars[kind].example)
		}
	case tagged:
		a.errorf(field.Pos(), "%s has an smc tag, but its type %s is not a State, Factor, Proposal, Multiplier, "+
			"Lookahead, Sum or Tally of package framework", field.Name(), a.Show(field.Type()))
	default:
		if kind := hidden(field.Type(), map[types.Type]bool{a.named: true}); kind != "" {
			a.errorf(field.Pos(), "%s holds a %s that would be no part of the model: "+
				"make that a field of %s itself, or tag %[1]s `smc:\"-\"`", field.Name(), kind, a.model.Name)
		}
	}
}

// parseTag gives a field the keys and values of its tag, and reports whether each item is well formed.
func (a *analyser) parseTag(f *Field, tag string) bool {
	before := a.problems.Len()
	g := grammars[f.Kind]
	known := slices.Concat(g.required, g.oneOf, g.optional)
	f.tag = map[string]string{}
	for item := range strings.SplitSeq(tag, ",") {
		key, value, _ := strings.Cut(item, "=")
		key, value = strings.TrimSpace(key), strings.TrimSpace(value)
		_, repeated := f.tag[key]
		f.tag[key] = value
		switch {
		case !slices.Contains(known, key):
			a.errorf(f.pos, "%s: unknown key %q: a %s takes %s, as in `smc:%q`",
				f.Name, key, f.Kind, strings.Join(known, ", "), g.example)
		case repeated:
			a.errorf(f.pos, "%s: %s is given twice: join names with +", f.Name, key)
		case key == "latent" && value != "":
			a.errorf(f.pos, "%s: latent takes no value", f.Name)
		case key != "latent" && value == "":
			a.errorf(f.pos, "%s: %s needs a value, as in `smc:%q`", f.Name, key, g.example)
		}
	}
	return a.problems.Len() == before
}

// checkKeys reports whether a field's tag has the keys that its kind needs.
func (a *analyser) checkKeys(f *Field) bool {
	before := a.problems.Len()
	g := grammars[f.Kind]
	for _, key := range g.required {
		if _, ok := f.tag[key]; !ok {
			a.errorf(f.pos, "%s: the tag lacks %s=, as in `smc:%q`", f.Name, key, g.example)
		}
	}
	chosen := slices.DeleteFunc(slices.Clone(g.oneOf), func(key string) bool { return f.tag[key] == "" })
	if len(g.oneOf) > 0 && len(chosen) != 1 {
		a.errorf(f.pos, "%s: the tag needs exactly one of %s=", f.Name, strings.Join(g.oneOf, "=, "))
	}
	return a.problems.Len() == before
}
