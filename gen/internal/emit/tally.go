package emit

import (
	"cmp"

	"github.com/dave/jennifer/jen"
	"github.com/smcgraph/smcgraph/gen/internal/analyse"
	"github.com/smcgraph/smcgraph/gen/internal/lift"
)

func (c *body) addToTally(fn *analyse.Function) {
	i := c.i
	args, _ := c.arguments(fn, i)
	c.Group.For(jen.Id(i).Op(":=").Range().Id(c.b).Dot("Len")).Block(c.call(fn, c.index, c.cells(i), args))
}

func urnShape(c *body) ([]jen.Code, jen.Code) {
	c.out, c.offsets, c.choice = c.locals.take("slopes"), c.locals.take("offsets"), c.locals.take("k")
	return []jen.Code{jen.Id(c.out), jen.Id(c.offsets).Index().Float64()}, jen.Null()
}

// urn writes the loop that fills in the slope and the offset of each choice.
func (c *body) urn(u *lift.Urn) {
	c.Group.For(jen.Id(c.choice).Op(":=").Range().Id(c.out)).BlockFunc(func(loop *jen.Group) {
		c.Group = loop
		c.count(u.Slope, u.Offset)
		slope := c.scalar(cmp.Or(u.Slope, lift.Num(0))).code
		offset := c.scalar(cmp.Or(u.Offset, lift.Num(0))).code
		k := jen.Id(c.choice)
		loop.List(jen.Id(c.out).Index(k), jen.Id(c.offsets).Index(k)).Op("=").List(slope, offset)
	})
}
