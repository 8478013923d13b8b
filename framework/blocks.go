package framework

import (
	"fmt"
	"slices"

	"github.com/smcgraph/smcgraph/internal/model"
)

// Blocks is a partition of the variables. A sweep updates each block in turn,
// with the others held fixed. Blocks that read none of each other's variables
// run side by side, with the same result.
//
// The zero Blocks is one block of all the variables, in the settings' Order.
type Blocks struct {
	split   func(*model.Model) ([][]int32, error)
	reorder bool
}

// Partition has the given blocks of variables, numbered as for an [Order].
// Each is drawn in the order listed, as far as the proposals allow.
func Partition(blocks ...[]int) Blocks {
	var copied [][]int
	for _, block := range blocks {
		copied = append(copied, slices.Clone(block))
	}
	return Blocks{split: func(m *model.Model) ([][]int32, error) { return checkPartition(m, copied) }}
}

func checkPartition(m *model.Model, blocks [][]int) (checked [][]int32, err error) {
	g := m.Graph
	homes := slices.Repeat([]int{-1}, g.Variables)
	for b, block := range blocks {
		var narrow []int32
		for _, v := range block {
			if v < 0 || v >= g.Variables {
				return nil, fmt.Errorf("block %d has variable %d, but the model has %d, numbered from 0", b, v, g.Variables)
			}
			if homes[v] >= 0 {
				return nil, fmt.Errorf("%s is in block %d and again in block %d", g.VariableName(v), homes[v], b)
			}
			homes[v] = b
			narrow = append(narrow, int32(v))
		}
		if narrow != nil {
			checked = append(checked, narrow)
		}
	}
	if v := slices.Index(homes, -1); v >= 0 {
		return nil, fmt.Errorf("%s is in no block", g.VariableName(v))
	}
	return checked, nil
}

// SingleSites has a block for each variable, in turn. Where a proposal is fully
// adapted, that is the Gibbs sampler, and it takes one draw whatever the number
// of particles.
func SingleSites() Blocks {
	return Blocks{split: func(m *model.Model) (blocks [][]int32, err error) {
		for v := range int32(m.Graph.Variables) {
			blocks = append(blocks, []int32{v})
		}
		return blocks, nil
	}}
}

// ChainBlocks splits any graph into chains of at most the given number of variables.
func ChainBlocks(size int) Blocks { return forest(size, true) }

// TreeBlocks splits any graph into trees of at most the given number of variables.
func TreeBlocks(size int) Blocks { return forest(size, false) }

func forest(size int, chains bool) Blocks {
	return Blocks{reorder: true, split: func(m *model.Model) ([][]int32, error) {
		if size < 1 {
			return nil, fmt.Errorf("the size of a block is %d: it must be at least 1", size)
		}
		return m.Graph.ByColour(m.Graph.Forest(size, chains)), nil
	}}
}

// Tiles splits the lattice into rectangles of at most the given size, each in
// snake order, and updates them like the squares of a chessboard.
func (l Lattice) Tiles(rows, columns int) Blocks {
	return Blocks{split: func(m *model.Model) ([][]int32, error) {
		if rows < 1 || columns < 1 {
			return nil, fmt.Errorf("a %dx%d tile has no sites", rows, columns)
		}
		blocks, err := l.blocks(m, func(visit func(block, row, column int)) {
			across := (l.Columns-1)/columns + 1
			for site := range l.Sites() {
				row, column := l.snake(site)
				visit(row/rows*across+column/columns, row, column)
			}
		})
		return m.Graph.ByColour(blocks), err
	}}
}

// TwoChains is the paper's partition of a square lattice with a free boundary:
// two chains that spiral in from the outside. Spirals would touch themselves on
// an oblong, so there the blocks are the even rows and the odd rows.
func (l Lattice) TwoChains() Blocks {
	return Blocks{split: func(m *model.Model) ([][]int32, error) {
		return l.blocks(m, func(visit func(block, row, column int)) {
			if l.Rows != l.Columns {
				for site := range l.Sites() {
					visit(site/l.Columns%2, site/l.Columns, site%l.Columns)
				}
				return
			}
			for low, high := 0, l.Rows-1; low <= high; low, high = low+1, high-1 {
				for i := high; i >= low; i-- {
					visit(low%2, low, i)
				}
				for i := low + 1; i <= high; i++ {
					visit(low%2, i, low)
				}
				for i := low + 1; i < high; i++ {
					visit(low%2, high, i)
				}
				for i := high; i > low; i-- {
					visit(1-low%2, i, high)
				}
			}
		})
	}}
}

func (l Lattice) blocks(m *model.Model, walk func(visit func(block, row, column int))) ([][]int32, error) {
	if err := l.fits(m); err != nil {
		return nil, err
	}
	var blocks [][]int
	walk(func(block, row, column int) {
		for len(blocks) <= block {
			blocks = append(blocks, nil)
		}
		blocks[block] = l.appendSite(blocks[block], m, row, column)
	})
	return checkPartition(m, blocks)
}

// ListBlocks returns the variables of each block, in the order of a sweep.
func ListBlocks[X any](model Model[X], blocks Blocks) (lists [][]int, err error) {
	m, _, err := bind(model, Settings{}.withDefaults())
	if err != nil {
		return nil, err
	}
	if blocks.split == nil {
		return [][]int{m.NarrowOrder()}, nil
	}
	split, err := blocks.split(m)
	for _, block := range split {
		lists = append(lists, ints(block))
	}
	return lists, err
}
