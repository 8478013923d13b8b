package framework

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"iter"
	"maps"
	"strings"
	"time"

	"github.com/smcgraph/smcgraph/internal/ledger"
)

// A Float is a float64 that JSON can hold even if it is infinite or NaN.
type Float = ledger.Float

// Floats is a []float64 that JSON holds bit for bit, as base64.
type Floats = ledger.Floats

// A StoredCall is what a job has of a finished [Call].
type StoredCall[P, U any] struct {
	Plan    P
	Values  iter.Seq2[U, error] // of its units, in order
	Elapsed time.Duration       // adds up the time of all the shards
}

// StoredCalls returns a job's calls of one kind, which must be finished. It needs
// no model or inputs, so it suits the result of [MergeShards].
func StoredCalls[P, U any](job *Job, kind string) ([]StoredCall[P, U], error) {
	if job == nil {
		return nil, errors.New("there is no job to read")
	}
	if err := checkKind(kind); err != nil {
		return nil, err
	}
	parts, err := ledger.All[P, U](job.ledger(), kind)
	if err != nil {
		return nil, err
	}
	var calls []StoredCall[P, U]
	for _, part := range parts {
		values := func(yield func(U, error) bool) {
			for i := range part.Count() {
				value, _, err := part.Get(i)
				if !yield(value, err) || err != nil {
					return
				}
			}
		}
		calls = append(calls, StoredCall[P, U]{Plan: part.Plan, Values: values, Elapsed: part.Elapsed()})
	}
	return calls, nil
}

func checkKind(kind string) error {
	if kind == "" || kind == runsKind || kind == chainsKind {
		return fmt.Errorf("the kind of a call is %q: it needs a name other than %q and %q", kind, runsKind, chainsKind)
	}
	return nil
}

// keptUnits is the part of a job that a [Call] has.
type keptUnits[P, U any] struct {
	*ledger.Part[P, U]
	kind   string
	checks []float64
	digest *ledger.Digest // of the inputs read so far
	read   int            // units
}

// findUnits claims the part of the settings' job.
func findUnits[P, U any](
	s Settings, kind string, labels ledger.Labels, numbers []iter.Seq[float64],
) (*keptUnits[P, U], error) {
	if err := cmp.Or(ledger.CheckStorable[P](), ledger.CheckStorable[U]()); err != nil {
		return nil, err
	}
	if _, named := labels["time"]; s.Time > 0 && !named {
		given := labels
		labels = ledger.Labels{"time": s.Time.String()}
		maps.Copy(labels, given)
	}
	part, err := claimPart[P, U](s, kind, labels)
	if err != nil {
		return nil, err
	}
	k := &keptUnits[P, U]{Part: part, kind: kind, digest: ledger.NewDigest()}
	for _, list := range numbers {
		var check ledger.Check
		for x := range list {
			check.Add(x)
		}
		k.checks = append(k.checks, check.Sum)
	}
	return k, k.Verify(k.checks)
}

// recall is given each unit in turn. It refuses one that is not the job's, and
// replaces the work of one that the job has by its value.
func (k *keptUnits[P, U]) recall(u *listed[U]) error {
	k.read++
	if len(u.Input) > 0 {
		k.digest.Write(u.Input)
		u.digest = k.digest.String()
	}
	u.stored = k.Has(u.index)
	beyond := k.Resumed && k.Count() != ledger.Uncounted && u.index >= k.Count()
	if beyond || u.stored && k.DigestOf(u.index) != u.digest {
		return k.Foreign(fmt.Sprintf("its %s differ, at or before %s %d", k.kind, k.unitName(), u.index))
	}
	if !u.stored {
		return nil
	}
	value, _, err := k.Get(u.index)
	u.Unit = Unit[U]{Value: func() U { return value }}
	return err
}

// unitName is the singular of the kind, where that is plain.
func (k *keptUnits[P, U]) unitName() string {
	singular, plural := strings.CutSuffix(k.kind, "s")
	if !plural || strings.HasSuffix(singular, "e") {
		return "unit"
	}
	return singular
}

func (k *keptUnits[P, U]) put(u *listed[U], value U) (err error) {
	if u.digest == "" {
		err = k.Put(true, map[int]U{u.index: value})
	} else {
		err = k.PutWithDigest(u.index, value, u.digest)
	}
	if _, notFinite := errors.AsType[*json.UnsupportedValueError](err); notFinite {
		return fmt.Errorf("unit %d cannot be stored (%w): use framework.Float in place of float64", u.index, err)
	}
	return err
}

// end is called once every unit is done.
func (k *keptUnits[P, U]) end() error { return k.End(k.read, k.digest.String()) }
