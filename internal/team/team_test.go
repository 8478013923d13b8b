package team

import (
	"runtime"
	"sync/atomic"
	"testing"
	"testing/synctest"
)

// The tests of this package run in synctest's bubble, which fails a test that leaves a goroutine behind or
// waits for ever. There, synctest.Wait returns once every helper sleeps.

func TestEveryBlockIsDoneOnce(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		for _, workers := range []int{1, 2, 3, 8} {
			for _, n := range []int{1, BlockSize - 1, BlockSize, BlockSize + 1, 3 * BlockSize, 7*BlockSize + 5, 40 * BlockSize} {
				checkBlocks(t, workers, n)
			}
		}
	})
}

func checkBlocks(t *testing.T, workers, n int) {
	team := New(workers, n)
	defer team.Close()
	if want := min(workers, Blocks(n)); team.Workers() != want {
		t.Errorf("%d particles have %d workers, want %d", n, team.Workers(), want)
	}
	const rounds = 10
	visits := make([]int, n) // not atomic, so that the race detector sees a round overlap the next
	busy := make([]atomic.Bool, team.Workers())
	for range rounds {
		team.Each(func(b Block) {
			if busy[b.Worker].Swap(true) {
				t.Errorf("worker %d has two blocks at once", b.Worker)
			}
			defer busy[b.Worker].Store(false)
			if b.From != b.Index*BlockSize || b.Len() < 1 || b.Len() > BlockSize {
				t.Errorf("%d particles have the block %+v", n, b)
			}
			for i := b.From; i < b.To; i++ {
				visits[i]++
			}
		})
	}
	for i, count := range visits {
		if count != rounds {
			t.Fatalf("%d workers, %d particles: particle %d had %d visits in %d rounds", workers, n, i, count, rounds)
		}
	}
}

// meeting returns a function that returns only once it has been called by so many goroutines.
func meeting(goroutines int) func() {
	var arrived atomic.Int64
	all := make(chan struct{})
	return func() {
		if int(arrived.Add(1)) == goroutines {
			close(all)
		}
		<-all
	}
}

func TestSleepingHelpersWake(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		const workers = 3
		team := New(workers, workers*BlockSize)
		defer team.Close()
		for range 3 {
			synctest.Wait()
			meet := meeting(workers)
			team.Each(func(b Block) {
				meet()
				if b.Worker != b.Index {
					t.Errorf("worker %d began with block %d, not with its own", b.Worker, b.Index)
				}
			})
		}
		synctest.Wait() // so that Close must wake them too
	})
}

func TestOthersTakeOverASlowWorkersShare(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		const blocks = 8
		team := New(2, blocks*BlockSize)
		defer team.Close()
		var byHelper atomic.Int64
		othersDone := make(chan struct{})
		team.Each(func(b Block) {
			if b.Worker == 0 {
				<-othersDone
			} else if byHelper.Add(1) == blocks-1 {
				close(othersDone)
			}
		})
	})
}

func TestATeamOutlivesAHelperWhoseGoroutineEnds(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		team := New(2, 2*BlockSize)
		defer team.Close()
		meet := meeting(2)
		team.Each(func(b Block) {
			meet()
			if b.Worker == 1 {
				runtime.Goexit()
			}
		})
		var particles atomic.Int64
		team.Each(func(b Block) { particles.Add(int64(b.Len())) })
		if particles.Load() != 2*BlockSize {
			t.Errorf("the next task had %d particles", particles.Load())
		}
	})
}

func TestEachDoesNotAllocate(t *testing.T) {
	for _, c := range []struct{ workers, n int }{{1, 10}, {1, 5000}, {3, 5000}} {
		team := New(c.workers, c.n)
		if allocations := testing.AllocsPerRun(50, func() { team.Each(func(Block) {}) }); allocations > 0 {
			t.Errorf("%+v: %g allocations", c, allocations)
		}
		team.Close()
	}
}
