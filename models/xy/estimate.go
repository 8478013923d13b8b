package xy

import (
	"context"
	"math"

	"github.com/smcgraph/smcgraph/framework"
)

// A Result is log Z with two observables.
type Result struct {
	*framework.Result
	Energy        framework.Mean // of H, per site
	Magnetisation framework.Mean // of the length of the mean spin
}

// Estimate runs the sampler. For a lattice, the paper's best order is
// [framework.Lattice.LeftRight].
func (m *Model) Estimate(ctx context.Context, settings framework.Settings) (*Result, error) {
	sites := float64(m.Spin.Len())
	result, err := framework.Infer(ctx, m, settings, framework.Query[ModelValues]{
		SumsOnly: true,
		Expect: []func(*ModelValues) float64{
			func(x *ModelValues) float64 { return x.Energy / sites },
			func(x *ModelValues) float64 { return math.Hypot(x.Cos, x.Sin) / sites },
		},
	})
	if result == nil {
		return nil, err
	}
	return &Result{Result: result, Energy: result.Means[0], Magnetisation: result.Means[1]}, err
}
