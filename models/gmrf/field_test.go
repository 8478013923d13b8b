package gmrf_test

import (
	"context"
	"encoding/csv"
	"fmt"
	"math"
	"os"
	"strconv"
	"testing"

	"github.com/smcgraph/smcgraph/framework"
	"github.com/smcgraph/smcgraph/internal/testutil"
	"github.com/smcgraph/smcgraph/models/gmrf"
)

// moments reads the last two columns of a reference file: means and sds.
func moments(t *testing.T, name string) (means, sds []float64) {
	file := testutil.Must(os.Open(testutil.Data(t, name)))
	defer file.Close()
	for _, row := range testutil.Must(csv.NewReader(file).ReadAll())[1:] {
		means = append(means, testutil.Must(strconv.ParseFloat(row[len(row)-2], 64)))
		sds = append(sds, testutil.Must(strconv.ParseFloat(row[len(row)-1], 64)))
	}
	return means, sds
}

// deviations measures how far each node is from its true mean, in true sds, and the square of that.
func deviations[X any](nodes func(*X) []float64, means, sds []float64) framework.Hooks[X] {
	hooks := framework.Hooks[X]{Measure: func(x *X, values []float64) {
		for i, value := range nodes(x) {
			z := (value - means[i]) / sds[i]
			values[2*i], values[2*i+1] = z, z*z-1
		}
	}}
	for i := range means {
		hooks.Names = append(hooks.Names, fmt.Sprint("mean of ", i), fmt.Sprint("variance of ", i))
	}
	return hooks
}

// checkDeviations allows for the reference's own error, in its sds.
func checkDeviations(t *testing.T, p *framework.Posterior, referenceErr float64) {
	t.Helper()
	for _, s := range p.Quantities {
		testutil.Check(t, s.Name, testutil.Within(s.Mean, s.StdErr, int(s.BulkESS), 0, referenceErr))
	}
}

func fieldNodes(x *gmrf.FieldValues) []float64 { return x.X }

// fewer returns a number of repeats, or a fifth of it under -short.
func fewer(repeats int) int {
	if testing.Short() {
		return repeats / 5
	}
	return repeats
}

type (
	fieldHooks = framework.Hooks[gmrf.FieldValues]
	sampler    func(context.Context, framework.ChainSettings, fieldHooks) (*framework.Posterior, error)
)

func samplers(m *gmrf.Field, l framework.Lattice) map[string]sampler {
	with := func(blocks framework.Blocks) sampler {
		return func(ctx context.Context, s framework.ChainSettings, hooks fieldHooks) (*framework.Posterior, error) {
			s.Blocks, s.Order, s.Lookahead = blocks, l.Snake(), framework.LookaheadNone
			return framework.Sample(ctx, m, s, hooks)
		}
	}
	return map[string]sampler{
		"gibbs":   with(framework.SingleSites()),
		"tree":    m.SampleTrees,
		"pgas":    with(framework.Blocks{}),
		"blocked": with(l.TwoChains()),
	}
}

func checkOneParticleIsExact[X any](t *testing.T, m framework.Model[X], logZ float64) {
	t.Helper()
	for _, run := range testutil.Must(framework.Estimate(t.Context(), m, framework.Settings{Particles: 1})).Runs {
		testutil.Check(t, "log Z from one particle", testutil.Close(run.LogZ, logZ, 1e-9))
	}
}

func TestSmallFieldsWithGaps(t *testing.T) {
	sizes := [][2]int{{1, 4}, {3, 4}, {3, 1}, {3, 3}, {4, 4}}
	if testing.Short() {
		sizes = sizes[:3]
	}
	for _, size := range sizes {
		l := framework.Lattice{Rows: size[0], Columns: size[1]}
		y, exact := make([]float64, l.Sites()), testutil.NewGaussian(l.Sites())
		for site := range y {
			y[site] = math.NaN()
			if site%3 != 0 {
				y[site] = 2 + math.Sin(float64(site))
				exact.Add(1/0.49, y[site], map[int]float64{site: 1})
			}
		}
		for _, e := range l.Edges() {
			exact.Add(1/0.36, 0, map[int]float64{e[0]: 1, e[1]: -1})
		}
		logZ, means, covariance := exact.Solve()
		var sds []float64
		for i := range means {
			sds = append(sds, math.Sqrt(covariance.At(i, i)))
		}
		m := testutil.Must(gmrf.NewField(l, y, 0.7, 0.6))
		settings := framework.Settings{Particles: 1000, Runs: 100, Order: l.Snake(), Lookahead: framework.LookaheadNone}
		r := testutil.Must(framework.Estimate(t.Context(), m, settings))
		testutil.Check(t, fmt.Sprint("log Z of ", l), testutil.Within(r.LogZ, r.StdErr, 100, logZ, 0))
		checkOneParticleIsExact(t, m, logZ)
		for name, sample := range samplers(m, l) {
			t.Run(fmt.Sprint(name, l), func(t *testing.T) {
				settings := framework.ChainSettings{Sweeps: fewer(3000), Particles: 5}
				checkDeviations(t, testutil.Must(sample(t.Context(), settings, deviations(fieldNodes, means, sds))), 0)
			})
		}
	}
}

// With so stiff a row, every site is the mean of the four observations, give or take 1/2.
func TestTreesOnAStiffRow(t *testing.T) {
	m := testutil.Must(gmrf.NewField(framework.Lattice{Rows: 1, Columns: 4}, []float64{1, 2, 3, 6}, 1, 1e-9))
	hooks := deviations(fieldNodes, []float64{3, 3, 3, 3}, []float64{0.5, 0.5, 0.5, 0.5})
	p, err := m.SampleTrees(t.Context(), framework.ChainSettings{}, hooks)
	if err != nil {
		t.Fatal(err)
	}
	checkDeviations(t, p, 0)
}

func TestThePapersField(t *testing.T) {
	l := framework.Lattice{Rows: 10, Columns: 10}
	file := testutil.Must(os.Open(testutil.Data(t, "gmrf/paper/10x10measurements.txt")))
	t.Cleanup(func() { file.Close() })
	m := testutil.Must(gmrf.NewField(l, testutil.Must(gmrf.ReadGrid("y", file, l)), 1, 0.1))
	settings := framework.Settings{Runs: fewer(100), Order: l.Snake(), Lookahead: framework.LookaheadNone}
	r := testutil.Must(framework.Estimate(t.Context(), m, settings))
	testutil.Check(t, "log Z", testutil.Within(r.LogZ, r.StdErr, settings.Runs, -238.2760223043, 0))
	checkOneParticleIsExact(t, m, -238.2760223043)

	means, sds := moments(t, "gmrf/paper/exact_posterior.csv")
	const node = 81
	for name, c := range map[string]struct {
		sweeps           int
		autocorrelations map[int]float64
		longestTime      float64
	}{
		"gibbs":   {30_000, map[int]float64{1: 0.856, 10: 0.656, 50: 0.442, 100: 0.330}, math.Inf(1)},
		"tree":    {50_000, map[int]float64{1: 0.834, 10: 0.546, 50: 0.310, 100: 0.169}, math.Inf(1)},
		"blocked": {40_000, nil, 1.25 * 97},
		"pgas":    {4000, nil, 25},
	} {
		t.Run(name, func(t *testing.T) {
			testutil.Slow(t)
			hooks, series := deviations(fieldNodes, means, sds), make([][]float64, 4)
			hooks.Draw = func(d framework.Draw[gmrf.FieldValues]) error {
				series[d.Chain] = append(series[d.Chain], (d.X.X[node]-means[node])/sds[node])
				return nil
			}
			settings := framework.ChainSettings{Sweeps: c.sweeps, BurnIn: new(1000)}
			p := testutil.Must(samplers(m, l)[name](t.Context(), settings, hooks))
			checkDeviations(t, p, 0)
			if time := float64(4*c.sweeps) / p.Quantities[2*node].BulkESS; !(time <= c.longestTime) {
				t.Errorf("the integrated autocorrelation time is %.0f", time)
			}
			for lag, want := range c.autocorrelations {
				// The mean squared jump is 2·(1 − autocorrelation), and is the more precise.
				const batch = 2500
				var estimates []float64
				for _, z := range series {
					for from := 0; from+batch+lag <= len(z); from += batch {
						sum := 0.0
						for i := from; i < from+batch; i++ {
							sum += (z[i+lag] - z[i]) * (z[i+lag] - z[i])
						}
						estimates = append(estimates, 1-sum/batch/2)
					}
				}
				testutil.Check(t, fmt.Sprint("lag ", lag), testutil.Mean(estimates, want))
			}
		})
	}
}
