package lookahead_test

import (
	"errors"
	"math"
	"testing"

	"github.com/smcgraph/smcgraph/internal/lookahead"
	"github.com/smcgraph/smcgraph/internal/program"
	"github.com/smcgraph/smcgraph/internal/testmodels"
	"github.com/smcgraph/smcgraph/internal/testutil"
	"pgregory.net/rapid"
)

func findMode(t testing.TB, p *program.Program) (centre, precisions []float64, err error) {
	return testutil.Must(lookahead.Analyse(t.Context(), p, room)).FindMode(t.Context())
}

// Newton's method stops once a step would raise the log density by less than this.
const rise = 0.01 / 2

func TestNewtonFindsTheMeanAndPrecisionsOfAGaussian(t *testing.T) {
	testutil.Property(t, func(rt *rapid.T) {
		m, exact := testmodels.RandomSprings(rt)
		centre, precisions, err := findMode(t, testmodels.Compile(m))
		_, mean, _ := exact.Solve()
		if err != nil {
			rt.Fatal(err)
		}
		atMean := m.LogDensity(&testmodels.SpringsValues{X: mean})
		if short := atMean - m.LogDensity(&testmodels.SpringsValues{X: centre}); short > rise {
			rt.Fatalf("the centre is %v, and the mean %v", centre, mean)
		}
		for v, precision := range precisions {
			if err := testutil.Close(precision, exact.Precision.At(v, v), 1e-9); err != nil {
				rt.Fatal(err)
			}
		}
	})
}

// One Poisson count y with a standard normal log rate has its mode where x + exp(x) = y.
// A full step from zero overshoots a large count by far, and must be halved.
func TestNewtonClimbsToTheModeOfACount(t *testing.T) {
	for _, mode := range []float64{-0.5, 1, 5, 14} {
		centre, precisions, err := findMode(t, testmodels.Compile(counts([]float64{mode + math.Exp(mode)})))
		testutil.Check(t, "fit", err)
		curvature := 1 + math.Exp(mode)
		testutil.Check(t, "mode", testutil.Close(centre[0], mode, math.Sqrt(2*rise/curvature)))
		// The differences span a tenth of a standard deviation or more, over which exp is near its parabola.
		testutil.Check(t, "curvature", testutil.Close(precisions[0]/(1+math.Exp(centre[0])), 1, 0.01))
	}
}

func TestNewtonWorksInAnyUnits(t *testing.T) {
	for _, unit := range []float64{1e-6, 1, 1e6} {
		m := &testmodels.Springs{Anchors: []testmodels.Spring{{Precision: 1 / (unit * unit), Offset: 40 * unit}}}
		m.X.SetLen(1)
		m.Anchor.Each(1)
		m.Link.Clear()
		centre, precisions, err := findMode(t, testmodels.Compile(m))
		testutil.Check(t, "fit", err)
		testutil.Check(t, "mode", testutil.Close(centre[0]/unit, 40, math.Sqrt(2*rise)))
		testutil.Check(t, "precision", testutil.Close(precisions[0]*unit*unit, 1, 1e-6))
	}
}

func TestNewtonGivesUpWhereThereIsNoMode(t *testing.T) {
	for name, likelihood := range map[string]func(int, float64) float64{
		"unbounded": func(_ int, x float64) float64 { return math.Exp(x) },
		"NaN":       func(_ int, x float64) float64 { return math.Sqrt(x - 5) },
	} {
		_, _, err := findMode(t, testmodels.Compile(testmodels.NewWalk(1, likelihood)))
		if !errors.Is(err, lookahead.ErrNoFit) {
			t.Errorf("%s: got %v", name, err)
		}
	}
}
