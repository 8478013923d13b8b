package emit

import (
	"maps"
	"slices"

	"github.com/dave/jennifer/jen"
	"github.com/smcgraph/smcgraph/gen/internal/analyse"
	"github.com/smcgraph/smcgraph/gen/internal/lift"
)

// spec writes the method that describes the model to the samplers.
func (w *modelWriter) spec() {
	spec := []jen.Code{keyed("Name", jen.Lit(w.Name))}
	list := func(key, element string, kind analyse.Kind, describe func(*analyse.Field) jen.Code) {
		if fields := w.Of(kind); len(fields) > 0 {
			spec = append(spec, keyed(key, jen.Index().Add(kernel(element)).Custom(lines, each(fields, describe)...)))
		}
	}
	function := func(f *analyse.Field) jen.Code { return jen.Values(w.describe(f)...) }
	list("States", "State", analyse.State, w.describeState)
	list("Factors", "Function", analyse.Factor, function)
	list("Proposals", "Proposal", analyse.Proposal, w.describeProposal)
	list("Multipliers", "Function", analyse.Multiplier, function)
	list("Lookaheads", "Function", analyse.Lookahead, function)
	list("Sums", "Function", analyse.Sum, function)
	list("Tallies", "Tally", analyse.Tally, w.describeTally)

	model := kernel("Model").Types(jen.Id(w.ValuesName()))
	w.out.Line().Comment("SMCKernel describes the model to the samplers.")
	fields := []jen.Code{keyed("Spec", kernel("Spec").Custom(lines, spec...)), keyed("View", w.view())}
	w.method("SMCKernel").Params().Add(model).Block(jen.Return(jen.Add(model).Custom(lines, fields...)))
}

func (w *modelWriter) describeState(f *analyse.Field) jen.Code {
	get := func(method string) jen.Code { return w.member(f.Name).Dot(method).Call() }
	enumerates := func(p *analyse.Field) bool { return p.For == f && p.Family == lift.Finite }
	if !slices.ContainsFunc(w.Of(analyse.Proposal), enumerates) {
		return kernel("StateOf").Types(w.typeOf(f.Type)).Call(jen.Lit(f.Name), get("Len"), get("Domain"))
	}
	constructor := "IntegersOf"
	if f.Type.Underlying() == lift.Bool {
		constructor = "BoolsOf"
	}
	return kernel(constructor).Call(jen.Lit(f.Name), get("Len"), get("Domain"), get("Values"), get("Domains"))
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

// view writes the function that gives the samplers access to a model's values.
func (w *modelWriter) view() jen.Code {
	x := maps.Clone(w.locals).take("x")
	address := func(f *analyse.Field) jen.Code { return jen.Op("&").Id(x).Dot(f.Name) }
	slice := func(f *analyse.Field) jen.Code { return kernel("SliceOf").Call(address(f)) }
	view := []jen.Code{keyed("States", jen.Index().Add(kernel("Slice")).Values(each(w.Of(analyse.State), slice)...))}
	if sums := w.Of(analyse.Sum); len(sums) > 0 {
		view = append(view, keyed("Sums", jen.Index().Op("*").Float64().Values(each(sums, address)...)))
	}
	if tallies := w.Of(analyse.Tally); len(tallies) > 0 {
		view = append(view, keyed("Tallies", jen.Index().Op("*").Index().Float64().Values(each(tallies, address)...)))
	}
	head := jen.Func().Params(jen.Id(x).Op("*").Id(w.ValuesName())).Add(kernel("View"))
	return head.Block(jen.Return(kernel("View").Values(view...)))
}

// describe returns the fields of a kernel.Function.
func (w *modelWriter) describe(f *analyse.Field) []jen.Code {
	code := append([]jen.Code{keyed("Name", jen.Lit(f.Name))}, w.describePlacement(f)...)
	fn := f.Function
	if fn == nil {
		return code
	}
	member := func(role string) jen.Code { return keyed(role, w.member(helper(f, role))) }
	if fn.Tally != nil {
		code = append(code, keyed("Reads", jen.Lit(fn.Tally.Index+1)))
	}
	if fn.Urn != nil {
		code = append(code, member("Urn"))
	}
	if !fn.Adds {
		code = append(code, jen.Line().Add(member("Value")))
	}
	if fn.Vector != nil {
		code = append(code, member("Scalar"))
	}
	if fn.Dist {
		code = append(code, member("Draw"))
	}
	if fn.Coefficients != nil {
		code = append(code, w.describeCoefficients(f)...)
	}
	return code
}

// describePlacement returns the fields of a kernel.Function that say where it applies.
func (w *modelWriter) describePlacement(f *analyse.Field) (code []jen.Code) {
	var states []*analyse.Field
	for _, slot := range f.Scope {
		states = append(states, slot.State)
	}
	if states != nil {
		code = append(code, keyed("Over", indices(states)))
	}
	if k, ok := repeatOf(f.Scope); ok {
		code = append(code, keyed("Repeat", jen.Lit(k+1)))
	}
	if f.Placed == nil && !f.Derived || f.Kind == analyse.Proposal && len(states) == 1 {
		code = append(code, keyed("Each", jen.True()))
	}
	if f.Placed != nil {
		code = append(code, keyed("Scopes", w.member(f.Placed.Name).Dot("Scopes").Call()))
	}
	return code
}

// describeCoefficients returns the fields Terms and Flat of a kernel.Function.
func (w *modelWriter) describeCoefficients(f *analyse.Field) []jen.Code {
	var functions, flat []jen.Code
	for position, c := range f.Function.Coefficients {
		if c == nil {
			functions = append(functions, jen.Nil())
			continue
		}
		functions = append(functions, w.member(termsHelper(f, position)))
		if c.Quadratic == nil && lift.FamilyOf(f.Function.Args[position].State.Type) == lift.Normal {
			flat = append(flat, jen.Lit(position))
		}
	}
	code := []jen.Code{keyed("Terms", jen.Index().Add(kernel("TermsFunc")).Values(functions...))}
	if flat != nil {
		code = append(code, keyed("Flat", jen.Index().Int().Values(flat...)))
	}
	return code
}

func (w *modelWriter) describeTally(f *analyse.Field) jen.Code {
	return jen.Values(
		keyed("Width", w.member(f.Name).Dot("Width").Call()),
		keyed("Counts", w.member(f.Name).Dot("HasCounts").Call()),
		keyed("Add", w.member(helper(f, "Add"))),
		keyed("Function", kernel("Function").Values(w.describe(f)...)),
	)
}

func (w *modelWriter) describeProposal(f *analyse.Field) jen.Code {
	code := []jen.Code{keyed("For", jen.Lit(f.For.Index))}
	if f.From != nil {
		code = append(code, keyed("From", indices(f.From)))
	}
	if f.Family != "" {
		code = append(code, keyed("Adapt", indices(f.Adapt)), keyed("Family", kernel(string(f.Family))))
	}
	if f.Derived {
		code = append(code, keyed("Derived", jen.True()))
	}
	return jen.Values(append(code, keyed("Function", kernel("Function").Values(w.describe(f)...)))...)
}
