// Package lift reads the body of a scalar method as a formula.
//
// The formula separates what is the same for all particles, which stays Go
// source, from what varies, which becomes operations on vectors.
package lift

import "go/types"

// An Expr is a node of a formula. Nodes may be used more than once.
type Expr struct {
	Op     Op
	X, Y   *Expr
	Varies bool
	Name   string // the variable that holds it in the method, if any

	Number    float64 // Number
	Arg, Word int     // Column
	Func      string  // Call: a method of kernel.Block if X varies, else a function of package math, or Positive
	Source    []Piece // Source
}

// An Op is the kind of an Expr.
type Op int

// The kinds. A Source may have any type, and the others are float64.
const (
	Number Op = iota
	Source
	Model  // the receiver
	Index  // the number of the scope
	Choice // the variable of an Urn
	Column // one word of an argument
	Add
	Mul
	Div
	Call
)

// A Piece is a part of Go source: an Expr, a name in a Package, or plain Text.
type Piece struct {
	Text    string
	Package *types.Package
	Expr    *Expr
}

// Is reports whether e is the given number.
func (e *Expr) Is(number float64) bool { return e.Op == Number && e.Number == number }

// Num returns a number.
func Num(number float64) *Expr { return &Expr{Op: Number, Number: number} }

func binary(op Op, x, y *Expr) *Expr { return &Expr{Op: op, X: x, Y: y, Varies: x.Varies || y.Varies} }

// Plus returns x + y. Nil stands for a term that is absent.
func Plus(x, y *Expr) *Expr {
	switch {
	case x == nil:
		return y
	case y == nil:
		return x
	case x.Op == Number && y.Op == Number:
		return Num(x.Number + y.Number)
	case x == y:
		return Times(Num(2), x)
	}
	return binary(Add, x, y)
}

// Times returns x·y, or nil if either is. A number is moved to the front.
func Times(x, y *Expr) *Expr {
	switch {
	case x == nil || y == nil:
		return nil
	case x.Op == Number && y.Op == Number:
		return Num(x.Number * y.Number)
	case y.Op == Number:
		return Times(y, x)
	case x.Is(1):
		return y
	case x.Op == Number && y.multiple():
		return Times(Times(x, y.X), y.Y)
	case x.multiple() && x.Name == "":
		return Times(x.X, Times(x.Y, y))
	case y.multiple() && y.Name == "":
		return Times(y.X, Times(x, y.Y))
	}
	return binary(Mul, x, y)
}

// multiple reports whether e is a number times something.
func (e *Expr) multiple() bool { return e.Op == Mul && e.X.Op == Number }

func negate(x *Expr) *Expr { return Times(Num(-1), x) }

func minus(x, y *Expr) *Expr { return Plus(x, negate(y)) }

// Over returns x/y, or nil if x is.
func Over(x, y *Expr) *Expr {
	switch {
	case x == nil || y.Is(1):
		return x
	case x.Op == Number && y.Op == Number:
		return Num(x.Number / y.Number)
	}
	return binary(Div, x, y)
}

func call(name string, x *Expr) *Expr { return &Expr{Op: Call, Func: name, X: x, Varies: x.Varies} }
