package engine

import (
	"context"

	"github.com/smcgraph/smcgraph/internal/ledger"
	"github.com/smcgraph/smcgraph/internal/team"
	"github.com/smcgraph/smcgraph/internal/vec"
)

// Shape returns a digest of the model's variables, and of the scopes of its factors.
func (m *Model) Shape() string {
	d := ledger.NewDigest()
	for _, state := range m.Spec.States {
		ledger.AddList(d, state.Len, state.Words, state.Domain)
	}
	for _, f := range m.factors {
		ledger.AddList(d, f.scope...)
	}
	return d.String()
}

// TableChecks sums up every entry of a finite model's tables. It returns nil if
// the model has none, or if they do not fit.
func (m *Model) TableChecks(ctx context.Context, bytes float64) []float64 {
	if m.networkBytes() > bytes {
		return nil
	}
	n := m.network(ctx)
	if n == nil {
		return nil
	}
	var check ledger.Check
	for _, table := range n.Tables {
		for _, log := range table.Log {
			check.Add(log)
		}
	}
	return []float64{check.Sum}
}

// Witness returns an assignment at which the model is positive, or nil if a few
// small runs find none. A model's data are hidden in its methods, so its values
// there are what tells it from another.
func (p *Program) Witness(ctx context.Context, bytes float64) (assignment []float64) {
	// Any fault will show in the job's own runs.
	_ = team.Go(ctx, 1, func(ctx context.Context) (err error) {
		config := Config{Workers: 1, Threshold: 0.5, Paths: true, PathBytes: bytes / 2}
		for config.Particles = 1; config.Particles <= 4096 && p.Bytes(config) < bytes/2 && assignment == nil && err == nil; config.Particles *= 16 {
			assignment, err = p.drawPath(ctx, config)
		}
		return err
	})
	return assignment
}

func (p *Program) drawPath(ctx context.Context, config Config) ([]float64, error) {
	sampler, assignment := p.NewSampler(config), make([]float64, p.Words())
	defer sampler.Close()
	if _, _, err := sampler.Run(ctx, vec.NewKey(0), nil); err != nil || !sampler.DrawPath(assignment) {
		return nil, err
	}
	return assignment, nil
}

// Checks sums up the factors, and then the terms of the sums, at an assignment.
// It returns nil if the assignment does not suit the model.
func (m *Model) Checks(assignment []float64) []float64 {
	var factors, sums ledger.Check
	e := m.NewEvaluator()
	if len(assignment) != m.Words() {
		return nil
	}
	err := team.Go(context.Background(), 1, func(context.Context) error {
		for i := range e.sums {
			sums.Add(e.value(&e.sums[i], assignment))
		}
		return e.eachFactor(assignment, func(t *term) error { factors.Add(e.value(t, assignment)); return nil })
	})
	if err != nil {
		return nil
	}
	return []float64{factors.Sum, sums.Sum}
}
