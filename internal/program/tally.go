package program

import (
	"fmt"
	"slices"

	"github.com/smcgraph/smcgraph/internal/model"
)

// addTallies has each step add its variable to the tallies of its state.
//
// A term that reads a tally must see the variables before its own last one, and
// no others. So they must come one to a step and by index, with the term in
// the step of that last variable.
func (p *Program) addTallies() error {
	m, plan := p.Model, p.Plan
	for i := range m.Tallies {
		t := &m.Tallies[i]
		v := t.Last()
		if t.Index > 0 && plan.Added[v-1] >= plan.Added[v] {
			return fmt.Errorf("the tally %s needs the order to add %s at a later step than %s",
				t.Name, m.Name(v), m.Name(v-1))
		}
		s := &p.Steps[plan.Added[v]]
		s.Tallies = append(s.Tallies, t)
	}
	for f := range m.Factors {
		if t := &m.Factors[f]; t.ReadsTally() && plan.Joined[f] != plan.Added[t.Last()] {
			return fmt.Errorf("%s reads a tally, so the order must bring it in at the step that adds %s",
				t.Label(), m.Name(t.Last()))
		}
	}
	return nil
}

// UrnOf returns the draw's factor, if it has just one and that is an urn. Otherwise it returns nil.
func (p *Program) UrnOf(d *Draw) *model.Term {
	if len(d.Product) == 1 && p.Model.IsUrn(d.Product[0]) {
		return d.Product[0]
	}
	return nil
}

// markFullestUrns marks the draw from each urn in the last step that has one.
func (p *Program) markFullestUrns() {
	marked := make([]bool, len(p.Model.Spec.Factors))
	for _, s := range slices.Backward(p.Steps) {
		for i := range s.Draws {
			if urn := p.UrnOf(&s.Draws[i]); urn != nil && !marked[urn.Field] {
				s.Draws[i].Fullest = true
				marked[urn.Field] = true
			}
		}
	}
}
