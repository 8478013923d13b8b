package lda

import (
	"cmp"
	"context"
	"fmt"
	"iter"
	"runtime"
	"time"

	"github.com/smcgraph/smcgraph/framework"
)

// Documents lists documents that are in memory, for [Model.Score].
func Documents(words ...[]int32) iter.Seq2[Document, error] {
	return func(yield func(Document, error) bool) {
		for _, w := range words {
			if !yield(Document{Words: w}, nil) {
				return
			}
		}
	}
}

// Score gives the likelihood of documents, on all cores. If each is not nil, it
// is given every document's score in order, and an error from it ends the job.
// Unless [Settings.Time] is set, it holds only a few documents at a time, and the
// result does not depend on the workers.
func (m *Model) Score(
	ctx context.Context, documents iter.Seq2[Document, error], settings Settings, each func(Score) error,
) (*Result, error) {
	started := time.Now()
	c, err := m.newScorer(settings, started)
	if err != nil {
		return nil, err
	}
	defer c.close()
	list := c.number(documents)
	if c.Time > 0 {
		if list, err = c.plan(ctx, list, settings.Runs); err != nil {
			return nil, err
		}
	}
	if !c.call.Resumed {
		c.call.Plan = scoresPlan{Runs: c.Runs, Seed: c.Seed, Remedy: c.remedy()}
	}
	result := &Result{Runs: make([]float64, c.Runs), Seed: c.Seed}
	err = c.call.Do(ctx, c.units(list), func(index int, score storedScore) error {
		return result.addStored(c.Job, index, score, each)
	})
	partial := c.Job != nil && !c.call.Sharded && ctx.Err() != nil && result.Documents > 0
	if err != nil && !partial {
		return nil, err
	}
	if unknown := result.finish(c.remedy()); unknown != nil {
		return nil, cmp.Or(err, unknown)
	}
	result.Elapsed = time.Since(started)
	if err != nil {
		result.warn("only the first %d documents are finished", result.Documents)
	} else if taken := c.now(); c.Time > 0 && !c.call.Resumed && taken > leeway*c.Time.Seconds() {
		result.warn("the job took %.3g s: even the smallest runs could not keep to the time, "+
			"or the machine slowed down", taken)
	}
	return result, err
}

// A scorer is one call of Score. Its units are documents, and their pieces are runs.
type scorer struct {
	Settings // with the defaults filled in
	model    *Model
	call     *framework.Call[scoresPlan, storedScore]
	budget   *budget    // if there is a time
	samplers []*sampler // by worker: that of the document that it is on, if it has made one
}

func (m *Model) newScorer(settings Settings, started time.Time) (*scorer, error) {
	if err := settings.Check(); err != nil {
		return nil, err
	}
	s := settings.withDefaults()
	s.Start = cmp.Or(s.Start, started)
	if s.Time > 0 {
		s.Workers = min(s.Workers, runtime.GOMAXPROCS(0)) // more would run slower than the pilot
	}
	call, err := m.openCall(s)
	return &scorer{Settings: s, model: m, call: call, samplers: make([]*sampler, s.Workers)}, err
}

// now returns the seconds since the start.
func (c *scorer) now() float64 { return time.Since(c.Start).Seconds() }

func (c *scorer) close() {
	for worker := range c.samplers {
		c.dropSampler(worker)
	}
}

func (c *scorer) dropSampler(worker int) {
	if c.samplers[worker] != nil {
		c.samplers[worker].close()
		c.samplers[worker] = nil
	}
}

// number checks and numbers the documents. It ends at the first error.
func (c *scorer) number(documents iter.Seq2[Document, error]) iter.Seq2[*document, error] {
	return func(yield func(*document, error) bool) {
		index := 0
		for given, err := range documents {
			d := &document{Document: given, index: index}
			if err == nil {
				err = d.blame(c.check(d.Words))
			}
			if err != nil {
				yield(nil, err)
				return
			}
			d.impossible = c.model.impossible(d.Words)
			if !yield(d, nil) {
				return
			}
			index++
		}
	}
}

func (c *scorer) check(words []int32) error {
	err := c.model.checkWords(words)
	if err == nil && c.Method == Exact {
		_, err = c.model.exactSum(len(words))
	}
	return err
}

type unit = framework.Unit[storedScore]

func (c *scorer) units(documents iter.Seq2[*document, error]) iter.Seq2[unit, error] {
	return func(yield func(unit, error) bool) {
		for d, err := range documents {
			if err != nil {
				yield(unit{}, err)
				return
			}
			if !yield(c.unit(d), nil) {
				return
			}
		}
	}
}

func (c *scorer) unit(d *document) unit {
	u := unit{Value: func() storedScore { return store(c.finish(d)) }}
	if c.Job != nil {
		u.Input = d.encode()
	}
	if !d.sampled() {
		return u
	}
	u.SetUp = func(ctx context.Context, worker int) error {
		c.dropSampler(worker)
		d.runs = make([]estimate, c.Runs)
		return d.blame(c.setUp(ctx, d))
	}
	u.Pieces = c.Runs
	u.Do = func(ctx context.Context, run framework.Piece) (err error) {
		d.runs[run.Index], err = c.run(ctx, d, run)
		return d.blame(err)
	}
	if p := d.pilot; p != nil {
		u.SetUpTime, u.PieceTime, u.Share = duration(p.setUp), duration(p.pass), p.share
	}
	return u
}

func (d *document) blame(err error) error {
	if err != nil {
		return fmt.Errorf("document %d: %w", d.index, err)
	}
	return nil
}
