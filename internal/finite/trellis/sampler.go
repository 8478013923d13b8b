package trellis

import (
	"context"
	"math"
	"slices"

	"github.com/smcgraph/smcgraph/internal/vec"
)

const blockSize = 1024

// Config holds the settings of a Sampler.
type Config struct {
	Particles int
	Draws     bool    // keep what they need; the layout must keep all its messages
	Growth    float64 // the bytes that this may take beyond Program.Bytes

	// OnStep, if not nil, is told the logarithm of the integral of each step's
	// target, the ESS of its children, and whether they were thinned.
	OnStep func(logZ, ess float64, thinned bool)
}

// A Sampler holds the memory of one run at a time.
type Sampler struct {
	program *Program
	config  Config
	stream  vec.Stream
	lossy   bool // some child of positive weight has been dropped

	frontier, spare [][]uint64 // by word and particle
	weights         []float64
	expanded        []float64 // the weights of the children, by particle and value
	merger          merger
	chosen          []int32 // the children that thinning keeps
	history         history

	index         []int32
	base, scratch []float64
}

// Bytes returns the memory of a Sampler, before its history grows.
func (p *Program) Bytes(c Config) float64 {
	each := float64(40 + 16*p.words + 8*p.widest)
	if c.Draws {
		each += float64(12*p.widest + historyBytes*len(p.steps))
	}
	if len(p.steps) == 0 {
		each = 0
	} else if float64(c.Particles)*float64(p.widest) > math.MaxInt32 {
		each *= math.MaxInt32 // the children cannot be numbered
	}
	return each*float64(c.Particles) + 20*blockSize + p.drawBytes()*float64(oneIf(c.Draws))
}

// NewSampler allocates all that a run needs, apart from its history.
func (p *Program) NewSampler(c Config) *Sampler {
	if len(p.steps) == 0 {
		c.Particles = 1
	}
	n := c.Particles
	block := min(n, blockSize)
	s := &Sampler{
		program:  p,
		config:   c,
		weights:  make([]float64, n),
		expanded: make([]float64, n*p.widest),
		merger:   newMerger(n),
		chosen:   make([]int32, n+1),
		index:    make([]int32, block),
		base:     make([]float64, block),
		scratch:  make([]float64, block),
	}
	for range p.words {
		s.frontier = append(s.frontier, make([]uint64, n))
		s.spare = append(s.spare, make([]uint64, n))
	}
	if c.Draws {
		s.history = newHistory(p, c)
	}
	return s
}

// Run returns the logarithm of an unbiased estimate of Z.
func (s *Sampler) Run(ctx context.Context, key vec.Key) (logZ float64, err error) {
	s.stream.Seed(key)
	s.weights = append(s.weights[:0], 1)
	s.lossy = false
	for _, column := range s.frontier {
		column[0] = 0
	}
	logZ = s.program.LogZ
	for k := range s.program.steps {
		if !(logZ > math.Inf(-1)) {
			break
		}
		if ctx.Err() != nil {
			return 0, context.Cause(ctx)
		}
		step := &s.program.steps[k]
		children, logScale := s.expand(step)
		s.history.note(children)
		children, branches := s.merge(step, children)
		total, squares := vec.Sums(children)
		logZ += logScale + math.Log(total)
		thinned := total > 0 && s.thin(children, total)
		s.lossy = s.lossy || thinned
		if s.config.OnStep != nil {
			s.config.OnStep(logZ, total*total/max(squares, 1), thinned)
		}
		if total > 0 {
			if err := s.remember(k, len(children), branches); err != nil {
				return 0, err
			}
			s.advance(step, branches)
		}
	}
	return logZ, nil
}

// Lossless reports whether the last run kept every child, and so gave Z exactly.
func (s *Sampler) Lossless() bool { return !s.lossy }

// expand returns the weight of each value for each particle, scaled so that the largest is 1.
func (s *Sampler) expand(step *step) (children []float64, logScale float64) {
	size := step.size
	children = s.expanded[:len(s.weights)*size]
	for from := 0; from < len(s.weights); from += blockSize {
		n := min(blockSize, len(s.weights)-from)
		index := s.index[:n]
		base := s.base[:n]
		block := children[from*size:][:n*size]
		vec.Log(base, s.weights[from:])
		for _, m := range step.messages { // none is zero, or the particle would not be here
			m.find(index, s.frontier, from)
			vec.Gather(s.scratch[:n], m.log, index)
			vec.AddScaled(base, -1, s.scratch, base)
		}
		for i, log := range base {
			for value := range size {
				block[i*size+value] = log
			}
		}
		for _, t := range step.inputs {
			t.find(index, s.frontier, from)
			addRows(block, t.log, index, size)
		}
	}
	logScale = max(vec.Max(children), -math.MaxFloat64)
	const underflow = -600
	isLost := func(log float64) bool { return log-logScale < underflow && log > math.Inf(-1) }
	s.lossy = s.lossy || slices.ContainsFunc(children, isLost)
	vec.Exp(children, children, -logScale)
	return children, logScale
}

func addRows(dst, table []float64, starts []int32, size int) {
	if size == 2 {
		for i, start := range starts {
			row := table[start : start+2]
			sum := dst[2*i : 2*i+2]
			sum[0], sum[1] = sum[0]+row[0], sum[1]+row[1]
		}
		return
	}
	for i, start := range starts {
		sum := dst[i*size:][:size]
		for value, log := range table[start:][:size] {
			sum[value] += log
		}
	}
}

// advance makes the chosen children the particles. Each particle had so many.
func (s *Sampler) advance(step *step, branches int) {
	chosen := s.chosen[:len(s.weights)]
	for from := 0; from < len(chosen); from += blockSize {
		block := chosen[from:min(len(chosen), from+blockSize)]
		parents := s.index[:len(block)]
		for i, child := range block {
			if branches == 2 {
				parents[i] = child >> 1
			} else {
				parents[i] = int32(uint32(child) / uint32(branches))
			}
		}
		for word, old := range s.frontier {
			column := s.spare[word][from:][:len(block)]
			for i, parent := range parents {
				column[i] = old[parent]
			}
		}
		column := s.spare[step.place.word][from:][:len(block)]
		for i, child := range block {
			column[i] |= uint64(child-parents[i]*int32(branches)) << (step.place.shift & 63)
		}
	}
	s.frontier, s.spare = s.spare, s.frontier
}
