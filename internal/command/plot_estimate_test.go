package command

import (
	"math"
	"slices"
	"testing"

	"github.com/smcgraph/smcgraph/framework"
)

func TestARunThatHasDiedCountsWithNoESS(t *testing.T) {
	newRun := func(logZ float64, sizes ...float64) (run framework.Run) {
		run.LogZ = logZ
		run.Steps = slices.Grow(run.Steps, len(sizes))[:len(sizes)]
		for i, ess := range sizes {
			run.Steps[i].ESS = ess
		}
		return run
	}
	runs := []framework.Run{newRun(0, 9, 8), newRun(math.Inf(-1), 3), newRun(0, 7, 5)}
	s := essPlot(&framework.Result{Steps: 2, Runs: runs}).Series[0]
	if got := slices.Concat(s.Low, s.Y, s.High); !slices.Equal(got, []float64{3, 0, 7, 5, 9, 8}) {
		t.Errorf("the lows, medians and highs are %v", got)
	}
}
