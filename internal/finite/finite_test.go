package finite_test

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/smcgraph/smcgraph/internal/driver"
	"github.com/smcgraph/smcgraph/internal/finite"
	"github.com/smcgraph/smcgraph/internal/model"
	"github.com/smcgraph/smcgraph/internal/testmodels"
	"github.com/smcgraph/smcgraph/internal/testutil"
	"github.com/smcgraph/smcgraph/internal/vec"
	"gonum.org/v1/gonum/floats"
	"pgregory.net/rapid"
)

var request = finite.Request{Bytes: 1 << 30, Workers: 1, Particles: 1000}

// Pair has Z = 16, and is small enough to need no step at all.
func Example() {
	ctx := context.Background()
	d := testutil.Must(finite.NewDriver(ctx, testmodels.Bind(testmodels.NewEnumerated(testmodels.Pair())), request))
	outcome, err := d.NewRunner(driver.Config{Particles: 1}).Run(ctx, vec.NewKey(0), nil)
	fmt.Printf("%.6f, exact %v, %d steps, %v\n", math.Exp(outcome.LogZ), outcome.Exact, d.Outline().Steps, err)
	// Output: 16.000000, exact true, 0 steps, <nil>
}

func TestTablesHaveTheLastVariableFastest(t *testing.T) {
	m := testmodels.Bind(testmodels.NewEnumerated(testmodels.Pair()))
	table := testutil.Must(finite.Tabulate(t.Context(), m, request.Bytes)).Tables[1]
	for i, want := range []float64{3, 1, 0, 1, 2, 0, 0, 0, 0} {
		testutil.Check(t, fmt.Sprint("entry ", i), testutil.Close(table.Log[i], math.Log(want), 1e-15))
	}
}

func TestZAndMarginalsEqualEnumeration(t *testing.T) {
	testutil.Property(t, func(t *rapid.T) {
		tables := testmodels.RandomTables(t)
		tables.Children = nil
		logZ, probabilities := testutil.Enumerate(tables.Domains, tables.Exact)
		r := request
		r.Marginals = true
		d := testutil.Must(finite.NewDriver(t.Context(), testmodels.Bind(testmodels.NewEnumerated(tables)), r))
		runner := d.NewRunner(driver.Config{Particles: 1, Paths: true})
		outcome := testutil.Must(runner.Run(t.Context(), vec.NewKey(0), nil))
		if err := testutil.Close(outcome.LogZ, logZ, 1e-12); err != nil || !outcome.Exact || outcome.Variance != 0 {
			t.Fatal(outcome, err)
		}
		if math.IsInf(logZ, -1) {
			return
		}
		left := testutil.Must(runner.(driver.Marginaliser).Marginals(t.Context()))
		for x := range testutil.Assignments(tables.Domains) {
			for v, value := range x {
				left[v][value] -= probabilities[0]
			}
			probabilities = probabilities[1:]
		}
		if worst := floats.Norm(slices.Concat(left...), math.Inf(1)); !(worst < 1e-12) {
			t.Fatalf("the marginals are off by %v", left)
		}
	})
}

func TestARefusalSaysWhy(t *testing.T) {
	negative, short := testmodels.Pair(), testmodels.Pair()
	negative.Factors[1].Values[2] = -1
	short.Factors[1].Values = nil // so that its method panics
	for _, c := range []struct {
		model *model.Model
		bytes float64
		want  error
	}{
		{testmodels.Bind(testmodels.NewWalk(2, nil)), request.Bytes, finite.ErrUnsuited},
		{testmodels.Bind(testmodels.NewClusters(1)), request.Bytes, finite.ErrUnsuited},
		{testmodels.Bind(testmodels.NewEnumerated(testmodels.Pair())), 100, finite.ErrNoRoom},
		{testmodels.Bind(testmodels.NewEnumerated(negative)), request.Bytes, finite.ErrFaulty},
		{testmodels.Bind(testmodels.NewEnumerated(short)), request.Bytes, finite.ErrFaulty},
	} {
		if _, err := finite.Tabulate(t.Context(), c.model, c.bytes); !errors.Is(err, c.want) {
			t.Errorf("%s: got %v, want %v", c.model.Spec.Name, err, c.want)
		}
	}
}
