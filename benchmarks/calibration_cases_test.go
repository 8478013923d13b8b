package benchmarks

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/smcgraph/smcgraph/framework"
	"github.com/smcgraph/smcgraph/internal/testmodels"
	"github.com/smcgraph/smcgraph/internal/testutil"
	"github.com/smcgraph/smcgraph/models/discrete"
	"github.com/smcgraph/smcgraph/models/gmrf"
	"github.com/smcgraph/smcgraph/models/lda"
	"github.com/smcgraph/smcgraph/models/xy"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat/distuv"
)

// A known is a model with its log Z, and the standard error of that.
type known struct {
	name          string
	logZ, logZErr float64
	steps         int
	estimate      func(context.Context, framework.Settings) (*framework.Result, error)
}

func knownOf[X any](
	name string, model framework.Model[X], order framework.Order, steps int, logZ, logZErr float64,
) known {
	estimate := func(ctx context.Context, s framework.Settings) (*framework.Result, error) {
		s.Order = order
		return framework.Estimate(ctx, model, s)
	}
	return known{name: name, logZ: logZ, logZErr: logZErr, steps: steps, estimate: estimate}
}

func oneOf[T any](r *rand.Rand, choices ...T) T { return choices[r.IntN(len(choices))] }

func anyOrder(r *rand.Rand, l framework.Lattice) framework.Order {
	return oneOf(r, l.LeftRight(), l.Snake(), l.Diagonal(), l.Spiral(), framework.RandomNeighbour(r.Uint64()))
}

// automaticOrRandom draws an order that suits any graph.
func automaticOrRandom(r *rand.Rand) framework.Order {
	return oneOf(r, framework.Order{}, framework.RandomNeighbour(r.Uint64()))
}

// A kind draws models, from easy to hopeless.
type kind func(*rand.Rand) known

var kinds = []kind{knownXY, knownRing, knownField, knownMap, knownDocuments, knownWalk, knownSeries, knownIsing}

// slowKinds are hard even with a look-ahead, and take too long for a test.
var slowKinds = []kind{knownLargeXY, knownLargeIsing, knownTables}

func torusXY(side int, beta float64) (framework.Lattice, *xy.Model) {
	l := framework.Lattice{Rows: side, Columns: side, Periodic: true}
	return l, testutil.Must(xy.New(testutil.Must(xy.OnLattice(l)), beta))
}

// A reference is the log Z of a torus, and the standard error of that.
type reference struct {
	side                int
	beta, logZ, logZErr float64
}

var smallTori = []reference{
	{side: 3, beta: 1.1, logZ: 24.447181, logZErr: 1e-6},
	{side: 3, beta: 1.7, logZ: 33.283938, logZErr: 1e-6},
	{side: 16, beta: 0.5, logZ: 504.0084, logZErr: 1e-4},
	{side: 16, beta: 1.1, logZ: 658.162, logZErr: 0.003},
	{side: 16, beta: 1.7, logZ: 901.073, logZErr: 0.003},
}

var largeTori = []reference{
	{side: 64, beta: 0.5, logZ: 8064.135, logZErr: 5e-4},
	{side: 64, beta: 1.1, logZ: 10511.8, logZErr: 0.1},
	{side: 64, beta: 1.7, logZ: 14392.88, logZErr: 0.05},
}

func (c reference) known(name string, r *rand.Rand) known {
	l, model := torusXY(c.side, c.beta)
	return knownOf(name, model, anyOrder(r, l), l.Sites(), c.logZ, c.logZErr)
}

func knownXY(r *rand.Rand) known { return oneOf(r, smallTori...).known("xy", r) }

func knownLargeXY(r *rand.Rand) known { return oneOf(r, largeTori...).known("xy64", r) }

// knownRing is an XY ring that may be frustrated. Its Z is the sum over k of the
// product of the bonds' Fourier coefficients.
func knownRing(r *rand.Rand) known {
	const points, orders = 96, 24
	g := xy.Graph{Sites: oneOf(r, 8, 40, 150)}
	beta := oneOf(r, 0.5, 2, 8)
	terms := slices.Repeat([]float64{1}, orders) // of the sum, as multiples of the first
	logZ := 0.0
	for site := range g.Sites {
		coupling := oneOf(r, -1.0, 1) * (0.5 + r.Float64())
		coefficients := make([]float64, orders)
		g.Edges = append(g.Edges, xy.Edge{From: site, To: (site + 1) % g.Sites, Coupling: coupling})
		for i := range points {
			angle := 2 * math.Pi * float64(i) / points
			weight := math.Exp(beta*coupling*math.Cos(angle)) * 2 * math.Pi / points
			for k := range coefficients {
				coefficients[k] += weight * math.Cos(float64(k)*angle)
			}
		}
		floats.Mul(terms, coefficients)
		logZ += math.Log(terms[0])
		floats.Scale(1/terms[0], terms)
	}
	logZ += math.Log(2*floats.Sum(terms) - 1)
	return knownOf("ring", testutil.Must(xy.New(g, beta)), automaticOrRandom(r), g.Sites, logZ, 0)
}

func knownField(r *rand.Rand) known {
	side := oneOf(r, 4, 7, 10)
	sigmaEdge := oneOf(r, 0.1, 0.3, 1)
	l := framework.Lattice{Rows: side, Columns: side}
	y := make([]float64, l.Sites())
	exact := testutil.NewGaussian(l.Sites())
	trend := oneOf(r, 0, 0, 0.3) // which the early sites know nothing of
	for site := range y {
		y[site] = r.NormFloat64() + trend*float64(site/side)
		exact.Add(1, y[site], map[int]float64{site: 1})
	}
	for _, e := range l.Edges() {
		exact.Add(1/(sigmaEdge*sigmaEdge), 0, map[int]float64{e[0]: 1, e[1]: -1})
	}
	logZ, _, _ := exact.Solve()
	return knownOf("field", testutil.Must(gmrf.NewField(l, y, 1, sigmaEdge)), anyOrder(r, l), l.Sites(), logZ, 0)
}

func northCarolina() *gmrf.Leroux {
	data, _, err := gmrf.Files{}.Read()
	return testutil.Must(gmrf.NewLeroux(testutil.Must(data, err), gmrf.Parameters{Tau: 3, Rho: 0.7}))
}

// knownMap is a Poisson model of 100 counties. Its log Z is by importance sampling.
func knownMap(r *rand.Rand) known {
	return knownOf("map", northCarolina(), automaticOrRandom(r), 100, -229.513, 0.002)
}

// knownDocuments have so few topics that the sum over their counts is exact.
func knownDocuments(r *rand.Rand) known {
	const vocabulary = 30
	topics := make([][]float64, 3)
	sharpness := oneOf(r, 0.5, 1.5, 3)
	for t := range topics {
		for range vocabulary {
			topics[t] = append(topics[t], math.Exp(sharpness*r.NormFloat64()))
		}
	}
	type size struct{ documents, length int }
	corpus := oneOf(r, size{1, 15}, size{1, 40}, size{1, 80}, size{5, 30}, size{25, 15})
	words := make([]int32, corpus.documents*corpus.length)
	for i := range words {
		words[i] = r.Int32N(vocabulary)
	}
	documents := lda.Documents(slices.Collect(slices.Chunk(words, corpus.length))...)
	model := testutil.Must(lda.New(topics, oneOf(r, 0.01, 0.1, 1)))
	exactly := lda.Settings{Method: lda.Exact, Workers: 1}
	exact := testutil.Must(model.Score(context.Background(), documents, exactly, nil))
	estimate := func(ctx context.Context, s framework.Settings) (*framework.Result, error) {
		settings := lda.Settings{
			Particles:    s.Particles,
			Runs:         s.Runs,
			Seed:         s.Seed,
			Workers:      s.Workers,
			Resample:     s.Resample,
			ESSThreshold: s.ESSThreshold,
			Lookahead:    s.Lookahead,
		}
		total, err := model.Score(ctx, documents, settings, nil)
		if err != nil {
			return nil, err
		}
		return &framework.Result{LogZ: total.LogZ, StdErr: total.StdErr, Warnings: total.Warnings}, nil
	}
	return known{name: "lda", logZ: exact.LogZ, steps: len(words), estimate: estimate}
}

// knownWalk is a bootstrap filter, on data that may have an outlier. Its log Z is by Kalman filter.
func knownWalk(r *rand.Rand) known {
	y := make([]float64, oneOf(r, 10, 50, 200))
	noise := oneOf(r, 0.1, 1, 3)
	x := 0.0
	outlier := oneOf(r, 0, 0, 3, 8.0)
	mean, variance, logZ := 0.0, 0.0, 0.0
	for t := range y {
		x += r.NormFloat64()
		y[t] = x + noise*r.NormFloat64()
		if t == len(y)/2 {
			y[t] += outlier
		}
		variance++
		total := variance + noise*noise
		surprise := y[t] - mean
		logZ += math.Log(noise*noise/total)/2 - surprise*surprise/total/2
		mean = mean + variance/total*surprise
		variance = variance * noise * noise / total
	}
	model := testmodels.NewWalk(len(y), func(t int, x float64) float64 {
		return -(x - y[t]) * (x - y[t]) / (2 * noise * noise)
	})
	return knownOf("walk", model, framework.Order{}, len(y), logZ, 0)
}

// knownSeries is a walk whose posterior is skewed, heavy-tailed or of several modes.
// Its log Z is by filtering on a grid.
func knownSeries(r *rand.Rand) known {
	y := make([]float64, oneOf(r, 5, 20, 60))
	for t := range y {
		y[t] = 2*math.Sin(float64(t)/3) + r.NormFloat64()
	}
	seen := oneOf(r,
		func(t int, x float64) float64 { return math.Round(math.Exp(y[t]/2))*x - math.Exp(x) },
		func(t int, x float64) float64 { return -x/2 - y[t]*y[t]*math.Exp(-x)/2 },
		func(t int, x float64) float64 { return -2 * math.Log1p((x-y[t])*(x-y[t])) },
		func(t int, x float64) float64 { return -math.Pow(x*x/4-math.Abs(y[t]), 2) / 2 })
	const half, spacing = 160, 0.125 // of the grid
	normal := make([]float64, 4*half+1)
	for i := range normal {
		normal[i] = spacing * distuv.UnitNormal.Prob(spacing*float64(i-2*half))
	}
	belief := make([]float64, 2*half+1)
	next := make([]float64, 2*half+1)
	logZ := 0.0
	belief[half] = 1
	for t := range y {
		for i := range next {
			predicted := floats.Dot(belief, normal[2*half-i:][:len(belief)])
			next[i] = predicted * math.Exp(seen(t, spacing*float64(i-half)))
		}
		logZ += math.Log(floats.Sum(next))
		floats.ScaleTo(belief, 1/floats.Sum(next), next)
	}
	return knownOf("series", testmodels.NewWalk(len(y), seen), framework.Order{}, len(y), logZ, 0)
}

func ising(rows, columns int, coupling func() float64) (framework.Lattice, *testmodels.Tables) {
	l := framework.Lattice{Rows: rows, Columns: columns, Periodic: true}
	model := &testmodels.Tables{Domains: slices.Repeat([]int{2}, l.Sites())}
	for _, e := range l.Edges() {
		same := math.Exp(coupling())
		table := testmodels.Table{Scope: e[:], Values: []float64{same, 1 / same, 1 / same, same}}
		model.Factors = append(model.Factors, table)
	}
	return l, model
}

// knownIsing has blind proposals, and couplings that may be frustrated. Its log Z is by enumeration.
func knownIsing(r *rand.Rand) known {
	strength := oneOf(r, 0.3, 1, 3)
	l, model := ising(3, 4, func() float64 { return strength * r.NormFloat64() })
	logZ, _ := testutil.Enumerate(model.Domains, model.Exact)
	return knownOf("ising", model.Place(), anyOrder(r, l), 4*l.Sites(), logZ, 0)
}

// criticalLogZ is that of the 16x16 Ising torus at this coupling, by Kaufman's formula.
const critical, criticalLogZ = 0.44, 238.3872472042

// knownLargeIsing has blind proposals and a long memory, which a genealogy underrates.
func knownLargeIsing(r *rand.Rand) known {
	l, model := ising(16, 16, func() float64 { return critical })
	return knownOf("ising16", model.Place(), anyOrder(r, l), 4*l.Sites(), criticalLogZ, 0)
}

// knownTables is the same as a network, which is too wide for its look-ahead to be exact.
func knownTables(r *rand.Rand) known {
	l, model := ising(16, 16, func() float64 { return critical })
	n := &discrete.Network{Variables: slices.Repeat([]discrete.Variable{{Size: 2}}, l.Sites())}
	for _, f := range model.Factors {
		n.Factors = append(n.Factors, discrete.Factor{Scope: f.Scope, Table: f.Values})
	}
	return knownOf("tables", testutil.Must(discrete.New(n)), anyOrder(r, l), 4*l.Sites(), criticalLogZ, 0)
}

// anySettings draws sizes of at most the given number of particle-steps, and every way to resample.
func anySettings(r *rand.Rand, steps, work int) framework.Settings {
	s := framework.Settings{
		Seed:         r.Uint64(),
		Workers:      1,
		Runs:         oneOf(r, 1, 1, 2, 4, 10, 10, 30),
		ESSThreshold: new(oneOf(r, 0.5, 0.5, 0.5, 0.5, 1, 1, 0)),
		Resample: oneOf(r, framework.Systematic, framework.Systematic, framework.Systematic,
			framework.Stratified, framework.Multinomial, framework.Residual),
	}
	s.Particles = min(oneOf(r, 10, 40, 100, 300, 1000, 3000, 10000), work/steps/s.Runs)
	return s
}
