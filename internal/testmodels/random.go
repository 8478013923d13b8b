package testmodels

import (
	"math"
	"slices"

	"github.com/smcgraph/smcgraph/framework"
	"github.com/smcgraph/smcgraph/framework/dist"
	"github.com/smcgraph/smcgraph/internal/testutil"
	"pgregory.net/rapid"
)

// between draws from a coarse grid, because rapid's floats crowd near the ends.
func between(t *rapid.T, low, high float64) float64 {
	steps := []float64{3, 6, 0, 5, 1, 7, 2, 4}
	return low + (high-low)*rapid.SampledFrom(steps).Draw(t, "value")/7
}

func upTo(n int) []int {
	all := make([]int, n)
	for i := range all {
		all[i] = i
	}
	return all
}

func scope(t *rapid.T, variables, least, most int) []int {
	shuffled := rapid.Permutation(upTo(variables)).Draw(t, "scope")
	arity := rapid.IntRange(least, min(most, variables)).Draw(t, "arity")
	return shuffled[:arity]
}

// RandomTables draws a finite model, with arbitrary proposals, multipliers and
// look-aheads. Values are within a small factor of each other, apart from a few
// zeros, so that means over some thousands of runs are close to normal.
func RandomTables(t *rapid.T) *Tables {
	m := &Tables{Domains: rapid.SliceOfN(rapid.SampledFrom([]int{2, 3, 2, 1}), 2, 5).Draw(t, "domains")}
	table := func(scope []int, arguments int) Table {
		size := 1
		for _, v := range scope[:arguments] {
			size *= m.Domains[v]
		}
		values := make([]float64, size)
		for i := range values {
			values[i] = between(t, 0.6, 2)
		}
		return Table{scope, values}
	}
	tables := func(least, most, leastArity, unread int) (all []Table) {
		for range rapid.IntRange(least, most).Draw(t, "tables") {
			s := scope(t, len(m.Domains), leastArity, 3)
			all = append(all, table(s, len(s)-unread))
		}
		return all
	}
	m.Factors = slices.Concat(tables(1, 3, 2, 0), tables(0, 2, 0, 0))
	m.Children = tables(0, 2, 1, 0)
	m.Informed = tables(0, 2, 1, 0)
	m.Hints = tables(0, 4, 2, 1)
	m.Guesses = tables(0, 4, 2, 1)
	for v := range m.Domains {
		m.Blind = append(m.Blind, table([]int{v}, 1))
	}
	for _, f := range m.Factors[:rapid.IntRange(0, min(2, len(m.Factors))).Draw(t, "zeros")] {
		f.Values[rapid.IntRange(0, len(f.Values)-1).Draw(t, "zero")] = 0
	}
	return m.Place()
}

// RandomSprings draws a Gaussian model, and returns it with its oracle.
func RandomSprings(t *rapid.T) (*Springs, *testutil.Gaussian) {
	n := rapid.IntRange(2, 5).Draw(t, "variables")
	m := new(Springs)
	exact := testutil.NewGaussian(n)
	m.X.SetLen(n)
	m.Anchor.Each(n)
	for v := range n {
		s := Spring{Precision: between(t, 0.5, 2), Offset: between(t, -0.5, 1)}
		m.Anchors = append(m.Anchors, s)
		exact.Add(s.Precision, s.Offset, map[int]float64{v: 1})
	}
	for range rapid.IntRange(1, 6).Draw(t, "links") {
		ends := scope(t, n, 2, 2)
		s := Spring{Precision: between(t, 0.2, 1.5), Offset: between(t, -0.5, 0.5), Slope: between(t, -1, 1.2)}
		m.Link.Add(ends...)
		m.Links = append(m.Links, s)
		exact.Add(s.Precision, s.Offset, map[int]float64{ends[0]: -s.Slope, ends[1]: 1})
	}
	return m, exact
}

// RandomRotors draws a model of angles, and returns it with its log density in radians.
func RandomRotors(t *rapid.T) (*Rotors, func(x []float64) float64) {
	n := rapid.IntRange(2, 3).Draw(t, "variables")
	m := new(Rotors)
	pull := func() dist.VonMises {
		return dist.VonMises{Mu: dist.AngleOf(between(t, -3, 2)), Kappa: between(t, 0, 1)}
	}
	m.Spin.SetLen(n)
	m.Field.Each(rapid.IntRange(0, n).Draw(t, "fields"))
	for range m.Field.Len() {
		m.Fields = append(m.Fields, pull())
	}
	for range rapid.IntRange(1, 4).Draw(t, "bonds") {
		m.Bond.Add(scope(t, n, 2, 2)...)
		m.Bonds = append(m.Bonds, pull())
	}
	return m, func(x []float64) (log float64) {
		for i, f := range m.Fields {
			log += f.Kappa * (math.Cos(x[i]-f.Mu.Radians()) - 1)
		}
		for i, b := range m.Bonds {
			ends := m.Bond.Scope(i)
			log += b.Kappa*math.Cos(x[ends[1]]-x[ends[0]]-b.Mu.Radians()) + math.Cos(x[ends[0]])/4
		}
		return log
	}
}

// RandomOrder draws an order whose steps add no, one or several variables. It
// may put off some of the given factors until its last step.
func RandomOrder(t *rapid.T, variables int, deferrable []int) framework.Order {
	switch rapid.IntRange(0, 9).Draw(t, "kind of order") {
	case 8:
		return framework.Order{}
	case 9:
		return framework.RandomNeighbour(rapid.Uint64().Draw(t, "order seed"))
	}
	var steps []framework.Step
	for left := rapid.Permutation(upTo(variables)).Draw(t, "order"); len(left) > 0; {
		size := min(len(left), rapid.SampledFrom([]int{1, 1, 2, 0, 3}).Draw(t, "step size"))
		steps = append(steps, framework.Step{Variables: left[:size]})
		left = left[size:]
	}
	if rapid.Bool().Draw(t, "empty last step") {
		steps = append(steps, framework.Step{})
	}
	for _, f := range deferrable {
		if rapid.IntRange(0, 3).Draw(t, "defer") == 3 {
			last := &steps[len(steps)-1]
			last.Factors = append(last.Factors, f)
		}
	}
	return framework.Steps(steps...)
}

// RandomSettings draws a scheme, a threshold, a seed and at least the given
// number of particles. They ask for no look-ahead, so that the model's own proposals run.
func RandomSettings(t *rapid.T, particles int) framework.Settings {
	return framework.Settings{
		Particles:    particles + rapid.SampledFrom([]int{1, 0, 2, 4, 16}).Draw(t, "particles"),
		Resample:     framework.Scheme(rapid.IntRange(0, 3).Draw(t, "scheme")),
		ESSThreshold: new(rapid.SampledFrom([]float64{1, 0.9, 0.5, 0}).Draw(t, "threshold")),
		Seed:         rapid.Uint64().Draw(t, "seed"),
		Lookahead:    framework.LookaheadNone,
	}
}

// Factors returns the numbers from one up to another.
func Factors(from, to int) []int { return upTo(to)[from:] }

// RandomBlocks draws a partition, or one of the automatic ones.
func RandomBlocks(t *rapid.T, variables int) framework.Blocks {
	automatic := []framework.Blocks{
		{}, {}, {}, framework.SingleSites(), framework.ChainBlocks(3), framework.TreeBlocks(4),
	}
	if i := rapid.IntRange(0, 9).Draw(t, "kind of blocks"); i%2 == 0 || i == 9 {
		return automatic[(i+1)/2]
	}
	var blocks [][]int
	for left := rapid.Permutation(upTo(variables)).Draw(t, "order"); len(left) > 0; {
		size := min(len(left), rapid.SampledFrom([]int{2, 3, 4, 1}).Draw(t, "block size"))
		blocks = append(blocks, left[:size])
		left = left[size:]
	}
	return framework.Partition(blocks...)
}
