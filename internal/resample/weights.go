// Package resample holds the weights of a particle system, and draws ancestors
// from them. Sums are taken by block and then in block order, so the results
// do not depend on the number of workers.
package resample

import (
	"math"

	"github.com/smcgraph/smcgraph/internal/team"
	"github.com/smcgraph/smcgraph/internal/vec"
)

// Weights holds one weight per particle. After changes by Multiply or Set, Reduce
// must be called before anything is read.
type Weights struct {
	Log []float64

	masses       masses // relative to the largest weight
	blocks       []summary
	top          float64 // the largest log weight
	sum, squares float64
}

type summary struct{ top, squares float64 }

// NewWeights returns the weights of n particles. Every block must be Reset
// before use.
func NewWeights(n int) *Weights {
	return &Weights{Log: make([]float64, n, vec.Whole(n)), masses: newMasses(n), blocks: make([]summary, team.Blocks(n))}
}

// Reset sets the weights of a block to 1.
func (w *Weights) Reset(b team.Block) {
	vec.Fill(w.Log[b.From:b.To], 0)
	vec.Fill(w.masses.values[b.From:b.To], 1)
	w.blocks[b.Index], w.masses.sums[b.Index] = summary{0, float64(b.Len())}, float64(b.Len())
}

// flatten is Reduce for when every block has been Reset.
func (w *Weights) flatten() {
	for i := range w.masses.scales {
		w.masses.scales[i] = 1
	}
	w.top, w.sum, w.squares = 0, float64(len(w.Log)), float64(len(w.Log))
}

// Multiply multiplies the weights of a block by exp(log), which must be below +Inf.
func (w *Weights) Multiply(b team.Block, log []float64) {
	own := w.Log[b.From:b.To]
	vec.AddScaled(own, 1, log, own)
	w.Set(b, own)
}

// Set sets the weights of a block to exp(log), for all purposes but the field Log.
// log must have the capacity of vec.Whole.
func (w *Weights) Set(b team.Block, log []float64) {
	linear, s := w.masses.values[b.From:b.To], &w.blocks[b.Index]
	if s.top = vec.Max(log); math.IsInf(s.top, -1) {
		vec.Fill(linear, 0)
	} else {
		vec.Exp(linear[:vec.Whole(len(linear))], log, -s.top) // whole registers are faster
	}
	w.masses.sums[b.Index], s.squares = vec.Sums(linear)
}

// Reduce adds up the blocks.
func (w *Weights) Reduce() {
	if len(w.blocks) == 1 {
		w.top, w.sum = w.blocks[0].top, w.masses.sums[0]
		w.squares, w.masses.scales[0] = w.blocks[0].squares, 1
		return
	}
	w.top, w.sum, w.squares = math.Inf(-1), 0, 0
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

// Top returns the largest log weight.
func (w *Weights) Top() float64 { return w.top }

// LogMean returns the logarithm of the mean weight.
func (w *Weights) LogMean() float64 {
	if math.IsInf(w.top, 0) {
		return w.top
	}
	return w.top + math.Log(w.sum/float64(len(w.Log)))
}

// ESS returns the effective sample size (Σw)²/Σw², or 0 if every weight is zero.
func (w *Weights) ESS() float64 {
	if !w.Alive() {
		return 0
	}
	return min(w.sum*w.sum/w.squares, float64(len(w.Log)))
}

// Share returns the weight of particle i, normalised so that all sum to 1.
func (w *Weights) Share(i int) float64 {
	return w.masses.values[i] * w.masses.scales[i/team.BlockSize] / w.sum
}
