package program_test

import (
	"slices"
	"testing"

	"github.com/smcgraph/smcgraph/internal/model"
	"github.com/smcgraph/smcgraph/internal/testmodels"
)

// With every pair joined, A_k is large. The running total must hold just the factors that
// have a variable on each side of a step, and change each when one of its variables is drawn.
func TestRunningTotalsHoldTheFactorsAcrossEachStep(t *testing.T) {
	const n = 12
	tables := &testmodels.Tables{Domains: slices.Repeat([]int{2}, n)}
	for i := range n {
		for j := range i {
			tables.Factors = append(tables.Factors, testmodels.Table{Scope: []int{j, i}})
		}
	}
	tables.Factors = append(tables.Factors, testmodels.Table{Scope: []int{1, 4, 9}})
	p := testmodels.Compile(tables.Place(), testmodels.Factors(0, n)...)
	p.AddAncestry()
	if !p.Ancestry.Running {
		t.Fatal("there are no running totals")
	}
	entered := map[*model.Term]int32{} // the step at which each term of the total was evaluated
	for k := range int32(n) {
		for f := range p.Model.Factors {
			term := &p.Model.Factors[f]
			step, held := entered[term]
			if across := term.Scope[0] < k && k <= term.Last(); held != across {
				t.Errorf("at step %d, the total has %s: %v", k, term.Label(), held)
			}
			if held && slices.ContainsFunc(term.Scope, func(v int32) bool { return step < v && v < k }) {
				t.Errorf("at step %d, %s is out of date", k, term.Label())
			}
		}
		for _, term := range p.Ancestry.Leaving[k] {
			delete(entered, term)
		}
		for _, term := range p.Ancestry.Entering[k] {
			entered[term] = k
		}
	}
}

func TestAWalkNeedsNoRunningTotals(t *testing.T) {
	p := testmodels.Compile(testmodels.NewWalk(10, nil))
	p.AddAncestry()
	if p.Ancestry.Running {
		t.Error("it has them")
	}
}
