package kernel

import (
	"fmt"
	"unsafe"
)

// A Tally describes a running statistic of a state. Its Function has one
// argument: the variable to add.
type Tally struct {
	Function
	Width  int
	Counts bool // its cells are small whole numbers, held as float32
	Add    func(b *Block, index int)
}

// Cells is one particle's numbers in a tally.
type Cells struct {
	first  unsafe.Pointer
	stride int // in bytes
	width  int
	form   form
}

// A form says how cells are stored, and whether they may be changed.
type form uint8

const (
	counts form = 1 << iota
	writable
)

// outside is the panic of a cell that does not exist.
type outside struct{ cell, width int }

func (o outside) Error() string {
	return fmt.Sprintf("cell %d is outside a tally of width %d", o.cell, o.width)
}

// Len returns the tally's width.
func (c Cells) Len() int { return c.width }

func (c Cells) cell(k int) unsafe.Pointer {
	if uint(k) >= uint(c.width) {
		panic(outside{k, c.width})
	}
	return unsafe.Add(c.first, k*c.stride)
}

// At returns cell k.
func (c Cells) At(k int) float64 {
	cell := c.cell(k)
	if c.form&counts != 0 {
		return float64(*(*float32)(cell))
	}
	return *(*float64)(cell)
}

// Add adds x to cell k. Only the tally's own method may call it.
func (c Cells) Add(k int, x float64) {
	cell := c.cell(k)
	if c.form == writable {
		*(*float64)(cell) += x
		return
	}
	x += float64(*(*float32)(cell))
	if c.form != counts|writable || x < 0 || float64(float32(x)) != x {
		panic("only a tally's own method may add to it, and with SetCounts the sum must be a count from 0 to 2^24")
	}
	*(*float32)(cell) = float32(x)
}

// SetTally gives the block its tally. Cell k of particle i is element
// k·stride + from + i of data, taken as float32 values if the tally has counts.
func (b *Block) SetTally(t *Tally, data []float64, stride, from int, adding bool) {
	size := 8
	var f form
	if t.Counts {
		size = 4
		f = counts
	}
	if adding {
		f |= writable
	}
	_ = data[((t.Width-1)*stride+from+b.Len-1)*size/8] // panics unless the last cell is inside
	first := unsafe.Add(unsafe.Pointer(&data[0]), from*size)
	b.tally = Cells{first: first, stride: stride * size, width: t.Width, form: f}
	b.cellSize = size
}

// Cells returns the tally of particle i, which must be below Len.
func (b *Block) Cells(i int) Cells {
	return Cells{
		first:  unsafe.Add(b.tally.first, i*b.cellSize),
		stride: b.tally.stride,
		width:  b.tally.width,
		form:   b.tally.form,
	}
}

// Replay returns the cells of a tally after the given values of its state.
func Replay[T any](width int, values []T, add func(index int, cells Cells, value T)) Cells {
	storage := make([]float64, width)
	cells := Cells{first: unsafe.Pointer(unsafe.SliceData(storage)), stride: 8, width: width, form: writable}
	for i, value := range values {
		add(i, cells, value)
	}
	cells.form &^= writable
	return cells
}

// AppendTo appends every cell to dst.
func (c Cells) AppendTo(dst []float64) []float64 {
	for k := range c.width {
		dst = append(dst, c.At(k))
	}
	return dst
}
