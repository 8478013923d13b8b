package main

import (
	"math"
	"testing"

	"github.com/smcgraph/smcgraph/framework"
)

func TestLikelihoodMatchesTheKalmanFilter(t *testing.T) {
	data, err := volumes()
	if err != nil {
		t.Fatal(err)
	}
	result, err := framework.Estimate(t.Context(), NewLocalLevel(data), framework.Settings{Runs: 100})
	if err != nil {
		t.Fatal(err)
	}
	if want := -638.241591; !(math.Abs(result.LogZ-want) < 5*result.StdErr) {
		t.Errorf("got %f ± %f, want %f", result.LogZ, result.StdErr, want)
	}
}
