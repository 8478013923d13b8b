package lda

import (
	"context"
	"fmt"
	"iter"
	"math"
	"sync/atomic"
	"time"

	"github.com/smcgraph/smcgraph/framework"
	"golang.org/x/sync/errgroup"
	"gonum.org/v1/gonum/floats"
)

// A Result sums the scores of documents.
type Result struct {
	LogZ, StdErr               float64   // StdErr is +Inf if unknown
	Runs                       []float64 // for each run, the sum of its log Z over the documents
	Documents, Tokens, Skipped int
	Warnings                   []string

	Particles int
	Seed      uint64
	Elapsed   time.Duration

	doubtful     int // documents with a warning
	firstWarning string
}

// Perplexity returns exp(−LogZ/Tokens), which is NaN if there are no tokens.
func (r *Result) Perplexity() float64 { return math.Exp(-r.LogZ / float64(r.Tokens)) }

// Documents lists documents that are in memory, for [Model.Score].
func Documents(words ...[]int32) iter.Seq2[Document, error] {
	return func(yield func(Document, error) bool) {
		for i := 0; i < len(words) && yield(Document{Words: words[i]}, nil); i++ {
		}
	}
}

// A pending is a task in the queue of those whose scores are awaited, in order.
type pending struct {
	task
	left atomic.Int64 // runs
	done chan struct{}
}

// Score gives the likelihood of documents, on all cores. It holds only a few at
// a time. If each is not nil, it is given every document's score in order, and
// an error from it ends the job. The result does not depend on the workers.
func (m *Model) Score(ctx context.Context, documents iter.Seq2[Document, error], settings Settings, each func(Score) error) (*Result, error) {
	if err := settings.Check(); err != nil {
		return nil, err
	}
	started, s := time.Now(), settings.withDefaults()
	result := &Result{Runs: make([]float64, s.Runs), Particles: s.Particles, Seed: s.Seed}
	group, ctx := errgroup.WithContext(ctx)
	queue := make(chan *pending, 2+16*s.Workers/s.Runs)
	group.Go(func() error {
		for p := range queue {
			select {
			case <-p.done:
			case <-ctx.Done():
				return context.Cause(ctx)
			}
			score := m.score(&p.task, s)
			if result.add(score); each != nil {
				if err := each(score); err != nil {
					return err
				}
			}
		}
		return nil
	})
	group.Go(func() error {
		defer close(queue)
		return m.feed(ctx, documents, s, queue)
	})
	if err := group.Wait(); err != nil {
		return nil, err
	}
	if result.Tokens == 0 && result.Skipped > 0 {
		return nil, fmt.Errorf("none of the %d tokens is in the vocabulary: check that the documents and the model belong together", result.Skipped)
	}
	result.finish()
	result.Elapsed = time.Since(started)
	return result, nil
}

// feed reads the documents, and starts their runs as workers come free.
func (m *Model) feed(ctx context.Context, documents iter.Seq2[Document, error], s Settings, queue chan<- *pending) error {
	workers, ctx := errgroup.WithContext(ctx)
	workers.SetLimit(s.Workers)
	index := 0
	for d, err := range documents {
		if err == nil {
			err = m.checkDocument(d, index, s)
		}
		if err != nil {
			workers.Go(func() error { return err })
			break
		}
		p := &pending{task: task{d, index, make([]framework.Run, s.Runs), make([][]float64, s.Runs), m.impossible(d.Words)}, done: make(chan struct{})}
		p.left.Store(int64(s.Runs))
		select {
		case queue <- p:
		case <-ctx.Done():
		}
		for run := 0; run < s.Runs && ctx.Err() == nil; run++ {
			workers.Go(func() error {
				if err := m.run(ctx, &p.task, run, s); err != nil {
					return fmt.Errorf("document %d: %w", p.index, err)
				}
				if p.left.Add(-1) == 0 {
					close(p.done)
				}
				return nil
			})
		}
		if index++; ctx.Err() != nil {
			workers.Go(func() error { return context.Cause(ctx) })
			break
		}
	}
	return workers.Wait()
}

func (m *Model) checkDocument(d Document, index int, s Settings) error {
	err := m.checkWords(d.Words)
	if err == nil && s.Method == Exact {
		_, err = m.exactSum(len(d.Words))
	}
	if err != nil {
		return fmt.Errorf("document %d: %w", index, err)
	}
	return nil
}

func (r *Result) add(s Score) {
	if len(s.Warnings) > 0 {
		// A likelihood of zero is the thing to name, even if it is not the first.
		if r.doubtful++; r.firstWarning == "" || math.IsInf(s.LogZ, -1) && !math.IsInf(r.LogZ, -1) {
			r.firstWarning = fmt.Sprintf("in document %d, %s", r.Documents, s.Warnings[0])
		}
	}
	r.LogZ, r.StdErr = r.LogZ+s.LogZ, math.Hypot(r.StdErr, s.StdErr)
	floats.Add(r.Runs, s.Runs)
	r.Documents, r.Tokens, r.Skipped = r.Documents+1, r.Tokens+s.Tokens, r.Skipped+s.Skipped
}

func (r *Result) finish() {
	if r.doubtful > 0 {
		r.Warnings = append(r.Warnings, fmt.Sprintf("%d of %d documents have a warning: %s", r.doubtful, r.Documents, r.firstWarning))
	}
	// Each document's log Z is low by at least half its variance, and those add up.
	if r.StdErr*r.StdErr/2 > r.StdErr && !math.IsInf(r.LogZ, -1) {
		r.Warnings = append(r.Warnings, "the total is probably too low, perhaps by many times its standard error: use more particles, until it stops rising")
	}
	if r.Skipped > 0 {
		r.Warnings = append(r.Warnings, fmt.Sprintf("%d of %d tokens are not in the vocabulary, and were skipped", r.Skipped, r.Skipped+r.Tokens))
	}
}
