package model_test

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/smcgraph/smcgraph/internal/model"
	"github.com/smcgraph/smcgraph/internal/testmodels"
	"github.com/smcgraph/smcgraph/internal/testutil"
)

func logDensity(m *model.Model, x []int) (sum float64) {
	m.NewEvaluator().EachFactor(testmodels.Assignment(x), func(_ *model.Term, log float64) bool {
		sum += log
		return true
	})
	return sum
}

func TestFactorsThatReadTalliesGiveTheClosedForm(t *testing.T) {
	clusters := testmodels.NewClusters(0.3, -1, 2, 0.5)
	m := testmodels.Bind(clusters)
	for x := range testutil.Assignments([]int{2, 2, 2, 2}) {
		testutil.Check(t, fmt.Sprint(x), testutil.Close(logDensity(m, x), clusters.Exact(x), 1e-12))
	}
}

func TestWriteWorksOutTalliesAndSums(t *testing.T) {
	clusters, x := testmodels.NewClusters(0.25, -1, 2), new(testmodels.ClustersValues)
	testmodels.Bind(clusters).NewEvaluator().Write(clusters.SMCKernel().View(x), testmodels.Assignment([]int{1, 0, 1}))
	if !slices.Equal(x.Sizes, []float64{1, 2}) || !slices.Equal(x.Stats, []float64{1, -1, 2, 2.25}) {
		t.Errorf("got %+v", x)
	}
	pair, y := testmodels.Pair(), new(testmodels.TablesValues)
	testmodels.Bind(pair).NewEvaluator().Write(pair.SMCKernel().View(y), testmodels.Assignment([]int{1, 1}))
	if y.Total != 1+2 {
		t.Errorf("got %+v", y)
	}
}

func TestReadRefusesAnImpossibleState(t *testing.T) {
	pair := testmodels.Pair()
	pair.Factors[1].Values[1] = 0
	enumerated := testmodels.NewEnumerated(pair)
	e := testmodels.Bind(enumerated).NewEvaluator()
	for want, x := range map[string][]int{
		"<nil>": {1, 1},
		"the state has 1 values of X, and the model 2":                                  {1},
		"the state is impossible: X[1] is 3, and its domain has 3 values":               {0, 3},
		"the state is impossible: factor Factor[1] returned -Inf at X[0] = 0, X[1] = 1": {0, 1},
	} {
		view := enumerated.SMCKernel().View(&testmodels.EnumeratedValues{X: x})
		if err := e.Read(view, make([]float64, 2)); fmt.Sprint(err) != want {
			t.Errorf("%v: got %v, want %s", x, err, want)
		}
	}
}

func TestPointsAgreeWithTheFormula(t *testing.T) {
	m, points := testmodels.Bind(testmodels.NewWalk(2, nil)), model.NewPoints(3, 2, 1)
	from, to := []float64{0, 1, -2}, []float64{0.5, 4, -2}
	copy(points.At(0, 0, 3), from)
	copy(points.At(1, 0, 3), to)
	drift := &m.Factors[1]
	for _, logs := range [][]float64{slices.Clone(points.Sum(3, drift)), points.ByMethod(3, drift)} {
		for i, log := range logs {
			want := -(math.Pow(to[i]-from[i], 2) + math.Log(2*math.Pi)) / 2
			testutil.Check(t, fmt.Sprint("point ", i), testutil.Close(log, want, 1e-14))
		}
	}
}
