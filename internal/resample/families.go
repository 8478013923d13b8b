package resample

import (
	"math"

	"github.com/smcgraph/smcgraph/internal/team"
	"github.com/smcgraph/smcgraph/internal/vec"
)

// leastFamilies may be left, in effect, before they are founded anew.
const leastFamilies = 4

// familiesOf returns how many families n particles start in. More would make the
// estimate steadier, but would slow the resampling of a small run.
func familiesOf(n int) int { return min(n, max(16, n/16), 64) }

// Families estimates the variance of a run's log Z from its genealogy.
//
// The particles start in equal families, and children belong to the family of
// their ancestor. To first order, the error of log Z is a sum over the families
// of what each has gained by weighting. Those gains are nearly independent, so
// the sum of their squares estimates the variance.
//
// Lee and Whiteley's estimate takes the final shares instead, and subtracts what
// multinomial resampling adds to them on average. Here, what each resampling
// really added is left out. So the estimate suits any scheme and schedule, and
// is never negative.
//
// A few families say little, and one says nothing. So when few are left, their
// sum is banked and new ones are founded. That forgets the kinship between the
// new families, which errs on the low side.
type Families struct {
	r      *Resampler
	sizes  []int
	shares []float64 // of the weight
	gains  []float64
	banked float64

	overlap float64 // the chance that two draws from the particles are of one family

	// Sorted ancestors keep each family in one piece, and then the work does not
	// grow with the particles. Otherwise labels gives each particle's family.
	labelled      bool
	labels, spare []uint8

	buildTask func(team.Block)
}

// NewFamilies returns the families of the particles that r resamples.
func NewFamilies(r *Resampler) *Families {
	n := r.weights.len()
	count := familiesOf(n)
	f := &Families{
		r:         r,
		sizes:     make([]int, count),
		shares:    make([]float64, count),
		gains:     make([]float64, count),
		labelled:  r.scheme == Residual || r.scheme == Multinomial && n <= few,
		buildTask: r.ladder.build,
	}
	if f.labelled {
		f.labels, f.spare = make([]uint8, n), make([]uint8, n)
	}
	return f
}

// Start begins a run.
func (f *Families) Start() {
	f.banked = 0
	f.found()
}

// Resample is [Resampler.Resample], with the families following.
func (f *Families) Resample(ancestors []int32, key vec.Key) {
	if f.labelled {
		f.weighLabels()
		f.r.Resample(ancestors, key)
		f.gain()
		f.followLabels(ancestors)
	} else {
		f.r.Resample(ancestors, key)
		f.weighPieces()
		f.gain()
		f.followPieces(ancestors)
	}
	f.measureOverlap()
	if f.overlap > 1.0/leastFamilies {
		f.bank()
		f.found()
	}
}

// Finish ends a run and returns its variance. That is +Inf if there is one
// particle, or if every weight is zero.
func (f *Families) Finish() float64 {
	if len(f.sizes) == 1 || !f.r.weights.Alive() {
		return math.Inf(1)
	}
	if f.labelled {
		f.weighLabels()
	} else {
		f.r.ladder.start(&f.r.weights.masses)
		f.r.team.Each(f.buildTask)
		f.weighPieces()
	}
	f.gain()
	f.bank()
	if f.banked < 1e-26 { // only rounding
		return 0
	}
	return f.banked
}

// found deals the particles into equal families.
func (f *Families) found() {
	n := f.r.weights.len()
	count := len(f.sizes)
	for j := range count {
		from, to := j*n/count, (j+1)*n/count
		f.sizes[j] = to - from
		f.gains[j] = 0
		if f.labelled {
			for i := from; i < to; i++ {
				f.labels[i] = uint8(j)
			}
		}
	}
	f.measureOverlap()
}

func (f *Families) bank() {
	for _, gain := range f.gains {
		f.banked += gain * gain
	}
}

func (f *Families) measureOverlap() {
	n := f.r.weights.len()
	squares := 0
	for _, size := range f.sizes {
		squares += size * size
	}
	f.overlap = float64(squares) / float64(n*n)
}

// gain adds what the shares have grown by since the last resampling. Shares sum
// to 1, which hides the fraction overlap of their variance.
func (f *Families) gain() {
	if len(f.sizes) == 1 {
		return
	}
	each := 1 / float64(f.r.weights.len())
	scale := 1 / math.Sqrt(1-f.overlap)
	for j, size := range f.sizes {
		f.gains[j] += scale * (f.shares[j] - each*float64(size))
	}
}

// weighPieces reads the shares off the ladder.
func (f *Families) weighPieces() {
	scale := 1 / f.r.ladder.total()
	end := 0     // of the families so far
	below := 0.0 // their mass
	for j, size := range f.sizes {
		f.shares[j] = 0
		if size > 0 {
			end += size
			edge := f.r.ladder.edges[end-1]
			f.shares[j] = (edge - below) * scale
			below = edge
		}
	}
}

// followPieces finds where each family's children end, starting from where they are expected to.
func (f *Families) followPieces(ancestors []int32) {
	n := len(ancestors)
	parents, children := 0, 0 // in the families so far
	for j, size := range f.sizes {
		if size == 0 {
			continue
		}
		parents += size
		end := min(n, children+int(f.shares[j]*float64(n)))
		for end > children && int(ancestors[end-1]) >= parents {
			end--
		}
		for end < n && int(ancestors[end]) < parents {
			end++
		}
		f.sizes[j] = end - children
		children = end
	}
}

func (f *Families) weighLabels() {
	clear(f.shares)
	m := &f.r.weights.masses
	for i, j := range f.labels {
		f.shares[j] += m.values[i] * m.scales[i/team.BlockSize]
	}
	vec.Affine(f.shares, 1/f.r.weights.sum, f.shares, 0)
}

func (f *Families) followLabels(ancestors []int32) {
	clear(f.sizes)
	for i, a := range ancestors {
		f.spare[i] = f.labels[a]
		f.sizes[f.labels[a]]++
	}
	f.labels, f.spare = f.spare, f.labels
}
