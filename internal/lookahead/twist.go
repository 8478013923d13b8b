package lookahead

import (
	"slices"

	"github.com/smcgraph/smcgraph/framework/kernel"
	"github.com/smcgraph/smcgraph/internal/graph"
	"github.com/smcgraph/smcgraph/internal/model"
	"github.com/smcgraph/smcgraph/internal/program"
)

// An absorber puts a factor of the twisted model into the draw of one of its variables, if it can.
type absorber func(t *model.Term, plan *graph.Plan, draws []program.Draw) bool

// twist returns the program, with the plain one's steps, of a model whose factors are the
// conditionals and the others given. They must multiply to what the plain factors do.
// Those that no draw absorbs go in the weights.
func (g *gaussian) twist(name string, conditional *kernel.Function, others []model.Term,
	absorb absorber) *program.Program {
	m := g.rewrite(conditional, others)
	plan, _ := m.Graph.Decompose(g.schedule()) // the plain program has a plan, so it cannot fail
	p := program.New(m, plan, name)
	draws := append(make([]program.Draw, len(g.scopes)), g.hiddenDraws()...)
	for f := range m.Factors {
		if t := &m.Factors[f]; !absorb(t, plan, draws) {
			step := &p.Steps[plan.Joined[f]]
			step.Gains = append(step.Gains, t)
		}
	}
	for _, v := range plan.Order {
		draws[v].Variable = v
		step := &p.Steps[plan.Added[v]]
		step.Draws = append(step.Draws, draws[v])
	}
	p.Finish(g.plain.SumFields > 0)
	return p
}

// rewrite returns the twisted model.
func (g *gaussian) rewrite(conditional *kernel.Function, others []model.Term) *model.Model {
	plain := g.plain.Model
	factors := make([]model.Term, 0, len(g.scopes)+len(others))
	for j, scope := range g.arguments {
		factors = append(factors, model.NewTerm(conditional, model.Factor, j, scope))
	}
	factors = append(factors, others...)

	spec := *plain.Spec
	counted := kernel.Function{Name: conditional.Name, Scopes: g.placed} // in the model's memory and cost
	spec.Factors = append(slices.Clip(spec.Factors), counted)
	spec.States = append(slices.Clip(spec.States), g.hiddenState())
	variables := append(slices.Clip(plain.Variables), g.hiddenVariables(len(spec.States)-1)...)

	m := plain.Rewritten(&spec, variables, factors)
	m.MostArity = max(m.MostArity, g.arity)
	return m
}

// schedule returns the variables of the plain steps, with no factor put off. Each
// hidden variable comes straight after the variable before its batch.
func (g *gaussian) schedule() (s graph.Schedule) {
	plan := g.plain.Plan
	next := len(g.scopes) - 1 // column
	for k := range int32(plan.Len) {
		for _, v := range plan.VariablesOf(k) {
			s.Order = append(s.Order, int(v))
			next--
			if b := g.batchOf[max(0, next)]; b != nil && b.first == next {
				s.Order = append(s.Order, int(b.hidden()))
			}
		}
		s.Ends = append(s.Ends, len(s.Order))
	}
	return s
}
