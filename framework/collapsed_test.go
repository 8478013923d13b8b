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

func TestEnumeratedProposals(t *testing.T) {
	t.Parallel()
	testutil.Property(t, func(t *rapid.T) {
		tables := testmodels.RandomTables(t)
		tables.Children = nil
		m := testmodels.NewEnumerated(tables)
		n := len(tables.Domains)
		settings := testmodels.RandomSettings(t, 1)
		settings.Order = testmodels.RandomOrder(t, n, testmodels.Factors(0, len(tables.Factors)))
		logZ, probabilities := testutil.Enumerate(tables.Domains, tables.Exact)
		if err := unbiased(m, settings, logZ); err != nil {
			t.Fatal(err)
		}
		if math.IsInf(logZ, -1) {
			return
		}
		field := func(x *testmodels.EnumeratedValues) []int { return x.X }
		if err := finiteInvariance(m, field, tables.Domains, probabilities, chainSettings(t, n, nil)); err != nil {
			t.Fatal(err)
		}
	})
}

var points = []float64{-1.2, 0.9, 1.4, -0.3, 2}

func TestTallies(t *testing.T) {
	t.Parallel()
	m := testmodels.NewClusters(points...)
	domains := slices.Repeat([]int{2}, len(points))
	logZ, probabilities := testutil.Enumerate(domains, m.Exact)
	for x := range testutil.Assignments(domains) {
		got := m.LogDensity(&testmodels.ClustersValues{Label: x})
		testutil.Check(t, "LogDensity", testutil.Close(got, m.Exact(x), 1e-13))
	}
	if m.SMCKernel().Factors[0].Urn == nil {
		t.Error("the prior is not drawn by vector code")
	}
	for name, alter := range map[string]func(*kernel.Spec){
		"the urn":         func(*kernel.Spec) {},
		"wide cells":      func(s *kernel.Spec) { s.Tallies[1].Counts = false },
		"enumerated":      func(s *kernel.Spec) { s.Factors[0].Urn = nil },
		"with the points": func(s *kernel.Spec) { s.Proposals[0].Adapt = []int{0, 1} },
	} {
		model := altered[testmodels.ClustersValues]{m, alter}
		for i, n := range []int{1, 4, 37, 1030} {
			if n < 1000 || name == "the urn" && !testing.Short() {
				settings := framework.Settings{Particles: n, Resample: schemes[i], ESSThreshold: new(1.0)}
				testutil.Check(t, fmt.Sprint(name, n), unbiased(model, settings, logZ))
			}
		}
		field := func(x *testmodels.ClustersValues) []int { return x.Label }
		chain := framework.ChainSettings{
			Chains: 1, Sweeps: testutil.Repeats(20_000, 2000), Particles: 2, ESSThreshold: new(1.0),
		}
		testutil.Check(t, name, finiteInvariance(model, field, domains, probabilities, chain))
	}
}

func TestDrawsComeWithTheirTallies(t *testing.T) {
	m := testmodels.NewClusters(points...)
	check := func(x *testmodels.ClustersValues) error {
		ones := float64(x.Label[0] + x.Label[1] + x.Label[2] + x.Label[3] + x.Label[4])
		if !slices.Equal(x.Sizes, []float64{5 - ones, ones}) || x.Stats[2] != ones {
			return fmt.Errorf("the tallies do not match in %+v", x)
		}
		return nil
	}
	query := framework.Query[testmodels.ClustersValues]{
		Draw: func(_ int, x *testmodels.ClustersValues, _ float64) error { return check(x) },
	}
	testutil.Must(framework.Infer(t.Context(), m, framework.Settings{Particles: 50, ESSThreshold: new(1.0)}, query))
	hooks := clustersHooks{Draw: func(d framework.Draw[testmodels.ClustersValues]) error { return check(d.X) }}
	testutil.Must(framework.Sample(t.Context(), m, framework.ChainSettings{Sweeps: 20}, hooks))
}

type clustersHooks = framework.Hooks[testmodels.ClustersValues]

func TestTallyRefusals(t *testing.T) {
	type clusters = testmodels.Clusters
	const outside = `Point\[0\] on Label\[0\] panicked at .*collapsed.go:\d+: cell 3 is outside a tally of width 3`
	for pattern, spoil := range map[string]func(*clusters){
		`Stats has the width 0: call its SetWidth`:  func(m *clusters) { m.Stats.SetWidth(0) },
		`domain of 0 values: call its SetDomain`:    func(m *clusters) { m.Label.SetDomain(0) },
		`Prior\[0\] returned NaN at Label\[0\] = 0`: func(m *clusters) { m.Scale = -1 },
		outside: func(m *clusters) { m.Stats.SetWidth(3) },
		`must be a count from 0 to 2\^24`: func(m *clusters) {
			m.Stats.SetCounts(4)
			m.Y[0] = 0.1
		},
	} {
		m := testmodels.NewClusters(1, 2)
		spoil(m)
		wantError(t, failure(t, m, framework.Settings{}), pattern)
	}

	step := func(variables ...int) framework.Step { return framework.Step{Variables: variables} }
	for pattern, order := range map[string]framework.Order{
		`add Label\[1\] at a later step`:  framework.Sequence(1, 0),
		`at a later step than Label\[0\]`: framework.Steps(step(0, 1)),
		`Point\[0\] reads a tally`:        framework.Steps(step(0), step(1), framework.Step{Factors: []int{2}}),
	} {
		wantError(t, failure(t, testmodels.NewClusters(1, 2), framework.Settings{Order: order}), pattern)
	}

	m := testmodels.NewClusters(points...)
	for pattern, alter := range map[string]func(*kernel.Spec){
		`has changed since smcgen ran`: func(s *kernel.Spec) {
			urn := s.Factors[0].Urn
			s.Factors[0].Urn = func(b *kernel.Block, i int, slopes, offsets []float64) {
				urn(b, i, slopes, offsets)
				slopes[1] *= 2
			}
		},
		`only a tally's own method may add`: func(s *kernel.Spec) {
			s.Factors[1].Value = func(b *kernel.Block, _ int, _ *kernel.Total) { b.Cells(0).Add(0, 1) }
		},
		`Prior\[1\] returned NaN`: func(s *kernel.Spec) { // the logarithm of a negative weight
			s.Tallies[1].Counts = false
			s.Tallies[1].Add = func(b *kernel.Block, _ int) { b.Cells(0).Add(0, -1.5) }
		},
	} {
		wantError(t, failure(t, altered[testmodels.ClustersValues]{m, alter}, framework.Settings{}), pattern)
	}

	singly := framework.ChainSettings{Blocks: framework.SingleSites()}
	_, err := framework.Sample(t.Context(), m, singly, clustersHooks{})
	wantError(t, err, `cannot be split into blocks`)
	leaveDomain := func(_ int, x *testmodels.ClustersValues, _ *dist.Rand) error {
		x.Label[1] = 2
		return nil
	}
	_, err = framework.Iterate(t.Context(), m, leaveDomain, framework.ChainSettings{}, clustersHooks{})
	wantError(t, err, `Label\[1\] is 2, and its domain has 2 values`)
}

// A negative cell sends its block to enumeration, and resampling may take it away again.
func TestUrnWithoutReplacement(t *testing.T) {
	m := testmodels.NewClusters(points...)
	m.Scale = 7
	m.Point.Clear()
	shrinking := altered[testmodels.ClustersValues]{m, func(s *kernel.Spec) {
		s.Tallies[1].Counts = false
		s.Tallies[1].Add = func(b *kernel.Block, _ int) {
			for i := range b.Len {
				label := kernel.Arg[int](b, 0).At(i)
				b.Cells(i).Add(label, []float64{-0.5, 1}[label])
			}
		}
	}}
	logZ, _ := testutil.Enumerate(slices.Repeat([]int{2}, len(points)), func(labels []int) (log float64) {
		balls := []float64{1, 2}
		for i, label := range labels {
			log += math.Log(7 * max(0, balls[label]) / float64(3+i))
			balls[label] += []float64{-0.5, 1}[label]
		}
		return log
	})
	settings := framework.Settings{Particles: 2, ESSThreshold: new(1.0), Resample: framework.Multinomial}
	testutil.Check(t, "log Z", unbiased(shrinking, settings, logZ))
}
