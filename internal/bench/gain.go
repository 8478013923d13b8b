//go:build unix

package bench

import (
	"math"
	"runtime"
	"syscall"
	"testing"

	"github.com/smcgraph/smcgraph/framework"
	"gonum.org/v1/gonum/stat"
)

// Gain reports the variance of log Z times the CPU time without a look-ahead, over
// the same with one, on one core. Each iteration adds 100 runs either way. Every
// run is a job of its own, with its own seed, so each pays for the whole set-up.
func Gain(b *testing.B, estimate func(framework.Settings) (*framework.Result, error)) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	names := [...]string{framework.LookaheadAuto: "auto", framework.LookaheadNone: "none"}
	var logZ [len(names)][]float64
	var seconds, costs [len(names)]float64
	for seed := range Rounds(b, 100) {
		for i := range names {
			started := CPUSeconds(b)
			result, err := estimate(framework.Settings{Runs: 1, Seed: seed, Lookahead: framework.LookaheadMode(i)})
			if err != nil {
				b.Fatal(err)
			}
			logZ[i] = append(logZ[i], result.LogZ)
			seconds[i] = seconds[i] + CPUSeconds(b) - started
		}
	}
	for i, name := range names {
		variance := stat.Variance(logZ[i], nil)
		costs[i] = variance * seconds[i]
		b.ReportMetric(math.Sqrt(variance), name+"-sd")
		b.ReportMetric(1e3*seconds[i]/float64(len(logZ[i])), name+"-ms")
	}
	b.ReportMetric(0, "ns/op")
	b.ReportMetric(costs[framework.LookaheadNone]/costs[framework.LookaheadAuto], "gain")
}

// CPUSeconds returns the processor time of the process so far.
func CPUSeconds(b *testing.B) float64 {
	var usage syscall.Rusage
	if err := syscall.Getrusage(syscall.RUSAGE_SELF, &usage); err != nil {
		b.Fatal(err)
	}
	return float64(usage.Utime.Nano()+usage.Stime.Nano()) / 1e9
}
