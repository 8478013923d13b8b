// Package probe lets the test kit call the functions of a model's terms, at values of its own choosing.
package probe

import (
	"math"

	"github.com/smcgraph/smcgraph/framework/kernel"
	"github.com/smcgraph/smcgraph/internal/graph"
	"github.com/smcgraph/smcgraph/internal/model"
	"github.com/smcgraph/smcgraph/internal/vec"
)

// A Probe calls the functions of one term at a time, on a block of particles.
// Loading and calling allocate nothing.
type Probe struct {
	Block *kernel.Block

	model   *model.Model
	term    *model.Term // that is loaded
	stride  int
	columns []kernel.Column
	cells   [][]float64 // of each tally

	total              kernel.Total
	values             []float64
	coefficients       kernel.Terms
	coefficientBuffers [4][]float64
	slopes, offsets    []float64

	evaluator *model.Evaluator
	factorsOf graph.Lists
}

// New returns a probe for up to size particles.
func New(m *model.Model, size int, key vec.Key) *Probe {
	stride := vec.Whole(size)
	p := &Probe{
		Block:     kernel.NewBlock(size, m.MostArity, m.MostWords),
		model:     m,
		stride:    stride,
		values:    make([]float64, stride),
		evaluator: m.NewEvaluator(),
		factorsOf: m.Graph.Factors(),
	}
	(*vec.Stream)(p.Block.Rand).Seed(key)
	for range m.MostArity {
		p.columns = append(p.columns, kernel.Column{Data: make([]float64, m.MostWords*stride), Stride: stride})
	}
	for _, t := range m.Spec.Tallies {
		p.cells = append(p.cells, make([]float64, t.Width*stride))
	}
	for i := range p.coefficientBuffers {
		p.coefficientBuffers[i] = make([]float64, stride)
	}
	return p
}

// Load gives a term a particle for each assignment, with the tally that it would see there.
func (p *Probe) Load(t Term, assignments [][]float64) {
	p.term = t.Term
	p.Block.Len = len(assignments)
	if field, reads := t.TallyRead(); reads {
		p.loadTally(field, assignments)
	}
	p.gather(t.Term, assignments)
}

// loadTally adds up the variables before the last of the loaded term.
func (p *Probe) loadTally(field int, assignments [][]float64) {
	tally := &p.model.Spec.Tallies[field]
	clear(p.cells[field])
	p.Block.SetTally(tally, p.cells[field], p.stride, 0, true)
	for i := range p.model.Tallies {
		if t := &p.model.Tallies[i]; int(t.Field) == field && t.Last() < p.term.Last() {
			p.gather(t, assignments)
			tally.Add(p.bind(t), int(t.Index))
		}
	}
	p.Block.SetTally(tally, p.cells[field], p.stride, 0, p.term.Kind == model.Tally)
}

func (p *Probe) gather(t *model.Term, assignments [][]float64) {
	for position, v := range t.Scope {
		variable := p.model.Variable(v)
		for i, assignment := range assignments {
			p.Set(position, i, assignment[variable.Word:][:variable.Words])
		}
	}
}

func (p *Probe) bind(t *model.Term) *kernel.Block {
	copy(p.Block.Bind(len(t.Scope)), p.columns)
	return p.Block
}

// Set changes an argument of particle i.
func (p *Probe) Set(position, i int, words []float64) {
	for w, word := range words {
		p.columns[position].Data[w*p.stride+i] = word
	}
}

// Get copies an argument of particle i into words.
func (p *Probe) Get(position, i int, words []float64) {
	for w := range words {
		words[w] = p.columns[position].Data[w*p.stride+i]
	}
}

// Fault says what is wrong with the term at particle i, and at which values.
func (p *Probe) Fault(i int, what string) error {
	return p.model.Fault(p.term, p.bind(p.term), i, what)
}

// Value returns the values that the samplers use, in storage that Method and Value reuse.
func (p *Probe) Value() []float64 {
	p.total.Reset(p.values[:p.Block.Len])
	p.term.Add(p.bind(p.term), &p.total)
	return p.total.Values()
}

// Method returns the values of the model's own method.
func (p *Probe) Method() []float64 {
	p.total.Reset(p.values[:p.Block.Len])
	p.term.AddByMethod(p.bind(p.term), &p.total)
	return p.total.Values()
}

// Draw draws the last argument, and reports whether the distributions were valid.
func (p *Probe) Draw() bool { return p.term.Draw(p.bind(p.term), int(p.term.Index)) }

// Coefficients returns those in an argument.
func (p *Probe) Coefficients(position int) *kernel.Terms {
	c := &p.coefficients
	for i, total := range [...]*kernel.Total{&c.Const, &c.Linear[0], &c.Linear[1], &c.Quadratic} {
		total.Reset(p.coefficientBuffers[i][:p.Block.Len])
	}
	p.term.CoefficientsAt(position)(p.bind(p.term), int(p.term.Index), c)
	return c
}

// Urn returns the coefficients of the urn, or nil if the samplers would not use them.
func (p *Probe) Urn() (slopes, offsets []float64) {
	t := p.term
	if !p.model.IsUrn(t) {
		return nil, nil
	}
	if domain := p.model.State(t.Last()).Domain; len(p.slopes) != domain {
		p.slopes = make([]float64, domain)
		p.offsets = make([]float64, domain)
	}
	t.Urn(p.bind(t), int(t.Index), p.slopes, p.offsets)
	return p.slopes, p.offsets
}

// Exercise calls each function that the term has.
func (p *Probe) Exercise() {
	t := p.term
	if t.Kind == model.Tally {
		p.model.Spec.Tallies[t.Field].Add(p.bind(t), int(t.Index))
		return
	}
	p.Value()
	p.Urn()
	for position, coefficients := range t.Terms {
		if coefficients != nil {
			p.Coefficients(position)
		}
	}
	if t.Draw != nil {
		p.Draw()
	}
}

// Conditional returns the model's log density at an assignment, up to factors that
// do not depend on the term's last variable.
func (p *Probe) Conditional(t Term, assignment []float64) (sum float64) {
	m, v := p.model, t.Last()
	if m.State(v).Domain > 0 && m.CheckDomains(assignment) != nil {
		return math.Inf(-1)
	}
	for _, f := range p.factorsOf.Of(v) {
		if factor := &m.Factors[f]; !factor.ReadsTally() {
			sum += p.evaluator.Value(factor, assignment)
		}
	}
	p.evaluator.EachTallyReader(assignment, func(_ *model.Term, log float64) bool {
		sum += log
		return true
	})
	return sum
}
