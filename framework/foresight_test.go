package framework_test

import (
	"context"
	"fmt"
	"log"
	"math"
	"slices"
	"testing"

	"github.com/smcgraph/smcgraph/framework"
	"github.com/smcgraph/smcgraph/framework/dist"
	"github.com/smcgraph/smcgraph/framework/smctest"
	"github.com/smcgraph/smcgraph/internal/testmodels"
	"github.com/smcgraph/smcgraph/internal/testutil"
	"pgregory.net/rapid"
)

// Steered is a random walk seen through noise, with a look-ahead of its own.
//
//smc:model
type Steered struct {
	Y      []float64
	Future []dist.Normal // Future[t] is the likelihood of X[t] given the later data

	X     framework.State[float64]     `smc:"latent"`
	Start framework.Factor[float64]    `smc:"on=X,dist=start"`
	Drift framework.Factor[float64]    `smc:"on=X+X,dist=drift"`
	Seen  framework.Factor[float64]    `smc:"on=X,log=seen"`
	Ahead framework.Lookahead[float64] `smc:"for=X,given=X,log=ahead"`
}

func NewSteered(y ...float64) *Steered {
	m := &Steered{Y: y, Future: make([]dist.Normal, len(y)-1)}
	m.X.SetLen(len(y))
	m.Start.Add(0)
	m.Drift.Chain(len(y))
	m.Seen.Each(len(y))
	m.Ahead.Chain(len(y))
	mean, precision := 0.0, 0.0
	for t := len(y) - 1; t > 0; t-- { // the backward filter
		mean = (precision*mean + y[t]) / (precision + 1)
		precision = 1 / (1/(precision+1) + 1)
		m.Future[t-1] = dist.Normal{Mu: mean, Sigma: 1 / math.Sqrt(precision)}
	}
	return m
}

func (m *Steered) start() dist.Normal             { return dist.Normal{Sigma: 1} }
func (m *Steered) drift(x float64) dist.Normal    { return dist.Normal{Mu: x, Sigma: 1} }
func (m *Steered) ahead(t int, x float64) float64 { return m.Future[t].LogProb(x) }
func (m *Steered) seen(t int, x float64) float64 {
	return dist.Normal{Mu: x, Sigma: 1}.LogProb(m.Y[t])
}

// The look-ahead is the exact integral of what is to come, so one particle gives Z.
func ExampleLookahead() {
	settings := framework.Settings{Particles: 1, Runs: 1}
	result, err := framework.Estimate(context.Background(), NewSteered(0.5, 1.5), settings)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("log Z = %.4f\n", result.LogZ)
	// Output: log Z = -3.0176
}

func walkLogZ(y []float64) float64 {
	exact := testutil.NewGaussian(len(y))
	exact.Add(1, 0, map[int]float64{0: 1})
	for i := range y {
		exact.Add(1, y[i], map[int]float64{i: 1})
		if i > 0 {
			exact.Add(1, 0, map[int]float64{i - 1: -1, i: 1})
		}
	}
	logZ, _, _ := exact.Solve()
	return logZ - float64(len(y))*math.Log(2*math.Pi)
}

// checkExact needs even weights at each resampling too, or there would be variance.
func checkExact[X any](t *testing.T, m framework.Model[X], logZ float64) {
	t.Helper()
	for _, particles := range []int{1, 7, 1100} {
		settings := framework.Settings{Particles: particles, Runs: 3, ESSThreshold: new(1.0)}
		for _, run := range testutil.Must(framework.Estimate(t.Context(), m, settings)).Runs {
			testutil.Check(t, fmt.Sprint(particles, " particles"), testutil.Close(run.LogZ, logZ, 1e-11))
		}
	}
}

func TestOwnNormalLookahead(t *testing.T) {
	t.Parallel()
	m := NewSteered(0.5, 3, -1, 2, 4)
	checkExact(t, m, walkLogZ(m.Y))
	smctest.Generated(t, m)

	for i := range m.Future { // a poor one
		m.Future[i] = dist.Normal{Mu: m.Future[i].Mu + math.Cos(3*float64(i)), Sigma: 1.6}
	}
	for _, ess := range []float64{0, 0.7, 1} {
		settings := framework.Settings{Particles: 5, ESSThreshold: &ess}
		testutil.Check(t, fmt.Sprint("ESS ", ess), unbiased(m, settings, walkLogZ(m.Y)))
	}
	for _, blocks := range []framework.Blocks{{}, framework.Partition([]int{0, 1}, []int{2, 3, 4})} {
		smctest.Invariant(t, m, smctest.InvariantSettings{Draws: testutil.Repeats(6000, 500), Blocks: blocks})
	}
}

// Hinted is a model of pairs on any graph, with a table for each look-ahead.
//
//smc:model
type Hinted struct {
	Pairs [][3][3]float64
	Hints [][3]float64

	X    framework.State[int]     `smc:"latent"`
	Pair framework.Factor[int]    `smc:"on=X+X,weight=pair"`
	Hint framework.Lookahead[int] `smc:"for=X,given=X,log=hint"`
}

func (m *Hinted) pair(i, a, b int) float64 { return m.Pairs[i][a][b] }
func (m *Hinted) hint(i, a int) float64    { return math.Log(m.Hints[i][a]) }

func newHinted(variables int) *Hinted {
	m := new(Hinted)
	m.X.SetLen(variables)
	m.X.SetDomain(3)
	return m
}

func (m *Hinted) enumerate() (logZ float64, probabilities []float64) {
	return testutil.Enumerate(slices.Repeat([]int{3}, m.X.Len()), func(x []int) (log float64) {
		for i, table := range m.Pairs {
			log += math.Log(table[x[m.Pair.Scope(i)[0]]][x[m.Pair.Scope(i)[1]]])
		}
		return log
	})
}

func TestOwnFiniteLookaheadIsExact(t *testing.T) {
	const n = 5
	m := newHinted(n)
	table := [3][3]float64{{3, 1, 0}, {0.5, 2, 7}, {1, 0.1, 0.3}}
	m.Pair.Chain(n)
	m.Hint.Chain(n)
	m.Pairs = slices.Repeat([][3][3]float64{table}, n-1)
	m.Hints = make([][3]float64, n-1)
	later := [3]float64{1, 1, 1}
	for i := n - 2; i >= 0; i-- {
		for a, row := range table {
			m.Hints[i][a] = row[0]*later[0] + row[1]*later[1] + row[2]*later[2]
		}
		later = m.Hints[i]
	}
	logZ, _ := m.enumerate()
	checkExact(t, m, logZ)
}

func TestPoorFiniteLookaheadsKeepZAndThePosterior(t *testing.T) {
	testutil.Slow(t)
	t.Parallel()
	testutil.Property(t, func(t *rapid.T) {
		m := newHinted(rapid.IntRange(2, 4).Draw(t, "variables"))
		ends := func() []int { return rapid.Permutation(testmodels.Factors(0, m.X.Len())).Draw(t, "ends")[:2] }
		row := func() [3]float64 {
			return [3]float64(rapid.SliceOfN(rapid.SampledFrom([]float64{1, 0.6, 2, 1.4}), 3, 3).Draw(t, "row"))
		}
		for range rapid.IntRange(1, 4).Draw(t, "pairs") {
			m.Pair.Add(ends()...)
			m.Pairs = append(m.Pairs, [3][3]float64{row(), row(), row()})
		}
		for range rapid.IntRange(1, 4).Draw(t, "hints") {
			m.Hint.Add(ends()...)
			m.Hints = append(m.Hints, row())
		}
		logZ, probabilities := m.enumerate()
		c := chainSettings(t, m.X.Len(), testmodels.Factors(0, len(m.Pairs)))
		settings := framework.Settings{
			Particles: c.Particles, Resample: c.Resample, ESSThreshold: c.ESSThreshold, Seed: c.Seed, Order: c.Order,
		}
		if err := unbiased(m, settings, logZ); err != nil {
			t.Fatal(err)
		}
		field := func(x *HintedValues) []int { return x.X }
		if err := finiteInvariance(m, field, slices.Repeat([]int{3}, m.X.Len()), probabilities, c); err != nil {
			t.Fatal(err)
		}
	})
}
