package anneal

import (
	"math"
	"testing"

	"github.com/smcgraph/smcgraph/internal/testutil"
	"gonum.org/v1/gonum/floats"
)

func TestTemperaturesAreSpacedByLength(t *testing.T) {
	// Three quarters of the length lie below b = 0.1.
	got := spaced(4, []float64{0, 0.1, 1}, []float64{0, 3, 4})
	if want := []float64{0.1 / 3, 0.2 / 3, 0.1, 1}; !floats.EqualApprox(got, want, 1e-15) {
		t.Errorf("got %v, want %v", got, want)
	}
}

// The energies ±1 give ESS/N = cosh²δ / cosh 2δ.
func TestALengthIsWhatAStepLosesOfTheESS(t *testing.T) {
	energies := []float64{-1, 1}
	for _, delta := range []float64{0.01, 0.5, 3} {
		want := math.Sqrt(math.Log(math.Cosh(2*delta) / math.Pow(math.Cosh(delta), 2)))
		testutil.Check(t, "length", testutil.Close(lengthOf(energies, delta), want, 1e-12))
		if step := stepOf(energies, 4, want*(1+1e-9)); step > delta*(1+1e-6) || step < delta*math.Exp2(-1.0/16) {
			t.Errorf("the length of %g is taken for that of %g", delta, step)
		}
	}
}
