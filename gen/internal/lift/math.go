package lift

import (
	"go/ast"
	"go/token"
	"go/types"
	"math"
)

// A MathFunc is a function of numbers that has a vector form.
type MathFunc struct {
	// Scalar is the function that generated code calls on one number, and Home is where that is declared.
	Home   Home
	Scalar string

	SameBits  bool  // the vector form gives the bits that Go does
	ExactArgs []int // the arguments in which the least change can make the result jump

	from string                     // the full name of the Go function that is lifted to it, if there is one
	fold func(x, y float64) float64 // if not nil, a call on two constants is worked out with this
}

// A Home is a place where a scalar function is declared.
type Home int

// The homes.
const (
	InMath   Home = iota // package math
	InKernel             // package kernel
	OnBlock              // a method of kernel.Block
	BuiltIn
)

// mathFuncs holds all that the stages know of each function, by the name of its method of kernel.Block.
var mathFuncs = map[string]MathFunc{
	"Abs":   {from: "math.Abs", Scalar: "Abs", SameBits: true},
	"Sqrt":  {from: "math.Sqrt", Scalar: "Sqrt", SameBits: true},
	"Ceil":  {from: "math.Ceil", Scalar: "Ceil", SameBits: true, ExactArgs: []int{0}},
	"Floor": {from: "math.Floor", Scalar: "Floor", SameBits: true, ExactArgs: []int{0}},
	"Trunc": {from: "math.Trunc", Scalar: "Trunc", SameBits: true, ExactArgs: []int{0}},

	// The built-in functions differ from those of package math at NaN.
	"Min":     {Home: BuiltIn, Scalar: "min", SameBits: true, fold: func(x, y float64) float64 { return min(x, y) }},
	"Max":     {Home: BuiltIn, Scalar: "max", SameBits: true, fold: func(x, y float64) float64 { return max(x, y) }},
	"MathMin": {from: "math.Min", Scalar: "Min", SameBits: true},
	"MathMax": {from: "math.Max", Scalar: "Max", SameBits: true},

	"Exp":   {from: "math.Exp", Scalar: "Exp"},
	"Exp2":  {from: "math.Exp2", Scalar: "Exp2"},
	"Expm1": {from: "math.Expm1", Scalar: "Expm1"},
	"Pow":   {from: "math.Pow", Scalar: "Pow", ExactArgs: []int{1}}, // a negative base needs a whole exponent

	"Log":   {from: "math.Log", Home: OnBlock, Scalar: "ScalarLog"}, // math.Log is wrong for subnormals on amd64
	"Log2":  {from: "math.Log2", Scalar: "Log2"},
	"Log10": {from: "math.Log10", Scalar: "Log10"},
	"Log1p": {from: "math.Log1p", Scalar: "Log1p"},

	"Sin":  {from: "math.Sin", Scalar: "Sin"},
	"Cos":  {from: "math.Cos", Scalar: "Cos"},
	"Tan":  {from: "math.Tan", Scalar: "Tan"},
	"Sinh": {from: "math.Sinh", Scalar: "Sinh"},
	"Cosh": {from: "math.Cosh", Scalar: "Cosh"},
	"Tanh": {from: "math.Tanh", Scalar: "Tanh"},

	"Lgamma": {Home: InKernel, Scalar: "Lgamma"}, // the first result of math.Lgamma

	// The densities of package dist use these.
	"Positive":    {Home: InKernel, Scalar: "Positive", SameBits: true},
	"DistLog":     {from: vecPath + ".ScalarLog", Home: InKernel, Scalar: "DistLog"},
	"LogI0Scaled": {from: vecPath + ".ScalarLogI0Scaled", Home: InKernel, Scalar: "LogI0Scaled"},
}

// MathFuncOf returns the function that a Call names.
func MathFuncOf(name string) MathFunc {
	f, ok := mathFuncs[name]
	if !ok {
		panic("lift: no function " + name)
	}
	return f
}

// function returns a Call, or its value if that can be worked out.
func (l *lifter) function(name string, args ...*Expr) *Expr {
	if fold := MathFuncOf(name).fold; fold != nil && args[0].Op == Number && args[1].Op == Number {
		return l.number(fold(args[0].Number, args[1].Number))
	}
	e := New(Call, Float, args...)
	e.Text = name
	return l.intern(e)
}

// mathCall returns a call of a function of numbers that has a vector form, and otherwise nil.
func (l *lifter) mathCall(callee *types.Func, e *ast.CallExpr) *Expr {
	called := callee.FullName()
	if result := l.rewrittenCall(called, e); result != nil {
		return result
	}
	for name, f := range mathFuncs {
		if f.from == called {
			return l.function(name, l.values(e.Args)...)
		}
	}
	return nil
}

// rewrittenCall returns a call of package math that is written with other operations, and otherwise nil.
func (l *lifter) rewrittenCall(called string, e *ast.CallExpr) *Expr {
	arg := func(i int) *Expr { return l.eval(e.Args[i]) }
	switch called {
	case "math.NaN":
		return l.number(math.NaN())
	case "math.Inf":
		if sign := arg(0).known; sign != nil {
			return l.number(math.Inf(*sign))
		}
	case "math.IsNaN":
		return l.not(l.roughlyEqual(arg(0), arg(0)))
	case "math.IsInf":
		if sign := arg(1).known; sign != nil {
			return l.isInf(arg(0), *sign)
		}
	case "math.Sincos":
		return New(Tuple, l.info.TypeOf(e), l.function("Sin", arg(0)), l.function("Cos", arg(0)))
	case "math.Lgamma":
		sign := l.source(types.Typ[types.Int], 0, neverPanics, "$($)", l.kernelName("GammaSign"), arg(0))
		return New(Tuple, l.info.TypeOf(e), l.function("Lgamma", arg(0)), sign)
	case "math.Pow":
		if power := arg(1); power.Is(2) || power.Is(3) || power.Is(4) {
			return l.power(arg(0), power.Number)
		}
	}
	return nil
}

// isInf returns math.IsInf(x, sign).
func (l *lifter) isInf(x *Expr, sign int) *Expr {
	if sign == 0 {
		x = l.function("Abs", x)
	}
	return l.roughlyEqual(x, l.number(math.Inf(sign)))
}

// power multiplies in the order that math.Pow does.
func (l *lifter) power(x *Expr, n float64) *Expr {
	square := l.arithmetic(token.MUL, x, x)
	switch n {
	case 2:
		return square
	case 3:
		return l.arithmetic(token.MUL, x, square)
	}
	return l.arithmetic(token.MUL, square, square)
}

// roughlyEqual returns x == y, where the rounding of the operands cannot change the answer.
func (l *lifter) roughlyEqual(x, y *Expr) *Expr { return l.compare(token.EQL, x, y, Rough) }

func (l *lifter) kernelName(name string) *Expr {
	return l.intern(&Expr{Op: Literal, Type: types.Typ[types.Invalid], Text: name, Package: kernelPackage})
}

var kernelPackage = types.NewPackage(KernelPath, "kernel")
