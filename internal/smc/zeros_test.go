package smc_test

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/smcgraph/smcgraph/internal/driver"
	"github.com/smcgraph/smcgraph/internal/model"
	"github.com/smcgraph/smcgraph/internal/smc"
	"github.com/smcgraph/smcgraph/internal/testmodels"
	"github.com/smcgraph/smcgraph/internal/vec"
)

// The walk has one variable, and two readings of it that a case supplies.
func TestAFaultNeedsAZeroOnTheSameParticle(t *testing.T) {
	nan, inf := math.NaN(), math.Inf(1)
	for _, c := range []struct {
		negative, positive [2]float64 // the readings' logs, by the sign of the variable
		want               string
	}{
		{[2]float64{-inf, nan}, [2]float64{0, 0}, "<nil>"},
		{[2]float64{inf, -inf}, [2]float64{0, 0}, "<nil>"},
		{[2]float64{0, nan}, [2]float64{0, 0}, "step 0: factor Seen[1] returned NaN at X[0] = -"},
		{[2]float64{0, inf}, [2]float64{-inf, 0}, "step 0: factor Seen[1] returned +Inf at X[0] = -"},
	} {
		walk := testmodels.NewWalk(1, func(reading int, x float64) float64 {
			if x < 0 {
				return c.negative[reading]
			}
			return c.positive[reading]
		})
		walk.Seen.Add(0)
		s := smc.New(testmodels.Compile(walk), driver.Config{Particles: 100, Workers: 1, Paths: true, PathBytes: 1 << 20})
		defer s.Close()
		_, err := s.Run(t.Context(), vec.NewKey(1), nil)
		if !strings.HasPrefix(fmt.Sprint(err), c.want) {
			t.Errorf("%+v: got %v", c, err)
		}
		if err != nil {
			continue
		}
		for i := range 100 {
			var x [1]float64
			s.Trace(i, x[:])
			if (s.Weight(i) > 0) != (x[0] >= 0) {
				t.Errorf("%+v: the particle at %g has the weight %g", c, x[0], s.Weight(i))
			}
		}
	}
}

func TestAZeroOfAnEarlierStepExcusesAFault(t *testing.T) {
	// The second variable barely differs from the first.
	walk := testmodels.NewWalk(2, func(t int, x float64) float64 {
		if t == 0 {
			return math.Log(max(0, x-1))
		}
		return math.Log(x)
	})
	walk.Sigmas[0] = 1e-3
	s := smc.New(testmodels.Compile(walk), driver.Config{Particles: 100, Workers: 1})
	defer s.Close()
	if outcome, err := s.Run(t.Context(), vec.NewKey(1), nil); err != nil || !model.IsFinite(outcome.LogZ) {
		t.Errorf("got %+v, %v", outcome, err)
	}
}
