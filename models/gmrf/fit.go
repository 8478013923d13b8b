package gmrf

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"

	"github.com/smcgraph/smcgraph/framework"
	"github.com/smcgraph/smcgraph/framework/dist"
	"gonum.org/v1/gonum/stat"
)

// Priors are those of [Fit], all independent. Rho is uniform on (0, 1). The zero
// value of each field selects its default.
type Priors struct {
	SD                float64 // the mean and the coefficients are normal about 0; default 1000
	TauShape, TauRate float64 // tau is gamma; default 1 and 0.01
}

func (p Priors) withDefaults() Priors {
	return Priors{SD: cmp.Or(p.SD, 1000), TauShape: cmp.Or(p.TauShape, 1), TauRate: cmp.Or(p.TauRate, 0.01)}
}

// Check reports priors that are out of range.
func (p Priors) Check() error {
	p = p.withDefaults()
	return cmp.Or(
		checkScale("the prior's sd", p.SD),
		checkScale("tau's shape", p.TauShape),
		checkScale("tau's rate", p.TauRate),
	)
}

// Guess returns rough parameters from which to start [Fit].
func Guess(data *Data) Parameters {
	p := Parameters{Coefficients: make([]float64, len(data.Covariates)), Tau: 1, Rho: 0.5}
	var values []float64
	for _, node := range data.Nodes {
		if data.informative(node) {
			values = append(values, data.rough(node, 0))
		}
	}
	if mean, variance := stat.MeanVariance(values, nil); variance > 1/maxValue && variance < maxValue {
		p.Mean, p.Tau = mean, 1/variance
	}
	return p
}

// Fit draws the field and its parameters, by particle Gibbs. The parameters are
// the mean, the coefficients under their covariates' names, tau and rho.
// Every second chain starts tau at its prior mean.
func Fit(
	ctx context.Context, data *Data, start Parameters, priors Priors,
	settings framework.ChainSettings, hooks framework.Hooks[LerouxValues],
) (*framework.Posterior, error) {
	if err := priors.Check(); err != nil {
		return nil, err
	}
	names := ParameterNames(data)
	if len(slices.Compact(slices.Sorted(slices.Values(names)))) < len(names) {
		return nil, errors.New("the covariates need different names, and none may be mean, tau or rho")
	}
	// The proposal is fixed for the whole run, so it must not depend on a start that may be far off.
	model, err := NewLeroux(data, Guess(data))
	if err := cmp.Or(err, start.checkFor(data)); err != nil {
		return nil, err
	}
	priors = priors.withDefaults()
	parameters := framework.Parameters[*fitter]{
		Names: names,
		Start: slices.Concat([]float64{start.Mean}, start.Coefficients, []float64{start.Tau, max(start.Rho, 0.01)}),
		// There may be a second mode, where tau follows its prior and the field is nearly flat.
		Scatter: func(chain int, theta []float64) {
			if chain%2 == 1 {
				theta[len(theta)-2] = priors.TauShape / priors.TauRate
			}
		},
		New: func() *fitter { return newFitter(model, priors) },
		Set: func(f *fitter, theta []float64) { f.set(unpack(theta)) },
	}
	return framework.ParticleGibbs(ctx, parameters, (*fitter).update, settings, hooks)
}

// ParameterNames returns the names of the parameters that [Fit] draws.
func ParameterNames(data *Data) []string {
	return slices.Concat([]string{"mean"}, data.Covariates, []string{"tau", "rho"})
}

func unpack(theta []float64) Parameters {
	n := len(theta)
	return Parameters{Mean: theta[0], Coefficients: theta[1 : n-2], Tau: theta[n-2], Rho: theta[n-1]}
}

// update draws each parameter given x, which mixes well where the data are
// strong, and then together with x, which mixes well where they are weak.
func (f *fitter) update(x *LerouxValues, theta []float64, r *dist.Rand) error {
	n := len(theta)
	betas, tau, rho := theta[:n-2], &theta[n-2], &theta[n-1]
	if err := f.drawBetas(x.X, betas, r); err != nil {
		return err
	}
	f.set(unpack(theta))
	*tau, *rho = f.drawTauAndRho(x.X, *rho, r)
	f.likelihood = f.logLikelihood(x.X)
	*tau = f.rescale(x.X, *tau, r)
	f.shift(x.X, betas, r)
	return nil
}

// accept decides a Metropolis step from the logarithm of its ratio.
func accept(log float64, r *dist.Rand) bool { return math.Log(r.Float64()) < log }
