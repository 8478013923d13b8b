package lift

// These constructors regroup, so their results may round differently from the
// method. Nil stands for a part that is absent.

// Plus returns x + y.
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
	return New(Add, Float, x, y)
}

// Times returns x·y. A number is moved to the front.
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
		return Times(Times(x, y.Args[0]), y.Args[1])
	case x.multiple() && x.Name == "":
		return Times(x.Args[0], Times(x.Args[1], y))
	case y.multiple() && y.Name == "":
		return Times(y.Args[0], Times(x, y.Args[1]))
	}
	return New(Mul, Float, x, y)
}

// multiple reports whether e is a number times something.
func (e *Expr) multiple() bool { return e.Op == Mul && e.Args[0].Op == Number }

// Over returns x/y.
func Over(x, y *Expr) *Expr {
	switch {
	case x == nil || y.Is(1):
		return x
	case x.Op == Number && y.Op == Number:
		return Num(x.Number / y.Number)
	}
	return New(Div, Float, x, y)
}
