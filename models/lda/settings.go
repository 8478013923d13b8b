package lda

import (
	"cmp"
	"errors"
	"fmt"
	"runtime"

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
	Method    Method // default SMC
	Particles int    // default 1000; for LRS it is the sweeps for each word, default 20
	Runs      int    // of each document, each with its own shuffle; default 10

	FileOrder   bool // take the words as they come, and do not shuffle them
	Proportions bool // also estimate each document's topic proportions, by SMC

	// These are as in [framework.Settings]. The workers share the memory equally.
	Seed     uint64
	Workers  int
	Resample framework.Scheme
	ESS      *float64
	Memory   int64
}

func (s Settings) withDefaults() Settings {
	s.Method = cmp.Or(s.Method, SMC)
	s.Particles = cmp.Or(s.Particles, map[Method]int{SMC: 1000, LRS: 20}[s.Method])
	if s.Runs = cmp.Or(s.Runs, 10); s.Method == Exact {
		s.Runs = 1
	}
	s.Workers, s.Memory = cmp.Or(s.Workers, runtime.GOMAXPROCS(0)), cmp.Or(s.Memory, 4<<30)
	return s
}

func (s Settings) sampler() framework.Settings {
	return framework.Settings{Particles: s.Particles, Runs: s.Runs, Workers: s.Workers, Resample: s.Resample, ESS: s.ESS, Memory: s.Memory}
}

// Check reports settings that no documents could be scored with.
func (s Settings) Check() error {
	const mostRuns = 1 << 20
	switch s = s.withDefaults(); {
	case s.Method != SMC && s.Method != LRS && s.Method != Exact:
		return fmt.Errorf("unknown method %q: choose from smc, lrs, exact", s.Method)
	case s.Proportions && s.Method != SMC:
		return errors.New("only SMC gives topic proportions")
	case s.Runs > mostRuns:
		return fmt.Errorf("the number of runs is %d: it must be from 1 to %d", s.Runs, mostRuns)
	}
	return s.sampler().Check()
}
