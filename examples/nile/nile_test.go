package main

import (
	"math"
	"testing"

	"github.com/smcgraph/smcgraph/examples/internal/slow"
	"github.com/smcgraph/smcgraph/framework"
)

func TestLikelihoodMatchesTheKalmanFilter(t *testing.T) {
	data, err := volumes()
	if err != nil {
		t.Fatal(err)
	}
	const want, rounding = -638.241591, 5e-7
	for _, settings := range []framework.Settings{
		{Runs: 100, Lookahead: framework.LookaheadNone},
		{Runs: 2, Particles: 1}, // the model is Gaussian, so with the look-ahead one particle is exact
	} {
		result, err := framework.Estimate(t.Context(), NewLocalLevel(data), settings)
		if err != nil {
			t.Fatal(err)
		}
		if !(math.Abs(result.LogZ-want) < 5*result.StdErr+rounding) || result.StdErr > 0.1 {
			t.Errorf("look-ahead %s: got %f ± %f, want %f", result.Lookahead, result.LogZ, result.StdErr, want)
		}
	}
}

// The exact moments are by quadrature, to three decimals.
func TestParameterPosterior(t *testing.T) {
	slow.Skip(t)
	data, err := volumes()
	if err != nil {
		t.Fatal(err)
	}
	means := [2]float64{noise: 4.811, drift: 3.594}
	sds := [2]float64{noise: 0.103, drift: 0.400}
	for _, method := range methods {
		// For each parameter, these hold its standardised value z, and z².
		first, second := [2]batchMeans{{}, {}}, [2]batchMeans{{}, {}}
		record := func(d framework.Draw[LocalLevelValues]) error {
			for i, theta := range d.Parameters {
				z := (theta - means[i]) / sds[i]
				first[i].add(d.Chain, d.Index, z)
				second[i].add(d.Chain, d.Index, z*z)
			}
			return nil
		}
		posterior, err := method.sample(t.Context(), data, hooks{Draw: record})
		if err != nil {
			t.Fatal(err)
		}
		for i, p := range posterior.Parameters {
			rounding := 0.001 / sds[i]
			first[i].check(t, method.name+": z of "+p.Name, 0, rounding)
			second[i].check(t, method.name+": z² of "+p.Name, 1, rounding)
		}
	}
}

// batchMeans holds the mean of each batch of sweeps, by chain and batch. Batches are long enough to be independent.
type batchMeans map[[2]int]float64

func (b batchMeans) add(chain, sweep int, x float64) {
	const sweeps = 250
	b[[2]int{chain, sweep / sweeps}] += x / sweeps
}

func (b batchMeans) check(t *testing.T, label string, want, rounding float64) {
	n := float64(len(b))
	mean, squares := 0.0, 0.0
	for _, v := range b {
		mean += v / n
		squares += v * v / n
	}
	stdErr := math.Sqrt((squares - mean*mean) / (n - 1))
	if !(math.Abs(mean-want) < 5*stdErr+rounding) {
		t.Errorf("%s has the mean %.3f ± %.3f, want %g", label, mean, stdErr, want)
	}
}
