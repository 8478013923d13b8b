package engine

import (
	"context"
	"fmt"
	"math"

	"github.com/smcgraph/smcgraph/framework/kernel"
	"github.com/smcgraph/smcgraph/internal/particles"
	"github.com/smcgraph/smcgraph/internal/resample"
	"github.com/smcgraph/smcgraph/internal/team"
	"github.com/smcgraph/smcgraph/internal/vec"
)

// Config holds the settings of a Sampler.
type Config struct {
	Particles int
	Workers   int
	Scheme    resample.Scheme
	Threshold float64 // resample when ESS < Threshold·N; always if it is 1
	Sums      bool    // the program has sums
	Paths     bool
	PathBytes float64 // how much the paths may grow
	OnStep    func()  // called after each step, if not nil
}

// A Record describes the particles after a step.
type Record struct {
	LogZ      float64
	ESS       float64
	Resampled bool
}

// A Sampler holds the memory of one run at a time.
type Sampler struct {
	*Program
	config     Config
	team       *team.Team
	workers    []*worker
	store      *particles.Store
	paths      *particles.Paths
	assignment []float64 // a path
	weights    *resample.Weights
	resampler  *resample.Resampler

	key     vec.Key // of the run
	k       int32
	step    *step
	spread  spread  // of the step's first draw, if that is adapted and normal
	logPast float64 // the logarithm of the mean weights that resampling has reset

	adjustJob, moveJob func(team.Block) // bound once, so that they do not allocate
}

// Bytes returns the memory of a Sampler, before its paths grow.
func (p *Program) Bytes(c Config) float64 {
	n := c.Particles
	bytes := p.needs.Bytes(n) + resample.BytesPerParticle*float64(n) + float64(c.Workers)*workerBytes
	if c.Paths {
		bytes += particles.PathsBytes(n, len(p.steps), p.Words()) + 16*float64(p.Words())
	}
	return bytes
}

// NewSampler allocates all that a run needs. The caller must Close it.
func (p *Program) NewSampler(c Config) *Sampler {
	s := &Sampler{Program: p, config: c, team: team.New(c.Workers, c.Particles), weights: resample.NewWeights(c.Particles)}
	s.store = particles.NewStore(c.Particles, p.needs, s.team)
	s.resampler = resample.New(c.Scheme, s.weights, s.team)
	if c.Paths {
		s.paths = particles.NewPaths(c.Particles, len(p.steps), p.Words(), c.PathBytes)
		s.assignment = make([]float64, p.Words())
	}
	for range s.team.Workers() {
		s.workers = append(s.workers, s.newWorker())
	}
	s.adjustJob = func(b team.Block) { s.workers[b.Worker].do(b, (*worker).adjust) }
	s.moveJob = func(b team.Block) { s.workers[b.Worker].do(b, (*worker).move) }
	return s
}

// Close ends the sampler's goroutines, and gives its memory back.
func (s *Sampler) Close() {
	s.team.Close()
	s.store.Close()
}

// Run is Algorithm 1 of the paper, with adaptive resampling. It fills one record
// for each step, and returns those up to the end or to the step where every
// weight was zero. The exponential of the last LogZ is an unbiased estimate of Z.
func (s *Sampler) Run(ctx context.Context, key vec.Key, records []Record) ([]Record, error) {
	s.start(key)
	for k := range s.steps {
		s.k, s.step = int32(k), &s.steps[k]
		if err := s.adjust(ctx); err != nil { // w ← ν·w
			return nil, err
		}
		if k > 0 && len(s.step.draws) > 0 {
			previous := &records[k-1]
			previous.ESS = s.weights.ESS()
			if previous.Resampled = s.due(previous.ESS); previous.Resampled {
				if err := s.resample(); err != nil { // a ~ w, and w ← 1
					return nil, err
				}
			}
		}
		if err := s.move(); err != nil { // ξ ~ r, and w ← W·w
			return nil, err
		}
		records[k] = Record{LogZ: s.logPast + s.weights.LogMean(), ESS: s.weights.ESS()}
		if records[k].ESS == 0 {
			return records[:k+1], nil
		}
	}
	return records, s.checkOverflow(records[len(records)-1].LogZ)
}

func (s *Sampler) start(key vec.Key) {
	s.key, s.logPast = key, 0
	s.store.Clear()
	s.resampler.Reset()
	if s.paths != nil {
		s.paths.Clear()
	}
	for field := range s.sumFields() {
		s.store.Add(s.sumColumn(field), 1)
		clear(s.store.Column(s.sumColumn(field), 0).Data)
	}
}

func (s *Sampler) sumFields() int {
	if s.config.Sums {
		return len(s.Spec.Sums)
	}
	return 0
}

// adjust multiplies the weights by the step's adjustment multiplier. An adapted
// draw leaves its parameters in the column of its variable, so that they are
// resampled with the particles.
func (s *Sampler) adjust(ctx context.Context) error {
	select {
	case <-ctx.Done():
		return context.Cause(ctx)
	default:
	}
	if !s.step.adjusts() {
		return nil
	}
	s.refresh(s.step.before)
	if s.step.adapted() {
		s.add(s.step.draws[:1])
		if s.step.draws[0].family == kernel.Normal {
			s.store.Add(s.spreadColumn(), 1)
		}
	}
	return s.each(s.adjustJob, true)
}

func (s *Sampler) due(ess float64) bool {
	return ess > 0 && (s.config.Threshold >= 1 || ess < s.config.Threshold*float64(s.config.Particles))
}

func (s *Sampler) resample() error {
	s.logPast += s.weights.LogMean()
	ancestors := s.store.Ancestors()
	s.resampler.Resample(ancestors, s.key.Child(2*int(s.k)+1))
	if s.paths != nil {
		if err := s.paths.Resample(ancestors); err != nil {
			return err
		}
	}
	s.store.Resample()
	return nil
}

// move draws the step's variables and weighs them.
func (s *Sampler) move() error {
	s.refresh(s.step.after)
	for _, t := range s.step.sums {
		s.store.Refresh(s.sumColumn(int(t.field)))
	}
	if s.step.adapted() {
		s.store.Refresh(s.step.draws[0].variable)
		if s.step.draws[0].family == kernel.Normal {
			defer s.store.Drop(s.spreadColumn())
			if s.spread.varies {
				s.store.Refresh(s.spreadColumn())
			}
		}
		s.add(s.step.draws[1:])
	} else {
		s.add(s.step.draws)
	}
	if err := s.each(s.moveJob, s.step.weighs()); err != nil {
		return err
	}
	return s.finishStep()
}

func (s *Sampler) finishStep() error {
	for i := 0; s.paths != nil && i < len(s.step.draws); i++ {
		v := s.step.draws[i].variable
		if err := s.paths.Add(s.store.Column(v, 0), s.word(v), s.state(v).Words); err != nil {
			return err
		}
	}
	for _, v := range s.dropped.Of(s.k) {
		s.store.Drop(v)
	}
	if s.config.OnStep != nil {
		s.config.OnStep()
	}
	return nil
}

func (s *Sampler) refresh(variables []int32) {
	for _, v := range variables {
		s.store.Refresh(v)
	}
}

func (s *Sampler) add(draws []draw) {
	for i := range draws {
		s.store.Add(draws[i].variable, s.state(draws[i].variable).Words)
	}
}

// each runs a job on every block, and returns the error of the first that failed.
func (s *Sampler) each(job func(team.Block), weighs bool) error {
	s.team.Each(job)
	var first *worker
	for _, w := range s.workers {
		if w.err != nil && (first == nil || w.failedBlock < first.failedBlock) {
			first = w
		}
	}
	if first != nil {
		return fmt.Errorf("step %d: %w", s.k, first.err)
	}
	if !weighs {
		return nil
	}
	s.weights.Reduce()
	return s.checkOverflow(s.weights.Top())
}

func (s *Sampler) checkOverflow(log float64) error {
	if log < math.Inf(1) {
		return nil
	}
	return fmt.Errorf("step %d: the log weights add up to more than a float64 can hold", s.k)
}

// Weight returns the normalised weight of particle i after a run.
func (s *Sampler) Weight(i int) float64 { return s.weights.Share(i) }

// Particle copies particle i into view after a run: its sums, and its
// variables if paths are kept.
func (s *Sampler) Particle(i int, view kernel.View) {
	for field := range s.sumFields() {
		s.store.Refresh(s.sumColumn(field))
		*view.Sums[field] = s.store.Column(s.sumColumn(field), i).Data[0]
	}
	if s.paths != nil {
		s.paths.Trace(i, s.assignment)
		s.Decode(view, s.assignment)
	}
}
