package lda

import (
	"cmp"
	"errors"
	"fmt"
	"runtime"
	"time"

	"github.com/smcgraph/smcgraph/framework"
)

// A Method is a way to get a document's likelihood.
type Method string

// The methods.
const (
	SMC   Method = "smc"   // unbiased
	LRS   Method = "lrs"   // Buntine's sampler, for comparison: biased, and quadratic in the length
	Exact Method = "exact" // for up to 20 tokens, or more with very few topics
)

// Settings controls [Model.Score]. The zero value of each field selects its default.
type Settings struct {
	Method Method // default SMC
	Runs   int    // of each document; default 10, or fewer if Time is short

	// Lookahead is by default used on each document where a discarded pilot finds
	// that it pays. The estimate is unbiased either way.
	Lookahead       framework.LookaheadMode
	AlwaysLookahead bool // with LookaheadAuto, use it on every document, whatever the pilot finds

	// Particles is by default 100 for a document with a look-ahead, and 1000 for
	// one without. For LRS it is the sweeps for each word, by default 20.
	Particles int

	// Time, if not zero, takes the place of Particles: the job lasts about this
	// long, and spends more on the documents with more variance. It holds all the
	// documents in memory, and a seed no longer fixes the result. If even the
	// smallest run would take too long, that is an error.
	Time  time.Duration
	Start time.Time // from when Time counts, so that it can cover earlier work; default the call

	FileOrder   bool // take the words as they come, and neither shuffle nor sort them
	Proportions bool // also estimate each document's topic proportions, by SMC

	// These are as in [framework.Settings]. The workers share the memory equally.
	Seed         uint64
	Workers      int
	Resample     framework.Scheme
	ESSThreshold *float64
	Memory       int64
	Job          *framework.Job // its units are the documents
}

const defaultRuns, mostRuns = 10, 1 << 20

func (s Settings) withDefaults() Settings {
	s.Method = cmp.Or(s.Method, SMC)
	s.Runs = cmp.Or(s.Runs, defaultRuns)
	if s.Method == Exact {
		s.Runs = 1
	}
	s.Workers = cmp.Or(s.Workers, runtime.GOMAXPROCS(0))
	s.Memory = cmp.Or(s.Memory, 4<<30)
	return s
}

// particles returns the number for a document. The defaults take about equal time.
func (s Settings) particles(guided bool) int {
	if guided {
		return cmp.Or(s.Particles, 100)
	}
	return cmp.Or(s.Particles, map[Method]int{SMC: 1000, LRS: 20}[s.Method])
}

// forFramework returns the settings that mean the same to package framework.
func (s Settings) forFramework() framework.Settings {
	return framework.Settings{
		Particles: s.Particles, Runs: s.Runs, Workers: s.Workers, Memory: s.Memory,
		Lookahead: s.Lookahead, Resample: s.Resample, ESSThreshold: s.ESSThreshold,
	}
}

// Check reports settings that no documents could be scored with.
func (s Settings) Check() error {
	s = s.withDefaults()
	switch {
	case s.Method != SMC && s.Method != LRS && s.Method != Exact:
		return fmt.Errorf("unknown method %q: choose from smc, lrs, exact", s.Method)
	case s.Proportions && s.Method != SMC:
		return errors.New("only SMC gives topic proportions")
	case s.AlwaysLookahead && (s.Method != SMC || s.Lookahead != framework.LookaheadAuto):
		return errors.New("AlwaysLookahead needs SMC with a look-ahead")
	case s.Time < 0:
		return fmt.Errorf("the time is %v: it must be positive", s.Time)
	case s.Time > 0 && s.Method != SMC:
		return errors.New("only SMC can keep to a time")
	case s.Time > 0 && s.Particles != 0:
		return errors.New("a time chooses the number of particles: give one or the other")
	case s.Runs > mostRuns:
		return fmt.Errorf("the number of runs is %d: it must be from 1 to %d", s.Runs, mostRuns)
	}
	return s.forFramework().Check()
}
