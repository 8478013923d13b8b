package model

import (
	"github.com/smcgraph/smcgraph/framework/kernel"
	"github.com/smcgraph/smcgraph/internal/graph"
)

// An Evaluator works on one assignment at a time.
type Evaluator struct {
	model     *Model
	block     *kernel.Block
	total     kernel.Total
	buffer    [1]float64
	cells     [][]float64 // of each tally
	factorsOf graph.Lists // of each variable, if there are tallies
}

// NewEvaluator returns an evaluator of the whole model.
func (m *Model) NewEvaluator() *Evaluator {
	e := &Evaluator{model: m, block: kernel.NewBlock(1, m.MostArity, m.MostWords)}
	e.block.Len = 1
	for _, t := range m.Spec.Tallies {
		e.cells = append(e.cells, make([]float64, t.Width))
	}
	if len(e.cells) > 0 {
		e.factorsOf = m.Graph.Factors()
	}
	return e
}

func (e *Evaluator) bind(t *Term, assignment []float64) *kernel.Block {
	args := e.block.Bind(len(t.Scope))
	for i, v := range t.Scope {
		args[i] = kernel.Column{Data: assignment[e.model.Variable(v).Word:], Stride: 1}
	}
	return e.block
}

func (e *Evaluator) bindTally(field int, adding bool) {
	e.block.SetTally(&e.model.Spec.Tallies[field], e.cells[field], 1, 0, adding)
}

// Value returns what the model's own method gives for a term that reads no tally.
func (e *Evaluator) Value(t *Term, assignment []float64) float64 {
	e.total.Reset(e.buffer[:])
	t.AddByMethod(e.bind(t, assignment), &e.total)
	return e.total.Values()[0]
}

// EachFactor gives visit the log of each factor at an assignment, for as long as it returns true.
func (e *Evaluator) EachFactor(assignment []float64, visit func(t *Term, log float64) bool) {
	for f := range e.model.Factors {
		t := &e.model.Factors[f]
		if !t.ReadsTally() && !visit(t, e.Value(t, assignment)) {
			return
		}
	}
	e.EachTallyReader(assignment, visit)
}

// EachTallyReader is EachFactor for only the factors that read a tally.
func (e *Evaluator) EachTallyReader(assignment []float64, visit func(t *Term, log float64) bool) {
	e.replay(assignment, func(t *Term) bool { return visit(t, e.Value(t, assignment)) })
}

// replay adds each variable to its tallies in turn. Before that it visits the factors that
// read the tally at that variable, with the tally bound. It stops if a visit returns false.
func (e *Evaluator) replay(assignment []float64, visit func(reader *Term) bool) {
	for _, cells := range e.cells {
		clear(cells)
	}
	for i := range e.model.Tallies {
		addition := &e.model.Tallies[i]
		field, v := int(addition.Field), addition.Last()
		e.bindTally(field, false)
		for _, f := range e.factorsOf.Of(v) {
			reader := &e.model.Factors[f]
			read, reads := reader.TallyRead()
			if reads && read == field && reader.Last() == v && !visit(reader) {
				return
			}
		}
		e.bindTally(field, true)
		e.model.Spec.Tallies[field].Add(e.bind(addition, assignment), int(addition.Index))
	}
}

// CheckFresh compares vector code with its methods, for chains that start with no run of SMC.
// Rounding can part the two, so one term of a field in a hundred may differ.
func (e *Evaluator) CheckFresh(assignment []float64) error {
	e.block.Literal = true
	defer func() { e.block.Literal = false }()
	differ := make([]int, len(e.model.Spec.Factors))
	for f := range e.model.Factors {
		t := &e.model.Factors[f]
		if !t.IsVector() {
			continue
		}
		scalar := e.Value(t, assignment)
		e.total.Reset(e.buffer[:])
		t.Add(e.bind(t, assignment), &e.total)
		vector := e.total.Values()[0]
		if Alike(vector, scalar) {
			continue
		}
		differ[t.Field]++
		if differ[t.Field] > len(t.Scopes.Ends)/100 {
			return e.model.Stale(t, e.block, 0, vector, scalar)
		}
	}
	return nil
}
