package lda

import (
	"cmp"
	"encoding/binary"
	"errors"
	"fmt"
	"iter"
	"math"

	"github.com/smcgraph/smcgraph/framework"
)

// This file has what a job stores of a call of Score. Stored jobs are compared
// with new ones, so no label, number, input or field may change its form.

const scoresKind = "documents"

type scoresPlan struct {
	Runs   int    `json:"runs"`
	Seed   uint64 `json:"seed"`
	Remedy string `json:"remedy"`
}

type storedScore struct {
	LogZ        framework.Float  `json:"log_z"`
	StdErr      framework.Float  `json:"std_err"`
	Runs        framework.Floats `json:"runs"`
	Particles   int              `json:"particles"`
	Lookahead   bool             `json:"lookahead,omitempty"`
	Tokens      int              `json:"tokens"`
	Skipped     int              `json:"skipped,omitempty"`
	Proportions framework.Floats `json:"proportions,omitempty"`
	Warnings    []string         `json:"warnings,omitempty"`
}

func store(s Score) storedScore {
	return storedScore{
		LogZ: framework.Float(s.LogZ), StdErr: framework.Float(s.StdErr), Runs: s.Runs,
		Particles: s.Particles, Lookahead: s.Lookahead, Tokens: s.Tokens, Skipped: s.Skipped,
		Proportions: s.Proportions, Warnings: s.Warnings,
	}
}

// addStored is add for the value of a unit, which may have come from a job's file.
func (r *Result) addStored(job *framework.Job, index int, s storedScore, each func(Score) error) error {
	if len(s.Runs) != len(r.Runs) {
		return job.Damaged(fmt.Errorf("document %d does not have the runs of its plan", index))
	}
	return r.add(Score{
		LogZ: float64(s.LogZ), StdErr: float64(s.StdErr), Runs: s.Runs,
		Particles: s.Particles, Lookahead: s.Lookahead, Tokens: s.Tokens, Skipped: s.Skipped,
		Proportions: s.Proportions, Warnings: s.Warnings,
	}, each)
}

// Stored is [Model.Score] for a job that has one such call, finished. It needs no model or documents.
func Stored(job *framework.Job, each func(Score) error) (*Result, error) {
	calls, err := framework.StoredCalls[scoresPlan, storedScore](job, scoresKind)
	if err != nil {
		return nil, err
	}
	if len(calls) != 1 {
		return nil, fmt.Errorf("the job has %d lists of documents, and not one", len(calls))
	}
	call := calls[0]
	if err := call.Plan.check(job); err != nil {
		return nil, err
	}
	result := &Result{Runs: make([]float64, call.Plan.Runs), Seed: call.Plan.Seed, Elapsed: call.Elapsed}
	for score, err := range call.Values {
		if err == nil {
			err = result.addStored(job, result.Documents, score, each)
		}
		if err != nil {
			return nil, err
		}
	}
	if err := result.finish(call.Plan.Remedy); err != nil {
		return nil, err
	}
	return result, nil
}

func (m *Model) openCall(s Settings) (*framework.Call[scoresPlan, storedScore], error) {
	settings := framework.Settings{Workers: s.Workers, Job: s.Job, Time: s.Time, Start: s.Start}
	call, err := framework.NewCall[scoresPlan, storedScore](
		settings, scoresKind, m.labels(s), logsOf(m.probabilities), logsOf(m.alpha))
	if err == nil && call.Resumed {
		err = call.Plan.check(s.Job)
	}
	return call, err
}

func logsOf(values []float64) iter.Seq[float64] {
	return func(yield func(float64) bool) {
		for _, value := range values {
			if !yield(math.Log(value)) {
				return
			}
		}
	}
}

// labels names each setting that bears on a result.
func (m *Model) labels(s Settings) map[string]string {
	labels := map[string]string{
		"size":          fmt.Sprintf("%d topics of %d words", m.Topics(), m.Words()),
		"method":        string(s.Method),
		"runs":          fmt.Sprint(s.Runs),
		"seed":          fmt.Sprint(s.Seed),
		"resampling":    s.Resample.String(),
		"ESS threshold": fmt.Sprint(*cmp.Or(s.ESSThreshold, new(0.5))),
		"memory":        fmt.Sprint(s.Memory),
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

func (p scoresPlan) check(job *framework.Job) error {
	if p.Runs < 1 || p.Runs > mostRuns {
		return job.Damaged(errors.New("the documents' plan is impossible"))
	}
	return nil
}

// encode returns the input of a document's unit: the list of its words, and a
// list of just the count that was skipped. Each list has its length first.
func (d Document) encode() []byte {
	input := binary.AppendUvarint(nil, uint64(len(d.Words)))
	for _, word := range d.Words {
		input = binary.AppendUvarint(input, uint64(word))
	}
	input = binary.AppendUvarint(input, 1)
	return binary.AppendUvarint(input, uint64(d.Skipped))
}
