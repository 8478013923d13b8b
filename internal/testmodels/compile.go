package testmodels

import (
	"context"

	"github.com/smcgraph/smcgraph/framework"
	"github.com/smcgraph/smcgraph/framework/kernel"
	"github.com/smcgraph/smcgraph/internal/driver"
	"github.com/smcgraph/smcgraph/internal/graph"
	"github.com/smcgraph/smcgraph/internal/model"
	"github.com/smcgraph/smcgraph/internal/program"
	"github.com/smcgraph/smcgraph/internal/resample"
	"github.com/smcgraph/smcgraph/internal/testutil"
	"github.com/smcgraph/smcgraph/internal/vec"
	"pgregory.net/rapid"
)

// Bind returns a model as the samplers see it.
func Bind[X any](own framework.Model[X]) *model.Model {
	spec := own.SMCKernel().Spec
	return testutil.Must(model.New(&spec))
}

// Compile returns a model's program, with its sums, that adds one variable at a step.
// With no order it takes the automatic one.
func Compile[X any](own framework.Model[X], order ...int) *program.Program {
	m := Bind(own)
	if len(order) == 0 {
		order = m.NarrowOrder()
	}
	return compile(m, graph.Schedule{Order: order})
}

// CompileRandomly is Compile in a random order, whose steps add no, one or two variables.
func CompileRandomly[X any](t *rapid.T, own framework.Model[X]) *program.Program {
	m := Bind(own)
	s := graph.Schedule{Order: rapid.Permutation(upTo(len(m.Variables))).Draw(t, "order")}
	for end := 0; end < len(s.Order); {
		size := rapid.SampledFrom([]int{1, 1, 2, 0}).Draw(t, "step size")
		end = min(len(s.Order), end+size)
		s.Ends = append(s.Ends, end)
	}
	return compile(m, s)
}

func compile(m *model.Model, s graph.Schedule) *program.Program {
	return testutil.Must(program.Compile(m, testutil.Must(m.Graph.Decompose(s)), true))
}

// RandomConfig is RandomSettings for a runner of one worker.
func RandomConfig(t *rapid.T, particles int) (driver.Config, vec.Key) {
	s := RandomSettings(t, particles)
	config := driver.Config{
		Particles: s.Particles,
		Workers:   1,
		Scheme:    resample.Scheme(s.Resample),
		Threshold: *s.ESSThreshold,
		PathBytes: 1 << 30,
	}
	return config, vec.NewKey(s.Seed)
}

// LogZs returns the estimates of some independent runs.
func LogZs(d driver.Driver, c driver.Config, key vec.Key, runs int) []float64 {
	runner := d.NewRunner(c)
	defer driver.Close(runner)
	logs := make([]float64, runs)
	for i := range logs {
		logs[i] = testutil.Must(runner.Run(context.Background(), key.Child(i), nil)).LogZ
	}
	return logs
}

// Assignment returns that of some integer variables.
func Assignment(x []int) []float64 {
	assignment := make([]float64, len(x))
	kernel.SliceOf(&x).Encode(assignment)
	return assignment
}

// Integers is the inverse of Assignment.
func Integers(assignment []float64) (x []int) {
	kernel.SliceOf(&x).Decode(assignment)
	return x
}
