package model_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/smcgraph/smcgraph/internal/model"
	"github.com/smcgraph/smcgraph/internal/testmodels"
	"github.com/smcgraph/smcgraph/internal/testutil"
)

// The variables are numbered through the states, and each factor has a term for each scope.
func Example() {
	spec := testmodels.NewWalk(2, nil).SMCKernel().Spec
	m := testutil.Must(model.New(&spec))
	for _, t := range m.Factors {
		fmt.Println(t.Label(), "on", m.Names(t.Scope))
	}
	// Output:
	// Start[0] on X[0]
	// Drift[0] on X[0], X[1]
	// Seen[0] on X[0]
	// Seen[1] on X[1]
}

func TestVariablesFillAnAssignment(t *testing.T) {
	m, word := testmodels.Bind(testmodels.NewMixed()), 0
	for v, variable := range m.Variables {
		if variable.Word != word || variable.Words != m.State(int32(v)).Words {
			t.Errorf("%s is %+v, after %d words", m.Name(int32(v)), variable, word)
		}
		word += variable.Words
	}
	if word != m.Words() {
		t.Errorf("the variables have %d words, and an assignment %d", word, m.Words())
	}
}

func TestBadScopesAreNamed(t *testing.T) {
	for want, scope := range map[string][]int{
		"Walk.Drift[2] has X[1] twice in its scope":                   {1, 1},
		"Walk.Drift[2] is placed on X[3], but X has 3 variables":      {0, 3},
		"Walk.Drift[2] is placed on 3 variables, but its tag names 2": {0, 1, 2},
	} {
		walk := testmodels.NewWalk(3, nil)
		walk.Drift.Add(scope...)
		spec := walk.SMCKernel().Spec
		if _, err := model.New(&spec); fmt.Sprint(err) != want {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}

func TestSizesAreChecked(t *testing.T) {
	for want, spoil := range map[string]func(*testmodels.Clusters){
		"has 4194305 variables": func(m *testmodels.Clusters) { m.Label.SetLen(model.MaxVariables + 1) },
		"has the width 65537":   func(m *testmodels.Clusters) { m.Stats.SetWidth(model.MaxWidth + 1) },
		"has a domain of 0":     func(m *testmodels.Clusters) { m.Label.SetDomain(0) },
	} {
		m := testmodels.NewClusters(1)
		spoil(m)
		spec := m.SMCKernel().Spec
		if err := model.Check(&spec); !strings.Contains(fmt.Sprint(err), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}

func TestTheAutomaticOrderWaitsForWhatAProposalIsGiven(t *testing.T) {
	walk := testmodels.NewWalk(3, nil)
	walk.Start.Clear()
	walk.Start.Add(2)
	walk.Drift.Clear()
	walk.Drift.Edges([][2]int{{2, 0}, {0, 1}})
	if order := testmodels.Bind(walk).NarrowOrder(); !slices.Equal(order, []int{2, 0, 1}) {
		t.Errorf("got %v", order)
	}
}
