package particles

import (
	"errors"
	"math"

	"github.com/smcgraph/smcgraph/framework/kernel"
	"github.com/smcgraph/smcgraph/internal/vec"
)

// ErrPathsTooLarge says that the ancestor tree has outgrown its memory.
var ErrPathsTooLarge = errors.New("the particles' paths have outgrown the memory limit")

// Paths is the ancestor tree of a particle system. Branches that have died out
// are pruned whenever its memory is full, as in Jacob, Murray and Rubenthaler
// (2015).
type Paths struct {
	n, limit    int
	generations []generation
	targets     []int32   // for each row, its word in an assignment, or parentRow
	arena       []float64 // the rows, end to end
	rank        []int32   // scratch for pruning
}

// A generation is the particles between two resamplings: rows of size numbers.
// In all but the first generation, the first row is the index of each parent.
type generation struct{ start, size, firstRow, rows int }

const parentRow = -1

// parents returns the first row of a generation, whose indices fill only half of it.
func (p *Paths) parents(g generation) []int32 { return vec.Halves[int32](p.arena[g.start:])[:g.size] }

// PathsBytes returns the least memory of Paths for n particles, steps
// resamplings and the given words per particle.
func PathsBytes(n, steps, words int) float64 {
	return 8*initialArena(n, steps+words) + 4*float64(n+words) + 36*float64(steps)
}

// UnprunedBytes returns the extra bytes with which the paths of n particles fit whole, or +Inf if no number will do.
func UnprunedBytes(n, words int) float64 {
	if size := 1.2 * float64(n) * float64(words); size < 1<<31 {
		return 12 * size
	}
	return math.Inf(1)
}

// initialArena holds the tree of up to 64 particles whole, so that it is never pruned.
func initialArena(n, rows int) float64 {
	return min(float64(n)*float64(rows), float64(64*rows)+max(1<<20, 8*float64(n)))
}

// NewPaths returns an empty tree that may grow by extra bytes.
func NewPaths(n, steps, words int, extra float64) *Paths {
	size := initialArena(n, steps+words)
	p := &Paths{
		n:           n,
		limit:       int(min(size+extra/12, 1<<31-1)), // while it grows, the old arena is held too
		generations: make([]generation, 0, steps+1),
		targets:     make([]int32, 0, steps+words),
		arena:       make([]float64, 0, int(size)),
		rank:        make([]int32, n),
	}
	p.Clear()
	return p
}

// Clear empties the tree.
func (p *Paths) Clear() {
	p.generations = append(p.generations[:0], generation{size: p.n})
	p.targets = p.targets[:0]
	p.arena = p.arena[:0]
}

// Add records a variable, whose words go at target in an assignment.
func (p *Paths) Add(c kernel.Column, target, words int) error {
	for w := range words {
		if err := p.reserve(); err != nil {
			return err
		}
		copy(p.addRow(target+w), c.Data[w*c.Stride:])
	}
	return nil
}

// Resample starts a generation.
func (p *Paths) Resample(ancestors []int32) error {
	if err := p.reserve(); err != nil {
		return err
	}
	p.generations = append(p.generations, generation{start: len(p.arena), size: p.n, firstRow: len(p.targets)})
	copy(vec.Halves[int32](p.addRow(parentRow)), ancestors)
	return nil
}

// Trace writes the path of particle i into an assignment.
func (p *Paths) Trace(i int, assignment []float64) {
	for k := len(p.generations) - 1; k >= 0; k-- {
		g := p.generations[k]
		at := g.start + i
		for _, target := range p.targets[g.firstRow:][:g.rows] {
			if target == parentRow {
				i = int(p.parents(g)[i])
			} else {
				assignment[target] = p.arena[at]
			}
			at += g.size
		}
	}
}

func (p *Paths) addRow(target int) []float64 {
	p.generations[len(p.generations)-1].rows++
	p.targets = append(p.targets, int32(target))
	p.arena = p.arena[:len(p.arena)+p.n]
	return p.arena[len(p.arena)-p.n:]
}

// reserve makes room for a row. It leaves a third of the arena free, which
// spreads the cost of pruning over the rows that follow.
func (p *Paths) reserve() error {
	if len(p.arena)+p.n <= cap(p.arena) {
		return nil
	}
	p.prune()
	if need := len(p.arena) + p.n; need > cap(p.arena)/3*2 {
		size := min(2*max(need, cap(p.arena)), p.limit)
		if need > size-size/8 {
			return ErrPathsTooLarge
		}
		if size > cap(p.arena) {
			p.arena = append(make([]float64, 0, size), p.arena...)
		}
	}
	return nil
}

// prune removes the particles that have no present descendant.
func (p *Paths) prune() {
	for k := len(p.generations) - 1; k > 0; k-- {
		p.pruneParents(&p.generations[k-1], p.parents(p.generations[k]))
	}
	p.closeGaps()
}

// pruneParents leaves in g only the particles that the next generation has as parents, and renumbers those.
func (p *Paths) pruneParents(g *generation, parents []int32) {
	rank := p.rank[:g.size]
	clear(rank)
	for _, parent := range parents {
		rank[parent] = 1
	}
	kept := int32(0)
	for i, alive := range rank {
		kept += alive
		rank[i] = alive * kept // counted from 1
	}
	for i, parent := range parents {
		parents[i] = rank[parent] - 1
	}
	for row, target := range p.targets[g.firstRow:][:g.rows] {
		to, from := p.arena[g.start+row*int(kept):], p.arena[g.start+row*g.size:]
		if target == parentRow {
			keep(vec.Halves[int32](to), vec.Halves[int32](from), rank)
		} else {
			keep(to, from, rank)
		}
	}
	g.size = int(kept)
}

// closeGaps lays the generations end to end again.
func (p *Paths) closeGaps() {
	end := 0
	for k := range p.generations {
		g := &p.generations[k]
		rows := p.arena[g.start:][:g.size*g.rows]
		g.start = end
		end += copy(p.arena[end:], rows)
	}
	p.arena = p.arena[:end]
}

// keep moves each element that has a rank to that place, counted from 1.
func keep[T float64 | int32](to, from []T, ranks []int32) {
	for i, rank := range ranks {
		if rank > 0 {
			to[rank-1] = from[i]
		}
	}
}
