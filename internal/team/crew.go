package team

import "sync/atomic"

// A Crew is a team for tasks of uneven length. It allocates nothing for a job.
type Crew struct {
	team    *Team
	task    func(worker, i int) error
	tasks   int
	next    atomic.Int64
	faults  []fault // of each worker
	workJob func(Block)
}

type fault struct {
	task int
	err  error
}

// NewCrew starts a crew. The caller must Close it.
func NewCrew(workers int) *Crew {
	c := &Crew{team: New(workers, workers*BlockSize), faults: make([]fault, workers)}
	c.workJob = c.work
	return c
}

// Close ends the crew's goroutines.
func (c *Crew) Close() { c.team.Close() }

// Do runs the tasks from 0 up to n, and returns the error of the first that
// failed. A panic counts as a failure.
func (c *Crew) Do(n int, task func(worker, i int) error) error {
	c.task, c.tasks = task, n
	c.next.Store(0)
	clear(c.faults)
	c.team.Each(c.workJob)
	first := fault{task: n}
	for _, f := range c.faults {
		if f.err != nil && f.task < first.task {
			first = f
		}
	}
	return first.err
}

func (c *Crew) work(b Block) {
	f, returned := &c.faults[b.Worker], false
	defer func() {
		if !returned {
			f.err = Panicked("a callback", recover())
		}
	}()
	for f.err == nil {
		if f.task = int(c.next.Add(1) - 1); f.task >= c.tasks {
			break
		}
		f.err = c.task(b.Worker, f.task)
	}
	returned = true
}
