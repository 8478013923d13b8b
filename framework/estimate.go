package framework

import (
	"cmp"
	"context"
	"time"

	"github.com/smcgraph/smcgraph/framework/kernel"
	"github.com/smcgraph/smcgraph/internal/finite/trellis"
	"github.com/smcgraph/smcgraph/internal/model"
)

// Estimate returns an estimate of log Z. It keeps only the frontier of each
// particle. If ctx ends first, it returns the cause.
func Estimate[X any](ctx context.Context, model Model[X], settings Settings) (*Result, error) {
	return Infer(ctx, model, settings, Query[X]{})
}

// A Query asks for more than log Z. Its functions must not keep or change the
// values that they are given.
type Query[X any] struct {
	// Expect lists functions whose expectations go in the result's Means. They
	// may be called from several goroutines at once, and on a pilot's particles.
	Expect []func(x *X) float64

	// Draw is given each final particle of positive weight, run after run. The
	// weights of a run sum to 1. To pool runs, multiply by exp(Run.LogZ − Result.LogZ).
	// An error ends the call.
	Draw func(run int, x *X, weight float64) error

	// SumsOnly says that the functions read only the model's Sum and Tally fields.
	// Then no paths are kept, and the states in X are nil.
	SumsOnly bool

	// Marginals asks for the distribution of each variable of a model whose
	// states all have domains.
	Marginals bool
}

func (q Query[X]) visits() bool { return len(q.Expect) > 0 || q.Draw != nil }

// Infer is [Estimate] with expectations and weighted draws. It gives the same log Z,
// except with the table look-ahead, which needs more of the memory for draws.
//
// Resampling leaves few distinct values of the early variables of a long
// model, so their means are less precise than those of the late ones.
func Infer[X any](ctx context.Context, model Model[X], settings Settings, query Query[X]) (*Result, error) {
	called := time.Now()
	settings.Start = cmp.Or(settings.Start, called)
	e, m, err := newEstimator(ctx, model, settings, query)
	if err != nil {
		return nil, err
	}
	estimate := e.alone
	if settings.Job != nil {
		estimate = e.inJob
	}
	result, err := estimate(ctx, m, settings)
	if result != nil {
		result.Elapsed = time.Since(called)
	}
	return result, err
}

// An estimator is a compiled model and a query.
type estimator[X any] struct {
	Query[X]
	view    func(*X) kernel.View
	program runnable
	tables  *trellis.Choice // that a resumed job must repeat
}

// newEstimator checks the settings and the model. The estimator has yet to be set up.
func newEstimator[X any](
	ctx context.Context, given Model[X], settings Settings, query Query[X],
) (*estimator[X], *model.Model, error) {
	if err := cmp.Or(context.Cause(ctx), settings.Check()); err != nil {
		return nil, nil, err
	}
	m, view, err := bind(given, settings.forSetUp())
	if err != nil {
		return nil, nil, err
	}
	return &estimator[X]{Query: query, view: view}, m, nil
}

// alone is a call with no job.
func (e *estimator[X]) alone(ctx context.Context, m *model.Model, settings Settings) (*Result, error) {
	l, s, err := e.setUp(ctx, m, settings)
	if err != nil {
		return nil, err
	}
	c := e.newFleet(l)
	defer c.close()
	result, err := c.estimate(ctx, s)
	if err != nil {
		return nil, err
	}
	s.noteLateness(result)
	return result, nil
}

// setUp compiles the model and settles the sizes. It returns the settings that then hold.
func (e *estimator[X]) setUp(ctx context.Context, m *model.Model, settings Settings) (layout, Settings, error) {
	setUp, cancel := settings.within(ctx, 1, "the set-up takes")
	defer cancel()
	s := settings.forSetUp()
	s.Time = settings.Time
	if err := e.compile(ctx, setUp, m, s); err != nil {
		return layout{}, s, err
	}
	if e.program.Steps == 0 { // it is exact already, and only draws need particles
		settings.Time = 0
		if !e.visits() {
			settings.Particles = cmp.Or(settings.Particles, 1)
			settings.Runs = cmp.Or(settings.Runs, 1)
		}
		s = settings.withDefaults()
	}
	l, err := e.layOut(ctx, s)
	return l, s, s.explain(err)
}

// layOut settles the sizes of the runs.
func (e *estimator[X]) layOut(ctx context.Context, s Settings) (layout, error) {
	if s.Time == 0 {
		return s.share(e.program)
	}
	p := pacer{Settings: s, program: e.program, pilot: e.pilot}
	l, err := p.choose(ctx)
	if err == nil && e.Draw == nil { // a run whose draws are out cannot be dropped
		l.clock = p.newClock(l)
	}
	return l, err
}

// pilot makes runs that hand out no draws, and share no random stream with a kept run.
func (e *estimator[X]) pilot(ctx context.Context, l layout, seed uint64) (runs []Run, seconds []float64, err error) {
	quiet := *e
	quiet.Draw = nil
	c := quiet.newFleet(l)
	defer c.close()
	runs = make([]Run, l.runs)
	seconds = make([]float64, l.runs)
	err = c.run(ctx, batch{
		seed:    seed,
		number:  func(i int) int { return mostRuns + i },
		keep:    keepIn(runs),
		seconds: seconds,
	})
	return runs, seconds, err
}
