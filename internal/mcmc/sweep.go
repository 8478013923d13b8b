package mcmc

import (
	"fmt"

	"github.com/smcgraph/smcgraph/internal/driver"
	"github.com/smcgraph/smcgraph/internal/graph"
	"github.com/smcgraph/smcgraph/internal/model"
	"github.com/smcgraph/smcgraph/internal/program"
	"github.com/smcgraph/smcgraph/internal/smc"
)

// A Sweep has a program for each block of a partition. Any number of chains may share one.
type Sweep struct {
	blocks []*program.Program
	size   smc.Size

	// The blocks of a wave read none of each other's variables, and those that
	// do are in the order of the sweep. So it makes no difference to run a
	// wave's blocks side by side.
	waves [][]int
}

// WholeSweep returns the sweep whose one block is a program.
func WholeSweep(p *program.Program, ancestors bool) *Sweep {
	if ancestors {
		p.AddAncestry()
	}
	return &Sweep{blocks: []*program.Program{p}, size: smc.SizeOf(p), waves: [][]int{{0}}}
}

// NewSweep compiles the blocks of a partition. Each is drawn in the order
// listed as far as the proposals allow, or if reorder, in a narrow order.
func NewSweep(m *model.Model, blocks [][]int32, reorder, ancestors bool) (*Sweep, error) {
	s := new(Sweep)
	restrictor := m.NewRestrictor()
	turns := turns{written: make([]int, len(m.Variables)), read: make([]int, len(m.Variables))}
	for b, block := range blocks {
		conditional, held := restrictor.Restrict(block)
		p, err := compileBlock(conditional, reorder)
		if err != nil {
			return nil, fmt.Errorf("block %d: %w", b, err)
		}
		if ancestors && len(block) > 1 {
			p.AddAncestry()
		}
		s.blocks = append(s.blocks, p)
		s.size = s.size.Join(smc.SizeOf(p))

		wave := turns.take(block, held)
		if wave == len(s.waves) {
			s.waves = append(s.waves, nil)
		}
		s.waves[wave] = append(s.waves[wave], b)
	}
	return s, nil
}

func compileBlock(m *model.Model, reorder bool) (*program.Program, error) {
	order := m.Graph.Respecting
	if reorder {
		order = m.Graph.Narrow
	}
	plan, _ := m.Graph.Decompose(graph.Schedule{Order: order(m.Numbers(), m.Ways())}) // a permutation cannot fail
	return program.Compile(m, plan, false)
}

// turns has, for each variable, the wave after the last that wrote it, and after the last that read it.
type turns struct{ written, read []int }

// take returns the first wave in which a block can write some variables and read others.
func (t turns) take(writes, reads []int32) (wave int) {
	for _, v := range writes {
		wave = max(wave, t.read[v])
	}
	for _, v := range reads {
		wave = max(wave, t.written[v])
	}
	for _, v := range writes {
		t.written[v] = wave + 1
	}
	for _, v := range reads {
		t.read[v] = max(t.read[v], wave+1)
	}
	return wave
}

// share returns how many blocks to run side by side, and the settings of each.
func (s *Sweep) share(c driver.Config) (updaters int, each driver.Config) {
	widest := 0
	for _, wave := range s.waves {
		widest = max(widest, len(wave))
	}
	updaters = min(c.Workers, widest)
	c.Workers /= updaters
	c.PathBytes /= float64(updaters)
	return updaters, c
}

// PlanBytes estimates what the blocks take beyond their variables and factors.
func (s *Sweep) PlanBytes() float64 { return 2000 * float64(len(s.blocks)) }

// Bytes returns the memory of a [Sweeper], before its paths grow.
func (s *Sweep) Bytes(c driver.Config) float64 {
	updaters, each := s.share(c)
	return float64(updaters) * s.size.UpdaterBytes(each)
}
