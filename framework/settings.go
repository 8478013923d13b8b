package framework

import (
	"cmp"
	"errors"
	"fmt"
	"runtime"
	"time"

	"github.com/smcgraph/smcgraph/internal/resample"
)

// Settings controls a sampler. The zero value of each field selects its default.
type Settings struct {
	Particles int    // in each run; default 10000, at most 2^30
	Runs      int    // independent runs; default 10, at most 2^24
	Seed      uint64 // one seed gives the same bits for any number of workers
	Workers   int    // default GOMAXPROCS, at most 4096
	Order     Order  // default automatic
	Resample  Scheme // default Systematic

	Lookahead LookaheadMode // default LookaheadAuto
	Method    Method        // default SMC

	// ESSThreshold is the fraction of Particles below which the effective sample size
	// sets off resampling: new(0.0) is never, and new(1.0) is at every step.
	// The default is 0.5. The table look-ahead thins instead of resampling, so
	// this and Resample apply to a finite model only with LookaheadNone.
	ESSThreshold *float64

	// Memory is the most that may be used, in bytes. A call that needs more, or on
	// Linux more than the machine has, is refused before it starts. The default is 4 GiB.
	Memory int64

	// Time, if positive, is how long the call should take, set-up included. A
	// pilot that is thrown away then chooses Particles and Runs, which must be
	// zero. The result's sizes repeat it without Time, except with the table
	// look-ahead, whose size follows the time. If not even the smallest
	// run fits, the error wraps [ErrTooLittleTime].
	Time  time.Duration
	Start time.Time // from when Time counts, so that it can cover earlier work; default the call

	// Job, if not nil, keeps the runs, and supplies those that it has.
	Job *Job

	// Progress, if not nil, is told now and then what fraction of the work is
	// done. Calls do not overlap, and the last one has 1.
	Progress func(done float64)
}

// A LookaheadMode says whether the sampler builds a look-ahead of its own. A model's
// [Lookahead] fields apply in either case.
type LookaheadMode int

// The choices. LookaheadNone is the paper's method.
const (
	LookaheadAuto LookaheadMode = iota
	LookaheadNone
)

// A Scheme is a method of resampling. All keep the estimate of Z unbiased.
type Scheme int

// The schemes. Systematic is the fastest, and Multinomial is the paper's.
const (
	Systematic  = Scheme(resample.Systematic)
	Stratified  = Scheme(resample.Stratified)
	Multinomial = Scheme(resample.Multinomial)
	Residual    = Scheme(resample.Residual)
)

var schemeNames = []string{
	Systematic:  "systematic",
	Stratified:  "stratified",
	Multinomial: "multinomial",
	Residual:    "residual",
}

func (s Scheme) valid() bool { return s >= 0 && int(s) < len(schemeNames) }

// String returns the scheme's name in lower case.
func (s Scheme) String() string {
	if !s.valid() {
		return fmt.Sprintf("Scheme(%d)", int(s))
	}
	return schemeNames[s]
}

func (s Settings) withDefaults() Settings {
	particles, ess := s.Method.defaults()
	s.Particles = cmp.Or(s.Particles, particles)
	s.Runs = cmp.Or(s.Runs, 10)
	s.Workers = cmp.Or(s.Workers, runtime.GOMAXPROCS(0))
	s.ESSThreshold = cmp.Or(s.ESSThreshold, ess)
	s.Memory = cmp.Or(s.Memory, 4<<30)
	return s
}

// Check reports a setting that no model could be run with.
func (s Settings) Check() error {
	switch {
	case s.Time < 0:
		return fmt.Errorf("the time is %v: it must be positive", s.Time)
	case s.Time > 0 && (s.Particles != 0 || s.Runs != 0):
		return errors.New("a time chooses the numbers of particles and runs: give either it or them")
	}
	s = s.withDefaults()
	switch {
	case !(*s.ESSThreshold >= 0 && *s.ESSThreshold <= 1):
		return fmt.Errorf("the ESS threshold is %g: it must be a fraction from 0 to 1", *s.ESSThreshold)
	case !s.Resample.valid():
		return fmt.Errorf("unknown resampling scheme %d", int(s.Resample))
	case s.Lookahead != LookaheadAuto && s.Lookahead != LookaheadNone:
		return fmt.Errorf("unknown look-ahead %d", int(s.Lookahead))
	case s.Memory < 0:
		return fmt.Errorf("the memory limit is %d bytes: it must be positive", s.Memory)
	}
	return cmp.Or(
		checkCount("particles", s.Particles, mostParticles),
		checkCount("runs", s.Runs, mostRuns),
		checkCount("workers", s.Workers, mostWorkers),
		s.Method.check(*s.ESSThreshold),
	)
}

const (
	mostParticles = 1 << 30
	mostRuns      = 1 << 24
	mostWorkers   = 4096
)

func checkCount(what string, n, most int) error {
	if n < 1 || n > most {
		return fmt.Errorf("the number of %s is %d: it must be from 1 to %d", what, n, most)
	}
	return nil
}
