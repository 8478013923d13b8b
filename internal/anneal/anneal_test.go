package anneal_test

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/smcgraph/smcgraph/internal/anneal"
	"github.com/smcgraph/smcgraph/internal/driver"
	"github.com/smcgraph/smcgraph/internal/graph"
	"github.com/smcgraph/smcgraph/internal/model"
	"github.com/smcgraph/smcgraph/internal/program"
	"github.com/smcgraph/smcgraph/internal/testmodels"
	"github.com/smcgraph/smcgraph/internal/testutil"
	"github.com/smcgraph/smcgraph/internal/vec"
	"pgregory.net/rapid"
)

var schedule = []float64{0.2, 0.5, 1}

// Pair has Z = 16. An annealing reports each temperature as a step.
func Example() {
	ctx := context.Background()
	d := testutil.Must(anneal.New(ctx, testmodels.Compile(testmodels.Pair()), anneal.Annealing{Schedule: schedule}))
	runner := d.NewRunner(driver.Config{Particles: 100_000, Workers: 1})
	defer driver.Close(runner)
	outcome, err := runner.Run(ctx, vec.NewKey(0), make([]driver.Record, d.Outline().Steps))
	fmt.Printf("%.0f after %d temperatures, %v\n", math.Exp(outcome.LogZ), len(outcome.Records), err)
	// Output: 16 after 3 temperatures, <nil>
}

// A subject is a model with moves of one family.
type subject struct {
	model *model.Model
	logZ  float64
}

var subjects = rapid.Custom(func(t *rapid.T) map[string]subject {
	springs, exact := testmodels.RandomSprings(t)
	normalLogZ, _, _ := exact.Solve()
	rotors, logDensity := testmodels.RandomRotors(t)
	circles := slices.Repeat([]testutil.Rule{testutil.Circle(16)}, rotors.Spin.Len())
	angleLogZ, _ := testutil.Integrate(circles, logDensity)
	return map[string]subject{
		"normal": {testmodels.Bind(springs), normalLogZ},
		"angle":  {testmodels.Bind(rotors), angleLogZ},
		"finite": {testmodels.Bind(testmodels.NewEnumerated(testmodels.Pair())), math.Log(16)},
		"own":    {testmodels.Bind(testmodels.Pair()), math.Log(16)},
	}
}).Example(1)

func drivers(ctx context.Context, m *model.Model) map[string]driver.Driver {
	compile := func() *program.Program {
		plan := testutil.Must(m.Graph.Decompose(graph.Schedule{Order: m.NarrowOrder()}))
		return testutil.Must(program.Compile(m, plan, false))
	}
	annealing := anneal.Annealing{Schedule: schedule, Adapt: true, Sums: true}
	moves := anneal.Moves{Window: 2, Every: 1, Bridge: schedule, Sums: true}
	return map[string]driver.Driver{
		"annealing": testutil.Must(anneal.New(ctx, compile(), annealing)),
		"bridges":   testutil.Must(anneal.WithMoves(compile(), moves)),
	}
}

func TestEachMoveIsUnbiased(t *testing.T) {
	config := driver.Config{Particles: 8, Workers: 1, Threshold: 0.9}
	for family, s := range subjects {
		for method, d := range drivers(t.Context(), s.model) {
			logs := testmodels.LogZs(d, config, vec.NewKey(1), 2000)
			testutil.Check(t, family+" "+method, testutil.Unbiased(logs, s.logZ))
		}
	}
}

// From a uniform start, the target at b has the integral Σ γ^b / 4^(1−b).
func TestEachTemperatureEstimatesItsOwnTarget(t *testing.T) {
	const runs = 2000
	pair := testmodels.Pair()
	d := testutil.Must(anneal.New(t.Context(), testmodels.Compile(pair), anneal.Annealing{Schedule: schedule}))
	runner := d.NewRunner(driver.Config{Particles: 8, Workers: 1, Threshold: 1})
	defer driver.Close(runner)
	logs, records := make([][]float64, len(schedule)), make([]driver.Record, len(schedule))
	for i := range runs {
		for k, record := range testutil.Must(runner.Run(t.Context(), vec.NewKey(1).Child(i), records)).Records {
			logs[k] = append(logs[k], record.LogZ)
		}
	}
	for k, b := range schedule {
		want, _ := testutil.Enumerate(pair.Domains, func(x []int) float64 { return b*pair.Exact(x) - (1-b)*math.Log(4) })
		testutil.Check(t, fmt.Sprint("b = ", b), testutil.Unbiased(logs[k], want))
	}
}

func TestRunsDoNotAllocate(t *testing.T) {
	models := []*model.Model{testmodels.Bind(testmodels.NewMixed())}
	for _, s := range subjects {
		models = append(models, s.model)
	}
	ctx := t.Context()
	for _, m := range models {
		for method, d := range drivers(ctx, m) {
			for _, particles := range []int{20, 1100} {
				runner := d.NewRunner(driver.Config{Particles: particles, Workers: 1, Threshold: 1, Genealogy: true})
				records := make([]driver.Record, d.Outline().Steps)
				count := testing.AllocsPerRun(10, func() { testutil.Must(runner.Run(ctx, vec.NewKey(1), records)) })
				driver.Close(runner)
				if count > 0 {
					t.Errorf("%s, %s, %d particles: a run makes %g allocations", m.Spec.Name, method, particles, count)
				}
			}
		}
	}
}

func TestTalliesAreRefused(t *testing.T) {
	_, err := anneal.WithMoves(testmodels.Compile(testmodels.NewClusters(1)), anneal.Moves{Window: 1, Every: 1})
	if !strings.HasPrefix(fmt.Sprint(err), "Clusters.Stats is a tally") {
		t.Errorf("got %v", err)
	}
}
