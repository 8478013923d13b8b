package kernel

import (
	"unsafe"

	"github.com/smcgraph/smcgraph/framework/dist"
	"github.com/smcgraph/smcgraph/internal/vec"
)

// A Block is a particle block: consecutive particles, few enough to stay in the
// nearest cache. The slices that its methods return have one element per
// particle, and are valid until the next Bind.
type Block struct {
	Len  int
	Rand *dist.Rand

	// Literal makes logarithms those of math.Log, faults included, so that vector
	// code can be compared with its method.
	Literal bool

	// DrewReal is set by a draw from a density on the real line. Only then is it
	// known that the values near the drawn one are possible too.
	DrewReal bool

	args     []Column
	size     int         // of each temp
	temps    [][]float64 // scratch space
	used     int         // how many temps have been handed out since Bind
	row      []float64   // the storage of a Row
	tally    Cells       // of the first particle
	cellSize int         // in bytes
	memo     memo
}

// NewBlock returns a block of up to size particles, for scopes of up to arity
// variables of up to the given number of words.
func NewBlock(size, arity, words int) *Block {
	b := &Block{
		Rand: new(dist.Rand),
		args: make([]Column, arity),
		size: vec.Whole(size),
		row:  make([]float64, arity*words),
	}
	const usual = 24 // temps; a longer expression adds more, once
	for pool := make([]float64, usual*b.size); len(pool) > 0; pool = pool[b.size:] {
		b.temps = append(b.temps, pool[:b.size:b.size])
	}
	return b
}

// Bind starts a call with n arguments, and returns them to be filled in.
func (b *Block) Bind(n int) []Column {
	b.args = b.args[:n]
	b.used = 0
	return b.args
}

// Arity returns the number of arguments.
func (b *Block) Arity() int { return len(b.args) }

// Arg returns an argument.
func Arg[T any](b *Block, position int) Values[T] { return Values[T](b.args[position]) }

// Row returns the arguments from position from up to position to, for particle i.
func Row[T any](b *Block, from, to, i int) []T {
	row := unsafe.Slice((*T)(unsafe.Pointer(unsafe.SliceData(b.row))), to-from)
	for k, c := range b.args[from:to] {
		row[k] = Values[T](c).At(i)
	}
	return row
}

// Floats returns one word of an argument that consists of float64 values.
func (b *Block) Floats(position, word int) []float64 {
	c := &b.args[position]
	return c.Data[word*c.Stride:][:b.Len]
}

// Temp returns scratch space.
func (b *Block) Temp() []float64 {
	if b.used == len(b.temps) {
		b.temps = append(b.temps, make([]float64, b.size))
	}
	b.used++
	return b.temps[b.used-1][:b.Len]
}

// Temp returns scratch space for a type of number.
func Temp[T any](b *Block) []T {
	return unsafe.Slice((*T)(unsafe.Pointer(unsafe.SliceData(b.Temp()))), b.Len)
}

// Zeros is [Temp], with every element zero.
func Zeros[T any](b *Block) []T {
	t := Temp[T](b)
	clear(t)
	return t
}
