package emit

import (
	"cmp"
	"go/types"
	"maps"
	"slices"

	"github.com/dave/jennifer/jen"
	"github.com/smcgraph/smcgraph/gen/internal/lift"
	"github.com/smcgraph/smcgraph/gen/internal/lower"
)

// A memory holds what a body has declared and found out so far.
type memory struct {
	named   map[*lift.Expr]string // the variable that holds a node
	columns map[int]string        // the variable that holds an argument
	known   map[*lift.Expr]bool   // the value of a condition at this point
}

func newMemory() memory {
	return memory{named: map[*lift.Expr]string{}, columns: map[int]string{}, known: map[*lift.Expr]bool{}}
}

// clone returns a memory for an inner scope, whose declarations the outer one must not see.
func (m memory) clone() memory {
	return memory{named: maps.Clone(m.named), columns: maps.Clone(m.columns), known: maps.Clone(m.known)}
}

// count notes a use of each node that is not nil.
func (c *body) count(nodes ...*lift.Expr) {
	for _, e := range nodes {
		if e == nil {
			continue
		}
		c.uses[e]++
		// A node that is never put in a variable uses its operands again each time.
		if c.uses[e] == 1 || c.uses[e] == 2 && e.Form&lift.Inline != 0 {
			c.count(e.Args...)
			c.count(e.Guard)
		}
	}
}

// value writes the code that adds a formula to the result.
func (c *body) value(formula *lift.Expr) {
	early, otherwise := lower.Cases(formula)
	for _, each := range early {
		c.count(each.Parts()...)
		c.count(each.When)
	}
	c.count(otherwise.Parts()...)
	for _, each := range early {
		condition := c.scalar(each.When).code
		c.Group.If(condition).BlockFunc(func(g *jen.Group) {
			inner := *c
			inner.Group = g
			inner.memory = c.memory.clone()
			inner.assume(each.When, true)
			inner.addTo(jen.Id(c.out), each.Sum)
			g.Return()
		})
		c.assume(each.When, false)
	}
	c.addTo(jen.Id(c.out), otherwise)
}

// coefficients writes the code that adds coefficients to a kernel.Terms.
func (c *body) coefficients(t *lift.Coefficients) {
	sums := lower.Sums(t.Const, t.Linear[0], t.Linear[1], t.Quadratic)
	for _, s := range sums {
		c.count(s.Parts()...)
	}
	c.addTo(jen.Id(c.out).Dot("Const"), sums[0])
	c.addTo(jen.Id(c.out).Dot("Linear").Index(jen.Lit(0)), sums[1])
	c.addTo(jen.Id(c.out).Dot("Linear").Index(jen.Lit(1)), sums[2])
	c.addTo(jen.Id(c.out).Dot("Quadratic"), sums[3])
}

// addTo writes the code that adds a sum to a kernel.Total.
func (c *body) addTo(total jen.Code, s lower.Sum) {
	add := func(method string, args ...*lift.Expr) {
		operands := codes(args, c.whole)
		c.Group.Add(total).Dot(method).Call(operands...)
	}
	if s.Shared != nil {
		add("Add", s.Shared)
	}
	for _, t := range s.Addends {
		if t.Y == nil {
			add("AddScaled", t.A, t.X)
		} else {
			add("AddProduct", t.A, t.X, t.Y)
		}
	}
}

// whole writes an operand of a primitive.
func (c *body) whole(e *lift.Expr) phrase {
	if e.Varies {
		return primary(jen.Id(c.vector(e)))
	}
	return c.scalar(e)
}

// vector returns the name of a slice that holds a node that varies.
func (c *body) vector(e *lift.Expr) string {
	switch {
	case c.named[e] != "":
	case e.Op == lift.Primitive:
		for _, arg := range slices.Backward(e.Args) { // a running total comes last, and is worked out first
			if arg.Varies {
				c.vector(arg)
			}
		}
		c.named[e] = c.define(cmp.Or(e.Name, "t"), jen.Id(c.b).Dot(e.Text).Call(codes(e.Args, c.whole)...))
	default:
		c.named[e] = c.loop(e)
	}
	return c.named[e]
}

// loop evaluates a node particle by particle. Where its guard fails, it is zero.
func (c *body) loop(e *lift.Expr) string {
	value := c.spellLane(e, e.Guard).code
	space := "Temp"
	var guard jen.Code
	if !c.holds(e.Guard) {
		guard = c.lane(e.Guard, nil).code
		space = "Zeros"
	}
	storage := kernel(space).Types(c.typeOf(e.Type)).Call(jen.Id(c.b))
	if e.Type == lift.Bool {
		storage = jen.Id(c.b).Dot("Where").Call(jen.False())
	}
	name := c.define(cmp.Or(e.Name, "t"), storage)
	set := jen.Id(name).Index(jen.Id(c.i)).Op("=").Add(value)
	if e.Type == lift.Bool {
		set = jen.Id(name).Dot("Set").Call(jen.Id(c.i), value)
	}
	if guard != nil {
		set = jen.If(guard).Block(set)
	}
	c.Group.For(jen.Id(c.i).Op(":=").Range().Id(name)).Block(set)
	return name
}

// lane writes one particle's value of a node, in a loop that has the given guard.
func (c *body) lane(e, guard *lift.Expr) phrase {
	// A node that is needed only here, and is safe here, needs no loop of its own.
	safe := e.Guard == guard || c.holds(e.Guard)
	fused := safe && e.Op != lift.Primitive && c.named[e] == "" && c.uses[e] <= 1
	switch {
	case !e.Varies:
		return c.hoisted(e)
	case fused || e.Form&lift.Inline != 0 || e.Op == lift.Column:
		return c.spellLane(e, guard)
	case e.Type == lift.Bool:
		return primary(jen.Id(c.vector(e)).Dot("At").Call(jen.Id(c.i)))
	}
	return primary(jen.Id(c.vector(e)).Index(jen.Id(c.i)))
}

// spellLane writes the expression for one particle's value of a node.
func (c *body) spellLane(e, guard *lift.Expr) phrase {
	if e.Op != lift.Column {
		return c.spell(e, func(arg *lift.Expr) phrase { return c.lane(arg, guard) })
	}
	if c.columns[e.Arg] == "" {
		column := kernel("Arg").Types(c.typeOf(e.Whole)).Call(jen.Id(c.b), jen.Lit(e.Arg))
		c.columns[e.Arg] = c.define(cmp.Or(e.Name, "x")+"s", column)
	}
	value := jen.Id(c.columns[e.Arg]).Dot("At").Call(jen.Id(c.i)).Op(e.Text)
	// The user's type may be one that is defined from float64 or bool.
	if (e.Type == lift.Float || e.Type == lift.Bool) && !types.Identical(e.Type, e.Whole) {
		value = c.typeOf(e.Type).Call(value)
	}
	return primary(value)
}
