package lda

import (
	"fmt"
	"math"
	"os"
	"strconv"
	"strings"
	"testing"

	"github.com/smcgraph/smcgraph/framework"
	"github.com/smcgraph/smcgraph/internal/testutil"
	"gonum.org/v1/gonum/stat"
)

func read(t *testing.T, f Files) *Model {
	f.Topics = testutil.Data(t, "lda/"+f.Topics)
	m, _, err := f.Read()
	if err != nil {
		t.Fatal(err)
	}
	return m
}

func documents(t *testing.T, m *Model, name string) (all [][]int32) {
	corpus := testutil.Must(m.Open(testutil.Data(t, "lda/"+name), ""))
	defer corpus.Close()
	for d, err := range corpus.All() {
		all = append(all, testutil.Must(d, err).Words)
	}
	return all
}

func checkExact(t *testing.T, m *Model, words []int32, want float64) {
	t.Helper()
	exact, _ := scores(m, Settings{Method: Exact}, words)
	testutil.Check(t, "exact", testutil.Close(exact.LogZ, want, 1e-9))
	for _, s := range []Settings{{Lookahead: framework.LookaheadNone, Particles: 5000}, {Particles: 200}} {
		s.Runs = fewer(60)
		smc, _ := scores(m, s, words)
		testutil.Check(t, fmt.Sprint("look-ahead ", s.Lookahead), testutil.Within(smc.LogZ, smc.StdErr, s.Runs, want, 0))
	}
}

func TestKnownValues(t *testing.T) {
	toy := read(t, Files{Topics: "toy/topics.csv", AlphaFile: testutil.Data(t, "lda/toy/alpha.txt")})
	checkExact(t, toy, documents(t, toy, "toy/words_0based.txt")[0], -93.6199763724)

	ap := read(t, Files{Topics: "ap/sklearn-components.npy", Alpha: 0.1})
	table := testutil.Must(os.ReadFile(testutil.Data(t, "lda/ap/exact_short_docs.tsv")))
	rows := strings.Split(strings.TrimSpace(string(table)), "\n")[1:]
	if testing.Short() {
		rows = rows[:1]
	}
	for _, row := range rows {
		var words []int32
		fields := strings.Fields(row)
		for _, id := range fields[1 : len(fields)-1] {
			words = append(words, int32(testutil.Must(strconv.Atoi(id))))
		}
		checkExact(t, ap, words, testutil.Must(strconv.ParseFloat(fields[len(fields)-1], 64)))
	}
}

// The references are the total log-likelihood of one run, and the sum of its
// variances. Each is taken to be as uncertain as a single run.
func TestAssociatedPress(t *testing.T) {
	testutil.Slow(t)
	m := read(t, Files{Topics: "ap/sklearn-components.npy", Alpha: 0.1})
	all := documents(t, m, "ap/heldout.ldac")
	for _, c := range []struct {
		Settings
		total, variance float64
	}{
		{Settings{Particles: 200, FileOrder: true}, -147441, 3400},
		{Settings{Particles: 200}, -146825, 1700},
		{Settings{Particles: 1000}, -146596, 700},
	} {
		c.Runs = 10
		c.Lookahead = framework.LookaheadNone
		r, each := scores(m, c.Settings, all...)
		variance, squares := 0.0, 0.0
		for _, s := range each {
			v := stat.Variance(s.Runs, nil)
			variance += v
			squares += v * v
		}
		label := fmt.Sprint(c.Particles, " particles, file order ", c.FileOrder)
		total := stat.Mean(r.Runs, nil)
		varianceErr := math.Sqrt(2 * squares / 11)
		t.Logf("%s: total %.0f, variance %.0f ± %.0f", label, total, variance, varianceErr)
		testutil.Check(t, label, testutil.Within(total, math.Sqrt(variance/10), 1000, c.total, math.Sqrt(c.variance)))
		testutil.Check(t, label+", variance", testutil.Within(variance, varianceErr, 1000, c.variance, varianceErr))
	}
}

// A log Z is low by about half its variance, and the paper's sampler with 1000
// particles has a total of −146596 and a variance of 700.
func TestAssociatedPressWithLookahead(t *testing.T) {
	testutil.Slow(t)
	m := read(t, Files{Topics: "ap/sklearn-components.npy", Alpha: 0.1})
	r, _ := scores(m, Settings{Particles: 30, Runs: 4}, documents(t, m, "ap/heldout.ldac")...)
	if r.LogZ < -146345 || r.StdErr > 3 || r.Lookaheads < 95 {
		t.Errorf("got %+v", r)
	}
}

func TestOtherToolsModels(t *testing.T) {
	words := []int32{3, 14, 15, 92, 65, 35}
	state := read(t, Files{Topics: "mallet/state.gz"})
	want, _ := scores(state, Settings{Method: Exact}, words)
	alpha := t.TempDir() + "/alpha.txt"
	if err := os.WriteFile(alpha, []byte(strings.Trim(fmt.Sprintln(state.Alpha()), "[]\n")), 0o666); err != nil {
		t.Fatal(err)
	}
	for _, f := range []Files{
		{Topics: "mallet/topic-word-weights.txt.gz"},
		{Topics: "mallet/word-topic-counts.txt", Beta: 0.02641324879376238},
	} {
		f.AlphaFile = alpha
		got, _ := scores(read(t, f), Settings{Method: Exact}, words)
		testutil.Check(t, f.Topics, testutil.Close(got.LogZ, want.LogZ, 1e-9))
	}
	for _, f := range []Files{
		{Topics: "mallet/windows-state.gz"},
		{Topics: "lda-c/final.beta"},
		{Topics: "ap/gensim-topics.npy", AlphaFile: testutil.Data(t, "lda/ap/gensim-alpha.npy")},
	} {
		m := read(t, f)
		exact, _ := scores(m, Settings{Method: Exact}, words[:1])
		// One word's probability is its mean over the topics, weighted by α.
		testutil.Check(t, f.Topics, testutil.Close(exact.LogZ, math.Log(stat.Mean(m.phi(words[0]), m.alpha)), 1e-12))
	}
}
