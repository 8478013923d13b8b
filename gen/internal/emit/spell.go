package emit

import (
	"go/token"
	"math"
	"strconv"
	"strings"

	"github.com/dave/jennifer/jen"
	"github.com/smcgraph/smcgraph/gen/internal/lift"
)

// A phrase is an expression, with the precedence of its outermost operator.
type phrase struct {
	code       *jen.Statement
	precedence int
}

func primary(code *jen.Statement) phrase { return phrase{code, token.HighestPrec} }

// above returns the phrase, in brackets unless it binds more tightly than the given precedence.
func (p phrase) above(precedence int) *jen.Statement {
	if p.precedence > precedence {
		return p.code
	}
	return jen.Parens(p.code)
}

func unary(op string, x phrase) phrase {
	return phrase{jen.Op(op).Add(x.above(token.UnaryPrec)), token.UnaryPrec}
}

func binary(x phrase, op token.Token, y phrase) phrase {
	left, right := x.above(op.Precedence()-1), y.above(op.Precedence()) // operators group to the left
	return phrase{jen.Add(left).Op(op.String()).Add(right), op.Precedence()}
}

var operators = map[lift.Op]token.Token{
	lift.Add: token.ADD, lift.Mul: token.MUL, lift.Div: token.QUO,
	lift.Less: token.LSS, lift.AtMost: token.LEQ, lift.Equal: token.EQL, lift.And: token.LAND, lift.Or: token.LOR,
}

// spell writes one node as a Go expression, given a way to write its operands.
func (c *body) spell(e *lift.Expr, operand func(*lift.Expr) phrase) phrase {
	switch e.Op {
	case lift.Number:
		return number(e.Number)
	case lift.Literal:
		if e.Package != nil {
			return primary(c.qualified(e.Package, e.Text))
		}
		return bracketed(e, jen.Op(e.Text))
	case lift.TypeName:
		return bracketed(e, c.typeOf(e.Type))
	case lift.Model:
		return primary(jen.Id(c.m))
	case lift.Index:
		return primary(jen.Id(c.index))
	case lift.Choice:
		return primary(jen.Id(c.choice))
	case lift.Source:
		return c.source(e, operand)
	case lift.Call:
		return primary(c.mathFunc(e.Text).Call(codes(e.Args, operand)...))
	case lift.Select:
		return primary(kernel("If").Types(c.typeOf(e.Type)).Call(codes(e.Args, operand)...))
	}
	return c.operation(e, operand)
}

func (c *body) operation(e *lift.Expr, operand func(*lift.Expr) phrase) phrase {
	isNaN := func(x *lift.Expr) phrase { return primary(jen.Qual("math", "IsNaN").Call(operand(x).code)) }
	x, y := e.Args[0], e.Args[len(e.Args)-1]
	switch {
	case e.Op == lift.Not && x.Op == lift.Equal && x.Args[0] == x.Args[1]:
		return isNaN(x.Args[0])
	case e.Op == lift.Not:
		return unary("!", operand(x))
	case e.Op == lift.Equal && x == y:
		return unary("!", isNaN(x))
	case e.Negated() != nil:
		return unary("-", operand(y))
	case e.Op == lift.Add && y.Negated() != nil && c.uses[y] <= 1:
		return binary(operand(x), token.SUB, operand(y.Negated()))
	case e.Op == lift.Add && y.Op == lift.Number && y.Number < 0:
		return binary(operand(x), token.SUB, number(-y.Number))
	default:
		return binary(operand(x), operators[e.Op], operand(y))
	}
}

func codes(args []*lift.Expr, operand func(*lift.Expr) phrase) (list []jen.Code) {
	for _, arg := range args {
		list = append(list, operand(arg).code)
	}
	return list
}

func bracketed(e *lift.Expr, code *jen.Statement) phrase {
	if e.Form&lift.Operator != 0 {
		return phrase{code, token.LowestPrec}
	}
	return primary(code)
}

// source fills in the operands of a Source.
func (c *body) source(e *lift.Expr, operand func(*lift.Expr) phrase) phrase {
	code := jen.Null()
	text := e.Text
	for _, arg := range e.Args {
		var value phrase
		if arg.Op == lift.Number { // it was in a variable, and as a constant it could mean something else
			value = c.variable(arg)
		} else {
			value = operand(arg)
		}
		if e.Text == "$" {
			return value
		}
		at := strings.IndexAny(text, "$#")
		code.Op(text[:at])
		if text[at] == '#' {
			code.Add(value.above(token.UnaryPrec))
		} else {
			code.Add(value.code)
		}
		text = text[at+1:]
	}
	code.Op(text)
	if strings.Contains(e.Text, "{") { // a composite literal needs brackets in a condition
		return primary(jen.Parens(code))
	}
	return bracketed(e, code)
}

// mathFunc names the scalar function of a Call.
func (c *body) mathFunc(name string) *jen.Statement {
	f := lift.MathFuncOf(name)
	switch f.Home {
	case lift.OnBlock:
		return jen.Id(c.b).Dot(f.Scalar)
	case lift.InKernel:
		return kernel(f.Scalar)
	case lift.BuiltIn:
		return jen.Id(f.Scalar)
	}
	return jen.Qual("math", f.Scalar)
}

func number(x float64) phrase {
	switch {
	case math.IsNaN(x):
		return primary(jen.Qual("math", "NaN").Call())
	case math.IsInf(x, 0):
		return primary(jen.Qual("math", "Inf").Call(jen.Lit(int(math.Copysign(1, x)))))
	case x == 0 && math.Signbit(x):
		return primary(jen.Qual("math", "Copysign").Call(jen.Lit(0), jen.Lit(-1)))
	case x < 0:
		return unary("-", number(-x))
	}
	return primary(jen.Op(strconv.FormatFloat(x, 'g', -1, 64)))
}
