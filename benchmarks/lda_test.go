package benchmarks

import (
	"fmt"
	"math"
	"math/rand/v2"
	"runtime"
	"slices"
	"testing"
	"time"

	"github.com/smcgraph/smcgraph/framework"
	"github.com/smcgraph/smcgraph/internal/bench"
	"github.com/smcgraph/smcgraph/internal/formats/topicfile"
	"github.com/smcgraph/smcgraph/internal/testutil"
	"github.com/smcgraph/smcgraph/models/lda"
	"gonum.org/v1/gonum/stat"
)

// scalarLDA is the paper's sampler written the straightforward way, with
// systematic resampling when the ESS is below half. phi is by word, then topic.
func scalarLDA(phi []float64, topics int, alpha float64, words []int32, n int, random *rand.Rand) (logZ float64) {
	// Each particle is α plus its counts.
	urns := slices.Repeat([]float64{alpha}, n*topics)
	next := make([]float64, n*topics)
	weights := slices.Repeat([]float64{1 / float64(n)}, n)
	totals := make([]float64, n)
	nextTotals := make([]float64, n)
	for t, word := range words {
		p := phi[int(word)*topics:][:topics]
		sum, squares := 0.0, 0.0
		for i := range weights {
			total := 0.0
			for k, count := range urns[i*topics:][:len(p)] {
				total += count * p[k]
			}
			totals[i] = total
			weights[i] *= total
			sum += weights[i]
			squares += weights[i] * weights[i]
		}
		logZ += math.Log(sum / (alpha*float64(topics) + float64(t)))
		if sum*sum/squares < float64(n)/2 {
			u := random.Float64()
			j := 0
			mass := weights[0]
			for i := range n {
				for mass < (float64(i)+u)*sum/float64(n) && j < n-1 {
					j++
					mass += weights[j]
				}
				copy(next[i*topics:][:topics], urns[j*topics:])
				nextTotals[i] = totals[j]
			}
			urns, next = next, urns
			totals, nextTotals = nextTotals, totals
			for i := range weights {
				weights[i] = sum / float64(n)
			}
		}
		for i := range weights {
			weights[i] /= sum
			urn := urns[i*topics:][:len(p)]
			k := 0
			left := random.Float64()*totals[i] - urn[0]*p[0]
			for left > 0 && k < len(p)-1 {
				k++
				left -= urn[k] * p[k]
			}
			urn[k]++
		}
	}
	return logZ
}

func TestScalarLDAIsRight(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	estimates := make([]float64, 20_000)
	for i := range estimates {
		estimates[i] = scalarLDA([]float64{0.9, 0.2, 0.1, 0.8}, 2, 0.5, []int32{0, 1, 0}, 3, random)
	}
	testutil.Check(t, "mean", testutil.Unbiased(estimates, math.Log(1541.0/16000)))
}

func associatedPress(b *testing.B) (model *lda.Model, path string, documents [][]int32) {
	path = testutil.Data(b, "lda/ap/sklearn-components.npy")
	model, _, err := lda.Files{Topics: path, Alpha: 0.1}.Read()
	if err != nil {
		b.Fatal(err)
	}
	corpus := testutil.Must(model.Open(testutil.Data(b, "lda/ap/heldout.ldac"), ""))
	defer corpus.Close()
	for d, err := range corpus.All() {
		documents = append(documents, testutil.Must(d, err).Words)
	}
	return model, path, bench.Size(documents, documents[:3])
}

func scoring(b *testing.B, model *lda.Model, documents [][]int32, n int, each func(lda.Score) error) bench.Trial {
	return func() float64 {
		defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1)) // so that the collector has no core of its own
		settings := lda.Settings{Lookahead: framework.LookaheadNone, Particles: n, Runs: 1}
		r := testutil.Must(model.Score(b.Context(), lda.Documents(documents...), settings, each))
		return float64(r.Elapsed) / float64(r.Tokens*n)
	}
}

func BenchmarkLDABesideScalar(b *testing.B) {
	model, path, documents := associatedPress(b)
	phi := testutil.Must(topicfile.ReadTopics(path, topicfile.TopicOptions{})).Probabilities
	random := rand.New(rand.NewPCG(1, 1))
	for _, n := range []int{200, 1000} {
		b.Run(fmt.Sprint("N=", n), func(b *testing.B) {
			bench.Compare(b, "scalar", func() float64 {
				started := time.Now()
				tokens := 0
				for _, words := range documents {
					words = slices.Clone(words)
					tokens += len(words)
					random.Shuffle(len(words), func(i, j int) { words[i], words[j] = words[j], words[i] })
					scalarLDA(phi, 50, 0.1, words, n, random)
				}
				return float64(time.Since(started)) / float64(tokens*n)
			}, "smcgraph", scoring(b, model, documents, n, nil))
		})
	}
}

func BenchmarkLDAScales(b *testing.B) {
	model, _, documents := associatedPress(b)
	var peaks [2]float64
	watch := func(peak *float64) func(lda.Score) error {
		seen := 0
		return func(lda.Score) error {
			seen++
			if seen%25 == 0 {
				var stats runtime.MemStats
				runtime.ReadMemStats(&stats)
				*peak = max(*peak, float64(stats.HeapInuse)/1e6)
			}
			return nil
		}
	}
	bench.Compare(b,
		"1000docs", scoring(b, model, slices.Repeat(documents, 10), 1000, watch(&peaks[0])),
		"100docs", scoring(b, model, documents, 1000, watch(&peaks[1])))
	b.ReportMetric(peaks[0], "MB-1000docs")
	b.ReportMetric(peaks[1], "MB-100docs")
}

// The paper's small experiment. It averages over ten random models, each with
// a document of ten random words.
func BenchmarkSMCBesideLRS(b *testing.B) {
	const models = 10
	runs := bench.Size(400, 4)
	for _, samples := range []int{50, 500} {
		b.Run(fmt.Sprint("samples=", samples), func(b *testing.B) {
			for b.Loop() {
				var variances, seconds [3]float64 // of LRS, and of SMC at equal samples and at equal time
				measure := func(i int, method lda.Method, n int) {
					random := rand.New(rand.NewPCG(1, 1))
					settings := lda.Settings{
						Method: method, Lookahead: framework.LookaheadNone, Particles: n, Runs: runs, Workers: 1,
					}
					for range models {
						model, words := smallModel(random)
						r := testutil.Must(model.Score(b.Context(), lda.Documents(words), settings, nil))
						variances[i] += stat.Variance(r.Runs, nil) / models
						seconds[i] += r.Elapsed.Seconds() / models / float64(runs)
					}
				}
				measure(0, lda.LRS, samples)
				measure(1, lda.SMC, samples)
				matched := samples
				variances[2], seconds[2] = variances[1], seconds[1]
				for range 12 {
					if math.Abs(seconds[2]/seconds[0]-1) <= 0.05 {
						break
					}
					matched = max(1, int(float64(matched)*seconds[0]/seconds[2]))
					variances[2], seconds[2] = 0, 0
					measure(2, lda.SMC, matched)
				}
				b.ReportMetric(0, "ns/op")
				b.ReportMetric(float64(matched), "matched-particles")
				for i, name := range []string{"lrs", "smc", "matched"} {
					b.ReportMetric(variances[i], name+"-variance")
					b.ReportMetric(seconds[i]*1e6, name+"-µs")
				}
			}
		})
	}
}

// smallModel has 4 topics, each uniform over the distributions on 10 words, and α = 0.5.
func smallModel(random *rand.Rand) (model *lda.Model, words []int32) {
	topics := make([][]float64, 4)
	for i := range 40 {
		topics[i/10] = append(topics[i/10], random.ExpFloat64())
	}
	for range 10 {
		words = append(words, random.Int32N(10))
	}
	return testutil.Must(lda.New(topics, 0.5)), words
}
