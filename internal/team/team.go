// Package team spreads work on the blocks of a particle system over goroutines.
//
// A step of a sampler lasts microseconds, less than it takes to wake a thread.
// So helpers spin between tasks, and sleep only when none comes.
package team

import (
	"runtime"
	"sync"
	"sync/atomic"

	"golang.org/x/sys/cpu"
)

// BlockSize is the number of particles in a full block. Results depend on it,
// because random streams and partial sums go by block.
const BlockSize = 1024

// Blocks returns the number of blocks that hold n particles.
func Blocks(n int) int { return (n + BlockSize - 1) / BlockSize }

// A Block is the particles from From up to To, and the worker that has them.
type Block struct{ Worker, Index, From, To int }

// Len returns the number of particles.
func (b Block) Len() int { return b.To - b.From }

// A Team is the calling goroutine, as worker 0, and its helpers.
type Team struct {
	n      int
	shares []share
	task   func(Block)

	round    atomic.Int64 // how many tasks have been announced
	finished atomic.Int64 // blocks of the present task
	sleepers atomic.Int64
	closed   atomic.Bool
	wake     chan struct{}
	helpers  sync.WaitGroup
}

// A share is the blocks that one worker takes first. It gets the same ones in
// each task, so they stay in its cache.
type share struct {
	from, to int
	left     atomic.Int64
	_        cpu.CacheLinePad
}

// New starts a team for n particles. The caller must Close it.
func New(workers, n int) *Team {
	workers = min(workers, Blocks(n))
	t := &Team{n: n, shares: make([]share, workers), wake: make(chan struct{}, workers)}
	for w := range t.shares {
		t.shares[w].from, t.shares[w].to = w*Blocks(n)/workers, (w+1)*Blocks(n)/workers
	}
	for w := 1; w < workers; w++ {
		t.helpers.Go(func() { t.help(w) })
	}
	return t
}

// Workers returns the size of the team.
func (t *Team) Workers() int { return len(t.shares) }

// Each calls task once for every block, and returns when all calls have.
func (t *Team) Each(task func(Block)) {
	if t.n <= BlockSize {
		task(Block{To: t.n})
	} else {
		t.share(task)
	}
}

func (t *Team) share(task func(Block)) {
	if len(t.shares) == 1 {
		for index := range t.shares[0].to {
			task(t.block(0, index))
		}
		return
	}
	t.task = task
	t.finished.Store(0)
	for w := range t.shares {
		t.shares[w].left.Store(int64(t.shares[w].to - t.shares[w].from))
	}
	t.announce()
	t.work(0)
	for spins := 1; t.finished.Load() < int64(Blocks(t.n)); spins++ {
		pause(spins)
	}
}

// Close ends the helpers.
func (t *Team) Close() {
	t.closed.Store(true)
	t.announce()
	t.helpers.Wait()
}

func (t *Team) block(worker, index int) Block {
	return Block{Worker: worker, Index: index, From: index * BlockSize, To: min(t.n, (index+1)*BlockSize)}
}

// announce starts a round, and wakes the helpers that sleep.
func (t *Team) announce() {
	t.round.Add(1)
	for range t.sleepers.Load() {
		select {
		case t.wake <- struct{}{}:
		default:
		}
	}
}

// work does the worker's own share, then what is left of the others.
func (t *Team) work(worker int) {
	var taken int64
	defer func() { t.finished.Add(taken) }() // also if the task ends the goroutine
	for i := range t.shares {
		s := &t.shares[(worker+i)%len(t.shares)]
		for left := s.left.Add(-1); left >= 0; left = s.left.Add(-1) {
			taken++
			t.task(t.block(worker, s.to-1-int(left)))
		}
	}
}

// help is the life of a helper.
func (t *Team) help(worker int) {
	seen := int64(0)
	for {
		t.awaitRoundAfter(seen)
		seen = t.round.Load()
		if t.closed.Load() {
			return
		}
		t.work(worker)
	}
}

func (t *Team) awaitRoundAfter(seen int64) {
	const patience = 200_000 // spins, about a tenth of a millisecond
	for spins := 1; t.round.Load() == seen; spins++ {
		pause(spins)
		if spins > patience {
			t.sleepers.Add(1)
			if t.round.Load() == seen { // or announce may not have counted this sleeper
				<-t.wake
			}
			t.sleepers.Add(-1)
		}
	}
}

// pause lets others run now and then, in case workers outnumber processors.
func pause(spins int) {
	if spins%4096 == 0 {
		runtime.Gosched()
	}
}
