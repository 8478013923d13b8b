package diagnose

import (
	"math"
	"math/rand/v2"
	"reflect"
	"testing"

	"github.com/smcgraph/smcgraph/internal/testutil"
)

const ample = 1e12 // bytes

// record fills a recorder chain by chain.
func record(chains, draws, quantities int, maxBytes float64, value func(chain, draw, quantity int) float64) *Recorder {
	r, values := within(chains, draws, quantities, maxBytes), make([]float64, quantities)
	for chain := range chains {
		for draw := range draws {
			for q := range values {
				values[q] = value(chain, draw, q)
			}
			r.Add(chain, values)
		}
	}
	return r
}

// autoregression returns stationary AR(1) series with standard normal margins.
// Their integrated time is (1+φ)/(1−φ).
func autoregression(phi float64, quantities int) func(chain, draw, quantity int) float64 {
	random, x, noise := rand.New(rand.NewPCG(1, 2)), make([]float64, quantities), math.Sqrt(1-phi*phi)
	return func(_, draw, q int) float64 {
		if draw == 0 {
			x[q] = random.NormFloat64()
		} else {
			x[q] = phi*x[q] + noise*random.NormFloat64()
		}
		return x[q]
	}
}

func summarise(t testing.TB, r *Recorder) []Summary {
	t.Helper()
	summaries, err := r.Summarise(t.Context(), 1)
	if err != nil {
		t.Fatal(err)
	}
	return summaries
}

// summaryOf summarises a single quantity.
func summaryOf(t *testing.T, chains, draws int, maxBytes float64, value func(chain, draw int) float64) Summary {
	t.Helper()
	r := record(chains, draws, 1, maxBytes, func(chain, draw, _ int) float64 { return value(chain, draw) })
	return summarise(t, r)[0]
}

// fields yields the name and value of each field.
func (s Summary) fields(yield func(string, float64) bool) {
	for field, value := range reflect.ValueOf(s).Fields() {
		if !yield(field.Name, value.Float()) {
			return
		}
	}
}

// checkSummary compares every field but for rounding. NaN matches NaN.
func checkSummary(t *testing.T, label string, got, want Summary) {
	t.Helper()
	for name, w := range want.fields {
		if g := reflect.ValueOf(got).FieldByName(name).Float(); !math.IsNaN(g) || !math.IsNaN(w) {
			testutil.Check(t, label+": "+name, testutil.Within(g, 0, 2, w, 0))
		}
	}
}

// checkMean checks the expectation of a statistic of independent summaries.
func checkMean(t *testing.T, label string, summaries []Summary, want float64, statistic func(Summary) float64) {
	t.Helper()
	var samples []float64
	for _, s := range summaries {
		samples = append(samples, statistic(s))
	}
	testutil.Check(t, label, testutil.Mean(samples, want))
}

func within(chains, draws, quantities int, maxBytes float64) *Recorder {
	return New(chains, draws, quantities, ChooseStride(chains, draws, quantities, maxBytes))
}
