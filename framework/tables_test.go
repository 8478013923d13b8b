package framework_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"github.com/smcgraph/smcgraph/framework"
	"github.com/smcgraph/smcgraph/internal/testmodels"
	"github.com/smcgraph/smcgraph/internal/testutil"
)

// crowd ties each of many spins to each of a few leaders. An order that draws the
// leaders last is wide, but summing over their values gives Z.
//
//smc:model
type crowd struct {
	couplings []float64

	Spin  framework.State[int8]  `smc:"latent"`
	Tie   framework.Factor[int8] `smc:"on=Spin+Spin,log=tie"`
	Total framework.Sum          `smc:"over=Spin,term=value"`
}

func (m *crowd) tie(i int, a, b int8) float64 { return m.couplings[i] * float64(a*b+a) }
func (m *crowd) value(a int8) float64         { return float64(a) }

const followers, leaders = 45, 3

func newCrowd() (m *crowd, wide framework.Order) {
	m = new(crowd)
	r := rand.New(rand.NewPCG(1, 1))
	m.Spin.SetLen(followers + leaders)
	m.Spin.SetValues(-1, 1)
	for v := range followers {
		for leader := range leaders {
			m.Tie.Add(v, followers+leader)
			m.couplings = append(m.couplings, 0.15*r.NormFloat64())
		}
	}
	return m, framework.Sequence(testmodels.Factors(0, followers+leaders)...)
}

// solve returns log Z, and the chance that each spin is 1.
func (m *crowd) solve() (logZ float64, ups []float64) {
	field := func(v int, x []int) (sum float64) {
		for leader, up := range x {
			sum += 2 * m.couplings[v*leaders+leader] * float64(up)
		}
		return sum
	}
	domains := slices.Repeat([]int{2}, leaders)
	logZ, probabilities := testutil.Enumerate(domains, func(x []int) (log float64) {
		for v := range followers {
			log += math.Log(2 * math.Cosh(field(v, x)))
		}
		return log
	})
	ups = make([]float64, followers+leaders)
	for x := range testutil.Assignments(domains) {
		for v := range ups {
			if v < followers {
				ups[v] += probabilities[0] / (1 + math.Exp(-2*field(v, x)))
			} else {
				ups[v] += probabilities[0] * float64(x[v-followers])
			}
		}
		probabilities = probabilities[1:]
	}
	return logZ, ups
}

func TestFiniteModelsAreExactWhereTheyFit(t *testing.T) {
	m, _ := newCrowd()
	logZ, ups := m.solve()
	for _, s := range []framework.Settings{{}, {Time: time.Hour}, {Memory: 1 << 20}} {
		result := testutil.Must(framework.Infer(t.Context(), m, s, framework.Query[crowdValues]{Marginals: true}))
		certain := result.Exact && result.StdErr == 0 && result.UpperBound == result.LogZ
		if !certain || result.Lookahead != "tables" || result.Warnings != nil {
			t.Errorf("got %+v", result)
		}
		testutil.Check(t, "log Z", testutil.Close(result.LogZ, logZ, 1e-12))
		for v, want := range ups {
			testutil.Check(t, fmt.Sprint("spin ", v), testutil.Close(result.Marginals[v][1], want, 1e-12))
		}
	}
}

func TestFiniteModelsBeyondTheBudget(t *testing.T) {
	m, wide := newCrowd()
	logZ, ups := m.solve()
	total := func(x *crowdValues) float64 { return x.Total }
	for _, lookahead := range []framework.LookaheadMode{framework.LookaheadAuto, framework.LookaheadNone} {
		s := framework.Settings{
			Particles: 30, Runs: testutil.Repeats(100, 25), Order: wide, Memory: 4 << 20, Lookahead: lookahead,
		}
		query := framework.Query[crowdValues]{Marginals: true, Expect: []func(*crowdValues) float64{total}, SumsOnly: true}
		var estimates, firsts, lasts, totals []float64
		for seed := range testutil.Repeats(12, 6) {
			s.Seed = uint64(seed)
			result := testutil.Must(framework.Infer(t.Context(), m, s, query))
			tabled := result.Lookahead == "tables"
			bounded := result.UpperBound < math.Inf(1)
			wanted := lookahead == framework.LookaheadAuto
			if result.Exact || !(result.UpperBound > logZ) || tabled != wanted || bounded != wanted {
				t.Fatalf("exact %v, bound %v, look-ahead %s", result.Exact, result.UpperBound, result.Lookahead)
			}
			for _, run := range result.Runs {
				estimates = append(estimates, run.LogZ)
			}
			firsts = append(firsts, result.Marginals[0][1])
			lasts = append(lasts, result.Marginals[followers][1])
			totals = append(totals, result.Means[0].Value)
		}
		wantTotal := 0.0
		for _, up := range ups {
			wantTotal += 2*up - 1
		}
		testutil.Check(t, "Z", testutil.Unbiased(estimates, logZ))
		testutil.Check(t, "a follower", testutil.Mean(firsts, ups[0]))
		testutil.Check(t, "a leader", testutil.Mean(lasts, ups[followers]))
		testutil.Check(t, "the sum", testutil.Mean(totals, wantTotal))
	}
}

func TestTablesGiveTheSameBitsForAnyWorkers(t *testing.T) {
	m, wide := newCrowd()
	s := framework.Settings{Particles: 2000, Runs: 3, Order: wide, Workers: 1}
	alone := testutil.Must(framework.Estimate(t.Context(), m, s))
	s.Workers = 5
	shared := testutil.Must(framework.Estimate(t.Context(), m, s))
	if shared.LogZ != alone.LogZ || shared.UpperBound != alone.UpperBound || alone.Exact {
		t.Errorf("one worker gives %v, and five %v", alone.LogZ, shared.LogZ)
	}
	s.Runs = 1
	if !math.IsInf(testutil.Must(framework.Estimate(t.Context(), m, s)).StdErr, 1) {
		t.Error("one run of merged particles has a standard error")
	}
}

func TestADomainForEachVariable(t *testing.T) {
	m := newDials()
	m.Dial.SetDomains(4, 1, 3)
	logZ, _ := testutil.Enumerate([]int{4, 1, 3, 2}, func(x []int) float64 {
		a := int16(x[0])
		b := int16(x[1])
		c := int16(x[2])
		return m.guard(0, a) + m.side(a, b) + m.side(a, c) + math.Log(m.last(b, c, x[3] == 1))
	})
	result := testutil.Must(framework.Estimate(t.Context(), m, framework.Settings{}))
	testutil.Check(t, "tables", testutil.Close(result.LogZ, logZ, 1e-13))
	for _, n := range []int{2, 100} {
		settings := framework.Settings{Particles: n, Lookahead: none}
		testutil.Check(t, fmt.Sprint(n, " particles"), unbiased(m, settings, logZ))
	}
	m.Dial.SetDomains(4, 0, 3)
	wantError(t, failure(t, m, framework.Settings{}), `Dial has a domain of 0 values for its variable 1`)
	m.Dial.SetDomains(4, 2)
	m.Dial.SetLen(3)
	wantError(t, failure(t, m, framework.Settings{}), `Dial has 3 variables, but SetDomains was given 2`)
}

func TestMarginalsNeedDomains(t *testing.T) {
	query := framework.Query[LevelValues]{Marginals: true}
	_, err := framework.Infer(t.Context(), NewLevel(1), framework.Settings{}, query)
	wantError(t, err, `no marginals, since Level.X is not drawn by enumeration`)
}
