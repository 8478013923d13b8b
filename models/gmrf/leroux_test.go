package gmrf_test

import (
	"context"
	"fmt"
	"log"
	"math"
	"reflect"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/smcgraph/smcgraph/framework"
	"github.com/smcgraph/smcgraph/internal/testutil"
	"github.com/smcgraph/smcgraph/models/gmrf"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distmv"
	"gonum.org/v1/gonum/stat/distuv"
)

type lerouxHooks = framework.Hooks[gmrf.LerouxValues]

func lerouxNodes(x *gmrf.LerouxValues) []float64 { return x.X }

func read(t *testing.T, graph, table string) *gmrf.Data {
	data, _, err := gmrf.Files{Graph: testutil.Data(t, "gmrf/"+graph), Data: testutil.Data(t, "gmrf/"+table)}.Read()
	if err != nil {
		t.Fatal(err)
	}
	return data
}

func checkEvidence(t *testing.T, data *gmrf.Data, p gmrf.Parameters, want, wantErr float64) {
	t.Helper()
	model := testutil.Must(gmrf.NewLeroux(data, p))
	for _, settings := range []framework.Settings{{Particles: 1000}, {Lookahead: framework.LookaheadNone}} {
		settings.Runs = fewer(60)
		r := testutil.Must(framework.Estimate(t.Context(), model, settings))
		label := fmt.Sprint("log Z, ", data.Family, p, r.Lookahead)
		testutil.Check(t, label, testutil.Within(r.LogZ, r.StdErr, settings.Runs, want, wantErr))
	}
}

func TestEvidenceOfMaps(t *testing.T) {
	example, _, err := gmrf.Files{}.Read()
	if err != nil {
		t.Fatal(err)
	}
	checkEvidence(t, example, gmrf.Parameters{Tau: 3, Rho: 0.7}, -229.513, 0.002)
	carolina := read(t, "ncsids/ncCC89.gal", "ncsids/sids.csv")
	checkEvidence(t, carolina, gmrf.Parameters{Mean: -0.1, Tau: 4, Rho: 0.5}, -229.909, 0.002)
	scotland := read(t, "scotland/scotland.graph", "scotland/lip.csv")
	checkEvidence(t, scotland, gmrf.Parameters{Mean: 0.1, Tau: 2, Rho: 0.9}, -167.619, 0.002)
}

func TestGermany(t *testing.T) {
	data, p := read(t, "germany/germany.graph", "germany/oral.csv"), gmrf.Parameters{Tau: 15, Rho: 0.95}
	for _, form := range []string{"germany-0based.graph", "germany.adjacency"} {
		if !reflect.DeepEqual(read(t, "germany/"+form, "germany/oral.csv"), data) {
			t.Errorf("%s gives another model", form)
		}
	}
	testutil.Slow(t)
	checkEvidence(t, data, p, -1692.702, 0.002)
	model := testutil.Must(gmrf.NewLeroux(data, p))
	result := testutil.Must(framework.Estimate(t.Context(), model, framework.Settings{Particles: 1000, Runs: 30}))
	var logs []float64
	for _, run := range result.Runs {
		logs = append(logs, run.LogZ)
	}
	if sd := stat.StdDev(logs, nil); !(sd <= 0.05) {
		t.Errorf("runs of 1000 particles have an sd of %g", sd)
	}
	means, sds := moments(t, "gmrf/germany/posterior.csv")
	// The reference is by importance sampling. An error of 0.002 in its log Z means
	// about as much, in sds, in each mean, and √2 times that in each variance.
	for _, settings := range []framework.ChainSettings{{Blocks: framework.ChainBlocks(100)}, {Sweeps: 400}} {
		settings.Particles = 16
		posterior := testutil.Must(framework.Sample(t.Context(), model, settings, deviations(lerouxNodes, means, sds)))
		checkDeviations(t, posterior, 0.002*math.Sqrt2)
	}
}

// path is three nodes in a row. The middle one has no observation.
func path(family gmrf.Family) *gmrf.Data {
	return &gmrf.Data{
		Family: family, Sigma: 0.8, Edges: [][2]int{{0, 1}, {2, 1}}, Covariates: []string{"z"},
		Nodes: []gmrf.Node{
			{Observed: 1, Size: 4, Covariates: []float64{-1}},
			{Observed: math.NaN(), Covariates: []float64{0.3}},
			{Observed: 5, Size: 6, Covariates: []float64{1.2}},
		},
	}
}

func pathPrecision(tau, rho float64) *mat.SymDense {
	q := mat.NewSymDense(3, []float64{1, -rho, 0, -rho, 1 + rho, -rho, 0, -rho, 1})
	q.ScaleSym(tau, q)
	return q
}

func likelihood(d *gmrf.Data, i int, x float64) float64 {
	n := d.Nodes[i]
	switch d.Family {
	case gmrf.Poisson:
		return distuv.Poisson{Lambda: n.Size * math.Exp(x)}.LogProb(n.Observed)
	case gmrf.Binomial:
		return distuv.Binomial{N: n.Size, P: 1 / (1 + math.Exp(-x))}.LogProb(n.Observed)
	}
	return distuv.Normal{Mu: x, Sigma: d.Sigma}.LogProb(n.Observed)
}

func TestEachFamilyAgainstQuadrature(t *testing.T) {
	p := gmrf.Parameters{Mean: 0.2, Coefficients: []float64{0.5}, Tau: 2, Rho: 0.6}
	prior, _ := distmv.NewNormalPrecision([]float64{-0.3, 0.35, 0.8}, pathPrecision(2, 0.6), nil)
	ends, _ := prior.MarginalNormal([]int{0, 2}, nil) // since the middle has no observation
	for _, family := range []gmrf.Family{gmrf.Poisson, gmrf.Binomial, gmrf.Gaussian} {
		data := path(family)
		rules := slices.Repeat([]testutil.Rule{testutil.Legendre(64, -4.5, 7)}, 2)
		logZ, _ := testutil.Integrate(rules, func(x []float64) float64 {
			return ends.LogProb(x) + likelihood(data, 0, x[0]) + likelihood(data, 2, x[1])
		})
		checkEvidence(t, data, p, logZ, 0)
		if family == gmrf.Gaussian {
			checkOneParticleIsExact(t, testutil.Must(gmrf.NewLeroux(data, p)), logZ)
		}
	}
}

// With the mean, the coefficient and the middle node integrated out, the two
// observed nodes are normal given τ and ρ. That leaves four dimensions.
func TestFitAgainstQuadrature(t *testing.T) {
	data, priors := path(gmrf.Poisson), gmrf.Priors{SD: 0.7, TauShape: 4, TauRate: 2}
	z, variance := []float64{-1, 1.2}, priors.SD*priors.SD
	// whiten returns the inverse covariance times x, and the log density.
	whiten := func(v []float64) (a, b, log float64) {
		tau, rho, x, y := math.Exp(v[0]), v[1], v[2], v[3]
		scale := 1 / (tau * (1 + rho - 2*rho*rho)) // the ends of the inverse of pathPrecision
		own, cross := scale*(1+rho-rho*rho), scale*rho*rho
		xx, xy, yy := own+variance*(1+z[0]*z[0]), cross+variance*(1+z[0]*z[1]), own+variance*(1+z[1]*z[1])
		det := xx*yy - xy*xy
		a, b = (yy*x-xy*y)/det, (xx*y-xy*x)/det
		return a, b, -(a*x + b*y + math.Log(det)) / 2
	}
	rules := []testutil.Rule{
		testutil.Legendre(24, -3, 3), testutil.Legendre(24, 0, 1),
		testutil.Legendre(40, -7, 2), testutil.Legendre(30, -3.5, 2),
	}
	_, want := testutil.Integrate(rules,
		func(v []float64) float64 {
			_, _, log := whiten(v)
			return log + 4*v[0] - 2*math.Exp(v[0]) + v[2] - 4*math.Exp(v[2]) + 5*v[3] - 6*math.Exp(v[3])
		},
		func(v []float64) float64 { a, b, _ := whiten(v); return variance * (a + b) },
		func(v []float64) float64 { a, b, _ := whiten(v); return variance * (z[0]*a + z[1]*b) },
		func(v []float64) float64 { return math.Exp(v[0]) },
		func(v []float64) float64 { return v[1] },
		func(v []float64) float64 { return v[2] },
		func(v []float64) float64 { return v[3] * v[3] })
	settings := framework.ChainSettings{Sweeps: fewer(50_000), Particles: 4}
	p := testutil.Must(gmrf.Fit(t.Context(), data, gmrf.Guess(data), priors, settings, lerouxHooks{
		Names:   []string{"first", "last squared"},
		Measure: func(x *gmrf.LerouxValues, values []float64) { values[0], values[1] = x.X[0], x.X[2]*x.X[2] },
	}))
	for i, s := range slices.Concat(p.Parameters, p.Quantities) {
		testutil.Check(t, s.Name, testutil.Within(s.Mean, s.StdErr, int(s.BulkESS), want[i], 0))
	}
}

func TestFitForgetsAPoorStart(t *testing.T) {
	testutil.Slow(t)
	data := read(t, "scotland/scotland.graph", "scotland/lip.csv")
	fit := func(start gmrf.Parameters) framework.Summary {
		settings := framework.ChainSettings{BurnIn: new(1000)}
		return testutil.Must(gmrf.Fit(t.Context(), data, start, gmrf.Priors{}, settings, lerouxHooks{})).Parameters[1]
	}
	good, poor := fit(gmrf.Guess(data)), fit(gmrf.Parameters{Mean: 10, Tau: 1000})
	testutil.Check(t, "tau", testutil.Within(poor.Mean, good.StdErr, int(good.BulkESS), good.Mean, good.StdErr))
}

func TestFitDoesNotAllocatePerSweep(t *testing.T) {
	data := path(gmrf.Binomial)
	counts := make([]uint64, 0, 100)
	var stats runtime.MemStats
	settings := framework.ChainSettings{Sweeps: 2000, Workers: 1, Blocks: framework.ChainBlocks(2)}
	settings.Progress = func(float64) {
		runtime.ReadMemStats(&stats)
		counts = append(counts, stats.Mallocs)
	}
	testutil.Must(gmrf.Fit(t.Context(), data, gmrf.Guess(data), gmrf.Priors{}, settings, lerouxHooks{}))
	if len(slices.Compact(slices.Clone(counts))) == len(counts) { // the runtime itself allocates now and then
		t.Errorf("allocations so far, every 256 sweeps: %v", counts)
	}
}

func TestRefusals(t *testing.T) {
	var d *gmrf.Data
	var p gmrf.Parameters
	for want, spoil := range map[string]func(){
		"rho is 1:":                             func() { p.Rho = 1 },
		"rho is -0.1":                           func() { p.Rho = -0.1 },
		"tau is 0":                              func() { p.Tau = 0 },
		"a coefficient is NaN":                  func() { p.Mean = math.NaN() },
		"0 coefficients for 1":                  func() { p.Coefficients = nil },
		`node 2 (""): the observed count is -1`: func() { d.Nodes[2].Observed = -1 },
		"count is 1.5":                          func() { d.Nodes[2].Observed = 1.5 },
		"expected count is 0":                   func() { d.Nodes[2].Size = 0 },
		"at least the 7 observed":               func() { d.Family, d.Nodes[2].Observed = gmrf.Binomial, 7 },
		`covariate "z" is missing`:              func() { d.Nodes[1].Covariates[0] = math.NaN() },
		"two edges join 0 and 1":                func() { d.Edges = append(d.Edges, [2]int{1, 0}) },
		"edge 2 joins 1 and 3":                  func() { d.Edges = append(d.Edges, [2]int{1, 3}) },
		"unknown family":                        func() { d.Family = "gamma" },
	} {
		d = path(gmrf.Poisson)
		p = gmrf.Parameters{Coefficients: []float64{0}, Tau: 1}
		spoil()
		if _, err := gmrf.NewLeroux(d, p); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}

func TestFilesAreCheckedBeforeTheyAreRead(t *testing.T) {
	for want, files := range map[string]gmrf.Files{
		"give both":                 {Data: "sids/sids.csv"},
		"or neither":                {Graph: "sids/ncCR85.gal"},
		`unknown family "Gaussian"`: {Family: "Gaussian", Observed: "expected"},
		"there are 101 covariates":  {Covariates: make([]string, 101)},
	} {
		if _, _, err := files.Read(); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}

func ExampleNewLeroux() {
	data, _, err := gmrf.Files{}.Read() // the built-in example
	if err != nil {
		log.Fatal(err)
	}
	model, err := gmrf.NewLeroux(data, gmrf.Parameters{Tau: 3, Rho: 0.7})
	if err != nil {
		log.Fatal(err)
	}
	result, err := framework.Estimate(context.Background(), model, framework.Settings{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("log Z = %.1f\n", result.LogZ)
	// Output: log Z = -229.5
}
