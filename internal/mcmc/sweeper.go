package mcmc

import (
	"context"
	"fmt"

	"github.com/smcgraph/smcgraph/internal/driver"
	"github.com/smcgraph/smcgraph/internal/smc"
	"github.com/smcgraph/smcgraph/internal/team"
	"github.com/smcgraph/smcgraph/internal/vec"
)

// A Sweeper is the transition that updates each block in turn by conditional SMC.
type Sweeper struct {
	sweep      *Sweep
	crew       *team.Crew
	updaters   []*smc.Updater            // one for each worker
	updateTask func(worker, i int) error // bound once, so that it does not allocate

	// Of the sweep under way.
	ctx        context.Context
	key        vec.Key
	assignment []float64
	wave       []int
}

// NewSweeper allocates all that one chain's sweeps need.
func (s *Sweep) NewSweeper(c driver.Config) *Sweeper {
	updaters, each := s.share(c)
	w := &Sweeper{sweep: s, crew: team.NewCrew(updaters)}
	for range updaters {
		w.updaters = append(w.updaters, smc.NewUpdater(s.size, each))
	}
	w.updateTask = w.update
	return w
}

// Close implements [Transition].
func (w *Sweeper) Close() {
	w.crew.Close()
	for _, u := range w.updaters {
		u.Close()
	}
}

// Move implements [Transition]. The model must be positive at the state's assignment.
func (w *Sweeper) Move(ctx context.Context, key vec.Key, _ int, s *State) error {
	w.ctx = ctx
	w.key = key
	w.assignment = s.Assignment
	for _, wave := range w.sweep.waves {
		w.wave = wave
		if err := w.updateWave(); err != nil {
			return err
		}
	}
	return nil
}

func (w *Sweeper) updateWave() error {
	const worthSharing = 16 // steps in a wave
	steps := len(w.wave) * len(w.sweep.blocks[w.wave[0]].Steps)
	if len(w.updaters) > 1 && len(w.wave) > 1 && steps >= worthSharing {
		return w.crew.Do(len(w.wave), w.updateTask)
	}
	for i := range w.wave {
		if err := w.update(0, i); err != nil {
			return err
		}
	}
	return nil
}

// update updates block i of the present wave.
func (w *Sweeper) update(worker, i int) error {
	b := w.wave[i]
	err := w.updaters[worker].Update(w.ctx, w.sweep.blocks[b], w.key.Child(b), w.assignment)
	if err != nil && len(w.sweep.blocks) > 1 {
		return fmt.Errorf("block %d, %w", b, err)
	}
	return err
}
