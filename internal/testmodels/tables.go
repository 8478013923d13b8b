// Package testmodels has small annotated models, with random instances and
// exact answers, for the tests of the samplers.
package testmodels

import (
	"math"

	"github.com/smcgraph/smcgraph/framework"
	"github.com/smcgraph/smcgraph/framework/dist"
)

//go:generate go tool smcgen

// Tables is any finite model, with every kind of field.
//
//smc:model
type Tables struct {
	Domains                                            []int
	Factors, Children, Informed, Blind, Hints, Guesses []Table

	X          framework.State[int]      `smc:"latent"`
	Factor     framework.Factor[int]     `smc:"on=X...,log=factor"`
	Child      framework.Factor[int]     `smc:"on=X...+X,dist=child"`
	FromChild  framework.Proposal[int]   `smc:"for=X,from=Child"`
	FromOthers framework.Proposal[int]   `smc:"for=X,given=X...,dist=informed"`
	FromAlone  framework.Proposal[int]   `smc:"for=X,dist=blind"`
	Hint       framework.Multiplier[int] `smc:"for=X,given=X...,log=hint"`
	Guess      framework.Lookahead[int]  `smc:"for=X,given=X...,log=guess"`
	Total      framework.Sum             `smc:"over=X,term=value"`
}

// A Table has a value for each assignment of its scope, the last variable fastest.
type Table struct {
	Scope  []int
	Values []float64
}

// row returns the values that agree with the first variables of the scope.
func (m *Tables) row(t Table, x []int) []float64 {
	row := t.Values
	for k, value := range x {
		size := len(row) / m.Domains[t.Scope[k]]
		row = row[value*size:][:size]
	}
	return row
}

func (m *Tables) factor(i int, x []int) float64 { return math.Log(m.row(m.Factors[i], x)[0]) }
func (m *Tables) hint(i int, x ...int) float64  { return math.Log(m.row(m.Hints[i], x)[0]) }
func (m *Tables) guess(i int, x []int) float64  { return math.Log(m.row(m.Guesses[i], x)[0]) }
func (m *Tables) value(i, x int) float64        { return float64((i + 1) * x) }

func (m *Tables) child(i int, parents []int) dist.Categorical {
	return dist.Categorical{Weights: m.row(m.Children[i], parents)}
}

func (m *Tables) informed(i int, given []int) dist.Categorical {
	return dist.Categorical{Weights: m.row(m.Informed[i], given)}
}

func (m *Tables) blind(v int) dist.Categorical { return dist.Categorical{Weights: m.Blind[v].Values} }

// Place puts every table on its scope. Blind proposals default to uniform.
func (m *Tables) Place() *Tables {
	m.X.SetLen(len(m.Domains))
	for v := len(m.Blind); v < len(m.Domains); v++ {
		m.Blind = append(m.Blind, Table{Values: []float64{1, 1, 1, 1}[:m.Domains[v]]})
	}
	type placeable interface {
		Clear()
		Add(...int)
	}
	fields := map[placeable][]Table{
		&m.Factor:     m.Factors,
		&m.Child:      m.Children,
		&m.FromOthers: m.Informed,
		&m.Hint:       m.Hints,
		&m.Guess:      m.Guesses,
	}
	for field, tables := range fields {
		field.Clear()
		for _, t := range tables {
			field.Add(t.Scope...)
		}
	}
	return m
}

// Exact is the log density, worked out from the tables alone.
func (m *Tables) Exact(x []int) float64 {
	at := func(t Table) (i int) {
		for _, v := range t.Scope {
			i = i*m.Domains[v] + x[v]
		}
		return i
	}
	density := 1.0
	for _, t := range m.Factors {
		density *= t.Values[at(t)]
	}
	for _, t := range m.Children {
		last := t.Scope[len(t.Scope)-1]
		total := 0.0
		for _, w := range t.Values[at(t)-x[last]:][:m.Domains[last]] {
			total += w
		}
		density *= t.Values[at(t)] / total
	}
	return math.Log(density)
}

// Pair returns a model of two binary variables with Z = 16, in which the first
// is 1 with probability 3/4.
func Pair() *Tables {
	m := &Tables{
		Domains: []int{2, 2},
		Factors: []Table{
			{Scope: []int{0}, Values: []float64{1, 4}},
			{Scope: []int{0, 1}, Values: []float64{3, 1, 1, 2}},
		},
	}
	return m.Place()
}
