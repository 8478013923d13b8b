// Package lift reads the body of a scalar method as a formula.
//
// It runs the body on symbols. Both sides of a branch are run and their results
// merged, helpers are inlined, and loops of known length are unrolled. Each node
// of the formula knows whether it varies between particles.
package lift

import (
	"go/token"
	"go/types"
)

// An Expr is a node of a formula. Nodes may be used more than once.
type Expr struct {
	Op     Op
	Args   []*Expr
	Type   types.Type // Float for all that is defined from float64, and Bool likewise
	Varies bool
	Guard  *Expr  // if not nil, the node may panic unless this holds
	Name   string // the variable that holds it in the method, if any
	Form   Form

	Number  float64
	Text    string
	Package *types.Package

	// These describe a Column.
	Arg       int
	Whole     types.Type // the argument's type
	AllFloats bool       // the argument is made of float64 alone, so each of its words is a vector
	Word      int        // if so, the word at which this part starts

	Position token.Position // of a Source or Call
	Obstacle error          // to inlining the function that a Source calls

	known *int  // its value, if it is a small int
	made  bool  // it refers to memory that the method made
	same  *Expr // an equal formula in which Coefficients can be found
}

// An Op is the kind of an Expr.
type Op int

// The kinds.
const (
	Number   Op = iota
	Literal     // Text, from Package if that is set: a constant, or the name of a function or variable
	TypeName    // Type
	Model       // the receiver
	Index       // the number of the scope
	Choice      // the variable of an Urn
	Column      // argument Arg, or the part of it that the selectors in Text lead to
	Tuple       // a struct, an array or several results, part by part
	Source      // Go source: Text with each $ replaced by one of Args, and each # likewise but in brackets if need be
	Call        // the MathFunc named Text, which is also a method of kernel.Block
	Select      // Args[1] if Args[0] holds, else Args[2]
	Not
	Div
	Mul
	Add
	Less
	AtMost
	Equal
	And
	Or
	Primitive // the method Text of kernel.Block, in a lowered formula
)

// A Form is a set of facts about how a node must be written.
type Form uint8

// The facts.
const (
	Operator Form = 1 << iota // it needs brackets as an operand
	Inline                    // it is never put in a variable
	Variable                  // it always is, since as a constant it could mean something else
	Costly                    // it calls a function of the user's
	Rough                     // it is a comparison on which rounding cannot matter
)

// The types of all numbers and all conditions.
var (
	Float = types.Typ[types.Float64]
	Bool  = types.Typ[types.Bool]
)

// The constant conditions.
var (
	True  = &Expr{Op: Literal, Text: "true", Type: Bool}
	False = &Expr{Op: Literal, Text: "false", Type: Bool}
)

// New returns a node that varies if any of its arguments does.
func New(op Op, t types.Type, args ...*Expr) *Expr {
	e := &Expr{Op: op, Type: t, Args: args}
	for _, arg := range args {
		e.Varies = e.Varies || arg.Varies
		e.made = e.made || arg.made && !IsLane(t)
	}
	return e
}

// Num returns a number.
func Num(number float64) *Expr { return &Expr{Op: Number, Type: Float, Number: number} }

// Is reports whether e is the given number.
func (e *Expr) Is(number float64) bool { return e.Op == Number && e.Number == number }

// Negated returns x if e is −x, and otherwise nil.
func (e *Expr) Negated() *Expr {
	if e.Op == Mul && e.Args[0].Is(-1) {
		return e.Args[1]
	}
	return nil
}

// IsAtom reports whether e is a number or a name, which takes no work and is the same for all particles.
func (e *Expr) IsAtom() bool {
	switch e.Op {
	case Number, Literal, TypeName, Model, Index, Choice:
		return true
	}
	return false
}

// isComputed reports whether e is the result of an operation.
func (e *Expr) isComputed() bool { return !e.IsAtom() && e.Op != Column && e.Op != Tuple }
