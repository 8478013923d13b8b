package dispatch_test

import (
	"context"
	"errors"
	"fmt"
	"iter"
	"log"
	"slices"
	"strings"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"

	"github.com/smcgraph/smcgraph/internal/dispatch"
	"github.com/smcgraph/smcgraph/internal/testutil"
)

func list(count int, unit func(i int) dispatch.Unit) iter.Seq2[dispatch.Unit, error] {
	return func(yield func(dispatch.Unit, error) bool) {
		for i := range count {
			if !yield(unit(i), nil) {
				return
			}
		}
	}
}

// Each unit is a row of a multiplication table, and each piece a cell.
func Example() {
	err := dispatch.Run(context.Background(), 2, list(3, func(i int) dispatch.Unit {
		row := make([]int, 3)
		return dispatch.Unit{
			Pieces: len(row),
			Do: func(_ context.Context, _, piece int) error {
				row[piece] = (i + 1) * (piece + 1)
				return nil
			},
			Deliver: func() error {
				_, err := fmt.Println(row)
				return err
			},
		}
	}))
	if err != nil {
		log.Fatal(err)
	}
	// Output:
	// [1 2 3]
	// [2 4 6]
	// [3 6 9]
}

func TestEverythingIsDoneOnceAndInOrder(t *testing.T) {
	const count = 200
	for _, workers := range []int{1, 2, 7} {
		synctest.Test(t, func(t *testing.T) {
			busy := make([]atomic.Bool, workers)
			occupy := func(worker, seconds int) {
				if busy[worker].Swap(true) {
					t.Errorf("worker %d does two things at once", worker)
				}
				time.Sleep(time.Duration(seconds) * time.Second)
				busy[worker].Store(false)
			}
			var underWay, delivered atomic.Int64
			err := dispatch.Run(t.Context(), workers, list(count, func(i int) dispatch.Unit {
				var done []int // by piece
				finished := 0
				return dispatch.Unit{
					SetUp: func(_ context.Context, worker int) error {
						if n := underWay.Add(1); n > int64(workers) {
							t.Errorf("%d units are under way on %d workers", n, workers)
						}
						occupy(worker, i%3)
						done = make([]int, i%5)
						return nil
					},
					Pieces: i % 5,
					Do: func(_ context.Context, worker, piece int) error {
						occupy(worker, i*piece%11)
						done[piece]++
						return nil
					},
					Finish: func() {
						underWay.Add(-1)
						finished++
						if !slices.Equal(done, slices.Repeat([]int{1}, i%5)) {
							t.Errorf("unit %d has had the pieces %v", i, done)
						}
					},
					Deliver: func() error {
						time.Sleep(time.Second)
						if place := delivered.Add(1) - 1; place != int64(i) || finished != 1 {
							return fmt.Errorf("unit %d comes at %d, finished %d times", i, place, finished)
						}
						return nil
					},
				}
			}))
			if err != nil || delivered.Load() != count {
				t.Errorf("%d workers delivered %d units: %v", workers, delivered.Load(), err)
			}
		})
	}
}

// sleeper takes a second for its set-up, and for each piece.
func sleeper(pieces int) dispatch.Unit {
	sleep := func(context.Context, int) error {
		time.Sleep(time.Second)
		return nil
	}
	do := func(ctx context.Context, worker, _ int) error { return sleep(ctx, worker) }
	return dispatch.Unit{SetUp: sleep, Pieces: pieces, Do: do}
}

func TestNoWorkerIdlesNeedlessly(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		// Four units take a worker each for 9 s. All four workers then share the pieces of the fifth.
		started := time.Now()
		testutil.Check(t, "five", dispatch.Run(t.Context(), 4, list(5, func(int) dispatch.Unit { return sleeper(8) })))
		if taken := time.Since(started); taken != 12*time.Second {
			t.Errorf("five units took %v", taken)
		}
		started = time.Now()
		testutil.Check(t, "one", dispatch.RunOne(t.Context(), 4, sleeper(8)))
		if taken := time.Since(started); taken != 3*time.Second {
			t.Errorf("one unit took %v", taken)
		}
	})
}

func TestReadingWaitsForASlowUnit(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var read atomic.Int64
		slow := dispatch.Unit{Finish: func() {
			time.Sleep(time.Hour)
			if n := read.Load(); n < 3 || n > 64 {
				t.Errorf("%d units are held", n)
			}
		}}
		testutil.Check(t, "run", dispatch.Run(t.Context(), 2, list(1000, func(i int) dispatch.Unit {
			read.Add(1)
			if i == 0 {
				return slow
			}
			return dispatch.Unit{}
		})))
	})
}

// The list has no end, and synctest fails if any goroutine is left waiting.
func TestTheFirstFailureEndsAll(t *testing.T) {
	failure := errors.New("failed")
	for _, where := range []string{"read", "set-up", "piece", "panic", "deliver", "context"} {
		synctest.Test(t, func(t *testing.T) {
			ctx, cancel := context.WithCancelCause(t.Context())
			defer cancel(nil)
			failIn := func(place string, i int) error {
				if place != where || i != 5 {
					return nil
				}
				time.Sleep(time.Second) // until the others wait
				switch place {
				case "panic":
					panic(failure)
				case "context":
					cancel(failure)
					return nil
				}
				return failure
			}
			last := 0
			err := dispatch.Run(ctx, 3, func(yield func(dispatch.Unit, error) bool) {
				for i := 0; ; i++ {
					unit := dispatch.Unit{
						SetUp:  func(context.Context, int) error { return failIn("set-up", i) },
						Pieces: 1,
						Do: func(context.Context, int, int) error {
							return errors.Join(failIn("piece", i), failIn("panic", i))
						},
						Deliver: func() error {
							last = i
							return failIn("deliver", i)
						},
					}
					if !yield(unit, errors.Join(failIn("read", i), failIn("context", i))) {
						return
					}
				}
			})
			if err == nil || !strings.Contains(err.Error(), "failed") || last > 5 {
				t.Errorf("%s: got %v after unit %d", where, err, last)
			}
		})
	}
}
