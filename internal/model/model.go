// Package model checks a model's kernel, and gives its value at a point.
//
// A [Model] numbers the kernel's variables, and has a [Term] for each scope on which a field is placed.
package model

import (
	"fmt"
	"strings"

	"github.com/smcgraph/smcgraph/framework/kernel"
	"github.com/smcgraph/smcgraph/internal/graph"
)

// A Model is a kernel whose scopes have been checked. Nothing changes it once it is made.
type Model struct {
	Spec  *kernel.Spec
	Graph *graph.Graph

	// Variables are those that are drawn. The model of a block also reads some that
	// are held fixed, and these are numbered after them.
	Variables []Variable
	held      []Variable
	IsBlock   bool

	Factors, Multipliers, Lookaheads, Sums, Tallies []Term
	Proposals                                       [][]Term // of each Proposal field

	MostArity int // of a term
	MostWords int // of a variable

	starts     []int // the first variable of each state, and then their number
	wordStarts []int // likewise for the words of an assignment
}

// A Variable is one element of a state.
type Variable struct {
	State, Index int32
	Word, Words  int // where it starts in an assignment, and its length there

	// Hidden says that a look-ahead added it. It is then in no assignment, and so in no path.
	Hidden bool
}

// New checks the scopes of a kernel that has passed [Check].
func New(spec *kernel.Spec) (*Model, error) {
	m := &Model{Spec: spec}
	m.numberVariables()
	if err := m.placeFields(); err != nil {
		return nil, err
	}
	m.makeGraph()
	return m, nil
}

func (m *Model) numberVariables() {
	word := 0
	for s, state := range m.Spec.States {
		m.starts = append(m.starts, len(m.Variables))
		m.wordStarts = append(m.wordStarts, word)
		m.MostWords = max(m.MostWords, state.Words)
		for i := range int32(state.Len) {
			m.Variables = append(m.Variables, Variable{State: int32(s), Index: i, Word: word, Words: state.Words})
			word += state.Words
		}
	}
	m.starts = append(m.starts, len(m.Variables))
	m.wordStarts = append(m.wordStarts, word)
}

func (m *Model) makeGraph() {
	m.Graph = &graph.Graph{
		Variables:    len(m.Variables),
		Scopes:       make([][]int32, len(m.Factors)),
		VariableName: func(v int) string { return m.Name(int32(v)) },
		FactorName:   func(f int) string { return m.Factors[f].Label() },
	}
	for f := range m.Factors {
		m.Graph.Scopes[f] = m.Factors[f].Free
	}
}

// Rewritten returns a copy of the model with other factors. The spec and the
// variables must start with the model's own, and may add hidden ones.
func (m *Model) Rewritten(spec *kernel.Spec, variables []Variable, factors []Term) *Model {
	rewritten := *m
	rewritten.Spec = spec
	rewritten.Variables = variables
	rewritten.Factors = factors
	rewritten.makeGraph()
	return &rewritten
}

// IsHeld reports whether a variable is held fixed.
func (m *Model) IsHeld(v int32) bool { return int(v) >= len(m.Variables) }

// Variable returns a variable, whether it is drawn or held fixed.
func (m *Model) Variable(v int32) *Variable {
	if m.IsHeld(v) {
		return &m.held[int(v)-len(m.Variables)]
	}
	return &m.Variables[v]
}

// State returns the state that a variable belongs to.
func (m *Model) State(v int32) *kernel.State { return &m.Spec.States[m.Variable(v).State] }

// Name returns a variable's name, such as X[3].
func (m *Model) Name(v int32) string {
	return fmt.Sprintf("%s[%d]", m.State(v).Name, m.Variable(v).Index)
}

// Names returns the names of some variables, with commas between them.
func (m *Model) Names(variables []int32) string {
	var names []string
	for _, v := range variables {
		names = append(names, m.Name(v))
	}
	return strings.Join(names, ", ")
}

// IsGuided reports whether the model has look-aheads, multipliers or tallies of its own.
// Its density is then more than a list of factors to the samplers, which must not rewrite it.
func (m *Model) IsGuided() bool { return len(m.Lookaheads)+len(m.Multipliers)+len(m.Tallies) > 0 }
