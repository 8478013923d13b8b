package lda

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"github.com/smcgraph/smcgraph/framework"
	"github.com/smcgraph/smcgraph/framework/dist"
	"github.com/smcgraph/smcgraph/framework/kernel"
	"github.com/smcgraph/smcgraph/internal/bench"
	"github.com/smcgraph/smcgraph/internal/testmodels"
	"github.com/smcgraph/smcgraph/internal/testutil"
	"gonum.org/v1/gonum/stat"
	"pgregory.net/rapid"
)

// guides returns both kinds of look-ahead from one mean field.
func guides(m *Model, words []int32, f *meanField) map[string]*guide {
	return map[string]*guide{"tables": {f, m.tabulate(words, f, 1<<23), words}, "stages": {field: f}}
}

func samplerOf(m *Model, words []int32, g *guide, s Settings) *sampler {
	d := &document{Document: Document{Words: words}}
	return testutil.Must(m.newSampler(context.Background(), d, g, s.Particles, s))
}

// passes returns the log Z of each, with no pilot to overrule the guide.
func passes(m *Model, words []int32, g *guide, s Settings) (logZ []float64) {
	s = s.withDefaults()
	r := s.random(0, 0)
	p := samplerOf(m, words, g, s)
	defer p.close()
	for range s.Runs {
		logZ = append(logZ, testutil.Must(p.pass(context.Background(), s.Particles, r)).logZ)
	}
	return logZ
}

// A sampler that is used again must give what a new one would, though the order of its words has changed.
func TestASamplerKeepsNothingOfItsLastPass(t *testing.T) {
	m, words := synthetic(3, 100, 0.1, 1)
	kinds := guides(m, words, m.fit(t.Context(), words))
	kinds["none"] = nil
	s := Settings{Particles: 20, Proportions: true}.withDefaults()
	for kind, g := range kinds {
		used := samplerOf(m, words, g, s)
		for run, particles := range []int{20, 20, 7, 7} {
			fresh := samplerOf(m, words, g, s)
			want := testutil.Must(fresh.pass(t.Context(), particles, s.random(0, run)))
			got := testutil.Must(used.pass(t.Context(), particles, s.random(0, run)))
			if !reflect.DeepEqual(got, want) {
				t.Errorf("%s, pass %d: got %+v, want %+v", kind, run, got, want)
			}
			fresh.close()
		}
		used.close()
	}
}

// spoil makes a mean field that has nothing to do with the document.
func spoil(t *rapid.T, f *meanField, words []int32) {
	for k := range f.urn {
		f.urn[k] = rapid.SampledFrom([]float64{3, 1.5, 5}).Draw(t, "urn")
		width := rapid.SampledFrom([]float64{2, 1, 9}).Draw(t, "width")
		f.counts[k] = (width - spareWidth) / 2 // so that rows are too short
	}
	for _, word := range words {
		share := rapid.SampledFrom([]float64{0.3, 0, 0.1})
		f.shares[word] = rapid.SliceOfN(share, len(f.urn), len(f.urn)).Draw(t, "shares")
	}
}

func TestLookaheadIsUnbiased(t *testing.T) {
	testutil.Property(t, func(t *rapid.T) {
		m, words := randomCase(t)
		if m.impossible(words) != "" {
			t.Skip()
		}
		f := m.fit(t.Context(), words)
		if rapid.Bool().Draw(t, "poor") {
			spoil(t, f, words)
		}
		want, _ := enumerate(m, words)
		s := testmodels.RandomSettings(t, 2)
		g := guides(m, words, f)[rapid.SampledFrom([]string{"tables", "stages"}).Draw(t, "kind")]
		logZ := passes(m, words, g, Settings{
			Particles: s.Particles, Resample: s.Resample, ESSThreshold: s.ESSThreshold, Seed: s.Seed, Runs: 500,
		})
		if err := testutil.Unbiased(logZ, want); err != nil {
			t.Fatal(err)
		}
	})
}

// synthetic has topics whose log weights are normal with the given spread. Three
// words in four are from the first topic, and the rest from the second.
func synthetic(topics, tokens int, alpha, spread float64) (*Model, []int32) {
	r, weights, words := rand.New(rand.NewPCG(1, 2)), make([][]float64, topics), []int32{}
	for i := range 50 * topics {
		weights[i/50] = append(weights[i/50], math.Exp(spread*r.NormFloat64()))
	}
	for len(words) < tokens {
		if word, topic := r.Int32N(50), weights[len(words)%4/3]; r.Float64()*slices.Max(topic) < topic[word] {
			words = append(words, word)
		}
	}
	return testutil.Must(New(weights, alpha)), words
}

// The factors must multiply to the true density even at assignments that no sample would reach.
func TestLookaheadKeepsTheDensity(t *testing.T) {
	for _, alpha := range []float64{1e-100, 0.1, 5, 2000} {
		m, words := synthetic(6, 300, alpha, 3)
		f, r := m.fit(t.Context(), words), rand.New(rand.NewPCG(1, 1))
		tabled := m.tabled(words, m.tabulate(words, f, 1<<23))
		for kind, a := range map[string]*Assignments{"tables": tabled, "stages": m.staged(words, f)} {
			for used := 1; used <= 6; used++ {
				x := &AssignmentsValues{}
				for range words {
					x.Topic = append(x.Topic, 5-r.IntN(used))
				}
				want := joint(m, words, x.Topic)
				testutil.Check(t, fmt.Sprint(kind, ", α = ", alpha), testutil.Close(a.LogDensity(x), want, 1e-7))
			}
		}
	}
}

// Z is biased unless a draw has the probability that LogProb gives it. The
// unlikely topics are drawn too seldom for a test of Z to see a fault in theirs.
func TestChoiceDrawsAsItSays(t *testing.T) {
	const topics = 6
	m, words := synthetic(topics, 20, 2, 1.5)
	a, r := m.tabled(words, m.tabulate(words, m.fit(t.Context(), words), 1<<23)), dist.NewRand(1)
	var past []int
	unlikely := 0.0
	for i := range words {
		add := func(_ int, counts framework.Cells, topic int) { a.count(counts, topic) }
		c := a.choose(i, kernel.Replay(topics, past, add))
		counts, probabilities := make([]float64, topics), make([]float64, topics)
		for range 100_000 {
			counts[c.Rand(r)]++
		}
		for k := range topics {
			probabilities[k] = math.Exp(c.LogProb(k))
			if a.tables.steps[i].option(k) == nil {
				unlikely += counts[k]
			}
		}
		testutil.Check(t, fmt.Sprint("word ", i), testutil.Frequencies(counts, probabilities))
		past = append(past, i%topics)
	}
	if unlikely < 1000 {
		t.Errorf("only %g draws were of an unlikely topic", unlikely)
	}
}

func TestLookaheadOnALongDocument(t *testing.T) {
	m, words := synthetic(2, 400, 0.1, 1)
	want, s := testutil.Must(m.exact(t.Context(), words)), Settings{Particles: 30, Runs: 60}
	plain := stat.Variance(passes(m, words, nil, s), nil)
	for kind, g := range guides(m, words, m.fit(t.Context(), words)) {
		logZ := passes(m, words, g, s)
		testutil.Check(t, kind, testutil.Unbiased(logZ, want))
		if v := stat.Variance(logZ, nil); v > plain/4 {
			t.Errorf("%s: the variance is %g, and %g with no look-ahead", kind, v, plain)
		}
	}
}

func TestPilotChooses(t *testing.T) {
	for spread, want := range map[float64]bool{0: false, 0.1: false, 2: true} {
		m, words := synthetic(3, 200, 0.05, spread)
		auto, _ := scores(m, Settings{Runs: 2}, words)
		none, _ := scores(m, Settings{Runs: 2, Lookahead: framework.LookaheadNone}, words)
		if (auto.Lookaheads == 1) != want || none.Lookaheads != 0 || (auto.LogZ == none.LogZ) == want {
			t.Errorf("spread %g: got %+v, and with no look-ahead %+v", spread, auto, none)
		}
	}
}

func TestTablesKeepToTheMemory(t *testing.T) {
	m, words := synthetic(3, 200, 0.1, 2)
	for memory, want := range map[int64]bool{4 << 30: true, 4 << 20: false, 1: false} {
		if g := m.newGuide(t.Context(), words, Settings{Memory: memory}); (g.tables != nil) != want {
			t.Errorf("with %d bytes, want tables: %t", memory, want)
		}
	}
}

// In some of these the paper's sampler underflows, and the pilot must pass it over.
func TestLookaheadAtExtremes(t *testing.T) {
	words := []int32{0, 1, 2, 0, 1, 1}
	for _, alpha := range [][]float64{{1e-100}, {1e100}, {1e-100, 1e100, 1}, {1e-30, 1, 1e-30}} {
		for _, tiny := range []float64{0, 1e-320, 1e-200} {
			m := testutil.Must(New([][]float64{{1, tiny, tiny}, {tiny, 1, 1e-300}, {tiny, 1, tiny}}, alpha...))
			auto, _ := scores(m, Settings{Proportions: true}, words)
			exact, err := m.sumOverCounts(t.Context(), words)
			if err != nil || !(math.Abs(auto.LogZ-exact) <= 4*auto.StdErr+1e-9) {
				t.Errorf("α = %g, φ = %g: got %g ± %g, want %g", alpha, tiny, auto.LogZ, auto.StdErr, exact)
			}
		}
	}
}

func TestProportionsWithLookahead(t *testing.T) {
	m, words := synthetic(2, 8, 0.5, 2)
	logZ, _ := enumerate(m, words)
	// The mean share of a topic is the probability that one more word has it.
	joined, _ := testutil.Enumerate(slices.Repeat([]int{2}, len(words)), func(topics []int) float64 {
		return joint(m, append(words[:8:8], 0), append(topics[:8:8], 0)) - math.Log(m.phi(0)[0])
	})
	s := Settings{Proportions: true}.withDefaults()
	for kind, g := range guides(m, words, m.fit(t.Context(), words)) {
		var products []float64
		p := samplerOf(m, words, g, s)
		for run := range 200 {
			e := testutil.Must(p.pass(t.Context(), 50, s.random(0, run)))
			products = append(products, math.Exp(e.logZ-logZ)*e.proportions[0])
		}
		p.close()
		testutil.Check(t, kind, testutil.Mean(products, math.Exp(joined-logZ)))
	}
}

// The root mean squared error of the default settings, as three topics grow apart. Give -benchtime 20x.
func BenchmarkAlikeTopics(b *testing.B) {
	const rounds = 20
	for _, spread := range []float64{0.4, 0.7, 1, 1.5} {
		b.Run(fmt.Sprint("spread=", spread), func(b *testing.B) {
			m, words := synthetic(3, 100, 0.05, spread)
			want, squares := testutil.Must(m.exact(b.Context(), words)), map[string]float64{}
			modes := map[string]framework.LookaheadMode{"auto": framework.LookaheadAuto, "none": framework.LookaheadNone}
			for seed := range bench.Rounds(b, rounds) {
				for name, lookahead := range modes {
					r, _ := scores(m, Settings{Lookahead: lookahead, Seed: seed}, words)
					squares[name] += (r.LogZ - want) * (r.LogZ - want)
				}
			}
			for name, sum := range squares {
				b.ReportMetric(math.Sqrt(sum/float64(b.N*rounds)), name+"-error")
			}
			b.ReportMetric(0, "ns/op")
		})
	}
}
