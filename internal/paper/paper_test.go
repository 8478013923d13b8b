package paper

import (
	"context"
	"encoding/csv"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/smcgraph/smcgraph/internal/chart"
	"github.com/smcgraph/smcgraph/internal/testutil"
	"github.com/smcgraph/smcgraph/models/lda"
	"gonum.org/v1/gonum/stat"
)

// outputs runs one experiment, and returns its report and the rows of its CSV file.
func outputs(t *testing.T, s Study) (markdown string, rows [][]string) {
	t.Helper()
	s.Scale = Quick
	report := testutil.Must(s.Run(t.Context()))
	var text, data strings.Builder
	testutil.Check(t, "the report", report.WriteMarkdown(&text, chart.PNG))
	testutil.Check(t, "the data", report.Sections[0].WriteCSV(&data))
	return text.String(), testutil.Must(csv.NewReader(strings.NewReader(data.String())).ReadAll())[1:]
}

func value(cell string) float64 { return testutil.Must(strconv.ParseFloat(cell, 64)) }

func TestReportFollowsFromTheData(t *testing.T) {
	study := Study{Names: []string{"xy-orders"}, Seed: 1}
	report, rows := outputs(t, study)
	var squares []float64
	for _, row := range rows {
		if row[0] == "N = 20" && row[1] == "spiral" {
			squares = append(squares, math.Pow(value(row[6])-value(row[7]), 2))
		}
	}
	want := fmt.Sprintf("| spiral | %#.2g |", stat.Mean(squares, nil))
	if len(squares) != 20 || !strings.Contains(report, want) {
		t.Errorf("%d runs give %q, but the report is\n%s", len(squares), want, report)
	}
	if testing.Short() {
		return
	}
	study.Workers = 1
	if _, again := outputs(t, study); !slices.EqualFunc(rows, again, func(a, b []string) bool { return a[6] == b[6] }) {
		t.Error("the seed does not fix the estimates")
	}
	study.Seed++
	if _, other := outputs(t, study); other[0][6] == rows[0][6] || other[0][7] == rows[0][7] {
		t.Error("an estimate or the reference does not depend on the seed")
	}
}

func TestTheLongerExperimentsAtTheLeastSizes(t *testing.T) {
	for _, c := range []struct {
		run          func(*lab) (Section, error)
		rows, panels int
	}{
		{(*lab).rivals, 3 * 4, 3},          // each β and method
		{(*lab).syntheticModels, 2 * 3, 1}, // each round and method
		{(*lab).field, 8, 2},               // each sampler
	} {
		l := Study{Scale: Quick}.newLab(t.Context(), 0)
		l.rivalSide = 2
		l.rivalParticles = 100
		l.synthetic = []shape{{topics: 3, words: 4}}
		l.fieldSweeps = 64
		s := testutil.Must(c.run(l))
		if len(s.summary) != 1+c.rows || len(s.Figure.Rows[0]) != c.panels || strings.Contains(s.text, "%!") {
			t.Errorf("%s has %d panels: %s\n%q", s.Figure.Title, len(s.Figure.Rows[0]), s.text, s.summary)
		}
	}
}

func TestAStoppedExperimentGivesTheCause(t *testing.T) {
	ctx, cancel := context.WithCancelCause(t.Context())
	cause := errors.New("interrupted")
	cancel(cause)
	if _, err := (Study{Scale: Quick, Names: []string{"field"}}).Run(ctx); !errors.Is(err, cause) {
		t.Error(err)
	}
}

func TestRankingPartsOnlyWhatDiffers(t *testing.T) {
	scores := []score{logScore("c", 100, 40), logScore("a", 1, 0.4), logScore("d", 250, 100), logScore("b", 4, 1.6)}
	if got, want := ranking(scores), "a < b < c ≈ d"; got != want { // the ratio must pass exp(2·0.4·√2) = 3.1
		t.Errorf("got %s, want %s", got, want)
	}
	scores[1] = scores[1].times(1000)
	if got, want := ranking(scores), "b < c ≈ d < a"; got != want {
		t.Errorf("at 1000 times the cost of a, got %s, want %s", got, want)
	}
}

func TestTheLookaheadRanksFirstOnTheSmallModel(t *testing.T) {
	testutil.Slow(t)
	report, _ := outputs(t, Study{Names: []string{"lda-small"}, Seed: 1})
	if !strings.Contains(report, "- By mean squared error with 100 samples: look-ahead < ") {
		t.Errorf("the report is\n%s", report)
	}
}

func TestAnUnmatchedTimeIsFlagged(t *testing.T) {
	remarks := map[float64]string{1.1: "", 2: " (in 2.0 times the time)", 0.5: " (in 0.50 times the time)"}
	for seconds, want := range remarks {
		if got := (measurement{seconds: seconds}).mismatch(measurement{seconds: 1}); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

func TestRivalsEstimateTheSameZ(t *testing.T) {
	const logZ = 24.447181 // by the transfer matrix
	l := Study{}.newLab(t.Context(), 0)
	for _, r := range testutil.Must(newTorus(3, 1.1)).rivals() {
		m := testutil.Must(l.measure(r.sampler, 100, 50))
		got, stdErr := m.pooled()
		testutil.Check(t, r.name, testutil.Within(got, stdErr, 50, logZ, 0))
	}
}

func TestMatchFindsTheSizeThatTakesTheTime(t *testing.T) {
	for _, unit := range []float64{1e-4, 1} { // cheap pilots, and dear ones
		for _, guess := range []int{0, 900, 50000} {
			l := Study{}.newLab(t.Context(), 0)
			now := 0.0
			l.clock = func() float64 { return now }
			m := testutil.Must(l.match(func(_ context.Context, t trial) (measurement, error) {
				now += unit * (2 + float64(t.runs*t.size)/1000)
				return measurement{}, nil
			}, guess, 10, unit))
			if math.Abs(m.seconds/unit-1) > 0.02 || math.Abs(float64(m.size)-800) > 20 {
				t.Errorf("from %d, the size %d takes %g of the time", guess, m.size, m.seconds/unit)
			}
		}
	}
}

func TestNamesStayText(t *testing.T) {
	model := testutil.Must(lda.New([][]float64{{0.9, 0.1, 0}, {0.2, 0.8, 0}}, 0.5))
	documents := lda.Documents(nil, []int32{0}, []int32{0, 2}, []int32{0, 1, 0})
	corpus := testutil.Must(NewCorpus(t.Context(), "=A1,\"<b>|[x](y)\n# *z*", model, documents, Quick))
	report, rows := outputs(t, Study{Names: []string{Real}, Corpus: corpus})
	const escaped = `=A1,"\<b\>\|\[x\](y)\\u000a\# \*z\*`
	if strings.Count(report, escaped) != 2 || !strings.Contains(report, "3 tokens") {
		t.Errorf("the report is\n%s", report)
	}
	if rows[0][0] != "'"+corpus.name {
		t.Errorf("the CSV has %q", rows[0][0])
	}
	for cell, want := range map[string]string{
		"-1.5": "-1.5", "-Inf": "-Inf", "a=b": "a=b",
		"-1+A1": "'-1+A1", "+A1": "'+A1", "@A1": "'@A1", "\t =1": "'\t =1",
	} {
		if got := inert(cell); got != want {
			t.Errorf("%q becomes %q", cell, got)
		}
	}
}

func TestLookaheadIsUsedEvenWhereItDoesNotPay(t *testing.T) {
	l := Study{}.newLab(t.Context(), 0)
	model := testutil.Must(lda.New([][]float64{{1, 1}, {1, 1}}, 1)) // the paper's sampler is exact for it
	d := document{model, []int32{0, 1, 0}}
	for i, want := range []int{0, 0, 1} {
		if m := testutil.Must(l.measure(d.sampler(topicMethods[i]), 10, 2)); m.guided != want {
			t.Errorf("%s has %d look-aheads", topicMethods[i].name, m.guided)
		}
	}
}

func TestBootstrapIsNearTheNormalInterval(t *testing.T) {
	values := chart.Count(100, 0, 1)
	low, high := bootstrap(values, rand.New(rand.NewPCG(1, 1)))
	reach := 1.96 * stat.PopStdDev(values, nil) / 10
	if math.Abs(low-49.5+reach) > 0.4 || math.Abs(high-49.5-reach) > 0.4 { // five standard errors of such a quantile
		t.Errorf("got %g to %g, want 49.5 ± %g", low, high, reach)
	}
}

func TestAutocorrelationTimeOfAnAutoregression(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	c := make(chains, 4)
	for i := range c {
		x := r.NormFloat64()
		for range 100000 {
			x = 0.8*x + 0.6*r.NormFloat64()
			c[i] = append(c[i], x)
		}
	}
	tau, stdErr := c.integratedTime()
	testutil.Check(t, "(1 + 0.8)/(1 − 0.8)", testutil.Within(tau, stdErr, 1000, 9, 0))
	testutil.Check(t, "its standard error", testutil.Close(stdErr, 0.172, 0.02))
}

// With the look-ahead, the draws are independent.
func TestChainsAreCentredOnThePosteriorMean(t *testing.T) {
	l := Study{}.newLab(t.Context(), 0)
	l.fieldSweeps = 16000
	if testing.Short() {
		l.fieldSweeps = 4000
	}
	y := simulateField(l.random)
	y[3] = math.NaN()
	y[watched] = 10
	chains, _, err := l.drawChains(y, guided)
	testutil.Check(t, "sampling", err)
	testutil.Check(t, "the centre", testutil.Mean(slices.Concat(chains...), 0))
}

// The exact values follow from the matrix of a sweep, and do not depend on the observations.
func TestGibbsHasTheExactAutocorrelations(t *testing.T) {
	l := Study{}.newLab(t.Context(), 0)
	l.fieldSweeps = 1000
	y := simulateField(l.random)
	exact := map[int]float64{1: 0.856, 10: 0.656, 50: 0.442}
	var means []float64
	gaps := map[int][]float64{} // each has the expectation 0
	repeats := 20
	if testing.Short() {
		repeats = 8
	}
	for range repeats {
		chains, _, err := l.drawChains(y, gibbs)
		testutil.Check(t, "sampling", err)
		means = append(means, stat.Mean(slices.Concat(chains...), nil))
		for lag, rho := range exact {
			gaps[lag] = append(gaps[lag], chains.covariance(lag)-rho*chains.covariance(0))
		}
	}
	testutil.Check(t, "the centre", testutil.Mean(means, 0))
	for lag := range exact {
		testutil.Check(t, fmt.Sprint("lag ", lag), testutil.Mean(gaps[lag], 0))
	}
}
