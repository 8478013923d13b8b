package paper

import (
	"context"

	"github.com/smcgraph/smcgraph/framework"
	"github.com/smcgraph/smcgraph/models/xy"
)

// critical is about the XY model's critical inverse temperature.
const critical = 1.1

// A torus is the XY model on a periodic square lattice.
type torus struct {
	framework.Lattice
	model *xy.Model
}

func newTorus(side int, beta float64) (t torus, err error) {
	t.Lattice = framework.Lattice{Rows: side, Columns: side, Periodic: true}
	g, err := xy.OnLattice(t.Lattice)
	if err != nil {
		return t, err
	}
	t.model, err = xy.New(g, beta)
	return t, err
}

func (t torus) sampler(settings func(size int) framework.Settings) sampler {
	return func(ctx context.Context, trial trial) (m measurement, err error) {
		s := settings(trial.size)
		s.Runs = trial.runs
		s.Workers = trial.workers
		s.Seed = trial.seed
		r, err := framework.Estimate(ctx, t.model, s)
		if err != nil {
			return m, err
		}
		for _, run := range r.Runs {
			m.logZ = append(m.logZ, run.LogZ)
		}
		if r.Lookahead != "none" {
			m.guided = 1
		}
		return m, nil
	}
}

// smc's size is its particles.
func (t torus) smc(order framework.Order, lookahead framework.LookaheadMode) sampler {
	return t.sampler(func(size int) framework.Settings {
		return framework.Settings{Particles: size, Order: order, Lookahead: lookahead}
	})
}

// An annealer is [framework.AIS] or [framework.ASIR].
type annealer func(framework.Schedule) framework.Method

// annealing has the paper's linear schedule.
func (t torus) annealing(method annealer, samples, temperatures int) framework.Settings {
	return framework.Settings{Particles: samples, Order: t.LeftRight(), Method: method(framework.Linear(temperatures))}
}
