package framework

import (
	"slices"

	"github.com/smcgraph/smcgraph/internal/graph"
	"github.com/smcgraph/smcgraph/internal/model"
)

// An Order says what each step adds. It affects the variance of an estimate,
// and not its mean.
//
// The zero Order is automatic. It adds one variable at a time, looks for an
// order that keeps the frontier narrow, and respects what the proposals are given.
//
// Variables are numbered from 0 through the State fields in the order of the
// struct, and factors likewise through the scopes of the Factor fields.
type Order struct {
	schedule func(*model.Model) (graph.Schedule, error)
}

func (o Order) plan(m *model.Model) (*graph.Plan, error) {
	if o.schedule == nil {
		return m.Graph.Decompose(graph.Schedule{Order: m.NarrowOrder()})
	}
	schedule, err := o.schedule(m)
	if err != nil {
		return nil, err
	}
	return m.Graph.Decompose(schedule)
}

func fixed(s graph.Schedule) Order {
	return Order{func(*model.Model) (graph.Schedule, error) { return s, nil }}
}

// Sequence adds the given variables, one at each step.
func Sequence(variables ...int) Order { return fixed(graph.Schedule{Order: slices.Clone(variables)}) }

// A Step adds any number of variables, in turn, and brings in factors.
type Step struct {
	Variables []int
	Factors   []int
}

// Steps is the order with the given steps. A factor that no step lists comes in
// as soon as its variables have.
func Steps(steps ...Step) Order {
	var s graph.Schedule
	for _, step := range steps {
		s.Order = append(s.Order, step.Variables...)
		s.Ends = append(s.Ends, len(s.Order))
		s.Factors = append(s.Factors, slices.Clone(step.Factors))
	}
	return fixed(s)
}

// RandomNeighbour starts at a random variable, and goes on with a random
// neighbour of those added so far. Every run uses the same order.
func RandomNeighbour(seed uint64) Order {
	return Order{func(m *model.Model) (graph.Schedule, error) {
		return graph.Schedule{Order: m.Graph.RandomNeighbour(seed)}, nil
	}}
}
