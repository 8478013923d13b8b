package engine

import (
	"fmt"

	"github.com/smcgraph/smcgraph/framework/kernel"
	"github.com/smcgraph/smcgraph/internal/graph"
)

// Words returns the length of an assignment: the words of every variable in turn.
func (m *Model) Words() int { return m.wordStarts[len(m.wordStarts)-1] }

// Decode copies an assignment into a model's values.
func (m *Model) Decode(view kernel.View, assignment []float64) {
	for s, slice := range view.States {
		slice.Decode(assignment[m.wordStarts[s]:m.wordStarts[s+1]])
	}
}

// An Evaluator works on one assignment at a time.
type Evaluator struct {
	*Model
	block     *kernel.Block
	total     kernel.Total
	buffer    [1]float64
	cells     [][]float64 // of each tally
	factorsOf graph.Lists // if there are any
}

// NewEvaluator returns an evaluator of the whole model.
func (m *Model) NewEvaluator() *Evaluator {
	e := &Evaluator{Model: m, block: kernel.NewBlock(1, m.arity, m.words)}
	e.block.Len = 1
	for _, t := range m.Spec.Tallies {
		e.cells = append(e.cells, make([]float64, t.Width))
	}
	if e.cells != nil {
		e.factorsOf = m.Graph.Factors()
	}
	return e
}

func (e *Evaluator) bind(t *term, assignment []float64) *kernel.Block {
	args := e.block.Bind(len(t.scope))
	for i, v := range t.scope {
		args[i] = kernel.Column{Data: assignment[e.variable(v).word:], Stride: 1}
	}
	return e.block
}

func (e *Evaluator) value(t *term, assignment []float64) float64 {
	e.total.Reset(e.buffer[:])
	t.method()(e.bind(t, assignment), int(t.index), &e.total)
	return e.total.Values()[0]
}

// eachFactor calls visit with every factor, ready to be evaluated at an assignment.
func (e *Evaluator) eachFactor(assignment []float64, visit func(*term) error) error {
	for f := range e.factors {
		if e.factors[f].Reads == 0 {
			if err := visit(&e.factors[f]); err != nil {
				return err
			}
		}
	}
	return e.replay(assignment, visit)
}

// Read copies a model's values into an assignment, and checks that they are possible.
func (e *Evaluator) Read(view kernel.View, assignment []float64) error {
	for s, slice := range view.States {
		if state := e.Spec.States[s]; slice.Len() != state.Len {
			return fmt.Errorf("the state has %d values of %s, and the model %d", slice.Len(), state.Name, state.Len)
		}
		slice.Encode(assignment[e.wordStarts[s]:e.wordStarts[s+1]])
	}
	if err := e.checkDomains(assignment); err != nil {
		return err
	}
	return e.eachFactor(assignment, func(t *term) error {
		if log := e.value(t, assignment); !finiteNumber(log) {
			return fmt.Errorf("the state is impossible: %w", e.badValue(t, e.block, 0, fmt.Sprint("returned ", log)))
		}
		return nil
	})
}

// Write copies an assignment into a model's values, and works out its sums and tallies.
func (e *Evaluator) Write(view kernel.View, assignment []float64) {
	e.Decode(view, assignment)
	_ = e.replay(assignment, nil) // only a visit can fail
	for field, cells := range view.Tallies {
		e.bindTally(field, false)
		*cells = e.block.Cells(0).AppendTo((*cells)[:0])
	}
	for _, sum := range view.Sums {
		*sum = 0
	}
	for i := range e.sums {
		*view.Sums[e.sums[i].field] += e.value(&e.sums[i], assignment)
	}
}

// CheckFresh compares vector code with its methods, for chains that start with no run of SMC.
func (e *Evaluator) CheckFresh(assignment []float64) error {
	e.block.Literal = true
	defer func() { e.block.Literal = false }()
	differ := make([]int, len(e.Spec.Factors))
	for f := range e.factors {
		t := &e.factors[f]
		if t.Scalar == nil {
			continue
		}
		scalar := e.value(t, assignment)
		e.total.Reset(e.buffer[:])
		t.Value(e.bind(t, assignment), int(t.index), &e.total)
		if vector := e.total.Values()[0]; !alike(vector, scalar) {
			if differ[t.field]++; differ[t.field] > len(t.Scopes.Ends)/100 {
				return e.stale(t, e.block, 0, vector, scalar)
			}
		}
	}
	return nil
}
