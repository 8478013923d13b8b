package framework

import (
	"context"
	"fmt"

	"github.com/smcgraph/smcgraph/internal/engine"
	"github.com/smcgraph/smcgraph/internal/finite/trellis"
	"github.com/smcgraph/smcgraph/internal/vec"
)

// compile gives the estimator its program. The model's tables are tried first, if it may have a look-ahead.
func (e *estimator[X]) compile(ctx, setUp context.Context, m *engine.Model, s Settings) error {
	e.program.paths = e.visits() && !e.SumsOnly || e.Marginals
	if e.Marginals {
		if err := m.CheckFinite(); err != nil {
			return fmt.Errorf("there are no marginals, since %w", err)
		}
		e.program.answerBytes = 8*float64(m.Values()) + 24*float64(m.Graph.Variables)
	}
	driver, err := s.trellis(setUp, m, e.visits(), e.Marginals, e.tables)
	if err != nil {
		return err
	}
	if driver != nil {
		e.program.paths = e.visits() || e.Marginals
	} else if s.Method.kind != smc {
		if driver, err = s.moving(setUp, m, e.visits()); err != nil {
			return err
		}
	} else {
		p, err := s.compile(setUp, m, e.visits())
		if err != nil {
			return err
		}
		driver = s.lookAhead(ctx, p, e.program.paths)
	}
	e.program.driver, e.program.Outline = driver, driver.Outline()
	return context.Cause(ctx) // a look-ahead that was cut short is just left out
}

// lookAhead returns the program with a look-ahead of the engine's, if the settings
// ask for one, it helps, and the job still fits in memory. Its set-up may take half
// the job's time. Nothing else about the job's size bears on it.
func (s Settings) lookAhead(ctx context.Context, p *engine.Program, paths bool) *engine.Program {
	if s.Time > 0 {
		var cancel context.CancelFunc
		ctx, cancel = context.WithDeadline(ctx, s.Start.Add(s.Time/2))
		defer cancel()
	}
	q, config := s.twist(ctx, p, false), s.config()
	config.Workers, config.Paths, config.Genealogy = 1, paths, true // one worker, so that their number changes no result
	if q != p && engine.ModelBytes(q.Spec)+float64(s.Runs)*(program{Outline: q.Outline()}).runBytes()+q.Bytes(config)+q.PathRoom(config) > float64(s.Memory) {
		return p
	}
	return q
}

// trellis returns the driver that has the table look-ahead, or nil if the settings
// or the model rule that out. An order in the settings is that of elimination, reversed.
func (s Settings) trellis(ctx context.Context, m *engine.Model, draws, marginals bool, choice *trellis.Choice) (engine.Driver, error) {
	if s.Lookahead == LookaheadNone || s.Method.kind != smc || m.CheckFinite() != nil {
		return nil, nil
	}
	j := engine.TrellisJob{
		Draws: draws, Marginals: marginals, Key: vec.NewKey(s.Seed).Child(-1), Workers: s.Workers, Choice: choice,
		Bytes: 0.9 * (float64(s.Memory) - engine.ModelBytes(m.Spec)), Particles: float64(s.Particles) * float64(s.Runs),
	}
	if s.Time > 0 {
		j.End = s.Start.Add(s.Time)
	}
	if s.Order.schedule != nil {
		plan, err := s.Order.plan(m)
		if err != nil {
			return nil, err
		}
		j.Order = plan.Order
	}
	return m.NewTrellis(ctx, j), context.Cause(ctx)
}

// lookAhead fits one to a sweep of one block. A look-ahead is fitted once,
// so a model with parameters gets none.
func (j *chainJob[X]) lookAhead(ctx context.Context, p *engine.Program) *engine.Program {
	if j.parameters != nil {
		return p
	}
	s := j.sampler()
	q, config := s.twist(ctx, p, true), s.config()
	config.Workers, config.Paths = 1, true
	each := engine.WholeSweep(q, false).Bytes(config) + q.PathRoom(config)
	if 2*engine.ModelBytes(q.Spec)+float64(j.Chains)*each > float64(s.Memory)/2 { // the rest is for draws and summaries
		return p
	}
	return q
}

func (s Settings) twist(ctx context.Context, p *engine.Program, sweeps bool) *engine.Program {
	if s.Lookahead == LookaheadNone {
		return p
	}
	return p.WithLookahead(ctx, vec.NewKey(s.Seed), engine.Room{Bytes: float64(s.Memory) / 4, Sweeps: sweeps})
}
