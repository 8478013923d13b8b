package emit

import (
	"cmp"
	"math"
	"strconv"
	"strings"

	"github.com/dave/jennifer/jen"
	"github.com/smcgraph/smcgraph/gen/internal/lift"
)

// scalar writes a formula that is the same for all particles. Copied source,
// and whatever is long or had a name in the method, goes into a variable.
func (c *body) scalar(e *lift.Expr) *jen.Statement {
	if c.inline(e) {
		return c.spell(e)
	}
	return c.variable(e)
}

func (c *body) inline(e *lift.Expr) bool {
	switch e.Op {
	case lift.Number, lift.Model, lift.Index, lift.Choice:
		return true
	case lift.Source:
		return e.Name == "" && isField(e)
	}
	return e.Name == "" && depth(e, 5) < 5
}

// isField reports whether source is of the form m.Name.
func isField(e *lift.Expr) bool {
	s := e.Source
	return len(s) == 3 && s[0].Text == "" && s[1].Expr != nil && s[1].Expr.Op == lift.Model &&
		strings.HasPrefix(s[2].Text, ".") && !strings.ContainsAny(s[2].Text, " ([+-*/%<>&|^")
}

// depth returns the height of a formula above its variables, up to a limit.
func depth(e *lift.Expr, limit int) int {
	if e == nil || e.Name != "" || limit == 0 {
		return 0
	}
	return 1 + max(depth(e.X, limit-1), depth(e.Y, limit-1))
}

func (c *body) variable(e *lift.Expr) *jen.Statement {
	if c.named[e] == "" {
		value := c.spell(e)
		if e.Op == lift.Number {
			value = jen.Float64().Call(value)
		}
		c.named[e] = c.define(cmp.Or(e.Name, "c"), value)
	}
	return jen.Id(c.named[e])
}

func (c *body) spell(e *lift.Expr) *jen.Statement {
	switch e.Op {
	case lift.Number:
		return number(e.Number)
	case lift.Model:
		return jen.Id(c.m)
	case lift.Index:
		return jen.Id(c.index)
	case lift.Choice:
		return jen.Id(c.choice)
	case lift.Source:
		return c.source(e.Source)
	case lift.Call:
		return c.mathFunc(e.Func).Call(c.scalar(e.X))
	case lift.Add:
		if y := e.Y; y.Op == lift.Mul && y.X.Is(-1) {
			return c.scalar(e.X).Op("-").Add(c.operand(y.Y, lift.Add))
		}
		return c.scalar(e.X).Op("+").Add(c.operand(e.Y, lift.Add))
	case lift.Div:
		return c.operand(e.X, lift.Add).Op("/").Add(c.operand(e.Y, lift.Div))
	}
	if e.X.Is(-1) {
		return jen.Op("-").Add(c.operand(e.Y, lift.Div))
	}
	return c.operand(e.X, lift.Add).Op("*").Add(c.operand(e.Y, lift.Div))
}

// operand writes e, in brackets if it is a sum, or any arithmetic operation up to last.
func (c *body) operand(e *lift.Expr, last lift.Op) *jen.Statement {
	if c.inline(e) && lift.Add <= e.Op && e.Op <= last {
		return jen.Parens(c.spell(e))
	}
	return c.scalar(e)
}

func (c *body) source(pieces []lift.Piece) *jen.Statement {
	code := jen.Null()
	for _, p := range pieces {
		switch {
		case p.Package != nil && p.Package.Path() == "math":
			code.Add(c.mathFunc(p.Text))
		case p.Package != nil:
			code.Add(c.qualified(p.Package, p.Text))
		case p.Expr == nil:
			code.Op(p.Text)
		case p.Expr.Op == lift.Model || p.Expr.Op == lift.Index || p.Expr.Op == lift.Choice:
			code.Add(c.spell(p.Expr))
		default: // it was a variable, and as a constant it could mean something else
			code.Add(c.variable(p.Expr))
		}
	}
	return code
}

// mathFunc names a scalar function. math.Log is wrong for subnormal numbers on amd64.
func (c *body) mathFunc(name string) *jen.Statement {
	switch name {
	case "Log":
		return jen.Id(c.b).Dot("ScalarLog")
	case "Positive":
		return kernel(name)
	}
	return jen.Qual("math", name)
}

func number(x float64) *jen.Statement {
	switch {
	case math.IsNaN(x):
		return jen.Qual("math", "NaN").Call()
	case math.IsInf(x, 0):
		return jen.Qual("math", "Inf").Call(jen.Lit(int(math.Copysign(1, x))))
	}
	return jen.Op(strconv.FormatFloat(x, 'g', -1, 64))
}
