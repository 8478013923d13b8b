// Package engine runs the samplers over a model's kernel.
//
// A [Model] numbers the kernel's variables and factors. Compiling it with a plan
// gives a [Program], which lists what each step evaluates. A [Sampler] runs that.
package engine

import (
	"fmt"
	"sort"
	"strings"

	"github.com/smcgraph/smcgraph/framework/kernel"
	"github.com/smcgraph/smcgraph/internal/graph"
)

// Limits on the size of a model.
const (
	MaxVariables = 1 << 22
	MaxEntries   = 1 << 25 // in the scopes of one field
)

// A Model is a kernel whose scopes have been checked.
type Model struct {
	Spec  *kernel.Spec
	Graph *graph.Graph

	whole      *Model // if this is the model of a block
	variables  []variable
	starts     []int // the first variable of each state, and then their number
	wordStarts []int // likewise for the words of an assignment
	arity      int   // the largest
	words      int   // likewise

	factors, multipliers, lookaheads, sums, tallies []term
	proposals                                       [][]term // of each Proposal field
}

type variable struct {
	state, index int32
	word, words  int // where it starts in an assignment, and its length there
}

// A term is one placement of a function.
type term struct {
	*kernel.Function
	kind   kind
	field  int16 // among those of its kind
	index  int32
	target int32 // the variable that a proposal, multiplier or look-ahead is for
	scope  []int32
	free   []int32 // the scope without the variables that are held fixed
}

// method returns the function that calls the model's own method, and no vector code.
func (t *term) method() func(*kernel.Block, int, *kernel.Total) {
	if t.Scalar != nil {
		return t.Scalar
	}
	return t.Value
}

type kind uint8

const (
	factorKind kind = iota
	proposalKind
	multiplierKind
	lookaheadKind
	sumKind
	tallyKind
)

func (k kind) String() string {
	return [...]string{"factor", "proposal", "multiplier", "look-ahead", "sum", "tally"}[k]
}

// ModelBytes estimates the memory of a model with its plan and program.
func ModelBytes(spec *kernel.Spec) float64 {
	bytes := 0.0
	for _, s := range spec.States {
		bytes += float64(500+140*len(spec.Tallies)) * float64(s.Len)
	}
	for _, functions := range [][]kernel.Function{spec.Factors, spec.Multipliers, spec.Lookaheads, spec.Sums} {
		for _, f := range functions {
			bytes += 120*float64(len(f.Scopes.Ends)) + 20*float64(len(f.Scopes.Indices))
			if f.Each {
				bytes += 140 * float64(spec.States[f.Over[0]].Len)
			}
		}
	}
	return bytes
}

// Check refuses states of an impossible size.
func Check(spec *kernel.Spec) error {
	total := 0
	for _, s := range spec.States {
		if s.Len < 0 {
			return fmt.Errorf("%s.%s has %d variables", spec.Name, s.Name, s.Len)
		}
		if s.Len > MaxVariables-total {
			return fmt.Errorf("%s.%s has %d variables, and a model may have %d in all", spec.Name, s.Name, s.Len, MaxVariables)
		}
		total += s.Len
	}
	return checkWidths(spec)
}

// NewModel checks the scopes of a kernel that has passed Check.
func NewModel(spec *kernel.Spec) (*Model, error) {
	m := &Model{Spec: spec, starts: []int{0}, wordStarts: []int{0}}
	for s, state := range spec.States {
		m.starts = append(m.starts, m.starts[s]+state.Len)
		m.wordStarts = append(m.wordStarts, m.wordStarts[s]+state.Len*state.Words)
		m.words = max(m.words, state.Words)
		for i := range state.Len {
			m.variables = append(m.variables, variable{int32(s), int32(i), m.wordStarts[s] + i*state.Words, state.Words})
		}
	}
	p := placer{Model: m, seen: make([]*int32, len(m.variables))}
	m.factors = p.placeAll(factorKind, spec.Factors)
	m.multipliers = p.placeAll(multiplierKind, spec.Multipliers)
	m.lookaheads = p.placeAll(lookaheadKind, spec.Lookaheads)
	m.sums = p.placeAll(sumKind, spec.Sums)
	for i := range spec.Tallies {
		m.tallies = p.place(m.tallies, tallyKind, i, &spec.Tallies[i].Function)
	}
	for i := range spec.Proposals {
		m.proposals = append(m.proposals, p.place(nil, proposalKind, i, &spec.Proposals[i].Function))
	}
	if p.err != nil {
		return nil, p.err
	}
	m.makeGraph()
	return m, nil
}

func (m *Model) makeGraph() {
	m.Graph = &graph.Graph{
		Variables: len(m.variables), Scopes: make([][]int32, len(m.factors)),
		VariableName: func(v int) string { return m.name(int32(v)) },
		FactorName:   func(f int) string { return m.factors[f].name() },
	}
	for f := range m.factors {
		m.Graph.Scopes[f] = m.factors[f].free
	}
}

func (m *Model) variable(v int32) *variable {
	if v < 0 {
		return &m.whole.variables[^v]
	}
	return &m.variables[v]
}

func (m *Model) state(v int32) *kernel.State { return &m.Spec.States[m.variable(v).state] }

func (m *Model) name(v int32) string {
	return fmt.Sprintf("%s[%d]", m.state(v).Name, m.variable(v).index)
}

func (t *term) name() string { return fmt.Sprintf("%s[%d]", t.Name, t.index) }

func (m *Model) names(variables []int32) string {
	var names []string
	for _, v := range variables {
		names = append(names, m.name(v))
	}
	return strings.Join(names, ", ")
}

// NarrowOrder returns the automatic order.
func (m *Model) NarrowOrder() []int {
	natural := make([]int32, len(m.variables))
	for v := range natural {
		natural[v] = int32(v)
	}
	sort.SliceStable(natural, func(i, j int) bool { return m.variables[natural[i]].index < m.variables[natural[j]].index })
	if len(m.Spec.Tallies) > 0 {
		return m.Graph.Respecting(natural, m.ways())
	}
	return m.Graph.Narrow(natural, m.ways())
}
