package engine

import (
	"context"
	"fmt"
	"slices"

	"github.com/smcgraph/smcgraph/internal/graph"
	"github.com/smcgraph/smcgraph/internal/team"
	"github.com/smcgraph/smcgraph/internal/vec"
)

// A Sweep updates each block of a partition in turn.
type Sweep struct {
	blocks []*Program

	// The blocks of a stage read none of each other's variables, and those that
	// do are in the order of the sweep. So it makes no difference to run a
	// stage's blocks side by side.
	stages [][]int32
	size   size
}

// WholeSweep returns the sweep whose one block is a program.
func WholeSweep(p *Program, ancestors bool) *Sweep {
	if ancestors {
		p.addAncestry()
	}
	return &Sweep{[]*Program{p}, [][]int32{{0}}, p.size()}
}

// NewSweep compiles the blocks of a partition. Each is drawn in the order
// listed as far as the proposals allow, or if reorder, in a narrow order.
func (m *Model) NewSweep(blocks [][]int32, reorder, ancestors bool) (*Sweep, error) {
	s, r := new(Sweep), m.restrictor()
	// For each variable, the stage after the last that wrote it, and that read it.
	written, read := make([]int, len(m.variables)), make([]int, len(m.variables))
	for b, block := range blocks {
		sub, fixed := r.restrict(block)
		listed := make([]int32, len(block))
		for v := range listed {
			listed[v] = int32(v)
		}
		order := sub.Graph.Respecting
		if reorder {
			order = sub.Graph.Narrow
		}
		plan, _ := sub.Graph.Decompose(graph.Schedule{Order: order(listed, sub.ways())}) // a permutation, so it cannot fail
		p, err := sub.Compile(plan, false)
		if err != nil {
			return nil, fmt.Errorf("block %d: %w", b, err)
		}
		if ancestors && len(block) > 1 {
			p.addAncestry()
		}
		s.blocks, s.size = append(s.blocks, p), s.size.join(p.size())

		stage := 0
		for _, v := range block {
			stage = max(stage, read[v])
		}
		for _, v := range fixed {
			stage = max(stage, written[v])
		}
		for _, v := range block {
			written[v] = stage + 1
		}
		for _, v := range fixed {
			read[v] = max(read[v], stage+1)
		}
		if stage == len(s.stages) {
			s.stages = append(s.stages, nil)
		}
		s.stages[stage] = append(s.stages[stage], int32(b))
	}
	return s, nil
}

// exact reports whether a program's proposal is its target. Then one draw is a Gibbs update.
func (p *Program) exact() bool {
	return len(p.steps) == 1 && !p.steps[0].weighs()
}

// A Sweeper holds the memory for the sweeps of one chain.
type Sweeper struct {
	*Sweep
	crew              *team.Crew
	samplers, singles []*Sampler // of each worker: conditional, and of one particle

	ctx        context.Context
	key        vec.Key
	assignment []float64
	stage      []int32
	updateJob  func(worker, i int) error
}

// lanes returns how many blocks to run side by side, and the settings of each.
func (s *Sweep) lanes(c Config) (int, Config) {
	widest := len(slices.MaxFunc(s.stages, func(a, b []int32) int { return len(a) - len(b) }))
	lanes := min(c.Workers, widest)
	c.Workers, c.PathBytes, c.Paths, c.conditional = c.Workers/lanes, c.PathBytes/float64(lanes), true, true
	return lanes, c
}

// PlanBytes estimates what the blocks take beyond their variables and factors.
func (s *Sweep) PlanBytes() float64 { return 2000 * float64(len(s.blocks)) }

// Bytes returns the memory of a Sweeper, before its paths grow.
func (s *Sweep) Bytes(c Config) float64 {
	lanes, c := s.lanes(c)
	return float64(lanes) * s.size.bytes(c)
}

// NewSweeper allocates all that sweeps need. The caller must Close it.
func (s *Sweep) NewSweeper(c Config) *Sweeper {
	lanes, c := s.lanes(c)
	w := &Sweeper{Sweep: s, crew: team.NewCrew(lanes)}
	for range lanes {
		w.samplers = append(w.samplers, newSampler(s.size, c))
		if slices.ContainsFunc(s.blocks, (*Program).exact) {
			w.singles = append(w.singles, newSampler(s.size, Config{Particles: 1, Workers: 1, Paths: true}))
		}
	}
	w.updateJob = w.update
	return w
}

// Close ends the sweeper's goroutines, and gives its memory back.
func (w *Sweeper) Close() {
	w.crew.Close()
	for _, s := range slices.Concat(w.samplers, w.singles) {
		s.Close()
	}
}

// Run makes one sweep over an assignment, which must have a positive density.
func (w *Sweeper) Run(ctx context.Context, key vec.Key, assignment []float64) (err error) {
	const worthSharing = 16 // steps in a stage
	w.ctx, w.key, w.assignment = ctx, key, assignment
	for _, w.stage = range w.stages {
		if len(w.samplers) > 1 && len(w.stage) > 1 && len(w.stage)*len(w.blocks[w.stage[0]].steps) >= worthSharing {
			err = w.crew.Do(len(w.stage), w.updateJob)
		} else {
			for i := 0; i < len(w.stage) && err == nil; i++ {
				err = w.update(0, i)
			}
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func (w *Sweeper) update(worker, i int) error {
	b := int(w.stage[i])
	sampler := w.samplers[worker]
	if w.blocks[b].exact() {
		sampler = w.singles[worker]
	}
	err := sampler.Update(w.ctx, w.blocks[b], w.key.Child(b), w.assignment)
	if err != nil && len(w.blocks) > 1 {
		return fmt.Errorf("block %d, %w", b, err)
	}
	return err
}
