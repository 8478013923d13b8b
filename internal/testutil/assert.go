// Package testutil holds exact answers and statistical assertions for tests.
//
// It imports nothing else of this module, so its answers are independent of
// the code they check.
package testutil

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"
)

// FalseAlarm is the chance that one assertion fails on correct code.
const FalseAlarm = 1e-6

// Limit returns how many estimated standard errors the mean of n independent
// normal values may lie from the truth. It tends to 4.9.
func Limit(n int) float64 {
	return distuv.StudentsT{Sigma: 1, Nu: float64(min(n, 1e6) - 1)}.Quantile(1 - FalseAlarm/2)
}

// Close checks that got is within tolerance of want. Infinities must be equal.
func Close(got, want, tolerance float64) error {
	if got == want || math.Abs(got-want) <= tolerance {
		return nil
	}
	return fmt.Errorf("got %.15g, want %.15g ± %.3g", got, want, tolerance)
}

// Within checks an estimate, whose standard error comes from n independent
// values, against a reference that has its own standard error.
func Within(got, stdErr float64, n int, want, wantErr float64) error {
	return Close(got, want, math.Hypot(Limit(max(n, 2))*stdErr, Limit(math.MaxInt)*wantErr)+rounding(want))
}

// rounding is the slack for an estimate that is exact but for arithmetic.
func rounding(want float64) float64 { return 1e-10 * max(1, math.Abs(want)) }

// Mean checks that independent samples have the expectation want.
func Mean(samples []float64, want float64) error {
	mean, sd := stat.MeanStdDev(samples, nil)
	return Within(mean, sd/math.Sqrt(float64(len(samples))), len(samples), want, 0)
}

// Unbiased checks that independent estimates of Z, given as logarithms, have
// the mean exp(want).
func Unbiased(logZ []float64, want float64) error {
	if math.IsInf(want, -1) {
		return Close(slices.Max(logZ), want, 0)
	}
	ratios := make([]float64, len(logZ))
	for i, z := range logZ {
		ratios[i] = math.Exp(z - want)
	}
	if err := Mean(ratios, 1); err != nil {
		return fmt.Errorf("mean of estimate/Z: %w", err)
	}
	return nil
}

// Distributed checks independent samples against a continuous distribution
// function, by the Dvoretzky–Kiefer–Wolfowitz bound.
func Distributed(samples []float64, cdf func(float64) float64) error {
	n := float64(len(samples))
	bound := math.Sqrt(math.Log(2/FalseAlarm) / (2 * n))
	for i, x := range slices.Sorted(slices.Values(samples)) {
		if err := Close((float64(i)+0.5)/n, cdf(x), bound+0.5/n); err != nil {
			return fmt.Errorf("share of samples below %g: %w", x, err)
		}
	}
	return nil
}

// Frequencies checks counts of independent draws against probabilities, by
// Pearson's test. A count where the probability is zero always fails.
func Frequencies(counts, probabilities []float64) error {
	var total, statistic, cells float64
	for _, c := range counts {
		total += c
	}
	for i, p := range probabilities {
		if p > 0 || counts[i] > 0 {
			statistic += (counts[i] - total*p) * (counts[i] - total*p) / (total * p)
			cells++
		}
	}
	if cells > 1 && !(statistic < distuv.ChiSquared{K: cells - 1}.Quantile(1-FalseAlarm)) {
		return fmt.Errorf("χ² = %.1f on %g cells: counts %v, probabilities %.4f", statistic, cells, counts, probabilities)
	}
	return nil
}

// Uncorrelated checks that paired samples have no linear correlation.
func Uncorrelated(x, y []float64) error {
	return Within(stat.Correlation(x, y, nil), 1/math.Sqrt(float64(len(x))), len(x), 0, 0)
}

// Check reports a failed assertion under a label.
func Check(t testing.TB, label string, err error) {
	t.Helper()
	if err != nil {
		t.Errorf("%s: %v", label, err)
	}
}

// Data returns the path of a file in the folder that SMCGRAPH_DATA names, and
// skips the test if that is unset.
func Data(t testing.TB, name string) string {
	t.Helper()
	folder := os.Getenv("SMCGRAPH_DATA")
	if folder == "" {
		t.Skipf("needs %s: set SMCGRAPH_DATA to the data folder", name)
	}
	return filepath.Join(folder, name)
}

// Slow skips a test under -short.
func Slow(t testing.TB) {
	t.Helper()
	if testing.Short() {
		t.Skip("slow")
	}
}

// Repeats returns full, or short under -short. It suits a count from which the tolerance follows.
func Repeats(full, short int) int {
	if testing.Short() {
		return short
	}
	return full
}

// Must returns value, and panics on an error.
func Must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}
