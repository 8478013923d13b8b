package emit

import (
	"maps"
	"slices"

	"github.com/dave/jennifer/jen"
	"github.com/smcgraph/smcgraph/gen/internal/analyse"
)

// A modelWriter writes the declarations of one model.
type modelWriter struct {
	*writer
	*analyse.Model
	locals    names  // taken in every method
	m         string // the receiver
	onceCalls int    // how many calls of kernel.Once have been written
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
	return w.out.Func().Params(jen.Id(w.m).Op("*").Id(w.Name)).Id(name)
}

func (w *modelWriter) member(name string) *jen.Statement { return jen.Id(w.m).Dot(name) }

// guard writes the compile-time check. Two struct types are identical only if
// their tags are, and the compiler's message shows the name of the alias.
func (w *modelWriter) guard() {
	const alias = "structChangedRunGoGenerate"
	w.out.Commentf("A compile error here means that %s has changed: run go generate.", w.Name)
	w.out.Func().Id("_").Params().Block(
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
	w.out.Line().Commentf("%s holds a value for each variable of the model %s.", w.ValuesName(), w.Name)
	w.out.Type().Id(w.ValuesName()).StructFunc(func(g *jen.Group) {
		for _, f := range w.Of(analyse.State) {
			g.Id(f.Name).Index().Add(w.typeOf(f.Type))
		}
		for _, f := range w.Of(analyse.Sum) {
			g.Id(f.Name).Float64()
		}
		for _, f := range w.Of(analyse.Tally) {
			g.Id(f.Name).Index().Float64()
		}
	})
}

// logDensity writes the slow, obvious evaluation of the model.
func (w *modelWriter) logDensity() {
	locals := maps.Clone(w.locals)
	x, sum, i, s := locals.take("x"), locals.take("sum"), locals.take("i"), locals.take("s")
	w.out.Line().Commentf("LogDensity returns the logarithm of the product of the factors at %s.", x)
	head := w.method("LogDensity").Params(jen.Id(x).Op("*").Id(w.ValuesName())).Params(jen.Id(sum).Float64())
	head.BlockFunc(func(g *jen.Group) {
		for _, f := range w.Of(analyse.Factor) {
			args := valuesInScope(f.Scope, x, s)
			cells := jen.Null()
			if tally := f.Function.Tally; tally != nil {
				last := jen.Id(s).Index(jen.Len(jen.Id(s)).Op("-").Lit(1))
				earlier := jen.Id(x).Dot(tally.Scope[0].State.Name).Index(jen.Empty(), last)
				cells = w.replay(tally, earlier, locals)
			}
			value := evaluate(f.Function, w.call(f.Function, i, cells, args), args, jen.Qual("math", "Log"))
			g.For(jen.Id(i).Op(":=").Range().Add(w.member(f.Name)).Dot("Len").Call()).Block(
				jen.Id(s).Op(":=").Add(w.member(f.Name)).Dot("Scope").Call(jen.Id(i)),
				jen.Id(sum).Op("+=").Add(value),
			)
		}
		g.Return(jen.Id(sum))
	})
}

// valuesInScope writes the value of each slot, given the names of the model's values and of the scope's indices.
func valuesInScope(slots []analyse.Slot, x, scope string) (args []jen.Code) {
	arity := jen.Len(jen.Id(scope))
	for k, slot := range slots {
		values := jen.Id(x).Dot(slot.State.Name)
		from, to := position(slots, k, arity), position(slots, k+1, arity)
		if slot.Repeats {
			args = append(args, kernel("Pick").Call(values, jen.Id(scope).Index(from, to)))
		} else {
			args = append(args, values.Index(jen.Id(scope).Index(from)))
		}
	}
	return args
}

// replay writes the cells of a tally after some values.
func (w *modelWriter) replay(tally *analyse.Field, values jen.Code, locals names) *jen.Statement {
	locals = maps.Clone(locals)
	index, cells, value := locals.take("index"), locals.take("cells"), locals.take("value")
	add := jen.Func().Params(
		jen.Id(index).Int(),
		jen.Id(cells).Add(kernel("Cells")),
		jen.Id(value).Add(w.typeOf(tally.Type)),
	).Block(w.call(tally.Function, index, jen.Id(cells), []jen.Code{jen.Id(value)}))
	return kernel("Replay").Call(w.member(tally.Name).Dot("Width").Call(), values, add)
}

// position returns where slot k starts in a scope of the given arity. Slots
// after one that repeats are counted from the end.
func position(slots []analyse.Slot, k int, arity jen.Code) jen.Code {
	switch repeat, ok := repeatOf(slots); {
	case !ok || k <= repeat:
		return jen.Lit(k)
	case k == len(slots):
		return arity
	}
	return jen.Add(arity).Op("-").Lit(len(slots) - k)
}

// repeatOf returns the slot that repeats, if one does.
func repeatOf(slots []analyse.Slot) (k int, ok bool) {
	k = slices.IndexFunc(slots, func(s analyse.Slot) bool { return s.Repeats })
	return k, k >= 0
}
