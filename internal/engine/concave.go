package engine

import (
	"slices"

	"github.com/smcgraph/smcgraph/framework/kernel"
	"github.com/smcgraph/smcgraph/internal/vec"
)

// trials is the number of configurations that flattens tries.
const trials = 32

// flattens reports whether the log of a product was found not to be concave in v, before
// any run. Data can make a square term vanish, as a missing reading does, and so can a finite variable.
// NaN or a panic shows nothing, since a run may never come to those values.
func (c *chooser) flattens(product []*term, v int32) bool {
	if c.probe == nil {
		c.probe = newPoints(trials, c.arity, c.words)
	}
	defer func() { _ = recover() }()
	var terms kernel.Terms
	terms.Linear[0].Reset(make([]float64, trials))
	terms.Quadratic.Reset(make([]float64, trials))
	for _, t := range product {
		for position, u := range t.scope {
			c.setTrials(position, u)
		}
		t.Terms[slices.Index(t.scope, v)](c.probe.bind(t, trials), int(t.index), &terms)
	}
	return slices.ContainsFunc(terms.Quadratic.Values(), func(square float64) bool { return square >= 0 })
}

// setTrials gives a finite variable values from its domain, and any other its zero value.
func (c *chooser) setTrials(position int, v int32) {
	for word := range c.words {
		clear(c.probe.at(position, word, trials))
	}
	if values := c.values(v); len(values) > 0 {
		x, key := c.probe.at(position, 0, trials), vec.Key{}.Child(c.variable(v).word)
		for i := range x {
			x[i] = values[int(key.Child(i).Float64()*float64(len(values)))]
		}
		x[0] = values[0] // which often means "none"
	}
}
