//go:build unix

package bench

import (
	"math"
	"runtime"
	"testing"
)

// OnCPU returns the trial that does some work of the given size, timed by the processor's use.
func OnCPU(b *testing.B, size float64, work func()) Trial {
	return func() float64 {
		started := CPUSeconds(b)
		work()
		return 1e9 * (CPUSeconds(b) - started) / size
	}
}

// Error reports the root mean squared error of estimates that each take the given
// CPU time on one core, set-up included. It finds the size that does, by scaling
// a first guess, and goes on correcting it, since one timing is noisy. Each
// iteration adds 60 estimates.
func Error(b *testing.B, seconds, truth float64, size int, estimate func(size int, seed uint64) float64) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	scaled := float64(Size(size, size/10))
	run := func(seed uint64, correction float64) float64 {
		started := CPUSeconds(b)
		value := estimate(int(scaled), seed)
		scaled = max(1, scaled*math.Pow(seconds/(CPUSeconds(b)-started), correction))
		return value
	}
	for range Size(4, 0) {
		run(0, 1)
	}
	var runs, squares float64
	started := CPUSeconds(b)
	for seed := range Rounds(b, 60) {
		runs++
		squares += math.Pow(run(seed, 0.3)-truth, 2)
	}
	b.ReportMetric(0, "ns/op")
	b.ReportMetric(math.Floor(scaled), "size")
	b.ReportMetric(1e3*(CPUSeconds(b)-started)/runs, "ms")
	b.ReportMetric(math.Sqrt(squares/runs), "rmse")
}
