package model

import (
	"fmt"

	"github.com/smcgraph/smcgraph/framework/kernel"
)

// Words returns the length of an assignment, which has the words of every variable in turn.
func (m *Model) Words() int { return m.wordStarts[len(m.wordStarts)-1] }

// Decode copies an assignment into a model's values.
func (m *Model) Decode(view kernel.View, assignment []float64) {
	for s, slice := range view.States {
		slice.Decode(assignment[m.wordStarts[s]:m.wordStarts[s+1]])
	}
}

// Encode copies a model's values into an assignment.
func (m *Model) Encode(view kernel.View, assignment []float64) error {
	for s, slice := range view.States {
		if state := m.Spec.States[s]; slice.Len() != state.Len {
			return fmt.Errorf("the state has %d values of %s, and the model %d", slice.Len(), state.Name, state.Len)
		}
		slice.Encode(assignment[m.wordStarts[s]:m.wordStarts[s+1]])
	}
	return nil
}

// Read is Encode, and also checks that the model is positive at the values.
func (e *Evaluator) Read(view kernel.View, assignment []float64) error {
	if err := e.model.Encode(view, assignment); err != nil {
		return err
	}
	if err := e.model.CheckDomains(assignment); err != nil {
		return err
	}
	var fault error
	e.EachFactor(assignment, func(t *Term, log float64) bool {
		if !IsFinite(log) {
			fault = e.model.Fault(t, e.block, 0, fmt.Sprint("returned ", log))
		}
		return fault == nil
	})
	if fault != nil {
		return fmt.Errorf("the state is impossible: %w", fault)
	}
	return nil
}

// Write is Decode, and also works out the sums and tallies.
func (e *Evaluator) Write(view kernel.View, assignment []float64) {
	e.model.Decode(view, assignment)
	e.replay(assignment, func(*Term) bool { return true })
	for field, cells := range view.Tallies {
		e.bindTally(field, false)
		*cells = e.block.Cells(0).AppendTo((*cells)[:0])
	}
	for _, sum := range view.Sums {
		*sum = 0
	}
	for i := range e.model.Sums {
		t := &e.model.Sums[i]
		*view.Sums[t.Field] += e.Value(t, assignment)
	}
}
