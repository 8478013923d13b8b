package emit

import (
	"cmp"
	"strings"

	"github.com/dave/jennifer/jen"
	"github.com/smcgraph/smcgraph/gen/internal/lift"
)

// scalar writes a node that is the same for all particles.
func (c *body) scalar(e *lift.Expr) phrase {
	wantsName := c.named[e] != "" || e.Name != "" || e.Form&lift.Variable != 0 || c.uses[e] > 1
	if !wantsName && c.holds(e.Guard) && !c.remembers(e) {
		return c.spell(e, c.scalar)
	}
	return c.hoisted(e)
}

// hoisted is scalar for use in a loop: whatever takes work goes into a variable.
func (c *body) hoisted(e *lift.Expr) phrase {
	if e.IsAtom() || e.Form&lift.Inline != 0 || e.Name == "" && isField(e) {
		return c.spell(e, c.hoisted)
	}
	return c.variable(e)
}

// isField reports whether e is of the form m.Name, and holds a number.
func isField(e *lift.Expr) bool {
	return e.Op == lift.Source && strings.HasPrefix(e.Text, "#.") && !strings.Contains(e.Text, "(") &&
		e.Args[0].Op == lift.Model && e.Guard == nil && lift.IsLane(e.Type)
}

// variable writes the name of a variable that holds a scalar, which it declares the first time.
func (c *body) variable(e *lift.Expr) phrase {
	if c.named[e] == "" {
		c.named[e] = c.declare(e)
	}
	return primary(jen.Id(c.named[e]))
}

func (c *body) declare(e *lift.Expr) string {
	want := cmp.Or(e.Name, "c")
	value := c.spell(e, c.scalar).code
	if e.Op == lift.Number {
		value = jen.Float64().Call(value)
	}
	if c.remembers(e) {
		c.onceCalls++
		compute := jen.Func().Params().Add(c.typeOf(e.Type)).Block(jen.Return(value))
		value = kernel("Once").Call(jen.Id(c.b), jen.Lit(c.onceCalls), jen.Id(c.index), compute)
	}
	if c.holds(e.Guard) {
		return c.define(want, value)
	}
	reached := c.reached(e.Guard)
	name := c.local(want)
	c.Group.Var().Id(name).Add(c.typeOf(e.Type))
	c.Group.If(reached).Block(jen.Id(name).Op("=").Add(value))
	return name
}

// remembers reports whether e is worth keeping from one block to the next.
func (c *body) remembers(e *lift.Expr) bool {
	inUrn := c.choice != "" // where it may depend on the choice
	return e.Form&lift.Costly != 0 && !inUrn && lift.Reference(e.Type) == nil
}

// reached writes whether some particle meets a condition.
func (c *body) reached(guard *lift.Expr) jen.Code {
	if guard.Varies {
		return jen.Id(c.vector(guard)).Dot("Any").Call()
	}
	return c.scalar(guard).code
}

// holds reports whether a guard, which may be nil, is known to hold at this point of the output.
func (c *body) holds(guard *lift.Expr) bool {
	if guard == nil {
		return true
	}
	switch value, known := c.known[guard]; {
	case known:
		return value
	case guard.Op == lift.And:
		return c.holds(guard.Args[0]) && c.holds(guard.Args[1])
	case guard.Op == lift.Not:
		value, known = c.known[guard.Args[0]]
		return known && !value
	}
	return false
}

// assume notes the value of a condition.
func (c *body) assume(condition *lift.Expr, value bool) {
	c.known[condition] = value
	if condition.Op == lift.Not {
		c.assume(condition.Args[0], !value)
	}
}
