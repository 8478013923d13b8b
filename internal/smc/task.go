package smc

import (
	"fmt"

	"github.com/smcgraph/smcgraph/internal/team"
)

// A Task is work to do on every particle block. It is bound to its sampler once,
// so that doing it allocates nothing.
type Task struct{ onBlock func(team.Block) }

func (s *Sampler) newTask(work func(*Worker) error) Task {
	return Task{func(b team.Block) { s.workers[b.Worker].do(b, work) }}
}

// NewTask returns a task for [Sampler.Apply]. Each particle block has a random stream of its own.
func (s *Sampler) NewTask(work func(*Worker) error) Task {
	return s.newTask(func(w *Worker) error {
		w.seed(s.key)
		return work(w)
	})
}

// Workers returns how many workers there are. [Worker.Block] has the number of each.
func (s *Sampler) Workers() int { return len(s.workers) }

// Apply does a task between the steps of a movable program. weighs says whether it may change the weights.
func (s *Sampler) Apply(task Task, weighs bool) error {
	s.nextKey()
	return s.each(task, weighs)
}

// each does a task on every particle block, and returns the error of the first that failed.
func (s *Sampler) each(task Task, weighs bool) error {
	s.team.Each(task.onBlock)
	var first *Worker
	for _, w := range s.workers {
		if w.err != nil && (first == nil || w.failedBlock < first.failedBlock) {
			first = w
		}
	}
	if first != nil {
		return fmt.Errorf("step %d: %w", s.k, first.err)
	}
	if !weighs {
		return nil
	}
	s.weights.Reduce()
	return s.checkOverflow(s.weights.Top())
}

// do does some work on a particle block, and records how it failed, if it did.
func (w *Worker) do(b team.Block, work func(*Worker) error) {
	if w.remembered != w.sampler.everBegun {
		w.remembered = w.sampler.everBegun
		w.forget()
	}
	w.setBlock(b)
	w.gain.Reset(w.buffer(gainBuffer))
	returned := false
	defer func() {
		if !returned {
			w.fail(w.panicked(recover()))
		}
	}()
	if err := work(w); err != nil {
		w.fail(err)
	}
	returned = true
}

func (w *Worker) fail(err error) {
	if w.err == nil || w.block.Index < w.failedBlock {
		w.err = err
		w.failedBlock = w.block.Index
	}
}
