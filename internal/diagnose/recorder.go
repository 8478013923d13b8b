// Package diagnose summarises the draws of Markov chains in bounded memory.
//
// The diagnostics are those of Vehtari, Gelman, Simpson, Carpenter and Bürkner
// (2021), "Rank-normalization, folding, and localization: an improved R̂ for
// assessing convergence of MCMC", with the conventions of R's posterior package.
//
// If the draws do not all fit, each chain is cut into batches of Stride draws,
// and the last draw and the mean of each batch are kept. Draws after the last
// full batch count only towards the mean and the standard deviation. [Summary]
// says what is computed from which.
package diagnose

import "math"

// A recorder keeps from minKept to MostKept draws a chain.
const (
	minKept  = 32
	MostKept = 4096
)

const (
	momentRows = 3   // origin, mean and squares
	padding    = 128 // bytes between the data that different chains write
	chainBytes = 256 // the size of a chain
)

// A Recorder collects draws. Its results are defined once every chain has all
// of its draws, and may then be read concurrently.
type Recorder struct {
	chains            []chain
	draws, quantities int
	stride, kept      int
}

// A chain holds rows of one number a quantity, so that Add writes in sequence.
// Sums are of differences from the first draw, which keeps their precision when
// the mean is far larger than the spread.
type chain struct {
	added   int
	origin  []float64 // the first draw
	mean    []float64 // of draw − origin
	squares []float64 // Σ (draw − origin − mean)²
	kept    []float64 // a row for each batch: its last draw
	sums    []float64 // a row for each batch: Σ (draw − origin); empty at stride 1
	_       [padding]byte
}

// New returns a recorder for chains chains of exactly draws draws each, of quantities numbers.
func New(chains, draws, quantities, stride int) *Recorder {
	r := &Recorder{
		chains:     make([]chain, chains),
		draws:      draws,
		quantities: quantities,
		stride:     stride,
		kept:       draws / stride,
	}
	for i := range r.chains {
		free := make([]float64, rows(draws, stride)*quantities+padding/8)
		take := func(rows int) (taken []float64) {
			taken, free = free[:rows*quantities], free[rows*quantities:]
			return taken
		}
		c := &r.chains[i]
		c.origin = take(1)
		c.mean = take(1)
		c.squares = take(1)
		c.kept = take(r.kept)
		if stride > 1 {
			c.sums = take(r.kept)
		}
	}
	return r
}

// Bytes returns what New allocates. It leaves out the results of Summarise, and
// working space of about 100 bytes a worker for each kept draw of one quantity.
func Bytes(chains, draws, quantities, stride int) float64 {
	return float64(chains) * (8*float64(rows(draws, stride))*float64(quantities) + padding + chainBytes)
}

// rows returns how many numbers a chain holds for each quantity.
func rows(draws, stride int) int {
	if stride == 1 {
		return momentRows + draws
	}
	return momentRows + 2*(draws/stride)
}

// ChooseStride returns the smallest stride that keeps at most 4096 draws a chain
// and fits in maxBytes, but none that would keep fewer than 32.
func ChooseStride(chains, draws, quantities int, maxBytes float64) int {
	forRows := maxBytes/float64(max(chains, 1)) - padding - chainBytes
	room := math.Floor(forRows/(8*float64(max(quantities, 1)))) - momentRows // rows of a chain
	if draws <= MostKept && float64(draws) <= room {
		return 1
	}
	batches := 0
	if room > 0 {
		batches = int(min(room/2, MostKept))
	}
	return max(1, min(draws/(batches+1)+1, draws/minKept))
}

// Stride returns the number of draws for each one kept: 1 if all are.
func (r *Recorder) Stride() int { return r.stride }

// Add records the next draw of a chain, a finite value for each quantity. It
// does not allocate or retain values. Different chains may call it concurrently.
func (r *Recorder) Add(chain int, values []float64) {
	c := &r.chains[chain]
	n := len(values)
	if n != r.quantities || c.added == r.draws {
		panic("diagnose: a draw of the wrong length, or one too many")
	}
	if c.added == 0 {
		copy(c.origin, values)
	}
	batch := c.added / r.stride
	c.added++

	// Welford's update.
	origin, mean, squares := c.origin[:n], c.mean[:n], c.squares[:n]
	share := 1 / float64(c.added)
	for q, x := range values {
		gap := x - origin[q] - mean[q]
		mean[q] += gap * share
		squares[q] += gap * (gap * (1 - share))
	}

	if r.stride > 1 && batch < r.kept {
		sums := c.sums[batch*n:][:n]
		for q, x := range values {
			sums[q] += x - origin[q]
		}
	}
	if c.added%r.stride == 0 {
		copy(c.kept[batch*n:], values)
	}
}

// moments returns the mean and standard deviation of all draws of a quantity.
func (r *Recorder) moments(quantity int) (mean, sd float64) {
	origin := r.chains[0].origin[quantity]
	var squares float64
	for i := range r.chains {
		c := &r.chains[i]
		share := 1 / float64(i+1)
		gap := c.origin[quantity] - origin + c.mean[quantity] - mean
		mean += gap * share
		squares += c.squares[quantity] + float64(r.draws)*gap*(gap*(1-share))
	}
	return origin + mean, math.Sqrt(squares / (r.total() - 1))
}

// total returns the number of draws in all chains.
func (r *Recorder) total() float64 { return float64(len(r.chains)) * float64(r.draws) }

// keptDraws writes the kept draws of a quantity to dst, chain after chain.
func (r *Recorder) keptDraws(dst []float64, quantity int) {
	for i := range r.chains {
		kept := r.chains[i].kept
		for k := range r.kept {
			dst[i*r.kept+k] = kept[k*r.quantities+quantity]
		}
	}
}

// batchMeans writes the batch means of a quantity to dst, chain after chain,
// less a constant that all chains share.
func (r *Recorder) batchMeans(dst []float64, quantity int) {
	for i := range r.chains {
		c := &r.chains[i]
		offset := c.origin[quantity] - r.chains[0].origin[quantity]
		for k := range r.kept {
			dst[i*r.kept+k] = offset + c.sums[k*r.quantities+quantity]/float64(r.stride)
		}
	}
}
