package lda

import (
	"context"
	"encoding/binary"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/smcgraph/smcgraph/framework"
	"github.com/smcgraph/smcgraph/framework/dist"
	"gonum.org/v1/gonum/floats"
)

// A Document is a list of word ids, counted from 0.
type Document struct {
	Words   []int32
	Skipped int // tokens that were left out as unknown
}

// A Score is the likelihood of one document.
type Score struct {
	LogZ, StdErr    float64   // as in [framework.Result]; StdErr is 0 where LogZ is exact
	Runs            []float64 // the log Z of each
	Particles       int       // in a run, on average
	Lookahead       bool      // whether a look-ahead was used
	Tokens, Skipped int
	Proportions     []float64 // the posterior mean of each topic's share, if asked for
	Warnings        []string
}

// A document is one that is being scored.
type document struct {
	Document
	index      int
	impossible string // names a word that no topic has, if there is one
	pilot      *pilot // nil if there has been none
	guide      *guide // nil for the paper's sampler, and while the document is not under way
	runs       []estimate
}

// sampled reports whether there is anything to estimate.
func (d *document) sampled() bool { return len(d.Words) > 0 && d.impossible == "" }

func (d *document) guided() bool { return d.pilot != nil && d.pilot.guided }

// An estimate is the outcome of a run, or of a part of one.
type estimate struct {
	logZ        float64
	proportions []float64
	particles   int
	health      framework.Health
}

// add makes e the sum of itself and weight times another.
func (e *estimate) add(other estimate, weight float64) {
	e.particles += other.particles
	e.addHealth(other.health, weight)
	logZ := other.logZ + math.Log(weight)
	if math.IsInf(e.logZ, -1) {
		e.logZ = logZ
		e.proportions = other.proportions
		return
	}
	sum := floats.LogSumExp([]float64{e.logZ, logZ})
	floats.Scale(math.Exp(e.logZ-sum), e.proportions)
	floats.AddScaled(e.proportions, math.Exp(logZ-sum), other.proportions)
	e.logZ = sum
}

// addHealth takes the passes of a run for one population, in independent parts.
func (e *estimate) addHealth(h framework.Health, weight float64) {
	if math.IsInf(h.Variance, 1) { // the pass died, so its error is all of Z
		h.Variance = 1
	}
	e.health.Particles = e.particles
	e.health.Variance += weight * weight * h.Variance
	e.health.LeastESS += h.LeastESS
	e.health.Step = h.Step
}

// The pilots' random numbers are those of runs that no document has.
const choicePilot, pacePilot = -1, -2

// random returns the source of one run, which nothing but its place and the seed decides.
func (s Settings) random(document, run int) *rand.Rand {
	var key [32]byte
	for i, word := range []uint64{s.Seed, uint64(document), uint64(run)} {
		binary.LittleEndian.PutUint64(key[8*i:], word)
	}
	return rand.New(rand.NewChaCha8(key))
}

// arrange returns the words in the order of one run.
func (s Settings) arrange(words []int32, r *rand.Rand) []int32 {
	words = slices.Clone(words)
	if !s.FileOrder {
		r.Shuffle(len(words), func(i, j int) { words[i], words[j] = words[j], words[i] })
	}
	return words
}

// run makes one run on a document that is sampled.
func (c *scorer) run(ctx context.Context, d *document, run framework.Piece) (e estimate, err error) {
	r := c.random(d.index, run.Index)
	e.particles = c.particles(d.guided())
	switch c.Method {
	case Exact:
		e.logZ, err = c.model.exact(ctx, d.Words)
		return e, err
	case LRS:
		words := c.arrange(d.Words, r)
		e.logZ, err = c.model.lrs(ctx, words, e.particles, dist.NewRand(r.Uint64()))
		return e, err
	}
	if c.Time > 0 {
		e.particles = pilotParticles // the fewest that the budget may choose
	}
	sampler, err := c.samplerOf(ctx, d, run.Worker, e.particles)
	if err != nil {
		return e, err
	}
	pass := func(particles int) (estimate, error) { return sampler.pass(ctx, particles, r) }
	if c.Time > 0 {
		return c.budget.spend(run.End, d.pilot.pace, pass)
	}
	return pass(e.particles)
}

// samplerOf returns a worker's sampler of a document, which it makes at its first run there.
func (c *scorer) samplerOf(ctx context.Context, d *document, worker, particles int) (p *sampler, err error) {
	if p := c.samplers[worker]; p != nil && p.document == d {
		return p, nil
	}
	c.dropSampler(worker)
	c.samplers[worker], err = c.model.newSampler(ctx, d, d.guide, particles, c.Settings)
	return c.samplers[worker], err
}

// known returns what every run would give on a document that is not sampled.
func (m *Model) known(d *document) estimate {
	if d.impossible != "" {
		return estimate{logZ: math.Inf(-1)}
	}
	return estimate{proportions: floats.ScaleTo(m.Alpha(), 1/m.alphaSum, m.alpha)}
}

// finish pools a document's runs, and lets go of them and of its guide.
func (c *scorer) finish(d *document) Score {
	estimates := d.runs
	d.runs, d.guide = nil, nil
	if !d.sampled() {
		estimates = slices.Repeat([]estimate{c.model.known(d)}, c.Runs)
	}
	score := c.pool(estimates)
	score.Lookahead = d.guided()
	score.Tokens, score.Skipped = len(d.Words), d.Skipped
	if c.Method == Exact || !d.sampled() {
		score.StdErr = 0
	}
	if d.impossible != "" {
		score.Warnings = []string{fmt.Sprintf("the word %s has probability 0 in every topic", d.impossible)}
	}
	return score
}

func (c *scorer) pool(estimates []estimate) (score Score) {
	runs := make([]framework.Run, len(estimates))
	particles := 0
	for i, e := range estimates {
		runs[i] = framework.Run{LogZ: e.logZ, Health: e.health}
		score.Runs = append(score.Runs, e.logZ)
		particles += e.particles
	}
	score.Particles = particles / len(runs)

	made := c.forFramework() // for the advice in the warnings
	made.Time = c.Time
	if c.FileOrder {
		made.Order = framework.Sequence()
	}
	pooled := framework.Pool(runs, made)
	score.LogZ, score.StdErr, score.Warnings = pooled.LogZ, pooled.StdErr, pooled.Warnings

	if c.Proportions && score.LogZ > math.Inf(-1) {
		score.Proportions = make([]float64, c.model.Topics())
		for _, e := range estimates {
			floats.AddScaled(score.Proportions, math.Exp(e.logZ-score.LogZ)/float64(len(runs)), e.proportions)
		}
	}
	return score
}
