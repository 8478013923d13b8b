package smc

import (
	"math"
	"slices"
	"testing"

	"github.com/smcgraph/smcgraph/internal/testutil"
	"gonum.org/v1/gonum/floats"
)

func TestAccumulate(t *testing.T) {
	weights := []float64{700, math.Inf(-1), 700 + math.Log(3)}
	testutil.Check(t, "total", testutil.Close(accumulate(weights), 700+math.Log(4), 1e-12))
	if !floats.EqualApprox(weights, []float64{0.25, 0.25, 1}, 1e-12) {
		t.Errorf("the thresholds are %v", weights)
	}
	zeros := []float64{math.Inf(-1), math.Inf(-1)}
	if total := accumulate(zeros); !math.IsInf(total, -1) || !slices.Equal(zeros, []float64{0, 0}) {
		t.Errorf("zeros have the total %g and the thresholds %v", total, zeros)
	}
}

func TestAnUrnPutsItsHeavyValuesFirst(t *testing.T) {
	u := newUrn(5)
	copy(u.slopes, []float64{0.001, 0.5, 0.05, 0.9, 0})
	copy(u.offsets, []float64{0, 0, 0, 0.1, 0.02})
	largest, valid := u.largest()
	values := make([]int, 5)
	u.order(values, largest)
	if !valid || !slices.Equal(values, []int{1, 3, 2, 4, 0}) {
		t.Errorf("got %v, %v", values, valid)
	}
	u.offsets[2] = -1e-9
	if _, valid := u.largest(); valid {
		t.Error("a negative offset is valid")
	}
}
