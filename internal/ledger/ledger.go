// Package ledger records the work of a job, so that it can be resumed, or shared out and merged.
//
// A job is a list of parts, one for each call of a sampler. A part is a plan and
// a list of units: runs, documents or chains. A unit's random numbers follow from
// the seed and its place alone, so it does not matter when or where it is done.
// docs/internals/job-files.md describes the file.
package ledger

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"sync"
)

// A Ledger holds the units of one shard of a job.
type Ledger struct {
	name   string // for errors
	saver  *saver // nil if there is no checkpoint
	next   int    // the part that the next call takes
	shared bool   // the caller asked for a shard

	mutex sync.Mutex
	job   job
	bytes int // of the units
}

// job, part and unit are the stored form.
type job struct {
	Labels Labels          `json:"labels"`
	Shard  Shard           `json:"shard"`
	Note   json.RawMessage `json:"note,omitempty"`
	Parts  []*part         `json:"parts"`
}

type part struct {
	Kind    string          `json:"kind"`
	Labels  Labels          `json:"labels"`
	Checks  Floats          `json:"checks"`
	Plan    json.RawMessage `json:"plan"`
	Count   int             `json:"count"`            // of the units, or Uncounted
	Digest  string          `json:"digest,omitempty"` // of inputs that were streamed
	Seconds float64         `json:"seconds"`
	Units   map[int]unit    `json:"units"`
}

type unit struct {
	Done  bool            `json:"done"`
	Value json.RawMessage `json:"value"`
}

// bytes returns about how much of a file the unit takes.
func (u unit) bytes() int { return unitOverhead + len(u.Value) }

// Uncounted is the count of a part whose units are still being read.
const Uncounted = -1

// ErrShard is what a sampler returns once it has done the units of its shard.
var ErrShard = errors.New("this shard's units are done, and the result needs those of the others")

// ErrTimedShard is the error of a sampler that is given a time and a shard.
var ErrTimedShard = errors.New("each shard would fit other sizes to a time: give the numbers of particles and runs")

// Open returns a ledger for a shard, or for the whole job if that is zero. If
// there is a path, the ledger starts from that file and keeps it up to date.
func Open(path string, shard Shard, labels Labels) (*Ledger, error) {
	l := &Ledger{name: path, shared: shard != Shard{}, job: job{Labels: labels.storable(), Shard: shard}}
	if !l.shared {
		l.job.Shard = whole
	}
	if err := l.job.Shard.check(); err != nil || path == "" {
		return l, err
	}
	file, err := claim(path)
	if err != nil {
		return nil, err
	}
	if err := l.resume(); err != nil {
		file.release()
		return nil, err
	}
	l.saver = newSaver(file, l)
	return l, nil
}

func (l *Ledger) resume() error {
	stored, err := readFile(l.name)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return nil
	case err != nil:
		return err
	case stored.Shard != l.job.Shard:
		return l.foreign(fmt.Sprintf("it holds %s, not %s", stored.Shard.describe(), l.job.Shard.describe()))
	}
	if difference := stored.Labels.differ(l.job.Labels); difference != "" {
		return l.foreign(difference)
	}
	l.job = stored
	l.bytes = stored.unitBytes()
	return nil
}

func (l *Ledger) foreign(difference string) error {
	return fmt.Errorf("%s is of another job: %s; repeat that job, or name another file", l.name, difference)
}

func (j *job) unitBytes() (bytes int) {
	for _, p := range j.Parts {
		for _, u := range p.Units {
			bytes += u.bytes()
		}
	}
	return bytes
}

// Size returns how many parts the job has, and how many units those are known to have.
func (l *Ledger) Size() (parts, units int) {
	l.mutex.Lock()
	defer l.mutex.Unlock()
	for _, p := range l.job.Parts {
		units += max(0, p.Count)
	}
	return len(l.job.Parts), units
}

// SetNote keeps a value with the job. It is saved with the next change.
func SetNote[N any](l *Ledger, note N) (err error) {
	l.mutex.Lock()
	defer l.mutex.Unlock()
	l.job.Note, err = json.Marshal(note)
	return err
}

// Note returns the value of SetNote, or the zero value.
func Note[N any](l *Ledger) (note N, err error) {
	if l.job.Note != nil {
		err = l.Damaged(json.Unmarshal(l.job.Note, &note))
	}
	return note, err
}

// Damaged returns the error of a ledger whose content makes no sense, or nil if there is no cause.
func (l *Ledger) Damaged(cause error) error {
	if cause == nil {
		return nil
	}
	return fmt.Errorf("%s is damaged: %w", l.name, cause)
}

// WriteTo writes the job's file.
func (l *Ledger) WriteTo(w io.Writer) (int64, error) {
	l.mutex.Lock()
	snapshot := l.job.clone()
	l.mutex.Unlock()
	return write(w, snapshot)
}

// Close saves the checkpoint, if there is one, and frees it for another process.
func (l *Ledger) Close() error {
	if l.saver == nil {
		return nil
	}
	return l.saver.close()
}
