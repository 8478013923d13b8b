package lda

import (
	"cmp"
	"fmt"
	"math"
	"time"

	"github.com/smcgraph/smcgraph/framework"
	"gonum.org/v1/gonum/floats"
)

// A Result sums the scores of documents.
type Result struct {
	LogZ, StdErr               float64   // StdErr is +Inf if unknown
	Runs                       []float64 // for each run, the sum of its log Z over the documents
	Documents, Tokens, Skipped int
	Warnings                   []string

	Particles, MostParticles int // in a run: the fewest and the most that a document had
	Lookaheads               int // documents with a look-ahead
	Seed                     uint64
	Elapsed                  time.Duration

	doubtful     int // documents with a warning
	firstWarning string
}

// Perplexity returns exp(−LogZ/Tokens), which is NaN if there are no tokens.
func (r *Result) Perplexity() float64 { return math.Exp(-r.LogZ / float64(r.Tokens)) }

// add also hands the score to each, unless that is nil.
func (r *Result) add(s Score, each func(Score) error) error {
	if len(s.Warnings) > 0 {
		// A likelihood of zero is the thing to name, even if it is not the first.
		r.doubtful++
		if r.firstWarning == "" || math.IsInf(s.LogZ, -1) && !math.IsInf(r.LogZ, -1) {
			r.firstWarning = fmt.Sprintf("in document %d, %s", r.Documents, s.Warnings[0])
		}
	}
	r.LogZ += s.LogZ
	r.StdErr = math.Hypot(r.StdErr, s.StdErr)
	if s.Particles > 0 {
		r.Particles = min(cmp.Or(r.Particles, s.Particles), s.Particles)
		r.MostParticles = max(r.MostParticles, s.Particles)
	}
	if s.Lookahead {
		r.Lookaheads++
	}
	floats.Add(r.Runs, s.Runs)
	r.Documents++
	r.Tokens += s.Tokens
	r.Skipped += s.Skipped
	if each == nil {
		return nil
	}
	return each(s)
}

func (r *Result) warn(format string, args ...any) {
	r.Warnings = append(r.Warnings, fmt.Sprintf(format, args...))
}

// finish adds the warnings about the whole. It refuses documents that have no known word.
func (r *Result) finish(remedy string) error {
	if r.Tokens == 0 && r.Skipped > 0 {
		return fmt.Errorf("none of the %d tokens is in the vocabulary: "+
			"check that the documents and the model belong together", r.Skipped)
	}
	if r.doubtful > 0 {
		r.warn("%d of %d documents have a warning: %s", r.doubtful, r.Documents, r.firstWarning)
	}
	// Each document's log Z is low by at least half its variance, and those add up.
	if r.StdErr*r.StdErr/2 > r.StdErr && !math.IsInf(r.LogZ, -1) {
		r.warn("the total is probably too low, perhaps by many times its standard error: %s, until it stops rising",
			remedy)
	}
	if r.Skipped > 0 {
		r.warn("%d of %d tokens are not in the vocabulary, and were skipped", r.Skipped, r.Skipped+r.Tokens)
	}
	return nil
}

// remedy says what to do about a total that is too low.
func (s Settings) remedy() string {
	remedy := "use more particles"
	if s.Time > 0 {
		remedy = "allow more time"
	}
	if s.Method == SMC && s.Lookahead == framework.LookaheadNone {
		remedy = "set the look-ahead to auto, or " + remedy
	}
	return remedy
}
