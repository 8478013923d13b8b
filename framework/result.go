package framework

import (
	"math"
	"slices"
	"time"

	"gonum.org/v1/gonum/floats"
)

// A Result pools independent runs.
type Result struct {
	// LogZ is the logarithm of the mean of the runs' estimates of Z. That mean
	// is unbiased, so LogZ itself tends to be low, by about StdErr²/2.
	LogZ float64

	// StdErr is the standard error of LogZ, from the spread of the runs and
	// their genealogies, and no less than rounding. It is +Inf when unknown:
	// with one run that has under 32 particles or the table look-ahead, or when every estimate is zero.
	StdErr float64

	// Exact says that LogZ and Marginals have no error but rounding, and StdErr is 0.
	// Only the table look-ahead shows that, or gives an UpperBound on log Z below +Inf.
	Exact      bool
	UpperBound float64

	// Marginals has, if the query asked, the probability of each value of each variable.
	// Variables are numbered as for an [Order]. It is nil if LogZ is −Inf.
	Marginals [][]float64

	Runs     []Run
	Means    []Mean // one for each function in Query.Expect
	Warnings []string

	// Lookahead names the one that the sampler built: "gaussian", "laplace", "tables" or "none".
	// A model's own [Lookahead] fields apply whatever this says.
	Lookahead string

	Particles int
	Steps     int
	Seed      uint64
	Elapsed   time.Duration
}

// A Run is one pass of the sampler.
type Run struct {
	LogZ   float64
	Health Health

	// Steps has an entry for each step. If LogZ is −Inf, it ends with the step
	// at which every weight was zero.
	Steps []StepResult

	Means []float64 // nil if LogZ is −Inf

	exact     bool
	marginals [][]float64
}

// A StepResult describes the particles after a step.
type StepResult struct {
	LogZ      float64 // estimates the integral of the step's target
	ESS       float64 // of the weights, times the next step's multiplier
	Resampled bool    // whether resampling followed
}

// A Mean estimates an expectation. It weighs the runs by their Z, and its
// standard error is by the jackknife over runs: +Inf when unknown. If every
// estimate of Z is zero there is no distribution, and Value is NaN.
type Mean struct{ Value, StdErr float64 }

// Pool returns the LogZ, StdErr and Warnings of independent estimates of one Z,
// such as runs in different orders. There must be at least one. It needs only
// their LogZ, but does better with their Health too. The warnings' advice suits
// runs that were made with the settings.
func Pool(runs []Run, settings Settings) *Result {
	r := &Result{Runs: runs, UpperBound: math.Inf(1)}
	r.pool(0, settings.advice())
	return r
}

// pool fills in what follows from the runs.
func (r *Result) pool(expectations int, a advice) {
	top := math.Inf(-1)
	for _, run := range r.Runs {
		top = max(top, run.LogZ)
	}
	r.LogZ = top
	ratios := make([]float64, len(r.Runs)) // of each Z to the largest
	sum := 0.0
	if top > math.Inf(-1) {
		for i, run := range r.Runs {
			ratios[i] = math.Exp(run.LogZ - top)
			sum += ratios[i]
		}
		r.LogZ += math.Log(sum / float64(len(r.Runs)))
	}
	survey := newSurvey(r.Runs)
	r.Warnings = survey.warnings(r.Runs, 1/sum, a)
	const rounding = 1e-14 // all the error that there is, if the proposals are exact
	r.StdErr = survey.stdErr(len(r.Runs), relativeVariance(ratios, sum))
	r.StdErr = max(r.StdErr, rounding*(math.Abs(r.LogZ)+float64(r.Steps)))
	for j := range expectations {
		r.Means = append(r.Means, poolMean(r.Runs, ratios, j))
	}
	r.poolMarginals(ratios)
	r.Exact = !slices.ContainsFunc(r.Runs, func(run Run) bool { return !run.exact })
	if r.Exact {
		r.StdErr = 0
		r.UpperBound = r.LogZ
		r.Warnings = nil
	}
}

// relativeVariance returns the sample variance of some values over their mean, or 0 if there is none.
func relativeVariance(values []float64, sum float64) float64 {
	if len(values) < 2 || !(sum > 0) {
		return 0
	}
	count := float64(len(values))
	squares := 0.0
	for _, value := range values {
		deviation := value*count/sum - 1
		squares += deviation * deviation
	}
	return squares / (count - 1)
}

// poolMarginals moves the runs' marginals into the result.
func (r *Result) poolMarginals(weights []float64) {
	for i := range r.Runs {
		for v, marginal := range r.Runs[i].marginals {
			if v == len(r.Marginals) {
				r.Marginals = append(r.Marginals, make([]float64, len(marginal)))
			}
			floats.AddScaled(r.Marginals[v], weights[i], marginal)
		}
		r.Runs[i].marginals = nil
	}
	for _, marginal := range r.Marginals {
		total := floats.Sum(marginal)
		for k := range marginal {
			marginal[k] /= total
		}
	}
}

func poolMean(runs []Run, weights []float64, j int) Mean {
	// The sums over the runs before and after each one. Subtracting a run from
	// the total instead would cancel when it dominates.
	type sums struct{ weight, value float64 }
	n := len(runs)
	before, after := make([]sums, n+1), make([]sums, n+1)
	add := func(s sums, i int) sums {
		if weights[i] == 0 {
			return s
		}
		return sums{s.weight + weights[i], s.value + weights[i]*runs[i].Means[j]}
	}
	for i := range n {
		before[i+1] = add(before[i], i)
		after[n-1-i] = add(after[n-i], n-1-i)
	}
	mean := before[n].value / before[n].weight
	squares := 0.0
	for i := range n {
		without := (before[i].value + after[i+1].value) / (before[i].weight + after[i+1].weight)
		squares += (without - mean) * (without - mean)
	}
	if math.IsNaN(squares) {
		return Mean{mean, math.Inf(1)}
	}
	return Mean{mean, math.Sqrt(squares * float64(n-1) / float64(n))}
}
