package lda

import (
	"cmp"
	"errors"
	"fmt"
	"iter"
	"math"

	"github.com/smcgraph/smcgraph/framework"
	"github.com/smcgraph/smcgraph/internal/ledger"
)

// keptScores is the part of a job that a call of Score has. Its units are documents.
type keptScores struct {
	*ledger.Part[scoresPlan, storedScore]
	checks []float64
	digest *ledger.Digest // of the documents read so far
	read   int
}

const scoresKind = "documents"

type scoresPlan struct {
	Runs   int    `json:"runs"`
	Seed   uint64 `json:"seed"`
	Remedy string `json:"remedy"`
}

type storedScore struct {
	Digest      string        `json:"digest"` // of this document and all before it
	LogZ        ledger.Float  `json:"log_z"`
	StdErr      ledger.Float  `json:"std_err"`
	Runs        ledger.Floats `json:"runs"`
	Particles   int           `json:"particles"`
	Lookahead   bool          `json:"lookahead,omitempty"`
	Tokens      int           `json:"tokens"`
	Skipped     int           `json:"skipped,omitempty"`
	Proportions ledger.Floats `json:"proportions,omitempty"`
	Warnings    []string      `json:"warnings,omitempty"`
}

// Stored is [Model.Score] for a job that has one such call, finished. It needs no model or documents.
func Stored(job *framework.Job, each func(Score) error) (*Result, error) {
	parts, err := ledger.All[scoresPlan, storedScore]((*ledger.Ledger)(job), scoresKind)
	if err != nil || len(parts) != 1 {
		return nil, cmp.Or(err, fmt.Errorf("the job has %d lists of documents, and not one", len(parts)))
	}
	k := keptScores{Part: parts[0]}
	if err := k.checkPlan(); err != nil {
		return nil, err
	}
	result := &Result{Runs: make([]float64, k.Plan.Runs), Seed: k.Plan.Seed, Elapsed: k.Elapsed()}
	for index := range k.Count() {
		score, _, err := k.load(index)
		if err == nil {
			err = result.add(*score, each)
		}
		if err != nil {
			return nil, err
		}
	}
	if err := result.finish(k.Plan.Remedy); err != nil {
		return nil, err
	}
	return result, nil
}

// findScores claims the part of the settings' job. It returns nil if there is no job.
func (m *Model) findScores(s Settings) (*keptScores, error) {
	if s.Job == nil {
		return nil, nil
	}
	part, err := ledger.Next[scoresPlan, storedScore]((*ledger.Ledger)(s.Job), scoresKind, m.labels(s))
	if err != nil {
		return nil, err
	}
	if s.Time > 0 && part.Shared() {
		return nil, ledger.ErrTimedShard
	}
	var topics, alpha ledger.Check
	for _, p := range m.probabilities {
		topics.Add(math.Log(p))
	}
	for _, a := range m.alpha {
		alpha.Add(math.Log(a))
	}
	k := &keptScores{Part: part, checks: []float64{topics.Sum, alpha.Sum}, digest: ledger.NewDigest()}
	return k, cmp.Or(k.Verify(k.checks), k.checkPlan())
}

// labels names each setting that bears on a result. Stored labels are compared
// with these, so none may change its form.
func (m *Model) labels(s Settings) ledger.Labels {
	labels := ledger.Labels{
		"size": fmt.Sprintf("%d topics of %d words", m.Topics(), m.Words()), "method": string(s.Method), "runs": fmt.Sprint(s.Runs), "seed": fmt.Sprint(s.Seed),
		"resampling": s.Resample.String(), "ESS threshold": fmt.Sprint(*cmp.Or(s.ESSThreshold, new(0.5))), "memory": fmt.Sprint(s.Memory),
	}
	set := func(given bool, name, value string) {
		if given {
			labels[name] = value
		}
	}
	set(s.Particles != 0, "particles", fmt.Sprint(s.Particles))
	set(s.Time != 0, "time", s.Time.String())
	set(s.Lookahead == framework.LookaheadNone, "look-ahead", "none")
	set(s.AlwaysLookahead, "look-ahead", "on every document")
	set(s.FileOrder, "order", "the file's")
	set(s.Proportions, "query", "proportions")
	return labels
}

func (k *keptScores) checkPlan() error {
	if k.Resumed && (k.Plan.Runs < 1 || k.Plan.Runs > mostRuns) {
		return k.Damaged(errors.New("the documents' plan is impossible"))
	}
	return nil
}

// sift passes on the shard's tasks, and marks those that the job has as done.
func (k *keptScores) sift(tasks iter.Seq2[*task, error]) iter.Seq2[*task, error] {
	return func(yield func(*task, error) bool) {
		for t, err := range tasks {
			if err == nil {
				err = k.recall(t)
			}
			if (err != nil || k.Owns(t.index)) && !yield(t, err) {
				return
			}
		}
	}
}

func (k *keptScores) recall(t *task) error {
	ledger.AddList(k.digest, t.Words...)
	ledger.AddList(k.digest, t.Skipped)
	t.digest, k.read = k.digest.String(), t.index+1
	score, digest, err := k.load(t.index)
	switch {
	case err != nil:
		return err
	case score != nil && digest != t.digest || k.Resumed && k.Count() != ledger.Uncounted && t.index >= k.Count():
		return k.Foreign(fmt.Sprintf("its documents differ, at or before document %d", t.index))
	case score != nil:
		t.stored = score
		close(t.done)
	}
	return nil
}

// load returns nil if the job lacks the document.
func (k *keptScores) load(index int) (score *Score, digest string, err error) {
	s, found, err := k.Get(index)
	if err != nil || !found {
		return nil, "", err
	}
	if len(s.Runs) != k.Plan.Runs {
		return nil, "", k.Damaged(fmt.Errorf("document %d does not have the runs of its plan", index))
	}
	return &Score{float64(s.LogZ), float64(s.StdErr), s.Runs, s.Particles, s.Lookahead, s.Tokens, s.Skipped, s.Proportions, s.Warnings}, s.Digest, nil
}

// begin starts a new part, once the number of runs is settled.
func (k *keptScores) begin(s Settings) error {
	if !k.Resumed {
		k.Plan = scoresPlan{s.Runs, s.Seed, s.remedy()}
	}
	return k.Begin(ledger.Uncounted, k.checks)
}

func (k *keptScores) put(t *task, s Score) error {
	return k.Put(true, map[int]storedScore{
		t.index: {t.digest, ledger.Float(s.LogZ), ledger.Float(s.StdErr), s.Runs, s.Particles, s.Lookahead, s.Tokens, s.Skipped, s.Proportions, s.Warnings},
	})
}

// end is called once every document is done.
func (k *keptScores) end() error {
	err := k.End(k.read, k.digest.String())
	if err == nil && k.Shared() {
		return framework.ErrShard
	}
	return err
}
