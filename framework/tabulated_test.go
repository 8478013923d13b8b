package framework_test

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/smcgraph/smcgraph/framework"
	"github.com/smcgraph/smcgraph/framework/dist"
	"github.com/smcgraph/smcgraph/framework/kernel"
	"github.com/smcgraph/smcgraph/internal/testmodels"
	"github.com/smcgraph/smcgraph/internal/testutil"
	"pgregory.net/rapid"
)

// dials is a triangle of integers, with a switch that can cut one side.
//
//smc:model
type dials struct {
	twist  float64
	guards func(a int16) float64

	Dial  framework.State[int16]  `smc:"latent"`
	Cut   framework.State[bool]   `smc:"latent"`
	Guard framework.Factor[int16] `smc:"on=Dial,log=guard"`
	Side  framework.Factor[int16] `smc:"on=Dial+Dial,log=side"`
	Last  framework.Factor[bool]  `smc:"on=Dial+Dial+Cut,weight=last"`
}

func (m *dials) side(a, b int16) float64 { return m.twist*math.Sin(float64(a+2*b)) + m.guards(a) }

func (m *dials) guard(i int, a int16) float64 {
	if i == 0 && a == 1 {
		return math.Inf(-1)
	}
	return 0
}

func (m *dials) last(a, b int16, cut bool) float64 {
	if cut {
		return 0.5
	}
	return 1 + math.Cos(float64(a-3*b))
}

func newDials(values ...int16) *dials {
	m := &dials{twist: 0.8, guards: func(int16) float64 { return 0 }}
	m.Dial.SetLen(3)
	m.Dial.SetValues(values...)
	m.Cut.SetLen(1)
	m.Guard.Each(3)
	m.Side.Edges([][2]int{{0, 1}, {0, 2}})
	m.Last.Add(1, 2, 0)
	return m
}

func (m *dials) enumerate() (logZ float64, probabilities []float64) {
	v := m.Dial.Values()
	return testutil.Enumerate([]int{len(v), len(v), len(v), 2}, func(x []int) float64 {
		if v[x[0]] == 1 {
			return math.Inf(-1)
		}
		return m.side(v[x[0]], v[x[1]]) + m.side(v[x[0]], v[x[2]]) + math.Log(m.last(v[x[1]], v[x[2]], x[3] == 1))
	})
}

// counted returns the model with a count of the values of Side that are worked out.
func (m *dials) counted(count *int) framework.Model[dialsValues] {
	return altered[dialsValues]{m, func(s *kernel.Spec) {
		value := s.Factors[1].Value
		s.Factors[1].Value = func(b *kernel.Block, i int, out *kernel.Total) {
			*count += b.Len
			value(b, i, out)
		}
	}}
}

func TestListedValues(t *testing.T) {
	t.Parallel()
	for _, values := range [][]int16{
		{7}, {-1, 2}, {4, 1, -2}, {0, 1, 2, 3, 4}, {6, 5, 4, 3, 2, 1, 0},
		{0, 256, -1}, {-256, 512}, // these differ only beyond their lowest bytes
	} {
		m := newDials(values...)
		logZ, probabilities := m.enumerate()
		for _, n := range []int{3, 200} {
			settings := framework.Settings{Particles: n, ESSThreshold: new(1.0), Lookahead: none}
			testutil.Check(t, fmt.Sprint(values, n), unbiased(m, settings, logZ))
		}
		if testing.Short() && len(values) > 3 { // a few sweeps cannot fill so many states
			continue
		}
		number := func(x *dialsValues) (i int) {
			for _, dial := range x.Dial {
				i = i*len(values) + slices.Index(values, dial)
			}
			if x.Cut[0] {
				return 2*i + 1
			}
			return 2 * i
		}
		var states []dialsValues
		for x := range testutil.Assignments([]int{len(values), len(values), len(values), 2}) {
			dials := []int16{values[x[0]], values[x[1]], values[x[2]]}
			states = append(states, dialsValues{Dial: dials, Cut: []bool{x[3] == 1}})
		}
		counts := make([]float64, len(states))
		chain := framework.ChainSettings{Chains: 1, Sweeps: testutil.Repeats(5000, 1000), Particles: 200}
		afterOneSweep(m, chain, func(x *dialsValues, r *dist.Rand) {
			exact := states[dist.Categorical{Weights: probabilities}.Rand(r)]
			copy(x.Dial, exact.Dial)
			copy(x.Cut, exact.Cut)
		}, func(x *dialsValues) { counts[number(x)]++ })
		testutil.Check(t, fmt.Sprint("sweeps of ", values), testutil.Frequencies(counts, probabilities))
	}
}

func TestFewConfigurationsAreTabulated(t *testing.T) {
	count := 0
	settings := framework.Settings{Particles: 50_000, Runs: 1, Workers: 1, Lookahead: framework.LookaheadNone}
	alone := testutil.Must(framework.Estimate(t.Context(), newDials(4, 1, -2).counted(&count), settings))
	if count > settings.Particles/10 {
		t.Errorf("%d values of a factor were worked out", count)
	}
	settings.Workers = 3
	shared := testutil.Must(framework.Estimate(t.Context(), newDials(4, 1, -2), settings))
	if shared.LogZ != alone.LogZ {
		t.Errorf("one worker gives %v, and three %v", alone.LogZ, shared.LogZ)
	}
}

func TestTablesPassOverFaultsThatNoParticleMeets(t *testing.T) {
	for name, fault := range map[string]func() float64{
		"NaN":   math.NaN,
		"+Inf":  func() float64 { return math.Inf(1) },
		"panic": func() float64 { panic("ruled out") },
	} {
		m := newDials(4, 1, -2)
		m.guards = func(a int16) float64 {
			if a == 1 {
				return fault()
			}
			return 0
		}
		logZ, _ := m.enumerate()
		settings := framework.Settings{Particles: 100, Order: framework.Sequence(0, 1, 2, 3)}
		testutil.Check(t, name, unbiased(m, settings, logZ))
		m.Guard.Clear()
		wantError(t, failure(t, m, settings), `step 1.*Side\[0\]`)
	}
}

func TestTabulatedProposals(t *testing.T) {
	testutil.Property(t, func(t *rapid.T) {
		tables := testmodels.RandomTables(t)
		tables.Children = nil
		m := testmodels.NewEnumerated(tables)
		settings := testmodels.RandomSettings(t, 54)
		settings.Order = testmodels.RandomOrder(t, len(tables.Domains), testmodels.Factors(0, len(tables.Factors)))
		logZ, _ := testutil.Enumerate(tables.Domains, tables.Exact)
		if err := unbiasedOver(300, m, settings, logZ); err != nil {
			t.Fatal(err)
		}
	})
}

func TestFaultyDomains(t *testing.T) {
	for pattern, spoil := range map[string]func(*dials){
		`Dial has a domain of 0 values: call its SetDomain or SetValues`:  func(m *dials) { m.Dial.SetValues() },
		`Dial has a domain of -2 values`:                                  func(m *dials) { m.Dial.SetDomain(-2) },
		`Dial has a domain of 1000000000 values`:                          func(m *dials) { m.Dial.SetDomain(1e9) },
		`Dial has a domain of 40000 values, but its type cannot hold 327`: func(m *dials) { m.Dial.SetDomain(40_000) },
		`Dial has 3 twice`:                       func(m *dials) { m.Dial.SetValues(3, 4, 3) },
		`Cut is of bool, and needs no SetDomain`: func(m *dials) { m.Cut.SetDomain(3) },
	} {
		m := newDials(0, 2)
		spoil(m)
		wantError(t, failure(t, m, framework.Settings{}), pattern)
	}
}
