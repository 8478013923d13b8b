package model

import (
	"github.com/smcgraph/smcgraph/framework/kernel"
	"github.com/smcgraph/smcgraph/internal/vec"
)

// Points evaluates terms at chosen arguments, all at once as the particles of a block.
// The slices of values that it returns are reused by the next call.
type Points struct {
	block         *kernel.Block
	stride, words int
	arguments     []float64
	values        []float64
	total         kernel.Total
}

// NewPoints returns room for n points, each of arity arguments with the given number of words.
func NewPoints(n, arity, words int) *Points {
	stride := vec.Whole(n)
	return &Points{
		block:     kernel.NewBlock(n, arity, words),
		stride:    stride,
		words:     words,
		arguments: make([]float64, arity*words*stride),
		values:    make([]float64, stride),
	}
}

// At returns one word of an argument at n points, to be filled in.
func (p *Points) At(position, word, n int) []float64 {
	return p.arguments[(position*p.words+word)*p.stride:][:n]
}

// Sum returns the sum of some terms of one arity at n points.
func (p *Points) Sum(n int, terms ...*Term) []float64 {
	p.total.Reset(p.values[:n])
	for _, t := range terms {
		t.Add(p.Bind(t, n), &p.total)
	}
	return p.total.Values()
}

// ByMethod is Sum for one term, by the model's own method.
func (p *Points) ByMethod(n int, t *Term) []float64 {
	p.total.Reset(p.values[:n])
	t.AddByMethod(p.Bind(t, n), &p.total)
	return p.total.Values()
}

// Bind returns a block whose particles are the first n points, for a call of a term.
func (p *Points) Bind(t *Term, n int) *kernel.Block {
	p.block.Len = n
	args := p.block.Bind(len(t.Scope))
	for i := range args {
		args[i] = kernel.Column{Data: p.arguments[i*p.words*p.stride:], Stride: p.stride}
	}
	return p.block
}
