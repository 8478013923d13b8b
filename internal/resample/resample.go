package resample

import (
	"math"

	"github.com/smcgraph/smcgraph/internal/team"
	"github.com/smcgraph/smcgraph/internal/vec"
)

// A Scheme is a way to draw N ancestors so that particle i has N times its
// share of the weight as its expected number of children.
type Scheme int

// The schemes.
const (
	Systematic Scheme = iota
	Stratified
	Multinomial
	Residual
)

// BytesPerParticle bounds the memory of Weights, a Resampler and Families together.
const BytesPerParticle = 6*8 + 2

// A Resampler draws ancestors for one set of weights. Every scheme comes down
// to choosing points, and finding them on a ladder.
type Resampler struct {
	// Stream, if set, replaces the streams keyed by block. There must be only one block.
	Stream *vec.Stream

	scheme  Scheme
	weights *Weights
	team    *team.Team
	workers []scratch
	ladder  ladder

	whole, fraction masses    // of the expected number of children, for Residual
	gaps, gapStarts []float64 // running sums of exponential draws, within and across blocks

	// The pick under way.
	dst     []int32
	spacing Scheme
	offset  float64
	key     vec.Key

	// Its tasks, bound once so that they do not allocate.
	prepareTask, findTask, splitTask, resetTask func(team.Block)
}

type scratch struct {
	stream vec.Stream
	points []float64
}

// ramp is 0, 1, 2, ….
var ramp = func() (r [team.BlockSize]float64) {
	for i := range r {
		r[i] = float64(i)
	}
	return r
}()

// New returns a resampler that works with the given team.
func New(scheme Scheme, w *Weights, t *team.Team) *Resampler {
	n := w.len()
	r := &Resampler{scheme: scheme, weights: w, team: t, workers: make([]scratch, t.Workers()), ladder: newLadder(n)}
	for i := range r.workers {
		r.workers[i].points = make([]float64, vec.Whole(min(n, team.BlockSize)))
	}
	if scheme == Multinomial || scheme == Residual {
		r.gaps = make([]float64, n)
		r.gapStarts = make([]float64, team.Blocks(n)+1)
	}
	if scheme == Residual {
		r.whole, r.fraction = newMasses(n), newMasses(n)
	}
	r.prepareTask = r.prepare
	r.findTask = r.find
	r.splitTask = r.split
	r.resetTask = w.Reset
	return r
}

// Reset sets every weight to 1.
func (r *Resampler) Reset() {
	r.team.Each(r.resetTask)
	r.weights.flatten()
}

// Resample fills ancestors, and sets every weight to 1. Some weight must be positive.
func (r *Resampler) Resample(ancestors []int32, key vec.Key) {
	r.key = key
	if r.scheme == Residual {
		sure := r.copySure(ancestors)
		r.pick(ancestors[sure:], &r.fraction, Multinomial, key.Float64())
	} else {
		r.pick(ancestors, &r.weights.masses, r.scheme, key.Float64())
	}
	r.Reset()
}

// copySure gives each particle the whole part of its expected number of
// children, and returns how many that makes.
func (r *Resampler) copySure(ancestors []int32) int {
	r.team.Each(r.splitTask)
	sure, _ := vec.Sums(r.whole.sums)
	r.pick(ancestors[:int(sure)], &r.whole, Systematic, 0.5)
	return int(sure)
}

// split divides each expected number of children into its whole and fractional parts.
func (r *Resampler) split(b team.Block) {
	w := r.weights
	whole, fraction := r.whole.values[b.From:b.To], r.fraction.values[b.From:b.To]
	vec.Affine(fraction, float64(w.len())/w.sum*w.masses.scales[b.Index], w.masses.values[b.From:], 0)
	for i, children := range fraction {
		whole[i] = math.Floor(children)
	}
	vec.AddScaled(fraction, -1, whole, fraction)
	r.whole.sums[b.Index], _ = vec.Sums(whole)
	r.fraction.sums[b.Index], _ = vec.Sums(fraction)
}

// pick fills dst with draws from m. u is one uniform draw: the offset
// of systematic points, or the source of the gap after multinomial ones.
func (r *Resampler) pick(dst []int32, m *masses, spacing Scheme, u float64) {
	if spacing == Multinomial && len(m.values) <= few {
		r.pickFew(dst, m)
	} else if len(dst) > 0 {
		r.lay(dst, m, spacing)
		r.climb(u)
	}
}

// few particles are resampled faster without sorting the points.
const few = 64

func (r *Resampler) pickFew(dst []int32, m *masses) {
	r.ladder.start(m)
	r.ladder.build(team.Block{To: len(m.values)})
	points := r.uniforms(team.Block{To: len(dst)})
	vec.Affine(points, r.ladder.total()*(1-0x1p-52), points, 0) // so that none rounds up to the total
	vec.Rank(dst, (*[few]float64)(r.ladder.edges), points)
}

// lay builds the ladder of a pick.
func (r *Resampler) lay(dst []int32, m *masses, spacing Scheme) {
	r.dst = dst
	r.spacing = spacing
	r.ladder.start(m)
	r.team.Each(r.prepareTask)
}

// climb finds the points of a pick on its ladder.
func (r *Resampler) climb(u float64) {
	r.offset = u
	if r.spacing == Multinomial {
		// Sorted uniform draws are the running sums of one more exponential
		// draw than there are points, divided by their total.
		blocks := team.Blocks(len(r.dst))
		for i := range blocks {
			r.gapStarts[i+1] = r.gapStarts[i] + r.gaps[min(len(r.dst), (i+1)*team.BlockSize)-1]
		}
		r.offset = r.gapStarts[blocks] + math.Log(u)
	}
	r.team.Each(r.findTask)
}

// prepare builds a block of the ladder, and draws the gaps between its multinomial points.
func (r *Resampler) prepare(b team.Block) {
	r.ladder.build(b)
	b.To = min(b.To, len(r.dst))
	if r.spacing == Multinomial && b.Len() > 0 {
		logs := r.uniforms(b)
		vec.Log(logs[:vec.Whole(len(logs))], logs) // as all were drawn
		cumulate(r.gaps[b.From:b.To], logs)        // negated, as is their total
	}
}

// find places a block of the points, and finds them on the ladder.
func (r *Resampler) find(b team.Block) {
	b.To = min(b.To, len(r.dst))
	if b.Len() <= 0 {
		return
	}
	points := r.workers[b.Worker].points[:b.Len()]
	stratum := r.ladder.total() / float64(len(r.dst))
	switch r.spacing {
	case Systematic:
		vec.Affine(points, stratum, ramp[:], (float64(b.From)+r.offset)*stratum)
	case Stratified:
		vec.AddScaled(points, 1, ramp[:], r.uniforms(b))
		vec.Affine(points, stratum, points, float64(b.From)*stratum)
	default:
		scale := r.ladder.total() / r.offset
		vec.Affine(points, scale, r.gaps[b.From:], r.gapStarts[b.Index]*scale)
	}
	r.ladder.find(r.dst[b.From:b.To], points)
}

func (r *Resampler) uniforms(b team.Block) []float64 {
	s := &r.workers[b.Worker]
	stream := r.Stream
	if stream == nil {
		stream = &s.stream
		stream.Seed(r.key.Child(b.Index))
	}
	stream.Uniform(s.points[:vec.Whole(b.Len())])
	return s.points[:b.Len()]
}
