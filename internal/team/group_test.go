package team

import (
	"context"
	"errors"
	"fmt"
	"reflect"
	"runtime"
	"slices"
	"sync/atomic"
	"testing"
	"testing/synctest"
)

var nowhere []int

// explode panics inside the runtime. It is on one line, so that its place is that of the panic.
func explode() { nowhere[0]++ }

// explosion returns the error that explode must become.
func explosion() string {
	entry := reflect.ValueOf(explode).Pointer()
	file, line := runtime.FuncForPC(entry).FileLine(entry)
	const cause = "runtime error: index out of range [0] with length 0"
	return fmt.Sprintf("a callback panicked at %s:%d: %s", file, line, cause)
}

func TestGoRunsItsCallsSideBySide(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		meet := meeting(5)
		var ended atomic.Int64
		err := Go(t.Context(), 5, func(context.Context) error {
			meet()
			ended.Add(1)
			return nil
		})
		if err != nil || ended.Load() != 5 {
			t.Errorf("%d calls ended, with the error %v", ended.Load(), err)
		}
	})
}

func TestTheFirstFailureCancelsTheOthers(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		for want, fail := range map[string]func() error{
			"failure": func() error { return errors.New("failure") },
			explosion(): func() error {
				explode()
				return nil
			},
			"a callback ended its goroutine": func() error {
				runtime.Goexit()
				return nil
			},
		} {
			var started, cancelled atomic.Int64
			err := Go(t.Context(), 4, func(ctx context.Context) error {
				if started.Add(1) == 4 {
					return fail()
				}
				<-ctx.Done()
				cancelled.Add(1)
				return errors.New("a later failure")
			})
			if fmt.Sprint(err) != want || cancelled.Load() != 3 {
				t.Errorf("got %v with %d cancelled, want %s", err, cancelled.Load(), want)
			}
		}
	})
}

func TestGoReturnsTheCauseOfItsContextsEnd(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		cause := errors.New("enough")
		ctx, cancel := context.WithCancelCause(t.Context())
		go cancel(cause)
		err := Go(ctx, 3, func(ctx context.Context) error {
			<-ctx.Done()
			return ctx.Err()
		})
		if err != cause {
			t.Error(err)
		}
	})
}

func TestTurnsGoInOrder(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var turns Turns
		var went []int
		for _, turn := range []int{3, 1, 4, 0, 2} {
			go func() {
				if err := turns.Wait(t.Context(), turn); err != nil {
					t.Error(err)
				}
				went = append(went, turn)
				turns.Next()
			}()
			synctest.Wait()
		}
		if !slices.Equal(went, []int{0, 1, 2, 3, 4}) {
			t.Error(went)
		}
	})
}

func TestWaitingForATurnCanBeCancelled(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var turns Turns
		cause := errors.New("enough")
		ctx, cancel := context.WithCancelCause(t.Context())
		result := make(chan error)
		go func() { result <- turns.Wait(ctx, 2) }()
		turns.Next()
		synctest.Wait()
		cancel(cause)
		if err := <-result; err != cause {
			t.Error(err)
		}
	})
}
