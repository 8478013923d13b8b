// Package resample holds the weights of a particle system, and draws ancestors
// from them. Sums are taken by block and then in block order, so the results
// do not depend on the number of workers.
package resample

import (
	"math"

	"github.com/smcgraph/smcgraph/internal/team"
	"github.com/smcgraph/smcgraph/internal/vec"
)

// Weights holds one weight per particle. After any change, Reduce must be called
// before anything is read.
//
// A block starts with masses alone, and so needs neither logarithms nor exponentials
// for as long as its factors are given as they are, and stay close together. After
// that its log weights are kept, and its masses follow from them.
type Weights struct {
	logs         []float64
	masses       masses // at most 1
	blocks       []summary
	top          float64 // the log weight that a mass of 1 stands for
	sum, squares float64
}

// A summary describes the weights of a particle block.
type summary struct {
	top, squares float64
	floor        float64 // no mass is below it; 0 if the block's log weights are kept
}

// keepsLogs reports whether the masses follow from the log weights, and not the reverse.
func (s *summary) keepsLogs() bool { return s.floor == 0 }

// isFlat reports whether every mass is 1.
func (s *summary) isFlat() bool { return s.floor == 1 }

// NewWeights returns the weights of n particles. Every block must be Reset
// before use.
func NewWeights(n int) *Weights {
	return &Weights{
		logs:   make([]float64, n, vec.Whole(n)),
		masses: newMasses(n),
		blocks: make([]summary, team.Blocks(n)),
	}
}

func (w *Weights) len() int { return len(w.logs) }

// Reset sets the weights of a block to 1.
func (w *Weights) Reset(b team.Block) {
	vec.Fill(w.masses.values[b.From:b.To], 1)
	n := float64(b.To - b.From)
	w.blocks[b.Index] = summary{squares: n, floor: 1}
	w.masses.sums[b.Index] = n
}

// flatten is Reduce for when every block has been Reset.
func (w *Weights) flatten() {
	for i := range w.masses.scales {
		w.masses.scales[i] = 1
	}
	w.top = 0
	w.sum = float64(w.len())
	w.squares = w.sum
}

// Logs returns the log weights of a block. A change to them takes effect at the next Multiply.
func (w *Weights) Logs(b team.Block) []float64 {
	logs := w.logs[b.From:b.To]
	s := &w.blocks[b.Index]
	if s.isFlat() {
		vec.Fill(logs, s.top)
	} else if !s.keepsLogs() {
		vec.Log(logs, w.masses.values[b.From:])
		vec.Affine(logs, 1, logs, s.top)
	}
	s.floor = 0
	return logs
}

// AddLogs sets dst to x plus the log weights of a block.
func (w *Weights) AddLogs(dst []float64, b team.Block, x []float64) {
	if s := &w.blocks[b.Index]; s.isFlat() {
		vec.Affine(dst, 1, x, s.top)
	} else {
		vec.AddScaled(dst, 1, x, w.Logs(b))
	}
}

// Positive reports whether particle i has any weight, however small.
func (w *Weights) Positive(i int) bool {
	return !w.blocks[i/team.BlockSize].keepsLogs() || w.logs[i] > math.Inf(-1)
}

// Multiply multiplies the weights of a block by exp(log), which must be below +Inf.
func (w *Weights) Multiply(b team.Block, log []float64) {
	own := w.logs[b.From:b.To]
	w.AddLogs(own, b, log)
	w.Set(b, own)
}

// Scale multiplies the weights of a block by factors, and reports whether it did.
// It declines if the block needs logarithms: then use Multiply.
func (w *Weights) Scale(b team.Block, factors []float64) bool {
	const tiny = 1e-100 // so that squares do not underflow
	masses := w.masses.values[b.From:b.To]
	s := &w.blocks[b.Index]
	if s.keepsLogs() {
		return false
	}
	least, most := vec.Min(factors), vec.Max(factors)
	floor := s.floor * (least / most)
	if !(floor > tiny && least > tiny && most < 1/tiny) {
		return false
	}
	vec.Product(masses, 1/most, factors, masses)
	w.masses.sums[b.Index], s.squares = vec.Sums(masses)
	s.top += math.Log(most)
	s.floor = floor
	return true
}

// Shift is Scale by exp(log) for every particle.
func (w *Weights) Shift(b team.Block, log float64) bool {
	s := &w.blocks[b.Index]
	if s.keepsLogs() || !(math.Abs(s.top+log) < math.Inf(1)) {
		return false
	}
	s.top += log
	return true
}

// Set sets the masses of a block from log weights, which it does not keep.
// log must have the capacity of vec.Whole.
func (w *Weights) Set(b team.Block, log []float64) {
	linear := w.masses.values[b.From:b.To]
	s := &w.blocks[b.Index]
	s.floor = 0
	s.top = vec.Max(log)
	if math.IsInf(s.top, -1) {
		vec.Fill(linear, 0)
	} else {
		vec.Exp(linear[:vec.Whole(len(linear))], log, -s.top) // whole registers are faster
	}
	w.masses.sums[b.Index], s.squares = vec.Sums(linear)
}

// Reduce adds up the blocks.
func (w *Weights) Reduce() {
	if len(w.blocks) == 1 {
		w.top = w.blocks[0].top
		w.sum = w.masses.sums[0]
		w.squares = w.blocks[0].squares
		w.masses.scales[0] = 1
		return
	}
	w.top = math.Inf(-1)
	w.sum, w.squares = 0, 0
	for _, s := range w.blocks {
		if !(s.top <= w.top) {
			w.top = s.top
		}
	}
	for i, s := range w.blocks {
		scale := 1.0
		if s.top != w.top {
			scale = math.Exp(s.top - w.top)
		}
		w.masses.scales[i] = scale
		w.sum += scale * w.masses.sums[i]
		w.squares += scale * scale * s.squares
	}
}

// Alive reports whether some weight is positive.
func (w *Weights) Alive() bool { return w.sum > 0 }

// Top returns a bound on the log weights, which is finite if the largest is.
func (w *Weights) Top() float64 { return w.top }

// LogMean returns the logarithm of the mean weight.
func (w *Weights) LogMean() float64 {
	if math.IsInf(w.top, 0) {
		return w.top
	}
	return w.top + math.Log(w.sum/float64(w.len()))
}

// ESS returns the effective sample size (Σw)²/Σw², or 0 if every weight is zero.
func (w *Weights) ESS() float64 {
	if !w.Alive() {
		return 0
	}
	return min(w.sum*w.sum/w.squares, float64(w.len()))
}

// Share returns the weight of particle i, normalised so that all sum to 1.
func (w *Weights) Share(i int) float64 {
	return w.masses.values[i] * w.masses.scales[i/team.BlockSize] / w.sum
}
