package engine

import (
	"github.com/smcgraph/smcgraph/framework/kernel"
	"github.com/smcgraph/smcgraph/internal/vec"
)

// A points evaluates terms at chosen arguments, all at once as the particles of a block.
type points struct {
	block         *kernel.Block
	stride, words int
	data, out     []float64
	total         kernel.Total
}

func newPoints(n, arity, words int) *points {
	stride := vec.Whole(n)
	return &points{
		block: kernel.NewBlock(n, arity, words), stride: stride, words: words,
		data: make([]float64, arity*words*stride), out: make([]float64, stride),
	}
}

// at returns one word of an argument at n points, to be filled in.
func (p *points) at(position, word, n int) []float64 {
	return p.data[(position*p.words+word)*p.stride:][:n]
}

// sum returns the sum of some terms of one arity at n points, in storage that the next call reuses.
func (p *points) sum(n int, terms ...*term) []float64 {
	p.total.Reset(p.out[:n])
	for _, t := range terms {
		t.Value(p.bind(t, n), int(t.index), &p.total)
	}
	return p.total.Values()
}

// scalar is sum for one term, by the model's own method.
func (p *points) scalar(n int, t *term) []float64 {
	p.total.Reset(p.out[:n])
	t.method()(p.bind(t, n), int(t.index), &p.total)
	return p.total.Values()
}

func (p *points) bind(t *term, n int) *kernel.Block {
	p.block.Len = n
	args := p.block.Bind(len(t.scope))
	for i := range args {
		args[i] = kernel.Column{Data: p.data[i*p.words*p.stride:], Stride: p.stride}
	}
	return p.block
}
