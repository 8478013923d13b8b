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
	// The model is Gaussian, so with the look-ahead one particle is exact.
	for _, settings := range []framework.Settings{{Runs: 100, Lookahead: framework.LookaheadNone}, {Runs: 2, Particles: 1}} {
		result, err := framework.Estimate(t.Context(), NewLocalLevel(data), settings)
		if err != nil {
			t.Fatal(err)
		}
		if want, rounding := -638.241591, 5e-7; !(math.Abs(result.LogZ-want) < 5*result.StdErr+rounding) || result.StdErr > 0.1 {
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
	means, sds := [2]float64{4.811, 3.594}, [2]float64{0.103, 0.400}
	for name, method := range methods {
		// Means of z and z² over batches of 250 sweeps, with z the standardised parameter.
		var batches [4][]float64
		posterior, err := method(t.Context(), data, framework.Hooks[LocalLevelValues]{Draw: func(d framework.Draw[LocalLevelValues]) error {
			for k := range batches {
				if d.Chain == 0 && d.Index%250 == 0 {
					batches[k] = append(batches[k], 0, 0, 0, 0)
				}
				batches[k][d.Index/250*4+d.Chain] += math.Pow((d.Parameters[k/2]-means[k/2])/sds[k/2], float64(1+k%2)) / 250
			}
			return nil
		}})
		if err != nil {
			t.Fatal(err)
		}
		for k, values := range batches {
			n, mean, squares := float64(len(values)), 0.0, 0.0
			for _, v := range values {
				mean, squares = mean+v/n, squares+v*v/n
			}
			rounding := 0.001 / sds[k/2]
			if stdErr := math.Sqrt((squares - mean*mean) / (n - 1)); !(math.Abs(mean-float64(k%2)) < 5*stdErr+rounding) {
				t.Errorf("%s: moment %d of %s is %.3f ± %.3f", name, 1+k%2, posterior.Parameters[k/2].Name, mean, stdErr)
			}
		}
	}
}
