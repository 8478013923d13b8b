// Package smc runs a program by Algorithm 1 of the paper, conditional or not.
//
// A run is [Sampler.Start], and then [Sampler.Step] until [Sampler.Done]. [Sampler.Run]
// and [Updater.Update] are such loops, and so is annealing, which does more between the steps.
package smc

import (
	"context"
	"math"

	"github.com/smcgraph/smcgraph/internal/driver"
	"github.com/smcgraph/smcgraph/internal/particles"
	"github.com/smcgraph/smcgraph/internal/program"
	"github.com/smcgraph/smcgraph/internal/resample"
	"github.com/smcgraph/smcgraph/internal/team"
	"github.com/smcgraph/smcgraph/internal/vec"
)

// A Sampler holds the memory of one run at a time.
type Sampler struct {
	program   *program.Program
	config    driver.Config
	team      *team.Team
	workers   []*Worker
	store     *particles.Store
	weights   *resample.Weights
	resampler *resample.Resampler
	families  *resample.Families // if the genealogy is followed
	paths     *particles.Paths   // if variables are wanted after they are dropped
	path      []float64          // room for one
	reference *reference         // if the runs are conditional
	everBegun int                // the steps of all its runs
	checked   bool               // vector code has been compared with the methods

	adjustTask, moveTask, sumTask Task

	// Of the run under way.
	runKey    vec.Key
	key       vec.Key   // of the present pass over the particles
	keysTaken int       // from runKey, by a movable program
	given     []float64 // an assignment with the variables that are held fixed, and the reference
	records   []driver.Record
	sumFields int     // that the particles carry
	logPast   float64 // the logarithm of the mean weights that resampling has reset

	// Of the step under way, or the last one made.
	k      int32
	step   *program.Step
	begun  int    // steps so far
	spread spread // of the first draw, if that is normal and prepared early
}

// New allocates all that runs of a program need. The caller must Close it.
func New(p *program.Program, c driver.Config) *Sampler {
	s := newSampler(SizeOf(p), c)
	s.program = p
	return s
}

func newSampler(size Size, c driver.Config) *Sampler {
	s := &Sampler{config: c, team: team.New(c.Workers, c.Particles), weights: resample.NewWeights(c.Particles)}
	s.store = particles.NewStore(c.Particles, size.store, s.team)
	s.resampler = resample.New(c.Scheme, s.weights, s.team)
	if c.Genealogy {
		s.families = resample.NewFamilies(s.resampler)
	}
	if c.Paths {
		s.path = make([]float64, size.pathWords)
	}
	if c.Paths && !size.movable {
		s.paths = particles.NewPaths(c.Particles, size.steps, size.pathWords, c.PathBytes)
	}
	for range s.team.Workers() {
		s.workers = append(s.workers, s.newWorker(size))
	}
	if s.oneBlock() {
		s.resampler.Stream = s.workers[0].stream
	}
	s.adjustTask = s.newTask((*Worker).adjust)
	s.moveTask = s.newTask((*Worker).move)
	s.sumTask = s.newTask((*Worker).addUp)
	return s
}

// Close ends the sampler's goroutines, and gives its memory back.
func (s *Sampler) Close() {
	s.team.Close()
	s.store.Close()
}

// Run implements [driver.Runner].
func (s *Sampler) Run(ctx context.Context, key vec.Key, records []driver.Record) (driver.Outcome, error) {
	s.Start(key, records)
	for !s.Done() {
		if err := s.Step(ctx); err != nil {
			return driver.Outcome{}, err
		}
		s.Record()
	}
	return s.Finish()
}

// Start begins a run. If records is not nil, it must have room for every call of Record.
func (s *Sampler) Start(key vec.Key, records []driver.Record) {
	s.runKey, s.key = key, key
	s.keysTaken = 0
	s.records = records[:0]
	s.logPast = 0
	s.begun = 0
	s.store.Clear()
	s.resampler.Reset()
	if s.families != nil {
		s.families.Start()
	}
	if s.paths != nil {
		s.paths.Clear()
	}
	for _, w := range s.workers {
		w.start()
	}
	if s.oneBlock() {
		s.workers[0].stream.Seed(key)
	}
	s.startSums(s.program.SumFields)
	s.startTallies()
}

// Done reports whether the run has made every step, or has no weight left.
func (s *Sampler) Done() bool { return s.begun == len(s.program.Steps) || !s.Alive() }

// Alive reports whether some weight is positive.
func (s *Sampler) Alive() bool { return s.weights.Alive() }

// Steps returns how many steps the run has begun.
func (s *Sampler) Steps() int { return s.begun }

// Record notes the particles as they now are, and reports progress.
func (s *Sampler) Record() {
	if cap(s.records) > 0 {
		s.records = append(s.records, driver.Record{LogZ: s.logZ(), ESS: s.weights.ESS()})
	}
	if s.config.OnStep != nil {
		s.config.OnStep()
	}
}

// Finish ends a run. It may be called once.
func (s *Sampler) Finish() (driver.Outcome, error) {
	outcome := driver.Outcome{LogZ: s.logZ(), Variance: math.Inf(1), Records: s.records}
	if err := s.checkOverflow(outcome.LogZ); err != nil {
		return driver.Outcome{}, err
	}
	if s.families != nil {
		outcome.Variance = s.families.Finish()
	}
	return outcome, nil
}

func (s *Sampler) logZ() float64 { return s.logPast + s.weights.LogMean() }

// oneBlock reports whether there are no particle blocks to keep apart. Then one random
// stream serves the whole run, since seeding would be much of a short step.
func (s *Sampler) oneBlock() bool { return s.config.Particles <= team.BlockSize }

// nextKey gives the next pass over the particles random streams of its own. A program that
// is not movable needs none, since it makes one pass of each kind in a step.
func (s *Sampler) nextKey() {
	if s.program.Movable {
		s.keysTaken++
		s.key = s.runKey.Child(s.keysTaken)
	}
}

// drawKey and resampleKey keep the streams of a step apart.
func (s *Sampler) drawKey() vec.Key     { return s.key.Child(2 * int(s.k)) }
func (s *Sampler) resampleKey() vec.Key { return s.key.Child(2*int(s.k) + 1) }

func (s *Sampler) startSums(fields int) {
	s.sumFields = fields
	for field := range fields {
		s.addZeroed(s.program.SumColumn(field), 1)
	}
}

func (s *Sampler) addZeroed(column int32, words int) {
	s.store.Add(column, words)
	clear(s.store.Column(column, 0).Data)
}
