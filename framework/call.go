package framework

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"iter"
	"math"
	"time"

	"github.com/smcgraph/smcgraph/internal/dispatch"
	"github.com/smcgraph/smcgraph/internal/ledger"
	"github.com/smcgraph/smcgraph/internal/pace"
	"github.com/smcgraph/smcgraph/internal/team"
)

// A Call is a list of units of your own, such as documents or values of a parameter.
// They go side by side on the workers, and come back in order. In a [Job] they are
// saved, resumed and shared out as the runs of [Estimate] are, and they can share a time.
//
// P is the type of what the units have in common, and U that of a unit's value. A job
// stores both as JSON, so their fields must be exported, and not interfaces. Give them a
// [Float] wherever a number may not be finite. Make a Call with [NewCall].
type Call[P, U any] struct {
	// Plan holds what your set-up chose. In a new call, set it before Do. A resumed
	// one has the Plan that was stored, and its other units must keep to that.
	Plan P

	Resumed bool // the job has begun this call before
	Sharded bool // the job is a shard, so Do passes over the units of the others

	// Time is the settings', and may be changed before Do, as when few units are left.
	Time time.Duration

	start   time.Time
	workers int
	kept    *keptUnits[P, U] // nil if there is no job
	used    bool
}

// A Unit is the work that gives one value: a set-up, and then independent pieces, such
// as runs. Its random numbers should follow from a seed and its place in the list,
// and a piece's from its Index too. Then the workers and the shards change no result.
type Unit[U any] struct {
	// Input is whatever the value depends on that the call's labels and numbers do not
	// cover. A job keeps its digest, and refuses to go on with other inputs. They are
	// joined end to end, so each should show where it ends, as a line or JSON does. If there
	// is one, U must be a struct. No field of U may be stored as "digest".
	Input []byte

	// SetUp, if not nil, comes before the pieces. Those may go side by side, each in a
	// call of Do. Value comes after them all. If the job has the unit, none is called.
	SetUp  func(ctx context.Context, worker int) error
	Pieces int
	Do     func(ctx context.Context, piece Piece) error
	Value  func() U

	// These matter only if the call has a time. The set-up and each piece are given the
	// least that they take. The pieces then divide what is left in proportion to their
	// Share, which is by default 1.
	SetUpTime, PieceTime time.Duration
	Share                float64
}

// A Piece is one part of a [Unit].
type Piece struct {
	Index int // within the unit, from 0

	// Worker is from 0 up to the settings' Workers, or by default GOMAXPROCS. A worker does
	// one thing at a time, so each can keep a [Prepared] model from piece to piece.
	Worker int

	// End is when the piece should end, or zero if the call has no time. Choose the
	// size of a run to suit it. Stopping one by the clock would bias its estimate.
	End time.Time
}

// NewCall begins a call with the settings' Workers, Job, Time and Start, and refuses any other setting.
//
// The rest tells this call from any other in a job. The kind is a plural noun for the units,
// as in "documents". The labels name each setting that bears on their values, and must
// agree exactly. The numbers are those of the model, and may differ by rounding.
func NewCall[P, U any](
	settings Settings, kind string, labels map[string]string, numbers ...iter.Seq[float64],
) (*Call[P, U], error) {
	if err := cmp.Or(checkKind(kind), settings.checkForCall()); err != nil {
		return nil, err
	}
	c := &Call[P, U]{
		Time:    settings.Time,
		start:   cmp.Or(settings.Start, time.Now()),
		workers: settings.withDefaults().Workers,
	}
	if settings.Job == nil {
		return c, nil
	}
	kept, err := findUnits[P, U](settings, kind, labels, numbers)
	if err != nil {
		return nil, err
	}
	c.kept = kept
	c.Plan = kept.Plan
	c.Resumed = kept.Resumed
	c.Sharded = kept.Shared()
	return c, nil
}

// checkForCall refuses a setting that a Call would ignore, since a job would not notice a change of it.
func (s Settings) checkForCall() error {
	sizes := s.Particles != 0 || s.Runs != 0 || s.Memory != 0
	sampling := s.Seed != 0 || s.Resample != 0 || s.ESSThreshold != nil || s.Lookahead != 0
	if sizes || sampling || s.Order.schedule != nil || s.Method.kind != plainSMC || s.Progress != nil {
		return errors.New("a call of your own takes only Workers, Job, Time and Start: " +
			"give any other setting to your units, and name it in the labels")
	}
	return s.Check()
}

// Has reports whether the job has the unit with the given place in the list, from 0.
func (c *Call[P, U]) Has(index int) bool { return c.kept != nil && c.kept.Has(index) }

// Do does the units that the job lacks. If each is not nil, it is given the place and
// the value of every unit, one at a time and in order. With nil units, a job gets only the Plan.
//
// The list, the units' functions and each are called from different goroutines, at the same time.
//
// The first error or panic ends the call, as does the end of ctx. A shard returns
// [ErrShard] once its units are done. Do may be called only once.
//
// Only a few units are held at a time, unless the call has a time. Then they are all read
// first, and a new call whose least times are too long fails with [ErrTooLittleTime].
func (c *Call[P, U]) Do(
	ctx context.Context, units iter.Seq2[Unit[U], error], each func(index int, value U) error,
) error {
	switch {
	case c.workers == 0:
		return errors.New("a Call must come from NewCall")
	case c.used:
		return errors.New("a call does its units once: make another for more")
	case c.Time > 0 && c.Sharded:
		return ledger.ErrTimedShard
	}
	c.used = true
	var err error
	if units == nil {
		err = c.begin(0)
	} else {
		err = c.doList(ctx, units, each)
	}
	if err == nil && c.Sharded {
		return ErrShard
	}
	return err
}

// begin gives the job a new call, with its plan.
func (c *Call[P, U]) begin(count int) error {
	if c.kept == nil {
		return nil
	}
	c.kept.Plan = c.Plan
	return c.kept.Begin(count, c.kept.checks)
}

func (c *Call[P, U]) doList(ctx context.Context, units iter.Seq2[Unit[U], error], each func(int, U) error) error {
	list := c.read(units)
	var divider *pace.Divider
	if c.Time > 0 {
		err := team.Go(ctx, 1, func(ctx context.Context) (err error) { // which catches a panic of the list
			list, divider, err = c.divideTime(ctx, list)
			return err
		})
		if err != nil {
			return err
		}
	}
	if err := c.begin(ledger.Uncounted); err != nil {
		return err
	}
	err := dispatch.Run(ctx, c.workers, func(yield func(dispatch.Unit, error) bool) {
		for u, err := range list {
			if err != nil {
				yield(dispatch.Unit{}, err)
				return
			}
			if !yield(c.work(u, divider, each), nil) {
				return
			}
		}
	})
	if err != nil || c.kept == nil {
		return err
	}
	return c.kept.end()
}

// A listed is a unit at its place in a call.
type listed[U any] struct {
	Unit[U]
	index  int
	digest string // of the inputs up to this one; "" if it has no input, or there is no job
	stored bool   // the job has its value, so it has no work
}

// read checks and numbers the units, and yields those of the shard. An error is the last thing that it yields.
func (c *Call[P, U]) read(units iter.Seq2[Unit[U], error]) iter.Seq2[*listed[U], error] {
	return func(yield func(*listed[U], error) bool) {
		index := 0
		for unit, err := range units {
			u := &listed[U]{Unit: unit, index: index}
			index++
			if err == nil {
				err = u.check()
			}
			if err == nil && c.kept != nil {
				err = c.kept.recall(u)
			}
			if err != nil {
				yield(nil, err)
				return
			}
			if c.kept != nil && !c.kept.Owns(u.index) {
				continue
			}
			if !yield(u, nil) {
				return
			}
		}
	}
}

func (u *listed[U]) check() error {
	switch {
	case u.Value == nil:
		return fmt.Errorf("unit %d has no Value", u.index)
	case u.Pieces == 0 && u.Do != nil:
		return fmt.Errorf("unit %d has a Do but no Pieces: set Pieces to 1 or more", u.index)
	case u.Pieces < 0 || u.Pieces > 0 && u.Do == nil:
		return fmt.Errorf("unit %d has %d Pieces: it must have none, or some and a Do", u.index, u.Pieces)
	case min(u.SetUpTime, u.PieceTime) < 0 || !(u.Share >= 0 && u.Share <= math.MaxFloat64):
		return fmt.Errorf("unit %d has a time or a Share that is negative or not finite", u.index)
	}
	return nil
}

func (u *listed[U]) cost() pace.Cost {
	return pace.Cost{Pieces: u.Pieces, SetUp: u.SetUpTime, Piece: u.PieceTime, Share: cmp.Or(u.Share, 1)}
}

// divideTime reads all the units, and shares the time among them. The list that
// it returns lets go of each unit as it yields it.
func (c *Call[P, U]) divideTime(
	ctx context.Context, list iter.Seq2[*listed[U], error],
) (iter.Seq2[*listed[U], error], *pace.Divider, error) {
	var all []*listed[U]
	var costs []pace.Cost
	for u, err := range list {
		if err := cmp.Or(err, context.Cause(ctx)); err != nil {
			return nil, nil, err
		}
		all = append(all, u)
		costs = append(costs, u.cost())
	}
	divider := pace.Budget{Start: c.start, Time: c.Time}.Divide(c.workers, costs)
	if err := divider.Check(); err != nil && !c.Resumed { // it is too late to refuse one that has begun
		return nil, nil, err
	}
	held := func(yield func(*listed[U], error) bool) {
		for i, u := range all {
			all[i] = nil
			if !yield(u, nil) {
				return
			}
		}
	}
	return held, divider, nil
}

// work returns a unit as the workers take it. The divider is nil if there is no time.
func (c *Call[P, U]) work(u *listed[U], divider *pace.Divider, each func(int, U) error) dispatch.Unit {
	var value U
	return dispatch.Unit{
		SetUp: func(ctx context.Context, worker int) error {
			if divider != nil {
				defer divider.EndSetUp(u.cost())
			}
			if u.SetUp == nil {
				return nil
			}
			return u.SetUp(ctx, worker)
		},
		Pieces: u.Pieces,
		Do: func(ctx context.Context, worker, index int) error {
			do := func(end time.Time) error { return u.Do(ctx, Piece{Index: index, Worker: worker, End: end}) }
			if divider == nil {
				return do(time.Time{})
			}
			return divider.Spend(u.cost(), do)
		},
		Finish: func() { value = u.Value() },
		// Units are stored in order, so that other inputs are found before any new one is.
		Deliver: func() error {
			if c.kept != nil && !u.stored {
				if err := c.kept.put(u, value); err != nil {
					return err
				}
			}
			if each == nil {
				return nil
			}
			return each(u.index, value)
		},
	}
}
