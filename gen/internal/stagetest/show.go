package stagetest

import (
	"fmt"
	"strings"

	"github.com/smcgraph/smcgraph/gen/internal/lift"
)

var operators = map[lift.Op]string{
	lift.Add: " + ", lift.Mul: "*", lift.Div: "/",
	lift.Less: " < ", lift.AtMost: " <= ", lift.Equal: " == ", lift.And: " && ", lift.Or: " || ",
}

// Show writes a formula with every operation in brackets, and nil as "none". The arguments are x, y and z,
// lowered or not. A node that has a guard is followed by it, in braces.
func Show(e *lift.Expr) string {
	switch {
	case e == nil:
		return "none"
	case e.Guard != nil:
		return showNode(e) + "{" + Show(e.Guard) + "}"
	}
	return showNode(e)
}

func showNode(e *lift.Expr) string {
	var args []string
	for _, arg := range e.Args {
		args = append(args, Show(arg))
	}
	switch e.Op {
	case lift.Number:
		return fmt.Sprintf("%.6g", e.Number)
	case lift.Literal:
		return e.Text
	case lift.TypeName:
		return e.Type.String()
	case lift.Model:
		return "m"
	case lift.Index:
		return "index"
	case lift.Choice:
		return "k"
	case lift.Column:
		return argument(e.Arg) + e.Text
	case lift.Source:
		text := strings.ReplaceAll(e.Text, "#", "$")
		for _, arg := range args {
			text = strings.Replace(text, "$", arg, 1)
		}
		return text
	case lift.Primitive, lift.Call, lift.Tuple:
		if e.Text == "Floats" && e.Args[1].Is(0) {
			return argument(int(e.Args[0].Number))
		}
		return e.Text + "(" + strings.Join(args, ", ") + ")"
	case lift.Select:
		return "if(" + strings.Join(args, ", ") + ")"
	case lift.Not:
		return "!" + args[0]
	}
	return "(" + strings.Join(args, operators[e.Op]) + ")"
}

func argument(position int) string { return "xyz"[position : position+1] }
