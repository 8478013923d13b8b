// Package pace keeps work to a time, without biasing its estimates.
//
// A [Budget] is the time that a call has. There are two sound ways to fill it. Runs
// of one size follow a [Clock], which settles how many are kept. Pieces whose number
// is fixed are given their times by a [Divider], and choose their sizes to match.
// [Progress] tells how far the work has got.
package pace

import (
	"context"
	"errors"
	"fmt"
	"time"
)

// ErrTooLittleTime is wrapped by the error of work that cannot end within its budget.
var ErrTooLittleTime = errors.New("even the smallest run cannot end in time")

// Leeway is the fraction of its time by which a call may miss it.
const Leeway = 0.2

// Work is planned to end at aim, and is made to end from early to late. These are fractions of its time.
const early, aim, late = 0.9, 0.97, 1.05

// A Budget is a length of time from a start.
type Budget struct {
	Start time.Time
	Time  time.Duration
}

// at returns when a fraction of the time has gone.
func (b Budget) at(fraction float64) time.Time {
	return b.Start.Add(duration(fraction * float64(b.Time)))
}

// duration does not overflow.
func duration(nanoseconds float64) time.Duration { return time.Duration(min(nanoseconds, 1<<62)) }

// Left returns the seconds that remain to be planned.
func (b Budget) Left() float64 { return time.Until(b.at(aim)).Seconds() }

// Within returns a context that ends after a fraction of the time that is left,
// leeway included. Its cause is an [ErrTooLittleTime] with the given reason.
func (b Budget) Within(ctx context.Context, fraction float64, reason string) (context.Context, context.CancelFunc) {
	left := (1+Leeway)*float64(b.Time) - float64(time.Since(b.Start))
	return context.WithTimeoutCause(ctx, duration(fraction*left), fmt.Errorf("%w: %s", ErrTooLittleTime, reason))
}

// Brief rounds to three digits.
func Brief(d time.Duration) time.Duration {
	unit := time.Nanosecond
	for d/unit >= 1000 {
		unit *= 10
	}
	return d.Round(unit)
}
