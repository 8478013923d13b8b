package team

import (
	"errors"
	"fmt"
	"runtime"
	"slices"
	"testing"
	"testing/synctest"
)

func TestACrewDoesEveryTaskOnce(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		for _, workers := range []int{1, 2, 5} {
			crew := NewCrew(workers)
			for _, n := range []int{0, 1, 3, 200} {
				visits := make([]int, n)
				byWorker := make([]int, workers) // not atomic, since no two goroutines may be one worker
				err := crew.Do(n, func(worker, i int) error {
					visits[i]++
					byWorker[worker]++
					return nil
				})
				if err != nil || !slices.Equal(visits, slices.Repeat([]int{1}, n)) {
					t.Errorf("%d workers: visits %v, error %v", workers, visits, err)
				}
			}
			crew.Close()
		}
	})
}

// Each worker has one task, and all but the first fail. Which worker has which varies from round to round.
func TestACrewReturnsTheErrorOfTheLowestTask(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		const workers = 4
		crew := NewCrew(workers)
		defer crew.Close()
		for range 10 {
			meet := meeting(workers)
			err := crew.Do(workers, func(_, i int) error {
				meet()
				if i == 0 {
					return nil
				}
				return fmt.Errorf("task %d", i)
			})
			if fmt.Sprint(err) != "task 1" {
				t.Fatal(err)
			}
		}
		if err := crew.Do(10, func(_, _ int) error { return nil }); err != nil {
			t.Errorf("the error outlived its call: %v", err)
		}
	})
}

func TestAWorkerStopsAtItsFailure(t *testing.T) {
	crew := NewCrew(1)
	defer crew.Close()
	failure := errors.New("failure")
	last := 0
	err := crew.Do(10, func(_, i int) error {
		last = i
		if i == 3 {
			return failure
		}
		return nil
	})
	if err != failure || last != 3 {
		t.Errorf("got %v after task %d", err, last)
	}
}

func TestACrewTurnsAPanicIntoAnError(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		crew := NewCrew(2)
		defer crew.Close()
		for _, c := range []struct {
			worker int
			fail   func()
			want   string
		}{
			{0, explode, explosion()},
			{1, explode, explosion()},
			{1, runtime.Goexit, "a callback ended its goroutine"},
		} {
			meet := meeting(2)
			err := crew.Do(2, func(worker, _ int) error {
				meet()
				if worker == c.worker {
					c.fail()
				}
				return nil
			})
			if fmt.Sprint(err) != c.want {
				t.Errorf("worker %d: got %v, want %s", c.worker, err, c.want)
			}
		}
	})
}

func TestACrewDoesNotAllocate(t *testing.T) {
	crew := NewCrew(3)
	defer crew.Close()
	task := func(_, _ int) error { return nil }
	if allocations := testing.AllocsPerRun(50, func() { crew.Do(20, task) }); allocations > 0 {
		t.Errorf("%g allocations", allocations)
	}
}
