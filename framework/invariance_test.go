package framework_test

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/smcgraph/smcgraph/framework"
	"github.com/smcgraph/smcgraph/framework/dist"
	"github.com/smcgraph/smcgraph/internal/testmodels"
	"github.com/smcgraph/smcgraph/internal/testutil"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat/distmv"
	"pgregory.net/rapid"
)

// A batches is the means of consecutive stretches of a chain, which are long
// enough to be independent.
type batches struct {
	means [100]float64
	count int
}

const pairSweeps = 600_000

func (b *batches) add(value int) {
	const size = pairSweeps / len(b.means)
	b.means[b.count/size] += float64(value) / float64(size)
	b.count++
}

func (b *batches) stationary() error { return testutil.Mean(b.means[:], 0.75) }

func TestPairIsStationary(t *testing.T) {
	for _, scheme := range schemes {
		for _, keep := range []bool{false, true} {
			t.Run(fmt.Sprint(scheme, ", keep ancestors ", keep), func(t *testing.T) {
				if testing.Short() && (keep || scheme != framework.Systematic) {
					t.Skip("slow")
				}
				t.Parallel()
				var b batches
				settings := framework.ChainSettings{Chains: 1, Sweeps: pairSweeps, BurnIn: new(100), Particles: 2, Resample: scheme, ESSThreshold: new(1.0), NoAncestorSampling: keep}
				testutil.Must(framework.Sample(t.Context(), testmodels.Pair(), settings, framework.Hooks[testmodels.TablesValues]{
					Draw: func(d framework.Draw[testmodels.TablesValues]) error { b.add(d.X.X[0]); return nil },
				}))
				testutil.Check(t, "P(x1 = 1)", b.stationary())
			})
		}
	}
}

// The test above must reject these ways to resample two particles, of which
// number 0 is the reference. Each is given the chance that a free draw picks
// particle 0 and an ancestor sampled for the reference, and returns the ancestors.
func TestWrongKernelsAreRejected(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	pick := func(first float64) int { return int(min(1, r.Float64()/first)) }
	// Given that particle j has a child, the other child under systematic resampling.
	other := func(first float64, j int) int {
		share := []float64{first, 1 - first}[j]
		if r.Float64() < max(0, 2*share-1)/share {
			return j
		}
		return 1 - j
	}
	f, g := []float64{1, 4}, [][]float64{{3, 1}, {1, 2}}
	for name, c := range map[string]struct {
		stationary float64
		resample   func(first float64, sampled int) [2]int
	}{
		"multinomial":                     {0.75, func(p float64, a int) [2]int { return [2]int{a, pick(p)} }},
		"systematic given the ancestor":   {0.75, func(p float64, a int) [2]int { return [2]int{a, other(p, a)} }},
		"the ancestor overwritten after":  {0.756, func(p float64, a int) [2]int { return [2]int{a, other(p, 0)} }},
		"sorted multinomial, overwritten": {0.667, func(p float64, _ int) [2]int { return [2]int{0, max(pick(p), pick(p))} }},
		"plain systematic, overwritten":   {0.652, func(p float64, _ int) [2]int { return [2]int{0, int(min(1, (1+r.Float64())/2/p))} }},
	} {
		var b batches
		x, y := 1, 1
		for range pairSweeps {
			xs, ys := [2]int{x, r.IntN(2)}, [2]int{y, r.IntN(2)}
			share := func(w func(i int) float64) float64 { return w(0) / (w(0) + w(1)) }
			a := c.resample(share(func(i int) float64 { return f[xs[i]] }), pick(share(func(i int) float64 { return f[xs[i]] * g[xs[i]][y] })))
			i := pick(share(func(i int) float64 { return g[xs[a[i]]][ys[i]] }))
			x, y = xs[a[i]], ys[i]
			b.add(x)
		}
		testutil.Check(t, name, testutil.Mean(b.means[:], c.stationary))
		if err := b.stationary(); (err == nil) != (c.stationary == 0.75) {
			t.Errorf("%s: the test gives %v", name, err)
		}
	}
}

func chainSettings(t *rapid.T, variables int, deferrable []int) framework.ChainSettings {
	s := testmodels.RandomSettings(t, 2)
	return framework.ChainSettings{
		Particles: s.Particles, Resample: s.Resample, ESSThreshold: s.ESSThreshold, Seed: s.Seed, Chains: 1, Sweeps: 6000, BurnIn: new(0),
		Order: testmodels.RandomOrder(t, variables, deferrable), Blocks: testmodels.RandomBlocks(t, variables),
		NoAncestorSampling: rapid.IntRange(0, 4).Draw(t, "keep") == 4,
	}
}

// afterOneSweep starts every sweep from a fresh exact draw, so that the results
// are independent, and exact too if the sweep is invariant.
func afterOneSweep[X any](m framework.Model[X], settings framework.ChainSettings, exact func(*X, *dist.Rand), see func(*X)) {
	fixed := framework.Parameters[framework.Model[X]]{
		Names: []string{"unused"}, Start: []float64{0}, New: func() framework.Model[X] { return m }, Set: func(framework.Model[X], []float64) {},
	}
	restart := func(_ framework.Model[X], x *X, _ []float64, r *dist.Rand) error { exact(x, r); return nil }
	testutil.Must(framework.ParticleGibbs(context.Background(), fixed, restart, settings, framework.Hooks[X]{
		Draw: func(d framework.Draw[X]) error { see(d.X); return nil },
	}))
}

func checkFiniteInvariance(m *testmodels.Tables, settings framework.ChainSettings) error {
	_, probabilities := testutil.Enumerate(m.Domains, m.Exact)
	return finiteInvariance(m, func(x *testmodels.TablesValues) []int { return x.X }, m.Domains, probabilities, settings)
}

func finiteInvariance[X any](m framework.Model[X], field func(*X) []int, domains []int, probabilities []float64, settings framework.ChainSettings) error {
	var states [][]int
	for x := range testutil.Assignments(domains) {
		states = append(states, slices.Clone(x))
	}
	counts := make([]float64, len(states))
	afterOneSweep(m, settings, func(x *X, r *dist.Rand) {
		copy(field(x), states[dist.Categorical{Weights: probabilities}.Rand(r)])
	}, func(x *X) {
		i, _ := slices.BinarySearchFunc(states, field(x), slices.Compare)
		counts[i]++
	})
	return testutil.Frequencies(counts, probabilities)
}

func TestSweepsAreInvariantOnFiniteModels(t *testing.T) {
	testutil.Property(t, func(t *rapid.T) {
		m := testmodels.RandomTables(t)
		if logZ, _ := testutil.Enumerate(m.Domains, m.Exact); math.IsInf(logZ, -1) {
			t.Skip("no state is possible")
		}
		if err := checkFiniteInvariance(m, chainSettings(t, len(m.Domains), testmodels.Factors(0, len(m.Factors)+len(m.Children)))); err != nil {
			t.Fatal(err)
		}
	})
}

// With every pair joined, A_k is large, so ancestor weights are running totals.
// A zero ends those in mid-run.
func TestSweepsAreInvariantOnDenseModels(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	table := func(size int, scope ...int) (t testmodels.Table) {
		for t.Scope = scope; len(t.Values) < size; {
			t.Values = append(t.Values, math.Exp(r.Float64()))
		}
		return t
	}
	m := &testmodels.Tables{Domains: slices.Repeat([]int{2}, 7)}
	for i := range 7 {
		for j := range i {
			m.Factors = append(m.Factors, table(4, j, i))
		}
	}
	m.Factors = append(m.Factors, table(8, 0, 3, 6), table(8, 5, 1, 2))
	m.Guesses, m.Hints = []testmodels.Table{table(2, 0, 5), table(4, 1, 3, 6)}, []testmodels.Table{table(2, 1, 2), table(2, 3, 4)}
	for _, zero := range []bool{false, true} {
		if zero {
			m.Factors[12].Values[1] = 0
		}
		for i, scheme := range schemes {
			if testing.Short() && i > 0 {
				break
			}
			settings := framework.ChainSettings{Chains: 1, Sweeps: 40_000, Particles: 2 + i%2, Resample: scheme, ESSThreshold: new([]float64{1, 0.9}[i/2])}
			testutil.Check(t, fmt.Sprint(scheme, zero), checkFiniteInvariance(m.Place(), settings))
		}
	}
}

func checkGaussianInvariance(m *testmodels.Springs, exact *testutil.Gaussian, settings framework.ChainSettings) error {
	_, mean, covariance := exact.Solve()
	var root mat.Cholesky
	root.Factorize(covariance)
	products := make([][]float64, len(mean)*len(mean)) // of each pair of deviations
	deviations := make([][]float64, len(mean))
	afterOneSweep(m, settings, func(x *testmodels.SpringsValues, r *dist.Rand) { distmv.NormalRand(x.X, mean, &root, r) }, func(x *testmodels.SpringsValues) {
		for i := range mean {
			deviations[i] = append(deviations[i], x.X[i]-mean[i])
			for j := range mean {
				products[i*len(mean)+j] = append(products[i*len(mean)+j], (x.X[i]-mean[i])*(x.X[j]-mean[j]))
			}
		}
	})
	for k, p := range products {
		i, j := k/len(mean), k%len(mean)
		if err := cmp.Or(testutil.Mean(deviations[i], 0), testutil.Mean(p, covariance.At(i, j))); err != nil {
			return fmt.Errorf("moments of %d and %d: %w", i, j, err)
		}
	}
	return nil
}

func TestSweepsAreInvariantOnGaussians(t *testing.T) {
	testutil.Property(t, func(t *rapid.T) {
		m, exact := testmodels.RandomSprings(t)
		n := m.X.Len()
		if err := checkGaussianInvariance(m, exact, chainSettings(t, n, testmodels.Factors(n, n+len(m.Links)))); err != nil {
			t.Fatal(err)
		}
	})
}

func TestSweepsAreInvariantOnATorus(t *testing.T) {
	testutil.Slow(t)
	m, exact := grid(5, 0)
	l := framework.Lattice{Rows: 5, Columns: 5}
	for name, s := range map[string]framework.ChainSettings{
		"whole": {Particles: 3, ESSThreshold: new(1.0)}, "adaptive": {Particles: 5, ESSThreshold: new(0.8)}, "several blocks of particles": {Particles: 1100, Sweeps: 1500, ESSThreshold: new(1.0)},
		"two chains": {Particles: 2, Blocks: l.TwoChains()}, "tiles": {Particles: 2, Blocks: l.Tiles(2, 3), ESSThreshold: new(1.0)},
	} {
		s.Chains, s.Sweeps, s.BurnIn = 1, cmp.Or(s.Sweeps, 10_000), new(0)
		testutil.Check(t, name, checkGaussianInvariance(m, exact, s))
	}
}
