// Package identity tells one model from another, so that a job is never resumed with the wrong one.
//
// A model's data are hidden in its methods, so only its values can show them. Jobs store
// what these functions return, so none may change its result.
package identity

import (
	"context"

	"github.com/smcgraph/smcgraph/internal/driver"
	"github.com/smcgraph/smcgraph/internal/finite"
	"github.com/smcgraph/smcgraph/internal/ledger"
	"github.com/smcgraph/smcgraph/internal/model"
	"github.com/smcgraph/smcgraph/internal/program"
	"github.com/smcgraph/smcgraph/internal/smc"
	"github.com/smcgraph/smcgraph/internal/team"
	"github.com/smcgraph/smcgraph/internal/vec"
)

// Shape returns a digest of a model's variables, and of the scopes of its factors.
func Shape(m *model.Model) string {
	d := ledger.NewDigest()
	for _, state := range m.Spec.States {
		ledger.AddList(d, state.Len, state.Words, state.Domain)
	}
	for _, f := range m.Factors {
		ledger.AddList(d, f.Scope...)
	}
	return d.String()
}

// TableChecks sums up every entry of a finite model's tables. It returns nil if
// the model has none, or if they do not fit.
func TableChecks(ctx context.Context, m *model.Model, bytes float64) []float64 {
	n, err := finite.Tabulate(ctx, m, bytes)
	if err != nil {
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

// Witness returns an assignment at which a program's model is positive, or nil if a few small runs find none.
func Witness(ctx context.Context, p *program.Program, bytes float64) (assignment []float64) {
	// Any fault will show in the job's own runs.
	_ = team.Go(ctx, 1, func(ctx context.Context) (err error) {
		for _, particles := range []int{1, 16, 256, 4096} {
			config := driver.Config{Particles: particles, Workers: 1, Threshold: 0.5, Paths: true, PathBytes: bytes / 2}
			if (smc.Driver{Program: p}).Bytes(config) >= bytes/2 {
				break
			}
			assignment, err = drawPath(ctx, p, config)
			if assignment != nil || err != nil {
				break
			}
		}
		return err
	})
	return assignment
}

func drawPath(ctx context.Context, p *program.Program, config driver.Config) ([]float64, error) {
	sampler := smc.New(p, config)
	defer sampler.Close()
	if _, err := sampler.Run(ctx, vec.NewKey(0), nil); err != nil {
		return nil, err
	}
	assignment := make([]float64, p.Model.Words())
	if !sampler.DrawPath(assignment) {
		return nil, nil
	}
	return assignment, nil
}

// Checks sums up the factors, and then the terms of the sums, at an assignment.
// It returns nil if the assignment does not suit the model.
func Checks(m *model.Model, assignment []float64) []float64 {
	if len(assignment) != m.Words() {
		return nil
	}
	var factors, sums ledger.Check
	e := m.NewEvaluator()
	err := team.Go(context.Background(), 1, func(context.Context) error { // which catches a panic
		for i := range m.Sums {
			sums.Add(e.Value(&m.Sums[i], assignment))
		}
		e.EachFactor(assignment, func(_ *model.Term, log float64) bool {
			factors.Add(log)
			return true
		})
		return nil
	})
	if err != nil {
		return nil
	}
	return []float64{factors.Sum, sums.Sum}
}
