package xy_test

import (
	"context"
	"fmt"
	"log"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/smcgraph/smcgraph/framework"
	"github.com/smcgraph/smcgraph/internal/testutil"
	"github.com/smcgraph/smcgraph/models/xy"
	"gonum.org/v1/gonum/stat"
)

func estimate(t *testing.T, g xy.Graph, beta float64, settings framework.Settings) *xy.Result {
	t.Helper()
	model, err := xy.New(g, beta)
	if err != nil {
		t.Fatal(err)
	}
	result, err := model.Estimate(t.Context(), settings)
	if err != nil {
		t.Fatal(err)
	}
	return result
}

var twists = []framework.LookaheadMode{framework.LookaheadAuto, framework.LookaheadNone}

func torus(side int) (framework.Lattice, xy.Graph) {
	l := framework.Lattice{Rows: side, Columns: side, Periodic: true}
	g, _ := xy.OnLattice(l)
	return l, g
}

func TestSmallTorusInEveryOrder(t *testing.T) {
	l, g := torus(3)
	runs := 100
	if testing.Short() {
		runs = 20
	}
	orders := []framework.Order{l.LeftRight(), l.Snake(), l.Diagonal(), l.Spiral(), framework.RandomNeighbour(1), {}}
	for beta, want := range map[float64]float64{0.5: 17.954270, 1.1: 24.447181, 1.7: 33.283938} {
		for i, order := range orders {
			for _, twist := range twists {
				settings := framework.Settings{Particles: 1000, Runs: runs, Order: order, Lookahead: twist}
				r := estimate(t, g, beta, settings)
				label := fmt.Sprint("β = ", beta, ", order ", i, ", ", r.Lookahead)
				testutil.Check(t, label, testutil.Within(r.LogZ, r.StdErr, runs, want, 5e-7))
			}
		}
	}
}

func TestLargeTorus(t *testing.T) {
	testutil.Slow(t)
	l, g := torus(16)
	references := map[float64][2]float64{0.5: {504.0084, 0.0001}, 1.1: {658.162, 0.003}, 1.7: {901.073, 0.003}}
	sizes := map[framework.LookaheadMode]int{framework.LookaheadAuto: 500, framework.LookaheadNone: 4000}
	for beta, want := range references {
		for twist, particles := range sizes {
			settings := framework.Settings{Particles: particles, Runs: 60, Order: l.LeftRight(), Lookahead: twist}
			r := estimate(t, g, beta, settings)
			label := fmt.Sprint("β = ", beta, ", ", r.Lookahead)
			testutil.Check(t, label, testutil.Within(r.LogZ, r.StdErr, 60, want[0], want[1]))
		}
	}
}

func TestLargestTorus(t *testing.T) {
	testutil.Slow(t)
	l, g := torus(64)
	r := estimate(t, g, 1.7, framework.Settings{Particles: 250, Runs: 20, Order: l.LeftRight()})
	testutil.Check(t, "log Z", testutil.Within(r.LogZ, r.StdErr, 20, 14392.88, 0.05))
	if r.StdErr > 0.15 {
		t.Errorf("the standard error is %g", r.StdErr)
	}
}

func TestLeftRightBeatsRandomNeighbour(t *testing.T) {
	testutil.Slow(t)
	const runs = 60
	l, g := torus(16)
	meanError := func(order func(seed uint64) framework.Order) (mean, stdErr float64) {
		var errors []float64
		for seed := range uint64(runs) {
			r := estimate(t, g, 1.1, framework.Settings{
				Particles: 1000, Runs: 1, Seed: seed, Order: order(seed), Lookahead: framework.LookaheadNone,
			})
			errors = append(errors, math.Abs(r.LogZ-658.162))
		}
		mean, sd := stat.MeanStdDev(errors, nil)
		return mean, sd / math.Sqrt(runs)
	}
	ordered, orderedErr := meanError(func(uint64) framework.Order { return l.LeftRight() })
	random, randomErr := meanError(framework.RandomNeighbour)
	if random-ordered < testutil.Limit(runs)*math.Hypot(orderedErr, randomErr) {
		t.Errorf("mean error %.2f ± %.2f left-right, and %.2f ± %.2f at random", ordered, orderedErr, random, randomErr)
	}
}

func TestFreeChainIsExact(t *testing.T) {
	g, _ := xy.OnLattice(framework.Lattice{Rows: 1, Columns: 500})
	for beta, logI0 := range map[float64]float64{
		0: 0, 1e-300: 0, 1.1: 0.28228768666424354, -1.1: 0.28228768666424354,
		710: 705.79860516228131, 1e6: 999992.17330631281,
	} {
		want := 500*math.Log(2*math.Pi) + 499*logI0
		got := estimate(t, g, beta, framework.Settings{Particles: 3, Runs: 1}).LogZ
		testutil.Check(t, fmt.Sprint("β = ", beta), testutil.Close(got, want, 1e-13*want))
	}
}

func TestFrustratedGraphAgainstQuadrature(t *testing.T) {
	const beta, list = 0.9, "from,to,J\na,b,1.5\nb,c,-0.7\nc,a,1\nc,d,0.4\nd,b,2\n"
	g, ids, err := xy.ReadGraph("list", strings.NewReader(list))
	last := xy.Edge{From: 3, To: 1, Coupling: 2}
	if err != nil || !reflect.DeepEqual(ids, []string{"a", "b", "c", "d"}) || g.Edges[4] != last {
		t.Fatal(g, ids, err)
	}
	// Turning all spins together changes nothing, so the first is held at 0.
	energy := func(x []float64) float64 {
		return -(1.5*math.Cos(x[0]) - 0.7*math.Cos(x[0]-x[1]) + math.Cos(x[1]) +
			0.4*math.Cos(x[1]-x[2]) + 2*math.Cos(x[2]-x[0]))
	}
	length := func(x []float64) float64 {
		cos := 1 + math.Cos(x[0]) + math.Cos(x[1]) + math.Cos(x[2])
		sin := math.Sin(x[0]) + math.Sin(x[1]) + math.Sin(x[2])
		return math.Hypot(cos, sin)
	}
	circles := slices.Repeat([]testutil.Rule{testutil.Circle(64)}, 3)
	logZ, means := testutil.Integrate(circles, func(x []float64) float64 { return -beta * energy(x) }, energy, length)
	for _, twist := range twists {
		r := estimate(t, g, beta, framework.Settings{Particles: 2000, Runs: 200, ESSThreshold: new(1.0), Lookahead: twist})
		testutil.Check(t, "log Z", testutil.Within(r.LogZ, r.StdErr, 200, logZ+math.Log(2*math.Pi), 0))
		testutil.Check(t, "energy", testutil.Within(r.Energy.Value, r.Energy.StdErr, 200, means[0]/4, 0))
		m := r.Magnetisation
		testutil.Check(t, "magnetisation", testutil.Within(m.Value, m.StdErr, 200, means[1]/4, 0))
	}
}

// The runs' mean of log Z falls short by more the worse a sampler is, so that is compared as well as their variance.
func TestLookaheadIsNeverMuchWorse(t *testing.T) {
	const side, runs = 8, 40
	l, square := torus(side)
	r := rand.New(rand.NewPCG(1, 1))
	glass, triangles := xy.Graph{Sites: square.Sites}, xy.Graph{Sites: square.Sites}
	for _, e := range square.Edges {
		glass.Edges = append(glass.Edges, xy.Edge{From: e.From, To: e.To, Coupling: float64(2*r.IntN(2) - 1)})
		triangles.Edges = append(triangles.Edges, xy.Edge{From: e.From, To: e.To, Coupling: -1})
	}
	for v := range square.Sites {
		triangles.Edges = append(triangles.Edges, xy.Edge{From: v, To: (v/side+1)%side*side + (v+1)%side, Coupling: -1})
	}
	spread := func(result *xy.Result) (mean, variance float64) {
		var logs []float64
		for _, run := range result.Runs {
			logs = append(logs, run.LogZ)
		}
		return stat.MeanVariance(logs, nil)
	}
	graphs := map[string]xy.Graph{"ferromagnet": square, "spin glass": glass, "triangular antiferromagnet": triangles}
	betas := []float64{0, 1, 3, 50}
	if testing.Short() {
		betas = []float64{1}
	}
	for name, g := range graphs {
		for _, beta := range betas {
			settings := framework.Settings{Particles: 300, Runs: runs, Order: l.LeftRight()}
			mean, variance := spread(estimate(t, g, beta, settings))
			settings.Lookahead = framework.LookaheadNone
			plainMean, plainVariance := spread(estimate(t, g, beta, settings))
			most := 2 * plainVariance
			if beta == 1 || name == "ferromagnet" {
				most = plainVariance / 10
			}
			if variance > most+1e-20 || mean < plainMean-testutil.Limit(runs)*math.Sqrt((variance+plainVariance)/runs) {
				t.Errorf("%s, β = %g: mean %g and variance %g, against %g and %g with none",
					name, beta, mean, variance, plainMean, plainVariance)
			}
		}
	}
}

func TestRefusals(t *testing.T) {
	refusal := func(beta float64, edges ...xy.Edge) error {
		_, err := xy.New(xy.Graph{Sites: 2, Edges: edges}, beta)
		return err
	}
	_, _, repeated := xy.ReadGraph("list", strings.NewReader("from to\n1 2\n2 3\n2 1\n"))
	for want, err := range map[string]error{
		"β is NaN":                      refusal(math.NaN()),
		"β is +Inf":                     refusal(math.Inf(1)),
		"edge 0 joins 1 and 1":          refusal(1, xy.Edge{From: 1, To: 1}),
		"edge 0 joins 0 and 2":          refusal(1, xy.Edge{To: 2}),
		"edge 0 has the coupling NaN":   refusal(0, xy.Edge{To: 1, Coupling: math.NaN()}),
		"edge 0 has the coupling 1e+10": refusal(1e10, xy.Edge{To: 1, Coupling: 1e10}),
		`list:4: "2" and "1" are already joined on line 2`: repeated,
	} {
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}

func Example() {
	lattice := framework.Lattice{Rows: 3, Columns: 3, Periodic: true}
	graph, err := xy.OnLattice(lattice)
	if err != nil {
		log.Fatal(err)
	}
	model, err := xy.New(graph, 1.7)
	if err != nil {
		log.Fatal(err)
	}
	result, err := model.Estimate(context.Background(), framework.Settings{Order: lattice.LeftRight()})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("log Z = %.1f\n", result.LogZ)
	// Output: log Z = 33.3
}
