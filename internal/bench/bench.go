// Package bench times two samplers side by side, for the benchmarks of this
// module and of the examples.
package bench

import (
	_ "embed"
	"fmt"
	"iter"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"
)

// A Trial does the work once, and returns nanoseconds per particle-step.
type Trial func() float64

// Size returns full, or short under -short, where a benchmark shows only that it
// runs and its figures mean nothing.
func Size[T any](full, short T) T {
	if testing.Short() {
		return short
	}
	return full
}

// Brief is a time budget for -short, in which a busy machine still ends its smallest run.
const Brief = 2 * time.Second

// Rounds counts from 1, n times for each iteration of a benchmark, or once under
// -short. So every benchmark has as many rounds as it needs with -benchtime 1x.
func Rounds(b *testing.B, n int) iter.Seq[uint64] {
	return func(yield func(uint64) bool) {
		var round uint64
		for b.Loop() {
			for range Size(n, 1) {
				round++
				if !yield(round) {
					return
				}
			}
		}
	}
}

// Compare alternates two trials seven times, so that both meet the same
// machine, and reports their medians and the ratio of those.
func Compare(b *testing.B, name string, first Trial, otherName string, second Trial) {
	var firsts, seconds []float64
	for range Rounds(b, 7) {
		firsts = append(firsts, first())
		seconds = append(seconds, second())
	}
	median := func(x []float64) float64 { return slices.Sorted(slices.Values(x))[len(x)/2] }
	b.ReportMetric(0, "ns/op")
	b.ReportMetric(median(firsts), "ns/"+name)
	b.ReportMetric(median(seconds), "ns/"+otherName)
	b.ReportMetric(median(firsts)/median(seconds), "ratio")
}

//go:embed testdata/plain_smc.cc
var source string

// Baseline builds the C++ sampler, and returns a trial of it.
func Baseline(b *testing.B, args ...string) Trial {
	if _, err := exec.LookPath("g++"); err != nil {
		b.Skip("the baseline needs g++")
	}
	program := filepath.Join(b.TempDir(), "plain_smc")
	build := exec.Command("g++", "-O3", "-march=native", "-o", program, "-x", "c++", "-")
	build.Stdin = strings.NewReader(source)
	if out, err := build.CombinedOutput(); err != nil {
		b.Fatalf("%v\n%s", err, out)
	}
	return func() (nanoseconds float64) {
		out, err := exec.Command(program, args...).Output()
		if err == nil {
			_, err = fmt.Sscan(string(out), new(float64), &nanoseconds)
		}
		if err != nil {
			b.Fatal(err)
		}
		return nanoseconds
	}
}
