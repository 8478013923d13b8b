package kernel

// A Tally describes a running statistic of a state. Its Function has one
// argument: the variable to add.
type Tally struct {
	Function
	Width int
	Add   func(b *Block, index int)
}

// Cells is one particle's numbers in a tally.
type Cells struct {
	data   []float64 // from the first cell to the last
	stride int
}

// Len returns the tally's width.
func (c Cells) Len() int { return (len(c.data)-1)/c.stride + 1 }

// At returns cell k.
func (c Cells) At(k int) float64 { return c.data[k*c.stride] }

// Add adds x to cell k. Only the tally's own method may call it.
func (c Cells) Add(k int, x float64) { c.data[k*c.stride] += x }

// SetTally makes a column of the given width the block's tally.
func (b *Block) SetTally(c Column, width int) { b.tally, b.span = c, (width-1)*c.Stride+1 }

// Cells returns the tally of particle i.
func (b *Block) Cells(i int) Cells { return Cells{b.tally.Data[i : i+b.span], b.tally.Stride} }

// Replay returns the cells of a tally after the given values of its state.
func Replay[T any](width int, values []T, add func(index int, cells Cells, value T)) Cells {
	cells := Cells{make([]float64, width), 1}
	for i, value := range values {
		add(i, cells, value)
	}
	return cells
}
