package lda

import (
	"context"
	"errors"
	"fmt"
	"log"
	"math"
	"reflect"
	"runtime"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/smcgraph/smcgraph/framework"
	"github.com/smcgraph/smcgraph/internal/testmodels"
	"github.com/smcgraph/smcgraph/internal/testutil"
	"gonum.org/v1/gonum/floats"
	"pgregory.net/rapid"
)

func tryScores(ctx context.Context, m *Model, s Settings, documents ...[]int32) (r *Result, all []Score, err error) {
	r, err = m.Score(ctx, Documents(documents...), s, func(s Score) error {
		all = append(all, s)
		return nil
	})
	return r, all, err
}

func scores(m *Model, s Settings, documents ...[]int32) (*Result, []Score) {
	r, all, err := tryScores(context.Background(), m, s, documents...)
	return testutil.Must(r, err), all
}

// fewer returns a number of repeats, or a fifth of it under -short.
func fewer(repeats int) int {
	if testing.Short() {
		return repeats / 5
	}
	return repeats
}

// joint is the log probability of words and their topics, from the Dirichlet integral.
func joint(m *Model, words []int32, topics []int) float64 {
	logGamma := func(x float64) float64 { v, _ := math.Lgamma(x); return v }
	after, sum := m.Alpha(), logGamma(m.alphaSum)-logGamma(m.alphaSum+float64(len(topics)))
	for i, k := range topics {
		after[k]++
		sum += math.Log(m.phi(words[i])[k])
	}
	for k := range after {
		sum += logGamma(after[k]) - logGamma(m.alpha[k])
	}
	return sum
}

func enumerate(m *Model, words []int32) (float64, []float64) {
	sizes := slices.Repeat([]int{m.Topics()}, len(words))
	return testutil.Enumerate(sizes, func(topics []int) float64 { return joint(m, words, topics) })
}

func pair() *Model { return testutil.Must(New([][]float64{{0.9, 0.1}, {0.2, 0.8}}, 0.5)) }

// randomCase has values within a small factor of each other, or zero. Otherwise the mean
// rests on choices too rare for a thousand runs to see, as in TestUnbiasedWithARareChoice.
func randomCase(t *rapid.T) (*Model, []int32) {
	k := rapid.SampledFrom([]int{3, 2, 4, 1}).Draw(t, "topics")
	weight := rapid.SampledFrom([]float64{1, 4, 2, 0, 3})
	topics := rapid.SliceOfN(rapid.SliceOfN(weight, 3, 3), k, k).Draw(t, "weights")
	for i := range topics {
		topics[i] = append(topics[i], float64(1+i))
	}
	alpha := rapid.SliceOfN(rapid.SampledFrom([]float64{0.3, 1, 0.5, 1.5}), k, k).Draw(t, "alpha")
	m := testutil.Must(New(topics, alpha...))
	return m, rapid.SliceOfN(rapid.Int32Range(0, 3), 2, 6).Draw(t, "words")
}

func TestAgainstEnumeration(t *testing.T) {
	testutil.Property(t, func(t *rapid.T) {
		m, words := randomCase(t)
		want, _ := enumerate(m, words)
		s := testmodels.RandomSettings(t, 1)
		_, got := scores(m, Settings{
			Particles: s.Particles, Resample: s.Resample, ESSThreshold: s.ESSThreshold, Seed: s.Seed,
			Lookahead: framework.LookaheadNone, Runs: 1000, FileOrder: rapid.Bool().Draw(t, "file order"),
		}, words)
		if err := testutil.Unbiased(got[0].Runs, want); err != nil {
			t.Fatal(err)
		}
		for i, exact := range []func(context.Context, []int32) (float64, error){m.sumOverPartitions, m.sumOverCounts} {
			logZ := testutil.Must(exact(context.Background(), words))
			if err := testutil.Close(logZ, want, 1e-12); err != nil && !math.IsInf(want, -1) {
				t.Fatalf("exact sum %d: %v", i, err)
			}
		}
	})
}

// One particle in 1500 gives the first word to the first topic, and then counts for ten.
func TestUnbiasedWithARareChoice(t *testing.T) {
	m := testutil.Must(New([][]float64{{9, 0.3, 4, 1}, {0.3, 0.3, 4, 2}, {0, 9, 0, 3}}, 0.1, 0.1, 4))
	words := []int32{1, 0}
	want, _ := enumerate(m, words)
	var estimates []float64
	model := testutil.Must(m.Assignments(words))
	settings := framework.Settings{Particles: 2, Runs: fewer(500_000)}
	for _, run := range testutil.Must(framework.Estimate(t.Context(), model, settings)).Runs {
		estimates = append(estimates, run.LogZ)
	}
	testutil.Check(t, "mean", testutil.Unbiased(estimates, want))
}

func TestTwoTopics(t *testing.T) {
	r, _ := scores(pair(), Settings{Method: Exact}, []int32{0, 1, 0})
	testutil.Check(t, "p", testutil.Close(math.Exp(r.LogZ), 1541.0/16000, 1e-15))
	testutil.Check(t, "perplexity", testutil.Close(r.Perplexity(), 2.18158655, 1e-8))
	for _, method := range []Method{SMC, LRS} {
		r, _ := scores(pair(), Settings{Method: method, Particles: 5000, Runs: 50}, []int32{0, 1, 0})
		testutil.Check(t, string(method), testutil.Within(r.LogZ, r.StdErr, 50, math.Log(1541.0/16000), 0))
	}
}

// In file order, the counts that matter at the end are e^-1000 of the rest halfway.
func TestExactOnALongDocument(t *testing.T) {
	half := 2000
	if testing.Short() {
		half = 500
	}
	words := slices.Concat(slices.Repeat([]int32{0}, half), slices.Repeat([]int32{1}, half))
	// With θ = sin²t, the Beta(½, ½) prior is uniform in t.
	want, _ := testutil.Integrate([]testutil.Rule{testutil.Legendre(600, 0, math.Pi/2)}, func(t []float64) float64 {
		p := 0.2 + 0.7*math.Pow(math.Sin(t[0]), 2)
		return float64(half)*math.Log(p*(1-p)) + math.Log(2/math.Pi)
	})
	r, _ := scores(pair(), Settings{Method: Exact}, words)
	testutil.Check(t, "log Z", testutil.Close(r.LogZ, want, 1e-7))
}

func TestProportions(t *testing.T) {
	m, words := testutil.Must(New([][]float64{{9, 1}, {2, 8}, {5, 5}}, 0.2, 0.7, 1.5)), []int32{0, 1, 0, 0}
	_, probabilities := enumerate(m, words)
	want := m.Alpha()
	for topics := range testutil.Assignments([]int{3, 3, 3, 3}) {
		for _, k := range topics {
			want[k] += probabilities[0]
		}
		probabilities = probabilities[1:]
	}
	_, all := scores(m, Settings{Proportions: true, Runs: 3}, slices.Repeat([][]int32{words}, 100)...)
	for k := range want {
		var got []float64
		for _, s := range all {
			got = append(got, s.Proportions[k])
		}
		testutil.Check(t, fmt.Sprint("topic ", k), testutil.Mean(got, want[k]/6.4))
	}
}

// expectedLRS works out the mean of the LRS estimate from its definition, by
// following every course that its chain can take.
func expectedLRS(m *Model, words []int32, sweeps int) float64 {
	// redraw averages then over the conditional distribution of topic i.
	redraw := func(topics []int, i int, then func([]int) float64) (mean float64) {
		_, chances := testutil.Enumerate([]int{m.Topics()}, func(k []int) float64 {
			return joint(m, words, slices.Concat(topics[:i], k, topics[i+1:]))
		})
		for k, chance := range chances {
			mean += chance * then(slices.Concat(topics[:i], []int{k}, topics[i+1:]))
		}
		return mean
	}
	var from func(topics []int, sweep, i int, sum float64) float64
	from = func(topics []int, sweep, i int, sum float64) float64 {
		switch {
		case len(topics) == len(words):
			return 1
		case sweep == sweeps:
			nextWord := func(next []int) float64 { return from(next, 0, 0, 0) }
			return sum / float64(sweeps) * redraw(append(slices.Clone(topics), 0), len(topics), nextWord)
		case i < len(topics):
			return redraw(topics, i, func(next []int) float64 { return from(next, sweep, i+1, sum) })
		}
		for k := range m.Topics() {
			sum += math.Exp(joint(m, words, append(slices.Clone(topics), k)) - joint(m, words, topics))
		}
		return from(topics, sweep+1, 0, sum)
	}
	return from(nil, 0, 0, 0)
}

func TestLRSMeetsItsDefinition(t *testing.T) {
	testutil.Slow(t)
	m, words := testutil.Must(New([][]float64{{9, 1}, {2, 8}}, 0.1, 0.3)), []int32{0, 1, 0, 0}
	for _, sweeps := range []int{1, 2, 3} {
		_, got := scores(m, Settings{Method: LRS, Particles: sweeps, Runs: 100_000, FileOrder: true}, words)
		want := math.Log(expectedLRS(m, words, sweeps))
		testutil.Check(t, fmt.Sprint(sweeps, " sweeps"), testutil.Unbiased(got[0].Runs, want))
	}
}

func TestLRSIsUnbiasedOnlyWithOneSweep(t *testing.T) {
	m, words := testutil.Must(New([][]float64{{9, 1}, {2, 8}}, 0.02, 0.05)), []int32{0, 1, 0, 0}
	logZ, _ := enumerate(m, words)
	testutil.Check(t, "one sweep", testutil.Close(expectedLRS(m, words, 1)/math.Exp(logZ), 1, 1e-13))
	testutil.Check(t, "two sweeps", testutil.Close(expectedLRS(m, words, 2)/math.Exp(logZ), 1.26, 0.005))
}

func TestOddDocuments(t *testing.T) {
	m := testutil.Must(New([][]float64{{9, 1, 0}, {2, 8, 0}}, 1, 3))
	m.vocabulary = []string{"a", "b", "never"}
	for _, method := range []Method{SMC, LRS, Exact} {
		r, all := scores(m, Settings{Method: method, Proportions: method == SMC}, nil, []int32{0, 2}, []int32{1})
		hasPrior := floats.EqualApprox(all[0].Proportions, []float64{0.25, 0.75}, 1e-15)
		if all[0].LogZ != 0 || all[0].StdErr != 0 || method == SMC && !hasPrior {
			t.Errorf("%s: the empty document has %+v", method, all[0])
		}
		const warning = `document 1, the word "never" (id 2) has probability 0`
		if !math.IsInf(r.LogZ, -1) || len(r.Warnings) != 1 || !strings.Contains(r.Warnings[0], warning) {
			t.Errorf("%s: got %+v", method, r)
		}
		testutil.Check(t, "one word", testutil.Close(all[2].LogZ, math.Log(0.625), 1e-14))
	}
}

func TestSameResultForAnyWorkers(t *testing.T) {
	documents := slices.Repeat([][]int32{{0, 1, 1, 0, 1}, {1}, nil, slices.Repeat([]int32{0, 1}, 30)}, fewer(20))
	_, first := scores(pair(), Settings{Workers: 1, Particles: 20, Runs: 3, Proportions: true}, documents...)
	for _, workers := range []int{2, 8} {
		_, got := scores(pair(), Settings{Workers: workers, Particles: 20, Runs: 3, Proportions: true}, documents...)
		if !reflect.DeepEqual(got, first) {
			t.Errorf("%d workers differ from 1", workers)
		}
	}
	if first[0].LogZ == first[4].LogZ {
		t.Error("equal documents share their random numbers")
	}
}

func TestLargeCases(t *testing.T) {
	// With equal topics the likelihood is exact, whatever their number.
	for topics, tokens := range map[int]int{1000: fewer(300), 5: fewer(100_000)} {
		m := testutil.Must(New(slices.Repeat([][]float64{{1, 3}}, topics), 0.1))
		words := slices.Repeat([]int32{0, 1}, tokens/2)
		r, _ := scores(m, Settings{Particles: 50, Runs: 1}, words)
		want := float64(tokens/2) * math.Log(3.0/16)
		testutil.Check(t, fmt.Sprint(topics, " topics"), testutil.Close(r.LogZ, want, 1e-6))
	}
}

func TestNoAllocationPerToken(t *testing.T) {
	counts := make([]uint64, 0, 100)
	var stats runtime.MemStats
	settings := framework.Settings{Particles: 1000, Runs: 1, Workers: 1, ESSThreshold: new(1.0)}
	settings.Progress = func(float64) {
		runtime.ReadMemStats(&stats)
		counts = append(counts, stats.Mallocs)
	}
	model := testutil.Must(pair().Assignments(slices.Repeat([]int32{0, 1, 1}, 2000)))
	testutil.Must(framework.Estimate(t.Context(), model, settings))
	if len(slices.Compact(slices.Clone(counts))) == len(counts) { // the runtime itself allocates now and then
		t.Errorf("allocations so far, every thousand tokens: %v", counts)
	}
}

func TestRefusals(t *testing.T) {
	build := func(topics [][]float64, alpha ...float64) error { _, err := New(topics, alpha...); return err }
	score := func(s Settings, each func(Score) error, words ...int32) error {
		m := testutil.Must(New(slices.Repeat([][]float64{{1, 1}}, 50), 1))
		_, err := m.Score(t.Context(), Documents(slices.Repeat([][]int32{words}, 500)...), s, each)
		return err
	}
	for want, err := range map[string]error{
		"there are 0 topics":         build(nil, 1),
		"topic 1 has 1 words":        build([][]float64{{1, 1}, {1}}, 1),
		"word 1 the weight NaN":      build([][]float64{{1, math.NaN()}}, 1),
		"topic 0 add up to 0":        build([][]float64{{0}}, 1),
		"α is 0":                     build([][]float64{{1}, {1}}, 1, 0),
		"α has 3 values for 2":       build([][]float64{{1}, {1}}, 1, 1, 1),
		"document 0: token 1 is the": score(Settings{}, nil, 0, 2),
		"exact value of 30 tokens":   score(Settings{Method: Exact}, nil, make([]int32, 30)...),
		"only SMC":                   score(Settings{Method: LRS, Proportions: true}, nil),
		"unknown look-ahead 2":       score(Settings{Lookahead: 2}, nil),
		"the time is -1s":            score(Settings{Time: -time.Second}, nil),
		"only SMC can keep":          score(Settings{Method: Exact, Time: time.Second}, nil),
		"give one or the other":      score(Settings{Particles: 5, Time: time.Second}, nil),
		"even the smallest run":      score(Settings{Time: time.Microsecond}, nil, 0, 1),
		"document 0: token 0 is the": score(Settings{Time: time.Second}, nil, 2),
		"memory limit":               score(Settings{Particles: 1e7}, nil, 0),
		"the disk is full":           score(Settings{}, func(Score) error { return errors.New("the disk is full") }, 0),
	} {
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}

func Example() {
	model, err := New([][]float64{{0.9, 0.1}, {0.2, 0.8}}, 0.5)
	if err != nil {
		log.Fatal(err)
	}
	result, err := model.Score(context.Background(), Documents([]int32{0, 1, 0}), Settings{}, nil)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("perplexity %.1f\n", result.Perplexity())
	// Output: perplexity 2.2
}
