package framework

import (
	"io"
	"os"

	"github.com/smcgraph/smcgraph/internal/ledger"
)

// A Job records work, so that it can be resumed, or shared among machines.
//
// Give one to any number of calls, one after another, in their settings. Each call
// is a list of units: its runs, its chains, or those of a [Call] of your own. A unit
// that the job has is not done again, so a program that repeats its calls gets the
// results of an unbroken one.
// A call with another model, other data or other settings is refused.
//
// If such a call's context ends, it returns the cause, together with a result from
// the units that are finished if there are any.
type Job ledger.Ledger

// JobSettings controls a [Job]. Every field is optional.
type JobSettings struct {
	// Checkpoint is a file from which the job starts if it is there, and to which
	// it is saved as it goes. No other process can use it until the job is closed.
	Checkpoint string

	// Shard, if not zero, is the share of the units to do. Each call then returns [ErrShard].
	Shard Shard

	// Labels name anything else that the results depend on, such as the version of
	// a function in a query. A file with other labels is refused.
	Labels map[string]string
}

// A Shard is number Index of Count, from 1. The units of all the calls are dealt out in turn.
type Shard struct{ Index, Count int }

// ErrShard is returned in place of a result by a call that has done the units of its shard.
var ErrShard = ledger.ErrShard

// OpenJob starts or resumes a job. The caller must Close it. A checkpoint that
// is refused is left as it was.
func OpenJob(settings JobSettings) (*Job, error) {
	l, err := ledger.Open(settings.Checkpoint, ledger.Shard(settings.Shard), settings.Labels)
	if err != nil {
		return nil, err
	}
	return (*Job)(l), nil
}

// MergeShards returns a whole job from the files of its shards, in any order. Repeat the
// calls with it, or use [Job.Results] or [Job.Posteriors], which need no model.
// The error names each shard that is missing, repeated, unfinished or of another job.
func MergeShards(paths ...string) (*Job, error) {
	var sources []ledger.Source
	for _, path := range paths {
		open := func() (io.ReadCloser, error) { return os.Open(path) }
		sources = append(sources, ledger.Source{Name: path, Open: open})
	}
	l, err := ledger.Merge(sources...)
	return (*Job)(l), err
}

func (j *Job) ledger() *ledger.Ledger { return (*ledger.Ledger)(j) }

// claimPart returns the part of the settings' job that the next call has.
func claimPart[P, U any](s Settings, kind string, labels ledger.Labels) (*ledger.Part[P, U], error) {
	part, err := ledger.Next[P, U](s.Job.ledger(), kind, labels)
	if err != nil {
		return nil, err
	}
	if s.Time > 0 && part.Shared() {
		return nil, ledger.ErrTimedShard
	}
	return part, nil
}

// Damaged returns the error of a job whose file holds a plan or a value that makes
// no sense. It names the file, and wraps the cause. It is nil if the cause is,
// and a nil job returns the cause itself.
func (j *Job) Damaged(cause error) error {
	if j == nil {
		return cause
	}
	return j.ledger().Damaged(cause)
}

// WriteTo writes what a checkpoint would hold. For a shard, that is what [MergeShards] reads.
func (j *Job) WriteTo(w io.Writer) (int64, error) { return j.ledger().WriteTo(w) }

// Close saves the checkpoint, if there is one. If that fails, the last one saved is kept.
func (j *Job) Close() error { return j.ledger().Close() }
