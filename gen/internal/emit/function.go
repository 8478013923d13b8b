package emit

import (
	"fmt"
	"maps"

	"github.com/dave/jennifer/jen"
	"github.com/smcgraph/smcgraph/gen/internal/analyse"
	"github.com/smcgraph/smcgraph/gen/internal/lift"
	"github.com/smcgraph/smcgraph/gen/internal/lower"
)

// helper names a block function. The field's name comes last and unchanged, so
// that no two are the same.
func helper(f *analyse.Field, role string) string { return "smc" + role + "_" + f.Name }

func termsHelper(f *analyse.Field, position int) string {
	return helper(f, fmt.Sprint("Terms", position))
}

// A body is a block function being written.
type body struct {
	*modelWriter
	*jen.Group
	locals names
	uses   map[*lift.Expr]int // how often each node is needed
	memory

	// The names of the parameters, and of the counters of loops.
	b, index, out   string
	i               string // the particle
	choice, offsets string // only in an urn, whose slopes are out
}

// A shape is what a block function takes after the block and the index, and what it returns.
type shape func(c *body) (params []jen.Code, result jen.Code)

func adding(outType string) shape {
	return func(c *body) ([]jen.Code, jen.Code) {
		return []jen.Code{jen.Id(c.out).Op("*").Add(kernel(outType))}, jen.Null()
	}
}

func returning(result jen.Code) shape {
	return func(*body) ([]jen.Code, jen.Code) { return nil, result }
}

// function writes a block function.
func (w *modelWriter) function(name string, shape shape, comment string, write func(*body)) {
	c := &body{modelWriter: w, locals: maps.Clone(w.locals), uses: map[*lift.Expr]int{}, memory: newMemory()}
	w.aliases[w.m] = true
	c.b = c.local("b")
	c.out = c.local("out")
	c.index = c.local("index")
	c.i = c.local("i")
	params, result := shape(c)
	params = append([]jen.Code{jen.Id(c.b).Op("*").Add(kernel("Block")), jen.Id(c.index).Int()}, params...)
	w.out.Line().Comment(name + " " + comment + ".")
	w.method(name).Params(params...).Add(result).BlockFunc(func(g *jen.Group) {
		c.Group = g
		write(c)
	})
}

// functions writes all the block functions of a field.
func (w *modelWriter) functions(f *analyse.Field) {
	fn := f.Function
	if fn.Adds {
		comment := "calls " + fn.Name + " for each particle"
		w.function(helper(f, "Add"), returning(jen.Null()), comment, func(c *body) { c.addToTally(fn) })
		return
	}
	if fn.Urn != nil {
		comment := "writes " + fn.Name + " as a slope times a cell, plus an offset"
		w.function(helper(f, "Urn"), urnShape, comment, func(c *body) { c.urn(fn.Urn) })
	}
	what := valueOf(fn)
	scalar := func(c *body) { c.scalarValue(fn) }
	if fn.Vector == nil {
		w.function(helper(f, "Value"), adding("Total"), "adds "+what+", particle by particle", scalar)
	} else {
		vector := func(c *body) { c.value(fn.Vector.Value) }
		w.function(helper(f, "Value"), adding("Total"), "adds "+what+", as vector code", vector)
		w.function(helper(f, "Scalar"), adding("Total"), "does the same particle by particle", scalar)
	}
	if fn.Dist {
		w.function(helper(f, "Draw"), returning(jen.Bool()), "draws from "+fn.Name, func(c *body) { c.draw(fn) })
	}
	for position, found := range fn.Coefficients {
		if found != nil {
			comment := fmt.Sprintf("adds the coefficients of %s in variable %d", what, position)
			w.function(termsHelper(f, position), adding("Terms"), comment, func(c *body) { c.coefficients(found) })
		}
	}
}

// valueOf says what a function adds to a total, for a comment.
func valueOf(fn *analyse.Function) string {
	switch {
	case fn.Dist:
		return "the log density of " + fn.Name
	case fn.Weight:
		return "the logarithm of " + fn.Name
	}
	return fn.Name
}

// call writes a call of the user's method.
func (w *modelWriter) call(fn *analyse.Function, index string, cells jen.Code, args []jen.Code) *jen.Statement {
	return w.member(fn.Name).CallFunc(func(g *jen.Group) {
		if fn.Indexed {
			g.Id(index)
		}
		if fn.Tally != nil {
			g.Add(cells)
		}
		for k := range fn.Params() {
			arg := g.Add(args[k])
			if fn.Variadic && k == len(fn.Params())-1 {
				arg.Op("...")
			}
		}
	})
}

// evaluate writes the value of a function, given the call of its method and the arguments.
// It applies log to a weight.
func evaluate(fn *analyse.Function, call *jen.Statement, args []jen.Code, log *jen.Statement) *jen.Statement {
	switch {
	case fn.Dist:
		return call.Dot("LogProb").Call(args[len(args)-1])
	case fn.Weight:
		return log.Call(call)
	}
	return call
}

func (c *body) cells(i string) jen.Code { return jen.Id(c.b).Dot("Cells").Call(jen.Id(i)) }

// arguments declares the columns of a function. It returns the value of each
// for particle i, and the name of the last column.
func (c *body) arguments(fn *analyse.Function, i string) (args []jen.Code, last string) {
	arity := jen.Id(c.b).Dot("Arity").Call()
	for k, slot := range fn.Args {
		element := c.typeOf(slot.State.Type)
		from := position(fn.Args, k, arity)
		if slot.Repeats {
			to := position(fn.Args, k+1, arity)
			args = append(args, kernel("Row").Types(element).Call(jen.Id(c.b), from, to, jen.Id(i)))
			continue
		}
		want := "x"
		if k < len(fn.Names) {
			want = fn.Names[k]
		}
		last = c.define(want, kernel("Arg").Types(element).Call(jen.Id(c.b), from))
		args = append(args, jen.Id(last).Dot("At").Call(jen.Id(i)))
	}
	return args, last
}

// local returns a name for a variable. It hides no package that the file has
// come to import, and none that is imported later will take it.
func (c *body) local(want string) string {
	name := c.locals.take(want)
	for c.global[name] {
		name = c.locals.take(want)
	}
	c.aliases[name] = true
	return name
}

// define declares a new local variable, and returns its name.
func (c *body) define(want string, value jen.Code) string {
	name := c.local(want)
	c.Group.Id(name).Op(":=").Add(value)
	return name
}

// scalarValue writes the loop that calls a method for each particle, and adds the results.
func (c *body) scalarValue(fn *analyse.Function) {
	i := c.i
	args, _ := c.arguments(fn, i)
	sum := c.define("sum", jen.Id(c.out).Dot("Values").Call())
	value := evaluate(fn, c.call(fn, c.index, c.cells(i), args), args, c.mathFunc("Log"))
	c.Group.For(jen.Id(i).Op(":=").Range().Id(sum)).Block(jen.Id(sum).Index(jen.Id(i)).Op("+=").Add(value))
}

// draw writes a draw from the distribution that a method returns: one call of the block if it has one, or a loop.
func (c *body) draw(fn *analyse.Function) {
	if v := fn.Vector; v != nil && v.Draw != "" {
		parameters := lower.Parameters(v)
		c.count(parameters...)
		args := append([]jen.Code{jen.Lit(len(fn.Params()))}, codes(parameters, c.whole)...)
		c.Group.Return(jen.Id(c.b).Dot(v.Draw).Call(args...))
		return
	}
	i := c.i
	d, value := c.local("d"), c.local("value")
	args, x := c.arguments(fn, i)
	valid := c.define("valid", jen.True())
	isNaN := jen.Qual("math", "IsNaN").Call(jen.Id(d).Dot("LogProb").Call(jen.Id(value)))
	c.Group.For(jen.Id(i).Op(":=").Range().Id(c.b).Dot("Len")).Block(
		jen.Id(d).Op(":=").Add(c.call(fn, c.index, c.cells(i), args)),
		jen.Id(value).Op(":=").Id(d).Dot("Rand").Call(jen.Id(c.b).Dot("Rand")),
		jen.Id(x).Dot("Set").Call(jen.Id(i), jen.Id(value)),
		jen.Id(valid).Op("=").Id(valid).Op("&& !").Add(isNaN),
	)
	c.Group.Return(jen.Id(valid))
}
