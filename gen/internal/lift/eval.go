package lift

import (
	"go/ast"
	"go/constant"
	"go/token"
	"go/types"
	"math"

	"golang.org/x/tools/go/types/typeutil"
)

// eval returns what an expression stands for.
func (l *lifter) eval(e ast.Expr) value {
	e = ast.Unparen(e)
	typed := l.TypesInfo.Types[e]
	if typed.Value != nil && isFloat(typed.Type) {
		number, _ := constant.Float64Val(typed.Value)
		return value{expr: Num(number)}
	}
	if name, ok := e.(*ast.Ident); ok {
		if v, local := l.locals[l.TypesInfo.Uses[name]]; local && v.expr == nil && v.parts == nil {
			return l.refuse(e, "a variable that is not made of float64")
		} else if local {
			return v
		}
	}
	if literal, ok := e.(*ast.CompositeLit); ok && (l.varies(e) || IsDist(typed.Type, "Normal")) {
		return l.composite(literal)
	}
	if !l.varies(e) {
		return value{expr: l.source(e)}
	}
	switch e := e.(type) {
	case *ast.BinaryExpr:
		if isFloat(typed.Type) {
			return value{expr: arithmetic(e.Op, l.eval(e.X).expr, l.eval(e.Y).expr)}
		}
	case *ast.UnaryExpr:
		if e.Op == token.SUB && isFloat(typed.Type) {
			return value{expr: negate(l.eval(e.X).expr)}
		}
		if e.Op == token.ADD {
			return l.eval(e.X)
		}
	case *ast.SelectorExpr:
		if s := l.TypesInfo.Selections[e]; s != nil && s.Kind() == types.FieldVal && len(s.Index()) == 1 {
			return l.part(e.X, s.Index()[0])
		}
	case *ast.IndexExpr:
		if index := l.TypesInfo.Types[e.Index].Value; index != nil {
			i, _ := constant.Int64Val(constant.ToInt(index))
			return l.part(e.X, int(i))
		}
	case *ast.CallExpr:
		return l.call(e)
	}
	return l.refuse(e, "an expression with no vector form")
}

// varies reports whether an expression uses a local variable that is not plain source.
func (l *lifter) varies(e ast.Expr) (varies bool) {
	ast.Inspect(e, func(n ast.Node) bool {
		if name, ok := n.(*ast.Ident); ok {
			v, local := l.locals[l.TypesInfo.Uses[name]]
			varies = varies || local && !v.shared()
		}
		return !varies
	})
	return varies
}

func arithmetic(op token.Token, x, y *Expr) *Expr {
	switch op {
	case token.ADD:
		return Plus(x, y)
	case token.SUB:
		return minus(x, y)
	case token.MUL:
		return Times(x, y)
	}
	return Over(x, y)
}

func (l *lifter) part(e ast.Expr, i int) value {
	v := l.eval(e)
	if l.err != nil {
		return v
	}
	return part(v, l.TypesInfo.TypeOf(e), i)
}

// composite evaluates a literal of a struct of float64 fields.
func (l *lifter) composite(literal *ast.CompositeLit) (v value) {
	s, ok := l.TypesInfo.TypeOf(literal).Underlying().(*types.Struct)
	for i := 0; ok && i < s.NumFields(); i++ {
		ok, v.parts = isFloat(s.Field(i).Type()), append(v.parts, value{expr: Num(0)})
	}
	if !ok {
		return l.refuse(literal, "a literal that is not a struct of float64")
	}
	for i, element := range literal.Elts {
		if pair, ok := element.(*ast.KeyValueExpr); ok {
			for i = 0; s.Field(i).Name() != pair.Key.(*ast.Ident).Name; {
				i++
			}
			element = pair.Value
		}
		v.parts[i] = l.eval(element)
	}
	return v
}

func (l *lifter) call(e *ast.CallExpr) value {
	if l.TypesInfo.Types[e.Fun].IsType() && isFloat(l.TypesInfo.TypeOf(e)) && isFloat(l.TypesInfo.TypeOf(e.Args[0])) {
		return l.eval(e.Args[0])
	}
	if l.readsCell(e) {
		return value{expr: l.cell}
	}
	callee, name := typeutil.StaticCallee(l.TypesInfo, e), ""
	if callee != nil {
		name = callee.FullName()
	}
	switch name {
	case "math.Exp", "math.Log", "math.Sqrt", "math.Sin", "math.Cos":
		return value{expr: call(callee.Name(), l.eval(e.Args[0]).expr)}
	case "math.Pow":
		if len(e.Args) == 2 && l.eval(e.Args[1]).expr.Is(2) {
			x := l.eval(e.Args[0]).expr
			return value{expr: Times(x, x)}
		}
	case "(" + DistPath + ".Angle).Dot":
		if a := l.receiver(e, "Angle"); a != nil {
			return value{expr: Plus(Times(l.part(a, 0).expr, l.part(e.Args[0], 0).expr), Times(l.part(a, 1).expr, l.part(e.Args[0], 1).expr))}
		}
	case "(" + DistPath + ".Normal).LogProb":
		if d := l.receiver(e, "Normal"); d != nil {
			return value{expr: normalLogProb(l.part(d, 0).expr, l.part(d, 1).expr, l.eval(e.Args[0]).expr)}
		}
	}
	return l.refuse(e, "a call of "+types.ExprString(e.Fun))
}

// receiver returns x in x.Method(…), if x is a value of the given type of package dist.
func (l *lifter) receiver(e *ast.CallExpr, name string) ast.Expr {
	if s, ok := ast.Unparen(e.Fun).(*ast.SelectorExpr); ok && l.TypesInfo.Types[s.X].IsValue() && IsDist(l.TypesInfo.TypeOf(s.X), name) {
		return s.X
	}
	return nil
}

func normalLogProb(mu, sigma, x *Expr) *Expr {
	logSigma := call("Log", sigma)
	switch {
	case sigma.Op == Number && sigma.Number > 0x1p-1022:
		logSigma = Num(math.Log(sigma.Number))
	case !sigma.Varies:
		sigma = call("Positive", sigma)
		logSigma, sigma.Name = call("Log", sigma), "sigma"
	}
	if !mu.Is(0) {
		x = minus(x, mu)
	}
	constant := minus(Num(-0.91893853320467274178), logSigma) // −log √(2π)
	if sigma.Varies {
		z := Over(x, sigma)
		return Plus(Times(Num(-0.5), Times(z, z)), constant)
	}
	precision := Over(Num(1), Times(sigma, sigma))
	precision.Name = "precision"
	return Plus(Times(Times(Num(-0.5), precision), Times(x, x)), constant)
}
