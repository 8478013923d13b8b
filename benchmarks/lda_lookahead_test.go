//go:build unix

package benchmarks

import (
	"runtime"
	"testing"

	"github.com/smcgraph/smcgraph/framework"
	"github.com/smcgraph/smcgraph/internal/bench"
	"github.com/smcgraph/smcgraph/internal/testutil"
	"github.com/smcgraph/smcgraph/models/lda"
	"gonum.org/v1/gonum/stat"
)

// Each round scores the articles once with and once without a look-ahead,
// so every run pays for its own set-up and pilot. The gain is the ratio of the
// sum of the documents' variances times the CPU time.
func BenchmarkLDALookahead(b *testing.B) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	model, _, documents := associatedPress(b)
	const rounds = 20
	methods := []struct {
		name                     string
		lookahead                framework.LookaheadMode
		logZ                     [][]float64 // by document, then run
		total, seconds, variance float64
	}{{name: "none", lookahead: framework.LookaheadNone}, {name: "auto", lookahead: framework.LookaheadAuto}}
	for seed := range bench.Rounds(b, rounds) {
		for i := range methods {
			m := &methods[i]
			document := 0
			started := bench.CPUSeconds(b)
			if m.logZ == nil {
				m.logZ = make([][]float64, len(documents))
			}
			settings := lda.Settings{Lookahead: m.lookahead, Particles: 1000, Runs: 1, Seed: seed}
			m.total += testutil.Must(model.Score(b.Context(), lda.Documents(documents...), settings, func(s lda.Score) error {
				m.logZ[document] = append(m.logZ[document], s.LogZ)
				document = document + 1
				return nil
			})).LogZ
			m.seconds += bench.CPUSeconds(b) - started
		}
	}
	for i := range methods {
		m := &methods[i]
		for _, logZ := range m.logZ {
			m.variance += stat.Variance(logZ, nil)
		}
		b.ReportMetric(m.total/float64(b.N*rounds), m.name+"-total")
		b.ReportMetric(m.variance, m.name+"-variance")
		b.ReportMetric(m.seconds/float64(b.N*rounds), m.name+"-s")
	}
	b.ReportMetric(0, "ns/op")
	b.ReportMetric(methods[0].variance*methods[0].seconds/(methods[1].variance*methods[1].seconds), "gain")
}
