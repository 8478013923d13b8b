package emit

import (
	"cmp"
	"slices"

	"github.com/dave/jennifer/jen"
	"github.com/smcgraph/smcgraph/gen/internal/lift"
)

// A sum is a formula in the shape that the vector primitives take in one pass each.
type sum struct {
	shared *lift.Expr // may be nil
	terms  []term
}

// A term is a·x, or a·x·y. Its a is shared, and x and y name vectors.
type term struct {
	a    *lift.Expr
	x, y string
}

// vectors remembers what a body has computed.
type vectors struct {
	sums            map[*lift.Expr]sum
	named, computed map[*lift.Expr]string // scalars and vectors
}

func newVectors() vectors {
	return vectors{map[*lift.Expr]sum{}, map[*lift.Expr]string{}, map[*lift.Expr]string{}}
}

// addTo writes the code that adds e, which may be nil, to a kernel.Total.
func (c *body) addTo(total jen.Code, e *lift.Expr) {
	if e == nil {
		return
	}
	s := c.sum(e)
	add := func(method string, args ...jen.Code) { c.Group.Add(total).Dot(method).Call(args...) }
	if s.shared != nil {
		add("Add", c.scalar(s.shared))
	}
	for _, t := range s.terms {
		if t.y == "" {
			add("AddScaled", c.scalar(t.a), jen.Id(t.x))
		} else {
			add("AddProduct", c.scalar(t.a), jen.Id(t.x), jen.Id(t.y))
		}
	}
}

func (c *body) sum(e *lift.Expr) sum {
	s, ok := c.sums[e]
	if !ok {
		s = c.newSum(e)
		c.sums[e] = s
	}
	return s
}

func (c *body) newSum(e *lift.Expr) sum {
	if !e.Varies {
		return sum{shared: e}
	}
	switch {
	case e.Op == lift.Add:
		x, y := c.sum(e.X), c.sum(e.Y)
		s := sum{lift.Plus(x.shared, y.shared), slices.Clone(x.terms)}
		for _, t := range y.terms {
			if i := slices.IndexFunc(s.terms, func(u term) bool { return u.x == t.x && u.y == t.y }); i >= 0 {
				s.terms[i].a = lift.Plus(s.terms[i].a, t.a)
			} else {
				s.terms = append(s.terms, t)
			}
		}
		return s
	case e.Op == lift.Mul && !e.X.Varies:
		return c.scale(e.X, e.Y)
	case e.Op == lift.Mul && !e.Y.Varies:
		return c.scale(e.Y, e.X)
	case e.Op == lift.Div && !e.Y.Varies:
		return c.scale(lift.Over(lift.Num(1), e.Y), e.X)
	case e.Op == lift.Mul:
		x, y := c.scaled(e.X), c.scaled(e.Y)
		return sum{terms: []term{{lift.Times(x.a, y.a), x.x, y.x}}}
	}
	return sum{terms: []term{{a: lift.Num(1), x: c.vector(e)}}}
}

// scale returns a·e. It does not multiply out a sum, whose terms may cancel.
func (c *body) scale(a, e *lift.Expr) sum {
	s := c.sum(e)
	if !s.single() && !a.Is(-1) {
		s = sum{terms: []term{c.scaled(e)}}
	}
	scaled := sum{shared: lift.Times(a, s.shared)}
	for _, t := range s.terms {
		scaled.terms = append(scaled.terms, term{lift.Times(a, t.a), t.x, t.y})
	}
	return scaled
}

func (s sum) single() bool { return s.shared == nil && len(s.terms) == 1 }

// scaled returns e in the form a·x.
func (c *body) scaled(e *lift.Expr) term {
	if s := c.sum(e); s.single() && s.terms[0].y == "" {
		return s.terms[0]
	}
	return term{a: lift.Num(1), x: c.vector(e)}
}

// vector returns the name of a slice that holds e.
func (c *body) vector(e *lift.Expr) string {
	name, ok := c.computed[e]
	if !ok {
		name = c.newVector(e)
		c.computed[e] = name
	}
	return name
}

func (c *body) newVector(e *lift.Expr) string {
	name := cmp.Or(e.Name, "t")
	switch {
	case !e.Varies:
		return c.primitive("t", "Fill", c.scalar(e))
	case e.Op == lift.Column:
		return c.primitive(name, "Floats", jen.Lit(e.Arg), jen.Lit(e.Word))
	case e.Op == lift.Call:
		return c.primitive(name, e.Func, jen.Id(c.vector(e.X)))
	case e.Op == lift.Div && e.Y.Varies:
		return c.primitive(name, "Div", jen.Id(c.vector(e.X)), jen.Id(c.vector(e.Y)))
	}
	return c.addUp(name, c.sum(e))
}

func (c *body) addUp(name string, s sum) (total string) {
	for i, t := range s.terms {
		want := "t"
		if i == len(s.terms)-1 {
			want = name
		}
		if total == "" && t.y != "" && s.shared != nil {
			total = c.vector(s.shared)
		}
		x, y := jen.Id(t.x), jen.Id(t.y)
		switch {
		case total == "" && t.y == "" && t.a.Is(1) && s.shared == nil:
			total = t.x
		case total == "" && t.y == "":
			total = c.primitive(want, "Affine", c.scalar(t.a), x, c.scalar(cmp.Or(s.shared, lift.Num(0))))
		case total == "":
			total = c.primitive(want, "Product", c.scalar(t.a), x, y)
		case t.y == "":
			total = c.primitive(want, "AddScaled", c.scalar(t.a), x, jen.Id(total))
		default:
			total = c.primitive(want, "AddProduct", c.scalar(t.a), x, y, jen.Id(total))
		}
	}
	return total
}

// primitive declares a variable for the result of a method of kernel.Block.
func (c *body) primitive(want, method string, args ...jen.Code) string {
	return c.define(want, jen.Id(c.b).Dot(method).Call(args...))
}
