package lda

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"time"

	"github.com/smcgraph/smcgraph/framework"
	"gonum.org/v1/gonum/stat"
)

// A guide is the look-ahead of a document. It has tables if they fit, and
// otherwise each pass makes stages from the mean field.
type guide struct {
	field  *meanField
	tables *tables
	words  []int32 // in the order of the tables
}

// newGuide lets the tables take a 64th of the memory. Their share does not
// depend on the workers, since the result must not.
func (m *Model) newGuide(ctx context.Context, words []int32, s Settings) *guide {
	g := &guide{field: m.fit(ctx, words), words: slices.Clone(words)}
	if !s.FileOrder {
		g.field.sort(g.words)
	}
	g.tables = m.tabulate(g.words, g.field, int(min(s.Memory/64/8, 1<<27)))
	return g
}

// A pilot is what some small passes have shown of a document. Their estimates
// are thrown away, so that no choice made from them can bias the result.
type pilot struct {
	guided   bool
	variance float64 // of the log Z of a small pass

	// These are in seconds, and matter only if there is a time.
	setUp, pass float64 // of the guide and a sampler, and of a small pass
	pace        float64 // of a particle in a large pass
	share       float64 // of the spare time, for a run; only the ratios matter
}

const (
	pilotParticles               = 16
	pilotPasses, mostPilotPasses = 4, 16 // a close choice gets more
	guidedCost                   = 8.0   // of a particle with a look-ahead, roughly, in those without
	unseenError                  = 0.01  // allows for a mode that the look-ahead misses in every pilot pass
)

// setUp gives a document its guide, if it is to have one. With a time, it has had its pilot already.
func (c *scorer) setUp(ctx context.Context, d *document) (err error) {
	switch {
	case d.guided():
		d.guide = c.model.newGuide(ctx, d.Words, c.Settings)
	case d.pilot == nil && c.Method == SMC && c.Lookahead == framework.LookaheadAuto:
		d.pilot, d.guide, err = c.model.try(ctx, d, c.Settings)
	}
	return err
}

// try chooses between the look-ahead and the paper's sampler. A mean field is
// far too sure of itself where topics are nearly alike, and there the paper's is
// nearly exact.
func (m *Model) try(ctx context.Context, d *document, s Settings) (*pilot, *guide, error) {
	s.Proportions = false
	plain, err := m.newTrial(ctx, d, false, s)
	if err != nil {
		return nil, nil, err
	}
	defer plain.close()
	r := s.random(d.index, choicePilot)
	if s.Lookahead == framework.LookaheadNone { // there is no choice, but a time needs the measurements
		if err := addPasses(ctx, r, plain); err != nil {
			return nil, nil, err
		}
		return plain.pilot(), nil, nil
	}
	guided, err := m.newTrial(ctx, d, true, s)
	if err != nil {
		return nil, nil, err
	}
	defer guided.close()
	for {
		if err := addPasses(ctx, r, plain, guided); err != nil {
			return nil, nil, err
		}
		// Both are unbiased for Z, so a lower mean of log Z is error that the spread has not shown.
		best := max(stat.Mean(plain.logZ, nil), stat.Mean(guided.logZ, nil))
		gain := plain.squaredError(best) / (guided.squaredError(best) + unseenError)
		switch last := len(plain.logZ) == mostPilotPasses; {
		case s.AlwaysLookahead || gain > 10*guidedCost || last && gain > guidedCost:
			return guided.pilot(), guided.guide, nil
		case !(gain > guidedCost/4) || last:
			return plain.pilot(), nil, nil
		}
	}
}

// A trial is the small passes of one sampler.
type trial struct {
	*sampler
	setUp         float64 // seconds
	logZ, seconds []float64
}

func (m *Model) newTrial(ctx context.Context, d *document, guided bool, s Settings) (*trial, error) {
	started := time.Now()
	var g *guide
	if guided {
		g = m.newGuide(ctx, d.Words, s)
	}
	sampler, err := m.newSampler(ctx, d, g, pilotParticles, s)
	return &trial{sampler: sampler, setUp: secondsSince(started)}, err
}

// addPasses gives each trial a few more, by turns.
func addPasses(ctx context.Context, r *rand.Rand, trials ...*trial) error {
	for range pilotPasses {
		for _, t := range trials {
			started := time.Now()
			e, err := t.pass(ctx, pilotParticles, r)
			if err != nil {
				return err
			}
			t.logZ = append(t.logZ, e.logZ)
			t.seconds = append(t.seconds, secondsSince(started))
		}
	}
	return nil
}

func (t *trial) squaredError(truth float64) float64 {
	mean, variance := stat.MeanVariance(t.logZ, nil)
	if math.IsNaN(variance) { // a pass has underflowed
		return math.Inf(1)
	}
	return variance + (truth-mean)*(truth-mean)
}

func (t *trial) pilot() *pilot {
	p := &pilot{guided: t.guide != nil, variance: stat.Variance(t.logZ, nil), setUp: t.setUp}
	if math.IsNaN(p.variance) { // a pass has underflowed
		p.variance = 1
	}
	slices.Sort(t.seconds)
	p.pass = t.seconds[(len(t.seconds)-1)/2] // the slowest may have been interrupted
	return p
}

// secondsSince is positive even where the clock is coarse.
func secondsSince(t time.Time) float64 { return max(time.Since(t).Seconds(), 1e-6) }
