package benchmarks

import (
	"flag"
	"math"
	"os"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/smcgraph/smcgraph/framework"
	"github.com/smcgraph/smcgraph/internal/bench"
	"github.com/smcgraph/smcgraph/internal/testutil"
	"github.com/smcgraph/smcgraph/models/discrete"
)

var (
	uaiTime = flag.Duration("uai.time", 10*time.Second,
		"for each instance; 0 for the default numbers of particles and runs")
	uaiMemory = flag.Int64("uai.memory", 0, "bytes for each instance")
)

func readInstance(b *testing.B, name string) *discrete.Model {
	open := func(suffix string) *os.File {
		f := testutil.Must(os.Open(testutil.Data(b, "uai/"+name+suffix)))
		b.Cleanup(func() { f.Close() })
		return f
	}
	network, _, err := discrete.Read(name, open(".uai.gz"), 0)
	if err != nil {
		b.Fatal(err)
	}
	return testutil.Must(discrete.New(network, testutil.Must(network.ReadEvidence(name, open(".uai.evid")))...))
}

// BenchmarkUAI solves each instance of the 2014 competition, and reports the
// error against the published value and the standard error, both in log10.
func BenchmarkUAI(b *testing.B) {
	answers := testutil.Must(os.ReadFile(testutil.Data(b, "uai/answers.tsv")))
	rows := strings.Split(strings.TrimSpace(string(answers)), "\n")
	for _, row := range bench.Size(rows[1:], rows[1:4]) {
		fields := strings.Split(row, "\t")
		b.Run(fields[0], func(b *testing.B) {
			for b.Loop() {
				settings := framework.Settings{Time: bench.Size(*uaiTime, bench.Brief), Memory: *uaiMemory}
				model := readInstance(b, fields[0])
				result, err := model.Infer(b.Context(), settings, framework.Query[discrete.ModelValues]{})
				if err != nil {
					b.Fatal(err)
				}
				published := testutil.Must(strconv.ParseFloat(fields[2], 64))
				b.ReportMetric(result.LogZ/math.Ln10-published, "error")
				b.ReportMetric(result.StdErr/math.Ln10, "stderr")
				b.ReportMetric(result.UpperBound/math.Ln10-published, "bound")
				b.ReportMetric(float64(len(result.Warnings)), "warnings")
				if !result.Exact {
					b.Logf("%d runs of %d particles and %d steps %s",
						len(result.Runs), result.Particles, result.Steps, result.Warnings)
				}
			}
		})
	}
}
