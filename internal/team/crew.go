package team

import "sync/atomic"

// A Crew is a team for tasks of uneven length. Once started, it allocates nothing.
type Crew struct {
	team      *Team
	task      func(worker, i int) error
	tasks     int
	next      atomic.Int64
	faults    []fault     // of each worker
	boundWork func(Block) // work, bound once so that it does not allocate
}

type fault struct {
	task int
	err  error
}

// NewCrew starts a crew. The caller must Close it.
func NewCrew(workers int) *Crew {
	c := &Crew{team: New(workers, workers*BlockSize), faults: make([]fault, workers)}
	c.boundWork = c.work
	return c
}

// Close ends the crew's goroutines.
func (c *Crew) Close() { c.team.Close() }

// Do runs the tasks from 0 up to n, and returns the error of the first that
// failed. A panic counts as a failure.
func (c *Crew) Do(n int, task func(worker, i int) error) error {
	c.task = task
	c.tasks = n
	c.next.Store(0)
	clear(c.faults)
	c.team.Each(c.boundWork)
	first := fault{task: n}
	for _, f := range c.faults {
		if f.err != nil && f.task < first.task {
			first = f
		}
	}
	return first.err
}

// work takes tasks until none is left, or one of this worker's fails.
func (c *Crew) work(b Block) {
	f := &c.faults[b.Worker]
	returned := false
	defer func() {
		if !returned {
			f.err = Panicked("a callback", recover())
		}
	}()
	for f.err == nil {
		f.task = int(c.next.Add(1) - 1)
		if f.task >= c.tasks {
			break
		}
		f.err = c.task(b.Worker, f.task)
	}
	returned = true
}
