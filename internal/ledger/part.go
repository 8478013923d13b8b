package ledger

import (
	"encoding/json"
	"errors"
	"fmt"
	"iter"
	"maps"
	"math"
	"slices"
	"time"
)

// A Part is the share of a ledger that one call of a sampler has. P is the type
// of its plan, which holds what the set-up chose, and U that of a unit's value.
type Part[P, U any] struct {
	Plan    P
	Resumed bool // the ledger had it already, so Plan is filled in

	ledger  *Ledger
	stored  *part
	index   int       // among the job's parts
	first   int       // the shard that has unit 0
	counted time.Time // up to when the stored seconds go
}

// Next returns the part of the next call. If the ledger has it, the kind and the labels must agree.
func Next[P, U any](l *Ledger, kind string, labels Labels) (*Part[P, U], error) {
	l.mutex.Lock()
	defer l.mutex.Unlock()
	index := l.next
	wanted := &part{Kind: kind, Labels: labels.storable(), Units: map[int]unit{}}
	if index == len(l.job.Parts) {
		if l.job.endsUncounted() {
			return nil, errors.New("the job cannot go on, since its last call did not end")
		}
		return newPart[P, U](l, index, wanted), nil
	}
	if difference := l.job.Parts[index].differ(wanted); difference != "" {
		return nil, l.foreign(difference)
	}
	l.next++
	return open[P, U](l, index)
}

// All returns the parts of a kind, which must be finished.
func All[P, U any](l *Ledger, kind string) (all []*Part[P, U], err error) {
	for index, stored := range l.job.Parts {
		if stored.Kind != kind {
			continue
		}
		if !stored.finished(whole, 1) {
			return nil, fmt.Errorf("%s is not finished", l.name)
		}
		p, err := open[P, U](l, index)
		if err != nil {
			return nil, err
		}
		all = append(all, p)
	}
	return all, nil
}

func newPart[P, U any](l *Ledger, index int, stored *part) *Part[P, U] {
	return &Part[P, U]{ledger: l, stored: stored, index: index, first: l.job.firsts()[index], counted: time.Now()}
}

// open returns a part that the ledger has.
func open[P, U any](l *Ledger, index int) (*Part[P, U], error) {
	p := newPart[P, U](l, index, l.job.Parts[index])
	p.Resumed = true
	return p, l.Damaged(json.Unmarshal(p.stored.Plan, &p.Plan))
}

// Begin adds a new part to the ledger, with its Plan. The checks are numbers
// that depend on the model and its data. One that was resumed is left as it is.
func (p *Part[P, U]) Begin(count int, checks []float64) (err error) {
	if p.Resumed {
		return nil
	}
	if parts, _ := p.ledger.Size(); parts != p.index {
		return errors.New("the calls of a job must come one after another, and another began since this one was opened")
	}
	if p.stored.Plan, err = json.Marshal(p.Plan); err != nil {
		return err
	}
	p.stored.Count, p.stored.Checks = count, checks
	return p.change(func(l *Ledger) {
		l.job.Parts = append(l.job.Parts, p.stored)
		l.next++
	})
}

// Verify refuses checks that are not those with which a resumed part began.
func (p *Part[P, U]) Verify(checks []float64) error {
	if p.Resumed && !alike(checks, p.stored.Checks) {
		return p.Foreign(otherModel)
	}
	return nil
}

// End gives a part that began Uncounted its count, and the digest of its inputs.
func (p *Part[P, U]) End(count int, digest string) error {
	switch {
	case p.stored.Count == count && p.stored.Digest == digest:
		return nil
	case p.stored.Count != Uncounted || p.stored.hasUnitFrom(count):
		return p.Foreign(otherModel)
	}
	return p.change(func(*Ledger) { p.stored.Count, p.stored.Digest = count, digest })
}

// Foreign returns the error of a ledger that is of another job.
func (p *Part[P, U]) Foreign(difference string) error { return p.ledger.foreign(difference) }

// Damaged is [Ledger.Damaged].
func (p *Part[P, U]) Damaged(cause error) error { return p.ledger.Damaged(cause) }

// Count returns the number of units, or Uncounted.
func (p *Part[P, U]) Count() int { return p.stored.Count }

// Elapsed returns the time that all processes have spent on the part.
func (p *Part[P, U]) Elapsed() time.Duration { return time.Duration(p.stored.Seconds * 1e9) }

// Shared reports whether the job was opened as a shard.
func (p *Part[P, U]) Shared() bool { return p.ledger.shared }

// Owns reports whether a unit belongs to the ledger's shard.
func (p *Part[P, U]) Owns(unit int) bool { return p.ledger.job.Shard.owns(p.first, unit) }

// Lacking returns the shard's units that are not done, in order. The part must have a count.
func (p *Part[P, U]) Lacking() []int {
	return slices.Collect(p.stored.lacking(p.ledger.job.Shard, p.first))
}

// Held returns the units that have a value, in order.
func (p *Part[P, U]) Held() []int { return slices.Sorted(maps.Keys(p.stored.Units)) }

// CheckSize refuses a new part of so many units of some size, if the shard's would not fit in a file.
func (p *Part[P, U]) CheckSize(count int, bytes float64) error {
	if p.Resumed {
		return nil
	}
	owned := math.Ceil(float64(count) / float64(p.ledger.job.Shard.Count))
	return checkSize(float64(p.ledger.bytes) + owned*bytes)
}

// Due reports whether it is worth putting the state of unfinished units.
func (p *Part[P, U]) Due() bool { return p.ledger.saver != nil && p.ledger.saver.due() }

// Get returns the value of a unit, if there is one.
func (p *Part[P, U]) Get(i int) (value U, found bool, err error) {
	u, found := p.unit(i)
	if found {
		err = p.Damaged(json.Unmarshal(u.Value, &value))
	}
	return value, found, err
}

// Has reports whether a unit has a value.
func (p *Part[P, U]) Has(i int) bool {
	_, found := p.unit(i)
	return found
}

func (p *Part[P, U]) unit(i int) (u unit, found bool) {
	p.ledger.mutex.Lock()
	defer p.ledger.mutex.Unlock()
	u, found = p.stored.Units[i]
	return u, found
}

// Put records units, all or none, as done or as under way. It may be called from
// several goroutines. It fails if the checkpoint could not be saved.
func (p *Part[P, U]) Put(done bool, values map[int]U) error {
	units := map[int]unit{}
	for i, value := range values {
		encoded, err := json.Marshal(value)
		if err != nil {
			return err
		}
		units[i] = unit{Done: done, Value: encoded}
	}
	return p.put(units)
}

func (p *Part[P, U]) put(units map[int]unit) error {
	var tooLarge error
	err := p.change(func(l *Ledger) {
		bytes := l.bytes
		for i, u := range units {
			bytes += u.bytes()
			if old, found := p.stored.Units[i]; found {
				bytes -= old.bytes()
			}
		}
		tooLarge = checkSize(float64(bytes))
		if tooLarge == nil {
			l.bytes = bytes
			maps.Copy(p.stored.Units, units)
		}
	})
	return errors.Join(tooLarge, err)
}

// change alters the ledger under its lock, counts the time spent, and has it saved.
func (p *Part[P, U]) change(apply func(*Ledger)) error {
	l := p.ledger
	l.mutex.Lock()
	apply(l)
	now := time.Now()
	p.stored.Seconds += now.Sub(p.counted).Seconds()
	p.counted = now
	l.mutex.Unlock()
	if l.saver == nil {
		return nil
	}
	return l.saver.changed()
}

// lacking yields a shard's units that are not done, given the shard that has unit 0.
func (p *part) lacking(s Shard, first int) iter.Seq[int] {
	return func(yield func(int) bool) {
		for i := (s.Index - first + s.Count) % s.Count; i < p.Count; i += s.Count {
			if !p.Units[i].Done && !yield(i) {
				return
			}
		}
	}
}

func (p *part) finished(s Shard, first int) bool {
	for range p.lacking(s, first) {
		return false
	}
	return p.Count != Uncounted
}

// hasUnitFrom reports whether any unit has the given number or a higher one.
func (p *part) hasUnitFrom(number int) bool {
	for i := range p.Units {
		if i >= number {
			return true
		}
	}
	return false
}
