package lookahead

import (
	"slices"

	"github.com/smcgraph/smcgraph/framework/kernel"
	"github.com/smcgraph/smcgraph/internal/model"
	"github.com/smcgraph/smcgraph/internal/program"
	"github.com/smcgraph/smcgraph/internal/vec"
)

// batchSize is how many consecutive variables make a batch.
const batchSize = 8

// A batch is some consecutive columns of a gaussian. Each is given much the same
// wide frontier, and reading that at every step would be bound by memory. So what
// it adds to all their pulls is worked out beforehand, as one matrix product.
//
// The product is a hidden variable that follows from the others, so it is resampled
// and dropped as they are. Conditional SMC splices paths, and cannot have one.
type batch struct {
	first   int                // the column that is drawn first; the others are those below it
	scope   []int32            // the variables given from before the batch, and then the hidden one
	entries [][batchSize]entry // by given variable, and then member
}

// An entry says where a given variable is in a member's column, if it is there.
type entry struct {
	place   int32
	present bool
}

func (b *batch) hidden() int32 { return b.scope[len(b.scope)-1] }

// addBatches keeps the batches whose matrix is wide and mostly filled.
func (g *gaussian) addBatches() {
	const leastGiven = 16
	rank := g.plain.Plan.Rank
	rows := make([]int, len(g.scopes)) // scratch
	for first := len(g.scopes) - 1; first >= batchSize-1; first -= batchSize {
		isOlder := func(v int32) bool { return rank[v] < rank[g.scopes[first][0]] }
		b, filled := g.newBatch(first, isOlder, rows)
		if len(b.scope) < leastGiven || 2*filled < batchSize*len(b.scope) {
			continue
		}
		hidden := int32(len(g.scopes) + len(g.batches))
		b.scope = append(b.scope, hidden)
		g.batches = append(g.batches, b)
		g.arity = max(g.arity, len(b.scope))
		for j := first; j > first-batchSize; j-- {
			recent := slices.DeleteFunc(slices.Clone(g.scopes[j]), isOlder)
			g.arguments[j] = append(recent, hidden)
			g.batchOf[j] = b
		}
	}
}

// newBatch returns one with no hidden variable yet, and how many of its entries are present.
func (g *gaussian) newBatch(first int, isOlder func(int32) bool, rows []int) (b *batch, filled int) {
	b = &batch{first: first}
	for member := range batchSize {
		for place, v := range g.scopes[first-member][1:] {
			if !isOlder(v) {
				continue
			}
			if listed := rows[v] < len(b.scope) && b.scope[rows[v]] == v; !listed {
				rows[v] = len(b.scope)
				b.scope = append(b.scope, v)
				b.entries = append(b.entries, [batchSize]entry{})
			}
			b.entries[rows[v]][member] = entry{int32(place), true}
			filled++
		}
	}
	return b, filled
}

const hiddenName = "look-ahead"

func (g *gaussian) hiddenState() kernel.State {
	state := kernel.StateOf[float64](hiddenName, len(g.batches), 0)
	state.Words = batchSize * g.words
	return state
}

func (g *gaussian) hiddenVariables(state int) []model.Variable {
	variables := make([]model.Variable, len(g.batches))
	for i := range variables {
		variables[i] = model.Variable{State: int32(state), Index: int32(i), Words: batchSize * g.words, Hidden: true}
	}
	return variables
}

func (g *gaussian) hiddenDraws() (draws []program.Draw) {
	product := &kernel.Function{Name: hiddenName, Draw: g.multiply}
	for i, b := range g.batches {
		draws = append(draws, program.Draw{From: new(model.NewTerm(product, model.Proposal, i, b.scope))})
	}
	return draws
}

// The matrix product goes in tiles that stay in the nearest cache.
const tileParticles, tileDepth = 288, 8

// multiply sets the hidden variable of a batch.
func (g *gaussian) multiply(block *kernel.Block, index int) bool {
	args := block.Bind(block.Arity())
	given, product := args[:len(args)-1], args[len(args)-1]
	for plane := range batchSize * g.words {
		clear(product.Data[plane*product.Stride:][:block.Len])
	}
	var coefficients [batchSize][tileDepth]float64
	var columns [tileDepth]kernel.Column
	for from := 0; from < len(given); from += tileDepth {
		depth := min(tileDepth, len(given)-from)
		g.gather(&coefficients, g.batches[index], from, depth)
		for start := 0; start < block.Len; start += tileParticles {
			length := min(tileParticles, block.Len-start)
			for k, c := range given[from:][:depth] {
				columns[k] = kernel.Column{Data: c.Data[start:], Stride: c.Stride}
			}
			for word := range g.words {
				for member := range batchSize {
					sum := product.Data[(member*g.words+word)*product.Stride+start:][:length]
					vec.Combine(sum, columns[:depth], word, coefficients[member][:depth])
				}
			}
		}
	}
	return true
}

// gather copies the entries of L for some of a batch's given variables.
func (g *gaussian) gather(coefficients *[batchSize][tileDepth]float64, b *batch, from, depth int) {
	for member := range batchSize {
		_, lower := g.cholesky.Column(b.first - member)
		for k := range depth {
			coefficients[member][k] = 0
			if e := b.entries[from+k][member]; e.present {
				coefficients[member][k] = lower[e.place]
			}
		}
	}
}
