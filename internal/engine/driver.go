package engine

import (
	"context"
	"math"

	"github.com/smcgraph/smcgraph/framework/kernel"
	"github.com/smcgraph/smcgraph/internal/finite/trellis"
	"github.com/smcgraph/smcgraph/internal/vec"
)

// A Driver is a model that is ready to run: a [Program], or the trellis of a finite model.
type Driver interface {
	Outline() Outline
	Bytes(Config) float64 // of a Runner, before its paths grow
	PathRoom(Config) float64
	NewRunner(Config) Runner
}

// An Outline is what a job needs to know of its driver.
type Outline struct {
	Steps     int
	Width     int     // of the frontier
	Bytes     float64 // of the model and its look-ahead
	Lookahead string
	Bound     float64         // on log Z
	Merges    bool            // particles merge, so a run has one worker
	Tables    *trellis.Choice // of a trellis
}

// A Runner holds the memory of one run at a time. [Sampler] documents its methods.
type Runner interface {
	Run(ctx context.Context, key vec.Key, records []Record) (logZ float64, filled []Record, err error)
	Exact() bool
	Variance() float64
	Weight(i int) float64
	Particle(i int, view kernel.View)
	Marginals(ctx context.Context) ([][]float64, error)
	Close()
}

// Outline implements Driver.
func (p *Program) Outline() Outline {
	width, _ := p.Plan.Frontier().Size()
	return Outline{Steps: p.Plan.Len, Width: width, Bytes: ModelBytes(p.Spec), Lookahead: p.Lookahead, Bound: math.Inf(1)}
}

// NewRunner implements Driver.
func (p *Program) NewRunner(c Config) Runner { return p.NewSampler(c) }

// Exact reports whether the last run is known to have had no error. A Sampler's never is.
func (s *Sampler) Exact() bool { return false }

// Marginals returns the distribution of each variable after a run whose Z is
// positive. Paths must have been kept, and the model must pass CheckFinite.
func (s *Sampler) Marginals(ctx context.Context) ([][]float64, error) {
	return s.marginals(ctx, s.paths.Trace)
}

func (s *Sampler) marginals(ctx context.Context, trace func(i int, assignment []float64)) ([][]float64, error) {
	marginals, numbers := s.newMarginals(), make([]map[uint64]int, len(s.Spec.States))
	for i, state := range s.Spec.States {
		numbers[i] = map[uint64]int{}
		for k, word := range vec.Bits(state.Values) {
			numbers[i][word] = k
		}
	}
	for i := 0; i < s.config.Particles && ctx.Err() == nil; i++ {
		if weight := s.Weight(i); weight > 0 {
			trace(i, s.path)
			for v, word := range vec.Bits(s.path) {
				marginals[v][numbers[s.variables[v].state][word]] += weight
			}
		}
	}
	return marginals, context.Cause(ctx)
}
