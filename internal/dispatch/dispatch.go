// Package dispatch deals units of work out to workers, and delivers them in order.
//
// A unit is a set-up and then independent pieces: a document and its runs, or the
// runs of one estimate. A free worker begins a new unit if it can, since it then
// has the unit's memory to itself. Otherwise it helps with the oldest one. So no
// more units are under way than there are workers.
package dispatch

import (
	"context"
	"iter"
	"sync"
	"sync/atomic"

	"github.com/smcgraph/smcgraph/internal/team"
)

// A Unit is work for one or more workers, which are numbered from 0. Its functions
// are called in this order. Any may be nil, except Do if there are pieces.
type Unit struct {
	SetUp   func(ctx context.Context, worker int) error
	Pieces  int
	Do      func(ctx context.Context, worker, piece int) error // pieces begin in order, and go side by side
	Finish  func()
	Deliver func() error // for one unit at a time, in the order of the list
}

// Run does a list of units, and reads only a few ahead of the last that was
// delivered. The first failure ends it, and a panic counts as one.
func Run(ctx context.Context, workers int, units iter.Seq2[Unit, error]) error {
	q := newQueue(workers)
	return q.start(ctx, workers+1, func(ctx context.Context, i int) error {
		if i == workers {
			return q.read(ctx, units)
		}
		return q.work(ctx, i)
	})
}

// RunOne is Run for a single unit.
func RunOne(ctx context.Context, workers int, unit Unit) error {
	q := newQueue(workers)
	q.add(unit)
	q.allRead = true
	return q.start(ctx, workers, q.work)
}

// A queue holds the units that have been read and not yet delivered. No function
// of a unit is called while its mutex is held.
type queue struct {
	workers int

	mutex      sync.Mutex
	changed    sync.Cond
	entries    []*entry
	pieces     int // in the entries, counting at least one for each
	allRead    bool
	delivering bool
}

type entry struct {
	Unit
	phase   phase
	workers int          // that are on it
	taken   atomic.Int64 // pieces
}

type phase int

const (
	waiting phase = iota
	settingUp
	open // to other workers
	finished
)

func newQueue(workers int) *queue {
	q := &queue{workers: workers}
	q.changed.L = &q.mutex
	return q
}

// start runs n numbered tasks side by side, and wakes those that wait if one fails.
func (q *queue) start(ctx context.Context, n int, task func(ctx context.Context, i int) error) error {
	var started atomic.Int64
	return team.Go(ctx, n, func(ctx context.Context) error {
		stop := context.AfterFunc(ctx, func() { q.change(func() {}) })
		defer stop()
		return task(ctx, int(started.Add(1)-1))
	})
}

// change alters the queue, and wakes all who wait on it.
func (q *queue) change(apply func()) {
	q.mutex.Lock()
	defer q.mutex.Unlock()
	apply()
	q.changed.Broadcast()
}

func (q *queue) add(unit Unit) {
	q.entries = append(q.entries, &entry{Unit: unit})
	q.pieces += max(1, unit.Pieces)
}

func (q *queue) read(ctx context.Context, units iter.Seq2[Unit, error]) error {
	for unit, err := range units {
		if err != nil {
			return err
		}
		q.change(func() { q.add(unit) })
		if err := q.waitForRoom(ctx); err != nil {
			return err
		}
	}
	q.change(func() { q.allRead = true })
	return nil
}

// waitForRoom lets the queue be long enough that one slow unit seldom holds the workers up.
func (q *queue) waitForRoom(ctx context.Context) error {
	const piecesPerWorker = 32
	q.mutex.Lock()
	defer q.mutex.Unlock()
	for ctx.Err() == nil && len(q.entries) > q.workers && q.pieces >= piecesPerWorker*q.workers {
		q.changed.Wait()
	}
	return context.Cause(ctx)
}

func (q *queue) work(ctx context.Context, worker int) error {
	for {
		e, isNew := q.take(ctx)
		if e == nil {
			return nil
		}
		if isNew {
			if err := q.setUp(ctx, worker, e); err != nil {
				return err
			}
		}
		if err := e.doPieces(ctx, worker); err != nil {
			return err
		}
		if err := q.leave(e); err != nil {
			return err
		}
	}
}

// take waits for a unit to work on. It returns nil if there will be none.
func (q *queue) take(ctx context.Context) (e *entry, isNew bool) {
	q.mutex.Lock()
	defer q.mutex.Unlock()
	for ctx.Err() == nil {
		if e := q.oldest(func(e *entry) bool { return e.phase == waiting }); e != nil {
			e.phase = settingUp
			e.workers++
			return e, true
		}
		if e := q.oldest((*entry).needsHelp); e != nil {
			e.workers++
			return e, false
		}
		if q.allRead && q.oldest(func(e *entry) bool { return e.phase == settingUp }) == nil {
			break
		}
		q.changed.Wait()
	}
	return nil, false
}

func (q *queue) oldest(wanted func(*entry) bool) *entry {
	for _, e := range q.entries {
		if wanted(e) {
			return e
		}
	}
	return nil
}

func (e *entry) needsHelp() bool { return e.phase == open && e.taken.Load() < int64(e.Pieces) }

func (q *queue) setUp(ctx context.Context, worker int, e *entry) error {
	if e.SetUp != nil {
		if err := e.SetUp(ctx, worker); err != nil {
			return err
		}
	}
	q.change(func() { e.phase = open })
	return nil
}

// doPieces takes pieces until none is left.
func (e *entry) doPieces(ctx context.Context, worker int) error {
	for {
		piece := int(e.taken.Add(1) - 1)
		if piece >= e.Pieces {
			return nil
		}
		if ctx.Err() != nil {
			return context.Cause(ctx)
		}
		if err := e.Do(ctx, worker, piece); err != nil {
			return err
		}
	}
}

// leave takes a worker off a unit. The last to leave finishes it, and delivers
// what is due unless another worker is doing that.
func (q *queue) leave(e *entry) error {
	q.mutex.Lock()
	e.workers--
	last := e.workers == 0
	q.mutex.Unlock()
	if !last {
		return nil
	}
	if e.Finish != nil {
		e.Finish()
	}
	q.mutex.Lock()
	e.phase = finished
	busy := q.delivering
	q.delivering = true
	q.mutex.Unlock()
	if busy {
		return nil
	}
	return q.deliver()
}

// deliver hands over the finished units at the head of the queue. If one fails,
// delivering stays set, so that no later one is delivered.
func (q *queue) deliver() error {
	for e := q.nextDue(); e != nil; e = q.nextDue() {
		if e.Deliver == nil {
			continue
		}
		if err := e.Deliver(); err != nil {
			return err
		}
	}
	return nil
}

// nextDue removes the first unit if it is finished. Otherwise it ends the delivery, and returns nil.
func (q *queue) nextDue() *entry {
	q.mutex.Lock()
	defer q.mutex.Unlock()
	if len(q.entries) == 0 || q.entries[0].phase != finished {
		q.delivering = false
		return nil
	}
	e := q.entries[0]
	q.entries[0] = nil
	q.entries = q.entries[1:]
	q.pieces -= max(1, e.Pieces)
	q.changed.Broadcast()
	return e
}
