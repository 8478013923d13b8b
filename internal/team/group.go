package team

import (
	"context"
	"fmt"
	"runtime"
	"strings"
	"sync"
)

// Go runs n calls of work side by side, and waits for them. The first to fail
// cancels the others, and its error is returned. A panic counts as a failure.
func Go(ctx context.Context, n int, work func(context.Context) error) error {
	ctx, cancel := context.WithCancelCause(ctx)
	defer cancel(nil)
	var all sync.WaitGroup
	for range n {
		all.Go(func() {
			returned := false
			defer func() {
				if !returned {
					cancel(Panicked("a callback", recover()))
				}
			}()
			if err := work(ctx); err != nil {
				cancel(err)
			}
			returned = true
		})
	}
	all.Wait()
	return context.Cause(ctx)
}

// Panicked turns what recover returned into an error with the place of the
// panic. It must be called from the deferred function.
func Panicked(who string, cause any) error {
	if cause == nil {
		return fmt.Errorf("%s ended its goroutine", who)
	}
	stack := make([]uintptr, 64)
	frames := runtime.CallersFrames(stack[:runtime.Callers(0, stack)])
	pastPanic := false // the frames before the panic are those of the deferred function
	for {
		frame, more := frames.Next()
		ours := strings.HasPrefix(frame.Function, "runtime.") || strings.Contains(frame.Function, "/framework/kernel.")
		if pastPanic && !ours || !more {
			return fmt.Errorf("%s panicked at %s:%d: %v", who, frame.File, frame.Line, cause)
		}
		pastPanic = pastPanic || frame.Function == "runtime.gopanic"
	}
}

// Turns lets goroutines go one at a time, in the order of their numbers from 0.
type Turns struct {
	mutex   sync.Mutex
	turn    int
	changed chan struct{}
}

// Wait returns when it is the given turn, or ctx has ended.
func (t *Turns) Wait(ctx context.Context, turn int) error {
	for {
		t.mutex.Lock()
		if t.turn == turn {
			t.mutex.Unlock()
			return nil
		}
		if t.changed == nil {
			t.changed = make(chan struct{})
		}
		changed := t.changed
		t.mutex.Unlock()
		select {
		case <-changed:
		case <-ctx.Done():
			return context.Cause(ctx)
		}
	}
}

// Next ends the present turn.
func (t *Turns) Next() {
	t.mutex.Lock()
	defer t.mutex.Unlock()
	t.turn++
	if t.changed != nil {
		close(t.changed)
		t.changed = nil
	}
}
