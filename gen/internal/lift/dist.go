package lift

import (
	"go/token"
	"go/types"
	"math"
	"slices"
)

// drawn lists the distributions for which kernel.Block has a Draw method.
var drawn = []string{
	"Normal", "LogNormal", "Uniform", "Exponential", "Gamma", "Beta", "StudentT", "VonMises",
	"Bernoulli", "Poisson", "Binomial",
}

// distribution lifts the density and the draw of d, which has the type t, at x.
func (l *lifter) distribution(f *Function, d *Expr, t types.Type, x *Expr) {
	object, path, _ := types.LookupFieldOrMethod(t, false, nil, "LogProb")
	logProb := object.(*types.Func)
	obstacle := l.attempt(func() {
		if len(path) > 1 || !types.Identical(logProb.Signature().Recv().Type(), t) || types.IsInterface(t) {
			l.refuse("a distribution whose LogProb is not its own")
		}
		f.Value = l.inline(logProb, d, []*Expr{x})
	})
	if obstacle != nil {
		over := logProb.Signature().Params().At(0).Type()
		f.Value = l.source(Float, Costly, mayPanic, "#.LogProb($)", l.as(d, t), l.as(x, over))
		f.Value.Obstacle = obstacle
	}
	if name := nameIn(t, DistPath); slices.Contains(drawn, name) {
		f.Draw = "Draw" + name
		f.Parameters = l.leaves(d, t)
	}
}

// leaves takes a value of type t apart, down to what is no struct or array.
func (l *lifter) leaves(e *Expr, t types.Type) (leaves []*Expr) {
	if !isAggregate(t) {
		return []*Expr{e}
	}
	for i := range partCount(t) {
		leaves = append(leaves, l.leaves(l.part(e, t, i), partType(t, i))...)
	}
	return leaves
}

// density returns the log densities that proposals can adapt to, in a form
// whose Coefficients can be found. It refuses a Categorical by name, as the loop that is
// in the way is not the user's. For any other function it returns nil.
func (l *lifter) density(callee *types.Func, d *Expr, args []*Expr) *Expr {
	switch callee.FullName() {
	case "(" + DistPath + ".Normal).LogProb":
		p := l.leaves(d, callee.Signature().Recv().Type())
		return l.normal(p[0], p[1], args[0])
	case "(" + DistPath + ".Categorical).LogProb":
		return l.refuse("the LogProb of a dist.Categorical, which has no vector form")
	case "(" + DistPath + ".VonMises).LogProb":
		return l.vonMises(callee, d, args[0])
	}
	return nil
}

func (l *lifter) normal(mu, sigma, x *Expr) *Expr {
	var logSigma *Expr
	if sigma.Op == Number && sigma.Number > 0x1p-1022 && sigma.Number <= math.MaxFloat64 {
		logSigma = l.number(math.Log(sigma.Number))
	} else {
		sigma = l.function("Positive", sigma)
		logSigma = l.function("DistLog", sigma)
		sigma.Name = "sigma"
	}
	if !mu.Is(0) {
		x = l.arithmetic(token.SUB, x, mu)
	}
	// In the order of dist.Normal's own operations.
	z := l.arithmetic(token.QUO, x, sigma)
	square := l.arithmetic(token.MUL, l.arithmetic(token.MUL, l.number(-0.5), z), z)
	constant := l.number(-0.91893853320467274178)
	value := l.arithmetic(token.ADD, l.arithmetic(token.SUB, square, logSigma), constant)
	precision := Over(Num(1), Times(sigma, sigma)).called("precision")
	quadratic := Times(Times(Num(-0.5), precision), New(Mul, Float, x, x))
	value.same = Plus(quadratic, Plus(l.negate(logSigma), constant))
	return value
}

// vonMises writes the density as its value at the mode, plus κ·(μ·x − (1 + x·x)/2).
// An angle that the method makes need not be a unit vector: such a μ makes the
// value at the mode NaN.
func (l *lifter) vonMises(logProb *types.Func, d, point *Expr) *Expr {
	t := logProb.Signature().Recv().Type()
	angle := logProb.Signature().Params().At(0).Type()
	value := l.run(logProb, d, []*Expr{point})
	mu, kappa := l.part(d, t, 0), l.part(d, t, 1)
	m, x := l.leaves(mu, angle), l.leaves(point, angle)
	dot := func(a, b []*Expr) *Expr { return Plus(Times(a[0], b[0]), Times(a[1], b[1])) }
	if mu.isUnit() { // the value at the mode is the same for all of those
		mu = l.tuple(angle, func(i int, _ types.Type) *Expr { return l.number(float64(1 - i)) })
	}
	peak := l.run(logProb, l.intern(New(Tuple, t, mu, kappa)), []*Expr{mu})
	offset := Num(-1)
	if !point.isUnit() {
		offset = Times(Num(-0.5), Plus(Num(1), dot(x, x)))
	}
	value.same = Plus(Plus(peak, Times(offset, kappa)), Times(kappa, dot(m, x)))
	return value
}

// isUnit reports whether an angle is a variable of the model, and so of length one.
func (e *Expr) isUnit() bool { return e.Op == Column && IsDist(e.Whole, "Angle") }
