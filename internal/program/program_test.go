package program_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/smcgraph/smcgraph/internal/graph"
	"github.com/smcgraph/smcgraph/internal/model"
	"github.com/smcgraph/smcgraph/internal/program"
	"github.com/smcgraph/smcgraph/internal/testmodels"
	"github.com/smcgraph/smcgraph/internal/testutil"
	"pgregory.net/rapid"
)

func labels(terms []*model.Term) (all []string) {
	for _, t := range terms {
		all = append(all, t.Label())
	}
	return all
}

// A random walk is drawn from its own steps, and weighed by its readings.
func Example() {
	p := testmodels.Compile(testmodels.NewWalk(2, nil))
	for _, step := range p.Steps {
		fmt.Println("draw from", step.Draws[0].From.Label(), "and weigh by", labels(step.Gains))
	}
	// Output:
	// draw from Start[0] and weigh by [Seen[0]]
	// draw from Drift[0] and weigh by [Seen[1]]
}

// brought returns the terms that a step multiplies by or draws from.
func brought(s *program.Step) []*model.Term {
	terms := slices.Concat(s.Multipliers, s.Gains)
	for _, d := range s.Draws {
		terms = append(terms, d.Product...)
		if !d.IsAdapted() {
			terms = append(terms, d.From)
		}
	}
	return terms
}

func randomProgram(t *rapid.T) *program.Program {
	switch rapid.IntRange(0, 3).Draw(t, "model") {
	case 0:
		springs, _ := testmodels.RandomSprings(t)
		return testmodels.CompileRandomly(t, springs)
	case 1:
		return testmodels.CompileRandomly(t, testmodels.NewEnumerated(testmodels.RandomTables(t)))
	}
	return testmodels.CompileRandomly(t, testmodels.RandomTables(t))
}

// Z is right if each factor comes in once, and all else that comes in goes out again.
func TestTheStepsMultiplyToTheModel(t *testing.T) {
	testutil.Property(t, func(t *rapid.T) {
		p, powers := randomProgram(t), map[*model.Term]int{}
		for k := range p.Steps {
			for _, term := range brought(&p.Steps[k]) {
				powers[term]++
			}
			for _, term := range p.Steps[k].Losses {
				powers[term]--
			}
		}
		for f := range p.Model.Factors {
			powers[&p.Model.Factors[f]]--
		}
		for term, excess := range powers {
			if excess != 0 {
				t.Fatalf("the power of %s is off by %d", term.Label(), excess)
			}
		}
	})
}

func TestAStepReadsOnlyWhatIsThereAndRefreshed(t *testing.T) {
	testutil.Property(t, func(t *rapid.T) {
		p, live := randomProgram(t), map[int32]bool{}
		for k := range int32(len(p.Steps)) {
			s := &p.Steps[k]
			for _, v := range p.Plan.VariablesOf(k) {
				live[v] = true
			}
			if room := p.Needs.ByWords[1]; len(live) > room {
				t.Fatalf("step %d holds %d variables, and there is room for %d", k, len(live), room)
			}
			for _, term := range slices.Concat(brought(s), s.Losses, s.Sums) {
				for _, v := range term.Scope {
					refreshed := p.Plan.Added[v] == k || slices.Contains(s.Before, v) || slices.Contains(s.After, v)
					if !live[v] || !refreshed {
						t.Fatalf("step %d cannot read variable %d for %s", k, v, term.Label())
					}
				}
			}
			for _, v := range p.Dropped.Of(k) {
				delete(live, v)
			}
		}
		if len(live) > 0 {
			t.Fatalf("%v are never dropped", live)
		}
	})
}

func TestOnlyOneFullyAdaptedStepIsExact(t *testing.T) {
	one := &testmodels.Springs{Anchors: []testmodels.Spring{{Precision: 1}}}
	one.X.SetLen(1)
	one.Anchor.Each(1)
	one.Link.Clear()
	if p := testmodels.Compile(one); !p.IsExact() || !p.Steps[0].PreparesEarly {
		t.Errorf("one normal variable has the step %+v", p.Steps[0])
	}
	if testmodels.Compile(testmodels.NewWalk(1, nil)).IsExact() {
		t.Error("a draw from the prior is exact")
	}
}

func TestOrdersThatCannotBeDrawnAreRefused(t *testing.T) {
	for want, m := range map[string]*model.Model{
		"step 0 cannot draw X[1]: no proposal (Next) applies":                  testmodels.Bind(testmodels.NewWalk(2, nil)),
		"the tally Stats needs the order to add Label[1] at a later step than": testmodels.Bind(testmodels.NewClusters(1, 2)),
	} {
		plan := testutil.Must(m.Graph.Decompose(graph.Schedule{Order: []int{1, 0}}))
		if _, err := program.Compile(m, plan, false); !strings.HasPrefix(fmt.Sprint(err), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}
