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
	size  int // of each
	count int
}

// pairSweeps tell the stationary mean of the pair from one that is 0.006 too high.
const pairSweeps = 600_000

func newBatches(sweeps int) *batches {
	b := new(batches)
	b.size = sweeps / len(b.means)
	return b
}

func (b *batches) add(value int) {
	b.means[b.count/b.size] += float64(value) / float64(b.size)
	b.count++
}

func (b *batches) stationary() error { return testutil.Mean(b.means[:], 0.75) }

func TestPairIsStationary(t *testing.T) {
	t.Parallel()
	for _, scheme := range schemes {
		for _, keep := range []bool{false, true} {
			t.Run(fmt.Sprint(scheme, ", keep ancestors ", keep), func(t *testing.T) {
				if testing.Short() && (keep || scheme != framework.Systematic) {
					t.Skip("slow")
				}
				t.Parallel()
				settings := framework.ChainSettings{
					Chains:             1,
					Sweeps:             testutil.Repeats(pairSweeps, 30_000),
					BurnIn:             new(100),
					Particles:          2,
					Resample:           scheme,
					ESSThreshold:       new(1.0),
					NoAncestorSampling: keep,
				}
				b := newBatches(settings.Sweeps)
				testutil.Must(framework.Sample(t.Context(), testmodels.Pair(), settings, tablesHooks{
					Draw: func(d framework.Draw[testmodels.TablesValues]) error {
						b.add(d.X.X[0])
						return nil
					},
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
	testutil.Slow(t)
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
	f := []float64{1, 4}
	g := [][]float64{{3, 1}, {1, 2}}
	for name, c := range map[string]struct {
		stationary float64
		resample   func(first float64, sampled int) [2]int
	}{
		"multinomial": {0.75, func(p float64, a int) [2]int {
			return [2]int{a, pick(p)}
		}},
		"systematic given the ancestor": {0.75, func(p float64, a int) [2]int {
			return [2]int{a, other(p, a)}
		}},
		"the ancestor overwritten after": {0.756, func(p float64, a int) [2]int {
			return [2]int{a, other(p, 0)}
		}},
		"sorted multinomial, overwritten": {0.667, func(p float64, _ int) [2]int {
			return [2]int{0, max(pick(p), pick(p))}
		}},
		"plain systematic, overwritten": {0.652, func(p float64, _ int) [2]int {
			return [2]int{0, int(min(1, (1+r.Float64())/2/p))}
		}},
	} {
		b := newBatches(pairSweeps)
		x, y := 1, 1
		for range pairSweeps {
			xs := [2]int{x, r.IntN(2)}
			ys := [2]int{y, r.IntN(2)}
			share := func(w func(i int) float64) float64 { return w(0) / (w(0) + w(1)) }
			sampled := pick(share(func(i int) float64 { return f[xs[i]] * g[xs[i]][y] }))
			a := c.resample(share(func(i int) float64 { return f[xs[i]] }), sampled)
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
		Particles:          s.Particles,
		Resample:           s.Resample,
		ESSThreshold:       s.ESSThreshold,
		Seed:               s.Seed,
		Chains:             1,
		Sweeps:             testutil.Repeats(6000, 1000),
		BurnIn:             new(0),
		Order:              testmodels.RandomOrder(t, variables, deferrable),
		Blocks:             testmodels.RandomBlocks(t, variables),
		NoAncestorSampling: rapid.IntRange(0, 4).Draw(t, "keep") == 4,
	}
}

// afterOneSweep starts every sweep from a fresh exact draw, so that the results
// are independent, and exact too if the sweep is invariant.
func afterOneSweep[X any](
	m framework.Model[X], settings framework.ChainSettings, exact func(*X, *dist.Rand), see func(*X),
) {
	fixed := framework.Parameters[framework.Model[X]]{
		Names: []string{"unused"},
		Start: []float64{0},
		New:   func() framework.Model[X] { return m },
		Set:   func(framework.Model[X], []float64) {},
	}
	restart := func(_ framework.Model[X], x *X, _ []float64, r *dist.Rand) error {
		exact(x, r)
		return nil
	}
	testutil.Must(framework.ParticleGibbs(context.Background(), fixed, restart, settings, framework.Hooks[X]{
		Draw: func(d framework.Draw[X]) error {
			see(d.X)
			return nil
		},
	}))
}

func checkFiniteInvariance(m *testmodels.Tables, settings framework.ChainSettings) error {
	_, probabilities := testutil.Enumerate(m.Domains, m.Exact)
	return finiteInvariance(m, func(x *testmodels.TablesValues) []int { return x.X }, m.Domains, probabilities, settings)
}

// finiteInvariance checks the frequencies of the states after one sweep from the exact distribution.
func finiteInvariance[X any](
	m framework.Model[X], field func(*X) []int,
	domains []int, probabilities []float64, settings framework.ChainSettings,
) error {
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
	t.Parallel()
	testutil.Property(t, func(t *rapid.T) {
		m := testmodels.RandomTables(t)
		if logZ, _ := testutil.Enumerate(m.Domains, m.Exact); math.IsInf(logZ, -1) {
			t.Skip("no state is possible")
		}
		settings := chainSettings(t, len(m.Domains), testmodels.Factors(0, len(m.Factors)+len(m.Children)))
		if err := checkFiniteInvariance(m, settings); err != nil {
			t.Fatal(err)
		}
	})
}

// With every pair joined, A_k is large, so ancestor weights are running totals.
// A zero ends those in mid-run.
func TestSweepsAreInvariantOnDenseModels(t *testing.T) {
	t.Parallel()
	r := rand.New(rand.NewPCG(1, 1))
	table := func(size int, scope ...int) (t testmodels.Table) {
		t.Scope = scope
		for range size {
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
	m.Guesses = []testmodels.Table{table(2, 0, 5), table(4, 1, 3, 6)}
	m.Hints = []testmodels.Table{table(2, 1, 2), table(2, 3, 4)}
	for _, zero := range []bool{false, true} {
		if zero {
			m.Factors[12].Values[1] = 0
		}
		for i, scheme := range schemes {
			if testing.Short() && i > 0 {
				break
			}
			if zero && (i == 1 || i == 2) {
				continue // the other two have both numbers of particles and both thresholds
			}
			settings := framework.ChainSettings{
				Chains:       1,
				Sweeps:       testutil.Repeats(40_000, 2000),
				Particles:    2 + i%2,
				Resample:     scheme,
				ESSThreshold: new([]float64{1, 0.9}[i/2]),
			}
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
	draw := func(x *testmodels.SpringsValues, r *dist.Rand) { distmv.NormalRand(x.X, mean, &root, r) }
	afterOneSweep(m, settings, draw, func(x *testmodels.SpringsValues) {
		for i := range mean {
			deviations[i] = append(deviations[i], x.X[i]-mean[i])
			for j := range mean {
				products[i*len(mean)+j] = append(products[i*len(mean)+j], (x.X[i]-mean[i])*(x.X[j]-mean[j]))
			}
		}
	})
	for i, d := range deviations {
		if err := testutil.Mean(d, 0); err != nil {
			return fmt.Errorf("mean of %d: %w", i, err)
		}
	}
	for k, p := range products {
		i := k / len(mean)
		j := k % len(mean)
		if err := testutil.Mean(p, covariance.At(i, j)); err != nil {
			return fmt.Errorf("covariance of %d and %d: %w", i, j, err)
		}
	}
	return nil
}

func TestSweepsAreInvariantOnGaussians(t *testing.T) {
	t.Parallel()
	testutil.Property(t, func(t *rapid.T) {
		m, exact := testmodels.RandomSprings(t)
		n := m.X.Len()
		settings := chainSettings(t, n, testmodels.Factors(n, n+len(m.Links)))
		if err := checkGaussianInvariance(m, exact, settings); err != nil {
			t.Fatal(err)
		}
	})
}

func TestSweepsAreInvariantOnATorus(t *testing.T) {
	testutil.Slow(t)
	t.Parallel()
	m, exact := grid(5, 0)
	l := framework.Lattice{Rows: 5, Columns: 5}
	for name, s := range map[string]framework.ChainSettings{
		"whole":                   {Particles: 3, ESSThreshold: new(1.0)},
		"adaptive":                {Particles: 5, ESSThreshold: new(0.8)},
		"several particle blocks": {Particles: 1100, Sweeps: 1500, ESSThreshold: new(1.0)},
		"two chains":              {Particles: 2, Blocks: l.TwoChains()},
		"tiles":                   {Particles: 2, Blocks: l.Tiles(2, 3), ESSThreshold: new(1.0)},
	} {
		s.Chains = 1
		s.Sweeps = cmp.Or(s.Sweeps, 10_000)
		s.BurnIn = new(0)
		testutil.Check(t, name, checkGaussianInvariance(m, exact, s))
	}
}
