package discrete

import (
	"context"
	"errors"
	"fmt"
	"math"

	"github.com/smcgraph/smcgraph/framework"
)

// tolerance is the error in log₁₀ Z, 2.3% of Z, that a result should be within unless it warns.
const tolerance = 0.01

// A Result is the framework's, with the network's names.
type Result struct {
	*framework.Result
	network *Network
}

// Infer is [framework.Infer]: it gives log Z and whatever the query asks for, such as
// marginals or weighted draws. If the settings give a Memory, the tables count towards it.
//
// If Z is proved to be zero, the result is Exact, its LogZ is −Inf, and a warning says so.
// It has no runs if one table, or the evidence alone, shows that.
func (m *Model) Infer(
	ctx context.Context, settings framework.Settings, query framework.Query[ModelValues],
) (*Result, error) {
	if err := settings.Check(); err != nil {
		return nil, err
	}
	s := summary{
		WhyZero:    m.whyZero(),
		Impossible: m.impossible != "",
		Auto:       settings.Lookahead == framework.LookaheadAuto,
		Seed:       settings.Seed,
	}
	if err := m.keep(ctx, settings.Job, s); err != nil {
		return nil, err
	}
	if m.impossible != "" {
		r := zeroResult(settings.Seed)
		for range query.Expect {
			r.Means = append(r.Means, framework.Mean{Value: math.NaN(), StdErr: math.Inf(1)})
		}
		return s.result(r, m.network), nil
	}
	var err error
	if settings.Memory, err = m.spare(settings.Memory); err != nil {
		return nil, err
	}
	r, err := framework.Infer(ctx, m, settings, query)
	if r == nil {
		return nil, err
	}
	return s.result(r, m.network), err
}

func zeroResult(seed uint64) *framework.Result {
	return &framework.Result{LogZ: math.Inf(-1), UpperBound: math.Inf(-1), Exact: true, Lookahead: "none", Seed: seed}
}

// result adds the warnings that are a network's own.
func (s summary) result(r *framework.Result, n *Network) *Result {
	if r.Exact && math.IsInf(r.LogZ, -1) {
		r.Warnings = []string{s.WhyZero}
	}
	if !r.Exact && r.Lookahead == "none" && s.Auto {
		r.Warnings = append(r.Warnings, "the look-ahead did not fit the budget, so this estimate is without it: "+
			"allow more memory, time or particles")
	}
	if reach := 3 * r.StdErr / math.Ln10; reach > tolerance && r.Warnings == nil {
		warning := fmt.Sprintf("three standard errors are %.2g in log10, so the estimate may be off by more than %g",
			reach, tolerance)
		r.Warnings = []string{warning + ": allow more time, particles or memory"}
	}
	return &Result{Result: r, network: n}
}

// spare returns the memory that the tables leave. The default, 0, stays as it is.
func (m *Model) spare(memory int64) (int64, error) {
	switch {
	case memory == 0:
		return 0, nil
	case memory <= m.bytes:
		return 0, fmt.Errorf("the tables take %d bytes, and the memory limit is %d: raise it", m.bytes, memory)
	}
	return memory - m.bytes, nil
}

func (m *Model) whyZero() string {
	why := "the evidence is impossible, so Z is 0"
	if m.observed == 0 {
		why = "every joint value of the variables is impossible, so Z is 0"
	}
	if m.impossible != "" {
		why += ": " + m.impossible
	}
	return why
}

// Names is [Network.Names], for the network that the result is of.
func (r *Result) Names(v int) (name string, states []string) { return r.network.Names(v) }

// Marginal returns the probabilities of a variable's states, given the evidence.
func (r *Result) Marginal(name string) ([]float64, error) {
	v, err := r.network.Index(name)
	if err != nil {
		return nil, err
	}
	if err := r.checkMarginals(); err != nil {
		return nil, err
	}
	return r.Marginals[v], nil
}

func (r *Result) checkMarginals() error {
	switch {
	case math.IsInf(r.LogZ, -1):
		return errors.New("there are no marginals, since Z came out as 0")
	case r.Marginals == nil:
		return errors.New("there are no marginals, since Query.Marginals was not set")
	}
	return nil
}
