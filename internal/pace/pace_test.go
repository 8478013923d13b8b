package pace

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"testing"
	"testing/synctest"
	"time"

	"github.com/smcgraph/smcgraph/internal/dispatch"
	"github.com/smcgraph/smcgraph/internal/testutil"
)

// The first of two pieces has a quarter of the shares, and so of the time.
func Example() {
	first, second := Cost{Pieces: 1, Share: 1}, Cost{Pieces: 1, Share: 3}
	budget := Budget{Start: time.Now(), Time: 4 * time.Hour}
	err := budget.Divide(1, []Cost{first, second}).Spend(first, func(end time.Time) error {
		fmt.Println(end.Sub(budget.Start).Round(time.Minute))
		return nil
	})
	fmt.Println(err)
	// Output:
	// 1h0m0s
	// <nil>
}

func TestEachPieceGetsItsLeastAndItsShare(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		// Of 100 s, 10 have gone and 18 are reserved. That leaves 12 for each of 6 shares.
		costs := []Cost{
			{Pieces: 2, Piece: 3 * time.Second, Share: 1},
			{Pieces: 1, SetUp: 7 * time.Second, Piece: 5 * time.Second, Share: 4},
		}
		d := Budget{Start: time.Now().Add(-10 * time.Second), Time: 100 * time.Second}.Divide(1, costs)
		var got []time.Duration
		for _, c := range []Cost{costs[0], costs[0], costs[1]} {
			testutil.Check(t, "spend", d.Spend(c, func(end time.Time) error {
				got = append(got, time.Until(end).Round(time.Millisecond))
				time.Sleep(time.Until(end))
				return nil
			}))
		}
		if want := []time.Duration{15 * time.Second, 15 * time.Second, 53 * time.Second}; !slices.Equal(got, want) {
			t.Errorf("got %v, want %v", got, want)
		}
	})
}

func TestLaterPiecesMakeUpForEarlierOnes(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		for _, slowness := range []float64{0.3, 1, 2} {
			for workers := 1; workers <= 3; workers++ {
				cost := Cost{Pieces: 60, Piece: time.Millisecond, Share: 1}
				b := Budget{Start: time.Now(), Time: time.Minute}
				d := b.Divide(workers, []Cost{cost})
				do := func(_ context.Context, _, piece int) error {
					return d.Spend(cost, func(end time.Time) error {
						given := time.Until(end)
						if piece < 15 {
							given = time.Duration(slowness * float64(given))
						}
						time.Sleep(given)
						return nil
					})
				}
				testutil.Check(t, "run", dispatch.RunOne(t.Context(), workers, dispatch.Unit{Pieces: 60, Do: do}))
				if taken := time.Since(b.Start); (taken - b.Time).Abs() > b.Time/20 {
					t.Errorf("%d workers at a slowness of %g took %v", workers, slowness, taken)
				}
			}
		}
	})
}

func TestOnlyWhatOverrunsTheLeewayIsRefused(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		b := Budget{Start: time.Now(), Time: 10 * time.Second}
		check := func(pieces int, each time.Duration) error {
			return b.Divide(2, []Cost{{Pieces: pieces, Piece: each, Share: 1}}).Check()
		}
		testutil.Check(t, "two workers for 11.5 s", check(23, time.Second))
		testutil.Check(t, "no pieces", check(0, time.Hour))
		for _, err := range []error{check(26, time.Second), check(1, 13*time.Second)} {
			if !errors.Is(err, ErrTooLittleTime) || err.Error() != ErrTooLittleTime.Error()+": it needs about 13s" {
				t.Error("got", err)
			}
		}

		ctx, cancel := b.Within(t.Context(), 0.5, "it is slow")
		defer cancel()
		<-ctx.Done()
		if time.Since(b.Start) != 6*time.Second || !errors.Is(context.Cause(ctx), ErrTooLittleTime) {
			t.Errorf("half of the time ends after %v, with %v", time.Since(b.Start), context.Cause(ctx))
		}
	})
}

func TestProgressAddsUpItsCounters(t *testing.T) {
	var got []float64
	p := NewProgress(func(done float64) { got = append(got, done) }, 8, 1<<20-100) // it reports every two steps
	a, b := p.Counter(), p.Counter()
	for range 4 {
		a()
		b()
	}
	p.Finish()
	if want := []float64{0.25, 0.5, 0.75, 1}; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}
