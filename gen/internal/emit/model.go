package emit

import (
	"maps"
	"slices"

	"github.com/dave/jennifer/jen"
	"github.com/smcgraph/smcgraph/gen/internal/analyse"
	"github.com/smcgraph/smcgraph/gen/internal/lift"
)

// A modelWriter writes the declarations of one model.
type modelWriter struct {
	*writer
	*analyse.Model
	locals names  // taken in every method
	m      string // the receiver
}

func (w *writer) model(model *analyse.Model) {
	mw := &modelWriter{writer: w, Model: model, locals: maps.Clone(w.global)}
	mw.m = mw.locals.take("m")
	mw.guard()
	mw.values()
	mw.logDensity()
	mw.spec()
	for _, f := range model.Fields {
		if f.Function != nil {
			mw.functions(f)
		}
	}
}

func (w *modelWriter) method(name string) *jen.Statement {
	return w.Func().Params(jen.Id(w.m).Op("*").Id(w.Name)).Id(name)
}

func (w *modelWriter) member(name string) *jen.Statement { return jen.Id(w.m).Dot(name) }

// guard writes the compile-time check. Two struct types are identical only if
// their tags are, and the compiler's message shows the name of the alias.
func (w *modelWriter) guard() {
	const alias = "structChangedRunGoGenerate"
	w.Commentf("A compile error here means that %s has changed: run go generate.", w.Name)
	w.Func().Id("_").Params().Block(
		jen.Type().Id(alias).Op("=").StructFunc(func(g *jen.Group) {
			for i := range w.Struct.NumFields() {
				field := g.Null()
				if !w.Struct.Field(i).Embedded() {
					field.Id(w.Struct.Field(i).Name())
				}
				field.Add(w.typeOf(w.Struct.Field(i).Type()), tag(w.Struct.Tag(i)))
			}
		}),
		jen.Var().Id("_").Id(alias).Op("=").Id(w.Name).Values(),
		jen.Const().Id("_").Op("=").Add(kernel("Version1")),
	)
}

func (w *modelWriter) values() {
	w.Line().Commentf("%s holds a value for each variable of a %s.", w.ValuesName(), w.Name)
	w.Type().Id(w.ValuesName()).StructFunc(func(g *jen.Group) {
		for _, f := range w.Of(analyse.State) {
			g.Id(f.Name).Index().Add(w.typeOf(f.Type))
		}
		for _, f := range w.Of(analyse.Sum) {
			g.Id(f.Name).Float64()
		}
	})
}

// logDensity writes the slow, obvious evaluation of the model.
func (w *modelWriter) logDensity() {
	locals := maps.Clone(w.locals)
	x, sum, i, s := locals.take("x"), locals.take("sum"), locals.take("i"), locals.take("s")
	w.Line().Commentf("LogDensity returns the logarithm of the product of the factors at %s.", x)
	w.method("LogDensity").Params(jen.Id(x).Op("*").Id(w.ValuesName())).Params(jen.Id(sum).Float64()).BlockFunc(func(g *jen.Group) {
		for _, f := range w.Of(analyse.Factor) {
			var args []jen.Code
			for k, slot := range f.Scope {
				values, from, to := jen.Id(x).Dot(slot.State.Name), position(f.Scope, k, jen.Len(jen.Id(s))), position(f.Scope, k+1, jen.Len(jen.Id(s)))
				if slot.Repeats {
					args = append(args, kernel("Pick").Call(values, jen.Id(s).Index(from, to)))
				} else {
					args = append(args, values.Index(jen.Id(s).Index(from)))
				}
			}
			g.For(jen.Id(i).Op(":=").Range().Add(w.member(f.Name)).Dot("Len").Call()).Block(
				jen.Id(s).Op(":=").Add(w.member(f.Name)).Dot("Scope").Call(jen.Id(i)),
				jen.Id(sum).Op("+=").Add(w.evaluate(f.Function, i, args)),
			)
		}
		g.Return(jen.Id(sum))
	})
}

// position returns where slot k starts in a scope of the given arity. Slots
// after one that repeats are counted from the end.
func position(slots []analyse.Slot, k int, arity jen.Code) jen.Code {
	switch repeat := repeatOf(slots); {
	case repeat < 0 || k <= repeat:
		return jen.Lit(k)
	case k == len(slots):
		return arity
	}
	return jen.Add(arity).Op("-").Lit(len(slots) - k)
}

func repeatOf(slots []analyse.Slot) int {
	return slices.IndexFunc(slots, func(s analyse.Slot) bool { return s.Repeats })
}

// spec writes the method that describes the model to the samplers.
func (w *modelWriter) spec() {
	spec := []jen.Code{keyed("Name", jen.Lit(w.Name))}
	list := func(key, element string, kind analyse.Kind, describe func(*analyse.Field) jen.Code) {
		if fields := w.Of(kind); len(fields) > 0 {
			spec = append(spec, keyed(key, jen.Index().Add(kernel(element)).Custom(lines, each(fields, describe)...)))
		}
	}
	function := func(f *analyse.Field) jen.Code { return jen.Values(w.describe(f)...) }
	list("States", "State", analyse.State, func(f *analyse.Field) jen.Code {
		return kernel("StateOf").Types(w.typeOf(f.Type)).Call(jen.Lit(f.Name), w.member(f.Name).Dot("Len").Call())
	})
	list("Factors", "Function", analyse.Factor, function)
	list("Proposals", "Proposal", analyse.Proposal, w.describeProposal)
	list("Multipliers", "Function", analyse.Multiplier, function)
	list("Lookaheads", "Function", analyse.Lookahead, function)
	list("Sums", "Function", analyse.Sum, function)

	model := kernel("Model").Types(jen.Id(w.ValuesName()))
	w.Line().Comment("SMCKernel describes the model to the samplers.")
	w.method("SMCKernel").Params().Add(model).Block(
		jen.Return(jen.Add(model).Custom(lines, keyed("Spec", kernel("Spec").Custom(lines, spec...)), keyed("View", w.view()))),
	)
}

func each(fields []*analyse.Field, f func(*analyse.Field) jen.Code) (code []jen.Code) {
	for _, field := range fields {
		code = append(code, f(field))
	}
	return code
}

func indices(fields []*analyse.Field) jen.Code {
	return jen.Index().Int().Values(each(fields, func(f *analyse.Field) jen.Code { return jen.Lit(f.Index) })...)
}

func (w *modelWriter) view() jen.Code {
	x := maps.Clone(w.locals).take("x")
	address := func(f *analyse.Field) jen.Code { return jen.Op("&").Id(x).Dot(f.Name) }
	view := []jen.Code{keyed("States", jen.Index().Add(kernel("Slice")).Values(
		each(w.Of(analyse.State), func(f *analyse.Field) jen.Code { return kernel("SliceOf").Call(address(f)) })...))}
	if sums := w.Of(analyse.Sum); len(sums) > 0 {
		view = append(view, keyed("Sums", jen.Index().Op("*").Float64().Values(each(sums, address)...)))
	}
	return jen.Func().Params(jen.Id(x).Op("*").Id(w.ValuesName())).Add(kernel("View")).Block(jen.Return(kernel("View").Values(view...)))
}

// describe returns the fields of a kernel.Function.
func (w *modelWriter) describe(f *analyse.Field) []jen.Code {
	code := []jen.Code{keyed("Name", jen.Lit(f.Name))}
	add := func(when bool, key string, value jen.Code) {
		if when {
			code = append(code, keyed(key, value))
		}
	}
	var states []*analyse.Field
	for _, slot := range f.Scope {
		states = append(states, slot.State)
	}
	add(states != nil, "Over", indices(states))
	add(repeatOf(f.Scope) >= 0, "Repeat", jen.Lit(repeatOf(f.Scope)+1))
	add(f.Placed == nil || f.Kind == analyse.Proposal && len(states) == 1, "Each", jen.True())
	if f.Placed != nil {
		add(true, "Scopes", w.member(f.Placed.Name).Dot("Scopes").Call())
	}
	if fn := f.Function; fn != nil {
		code = append(code, jen.Line().Add(keyed("Value", w.member(helper(f, "Value")))))
		add(fn.Vector != nil, "Scalar", w.member(helper(f, "Scalar")))
		add(fn.Dist, "Draw", w.member(helper(f, "Draw")))
		add(fn.Terms != nil, "Terms", jen.Index().Add(kernel("TermsFunc")).ValuesFunc(func(g *jen.Group) {
			for position, terms := range fn.Terms {
				if terms == nil {
					g.Nil()
				} else {
					g.Add(w.member(termsHelper(f, position)))
				}
			}
		}))
		var flat []jen.Code
		for position, terms := range fn.Terms {
			if terms != nil && terms.Quadratic == nil && lift.FamilyOf(fn.Args[position].State.Type) == lift.Normal {
				flat = append(flat, jen.Lit(position))
			}
		}
		add(flat != nil, "Flat", jen.Index().Int().Values(flat...))
	}
	return code
}

func (w *modelWriter) describeProposal(f *analyse.Field) jen.Code {
	code := []jen.Code{keyed("For", jen.Lit(f.For.Index))}
	if f.From != nil {
		code = append(code, keyed("From", indices(f.From)))
	}
	if f.Adapt != nil {
		code = append(code, keyed("Adapt", indices(f.Adapt)), keyed("Family", kernel(string(f.Family))))
	}
	return jen.Values(append(code, keyed("Function", kernel("Function").Values(w.describe(f)...)))...)
}
