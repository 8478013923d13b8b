package identity_test

import (
	"context"
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/smcgraph/smcgraph/internal/identity"
	"github.com/smcgraph/smcgraph/internal/testmodels"
)

func seen(y float64) *testmodels.Walk {
	return testmodels.NewWalk(3, func(_ int, x float64) float64 { return -(x - y) * (x - y) })
}

// Two models of one shape differ in their values at a witness.
func Example() {
	first, second := testmodels.Compile(seen(1)), testmodels.Compile(seen(2))
	witness := identity.Witness(context.Background(), first, 1<<30)
	fmt.Println(identity.Shape(first.Model) == identity.Shape(second.Model))
	fmt.Println(slices.Equal(identity.Checks(first.Model, witness), identity.Checks(second.Model, witness)))
	// Output:
	// true
	// false
}

func TestTheShapeFollowsTheScopes(t *testing.T) {
	moved := seen(1)
	moved.Drift.Clear()
	moved.Drift.Edges([][2]int{{0, 1}, {0, 2}})
	if identity.Shape(testmodels.Bind(moved)) == identity.Shape(testmodels.Bind(seen(1))) {
		t.Error("a star has the shape of a path")
	}
}

func TestAWitnessIsPossibleEvenIfFewDrawsAre(t *testing.T) {
	beyond := func(wall float64) []float64 {
		walk := testmodels.NewWalk(1, func(_ int, x float64) float64 { return math.Log(max(0, x-wall)) })
		return identity.Witness(t.Context(), testmodels.Compile(walk), 1<<30)
	}
	if witness := beyond(2); len(witness) != 1 || witness[0] <= 2 {
		t.Errorf("got %v", witness)
	}
	if witness := beyond(20); witness != nil {
		t.Errorf("got %v, which no run could draw", witness)
	}
}

func TestChecksRefuseWhatDoesNotSuitTheModel(t *testing.T) {
	m := testmodels.Bind(testmodels.Pair())
	for _, x := range [][]int{{0}, {0, 7}} {
		if checks := identity.Checks(m, testmodels.Assignment(x)); checks != nil {
			t.Errorf("%v gives %v", x, checks)
		}
	}
}

func TestTableChecksSeeEveryEntry(t *testing.T) {
	pair := testmodels.Pair()
	m := testmodels.Bind(testmodels.NewEnumerated(pair))
	before := identity.TableChecks(t.Context(), m, 1<<30)
	for i := range pair.Factors[1].Values {
		pair.Factors[1].Values[i] *= 1.01
		after := identity.TableChecks(t.Context(), m, 1<<30)
		if slices.Equal(before, after) {
			t.Errorf("a change of entry %d goes unseen", i)
		}
		before = after
	}
}
