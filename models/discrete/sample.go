package discrete

import (
	"cmp"
	"context"
	"errors"
	"math/rand/v2"
	"slices"

	"github.com/smcgraph/smcgraph/framework"
)

// Sample is [framework.Sample]: particle Gibbs with ancestor sampling, on the settings' Blocks.
// Unless the hooks give a start, each chain's is a draw from a run of SMC with the look-ahead,
// so it keeps to the zeros in the tables. If Z is zero there is no distribution, which is an error.
//
// A block cannot move where only a change outside it would keep an entry from being zero. On a
// model with many zeros, such as a pedigree, small blocks may so never leave the region that they
// start in. Use one block there, or the draws of [Model.Infer], and watch R-hat.
func (m *Model) Sample(
	ctx context.Context, settings framework.ChainSettings, hooks framework.Hooks[ModelValues],
) (_ *framework.Posterior, err error) {
	if err := settings.Check(); err != nil {
		return nil, err
	}
	if m.impossible != "" {
		return nil, errors.New(m.whyZero())
	}
	if hooks.Start == nil {
		starts, err := m.starts(ctx, settings)
		if err != nil {
			return nil, err
		}
		hooks.Start = func(chain int, x *ModelValues) { copy(x.X, starts[chain%len(starts)]) }
	}
	if settings.Memory, err = m.spare(settings.Memory); err != nil {
		return nil, err
	}
	return framework.Sample(ctx, m, settings, hooks)
}

// starts makes a run for each chain, and returns one draw from each run that finds any.
func (m *Model) starts(ctx context.Context, c framework.ChainSettings) ([][]int, error) {
	// The seed differs from the chains', so that they share no random numbers with these runs.
	s := framework.Settings{
		Runs: cmp.Or(c.Chains, 4), Seed: ^c.Seed, Workers: c.Workers, Order: c.Order, Memory: c.Memory,
	}
	random := rand.New(rand.NewPCG(c.Seed, 0))
	for _, particles := range []int{100, 10000} {
		s.Particles = particles
		starts := make([][]int, s.Runs)
		seen := make([]float64, s.Runs) // the weight of each run's draws so far
		keepOne := func(run int, x *ModelValues, weight float64) error {
			seen[run] += weight
			if random.Float64()*seen[run] < weight {
				starts[run] = append(starts[run][:0], x.X...)
			}
			return nil
		}
		result, err := m.Infer(ctx, s, framework.Query[ModelValues]{Draw: keepOne})
		if err != nil {
			return nil, err
		}
		starts = slices.DeleteFunc(starts, func(x []int) bool { return x == nil })
		if len(starts) > 0 {
			return starts, nil
		}
		if result.Exact {
			return nil, errors.New(m.whyZero())
		}
	}
	return nil, errors.New("SMC found no possible state to start from: give one in Hooks.Start, unless Z is zero")
}
