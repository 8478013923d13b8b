package probe

import (
	"fmt"
	"slices"

	"github.com/smcgraph/smcgraph/internal/model"
	"github.com/smcgraph/smcgraph/internal/program"
)

// A Term is one of a model's, with the names that the test kit's messages need.
type Term struct {
	*model.Term
	model *model.Model
}

// A Slot is a variable, and its place in an assignment.
type Slot struct {
	Name               string
	State, Word, Words int
}

// Of returns the variable's words in an assignment.
func (s Slot) Of(assignment []float64) []float64 { return assignment[s.Word:][:s.Words] }

// SlotOf returns the slot of a variable.
func SlotOf(m *model.Model, v int32) Slot {
	variable := m.Variables[v]
	return Slot{Name: m.Name(v), State: int(variable.State), Word: variable.Word, Words: variable.Words}
}

func (t Term) String() string {
	name := fmt.Sprintf("%s %s.%s", t.Kind, t.model.Spec.Name, t.Label())
	if len(t.Scope) == 0 {
		return name
	}
	return name + " on " + t.model.Names(t.Scope)
}

// IsFactor reports whether the term is part of the model's density.
func (t Term) IsFactor() bool { return t.Kind == model.Factor }

// Arity returns the number of arguments.
func (t Term) Arity() int { return len(t.Scope) }

// Arg returns the variable at a position.
func (t Term) Arg(position int) Slot { return SlotOf(t.model, t.Scope[position]) }

// Fields returns the terms of each field that has any.
func Fields(m *model.Model) (fields [][]Term) {
	kinds := [][]model.Term{m.Factors}
	kinds = append(kinds, m.Proposals...)
	kinds = append(kinds, m.Multipliers, m.Lookaheads, m.Sums, m.Tallies)
	for _, terms := range kinds {
		for i := range terms {
			fields = addToField(fields, Term{&terms[i], m})
		}
	}
	return fields
}

// DrawnFrom returns, field by field, the terms whose Draw a program calls.
func DrawnFrom(p *program.Program) (fields [][]Term) {
	for d := range p.Draws {
		if !d.IsAdapted() {
			fields = addToField(fields, Term{d.From, p.Model})
		}
	}
	return fields
}

func addToField(fields [][]Term, t Term) [][]Term {
	i := slices.IndexFunc(fields, func(field []Term) bool { return field[0].Function == t.Function })
	if i < 0 {
		return append(fields, []Term{t})
	}
	fields[i] = append(fields[i], t)
	return fields
}
