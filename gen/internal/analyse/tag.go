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
	State:      {required: []string{"latent"}, example: "latent"},
	Factor:     {required: []string{"on"}, oneOf: []string{"log", "weight", "dist"}, optional: []string{"reads"}, example: "on=X+X,log=method"},
	Proposal:   {required: []string{"for"}, oneOf: []string{"from", "adapt", "dist"}, optional: []string{"given", "reads"}, example: "for=X,from=Factor"},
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

func (a *analyser) readFields(syntax *ast.StructType) {
	var written []ast.Expr // the type of each field
	for _, line := range syntax.Fields.List {
		written = append(written, slices.Repeat([]ast.Expr{line.Type}, max(1, len(line.Names)))...)
	}
	s := a.model.Struct
	for i := range s.NumFields() {
		field := s.Field(i)
		tag, tagged := reflect.StructTag(s.Tag(i)).Lookup("smc")
		kind, argument := kindOf(field.Type())
		switch {
		case tag == "-":
		case kind != "" && field.Name() == "_":
			a.errorf(field.Pos(), "a %s needs a name", kind)
		case kind != "":
			f := &Field{Name: field.Name(), Kind: kind, Index: len(a.model.Of(kind)), Type: argument, pos: field.Pos(), syntax: written[i]}
			if a.model.Fields = append(a.model.Fields, f); tagged {
				f.tag = a.parseTag(f, tag)
			} else {
				a.errorf(f.pos, "%s has no smc tag: give it one like `smc:%q`", f.Name, grammars[kind].example)
			}
		case tagged:
			a.errorf(field.Pos(), "%s has an smc tag, but its type %s is not a State, Factor, Proposal, Multiplier, Lookahead, Sum or Tally of package framework", field.Name(), a.Show(field.Type()))
		default:
			if kind := hidden(field.Type(), map[types.Type]bool{a.named: true}); kind != "" {
				a.errorf(field.Pos(), "%s holds a %s that would be no part of the model: make that a field of %s itself, or tag %[1]s `smc:\"-\"`", field.Name(), kind, a.model.Name)
			}
		}
	}
}

// parseTag returns the keys and values of a tag, or nil if it is faulty.
func (a *analyser) parseTag(f *Field, tag string) map[string]string {
	g, before := grammars[f.Kind], len(*a.problems)
	known, values := slices.Concat(g.required, g.oneOf, g.optional), map[string]string{}
	for item := range strings.SplitSeq(tag, ",") {
		key, value, _ := strings.Cut(item, "=")
		key, value = strings.TrimSpace(key), strings.TrimSpace(value)
		_, repeated := values[key]
		switch values[key] = value; {
		case !slices.Contains(known, key):
			a.errorf(f.pos, "%s: unknown key %q: a %s takes %s, as in `smc:%q`", f.Name, key, f.Kind, strings.Join(known, ", "), g.example)
		case repeated:
			a.errorf(f.pos, "%s: %s is given twice: join names with +", f.Name, key)
		case key == "latent" && value != "":
			a.errorf(f.pos, "%s: latent takes no value", f.Name)
		case key != "latent" && value == "":
			a.errorf(f.pos, "%s: %s needs a value, as in `smc:%q`", f.Name, key, g.example)
		}
	}
	if len(*a.problems) > before {
		return nil
	}
	for _, key := range g.required {
		if _, ok := values[key]; !ok {
			a.errorf(f.pos, "%s: the tag lacks %s=, as in `smc:%q`", f.Name, key, g.example)
		}
	}
	chosen := slices.DeleteFunc(slices.Clone(g.oneOf), func(key string) bool { return values[key] == "" })
	if len(g.oneOf) > 0 && len(chosen) != 1 {
		a.errorf(f.pos, "%s: the tag needs exactly one of %s=", f.Name, strings.Join(g.oneOf, "=, "))
	}
	if len(*a.problems) > before {
		return nil
	}
	return values
}
