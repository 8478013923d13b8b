package engine

import (
	"fmt"
	"math"
	"slices"

	"github.com/smcgraph/smcgraph/framework/kernel"
	"github.com/smcgraph/smcgraph/internal/graph"
	"github.com/smcgraph/smcgraph/internal/vec"
)

// A Site is one placement of a field, as the test kit sees it.
type Site struct {
	*kernel.Function
	term  *term
	model *Model
}

// A Slot is a variable, and its place in an assignment.
type Slot struct {
	Name               string
	State, Word, Words int
}

// Of returns the variable's words in an assignment.
func (s Slot) Of(assignment []float64) []float64 { return assignment[s.Word:][:s.Words] }

// Slot returns the slot of a variable.
func (m *Model) Slot(v int) Slot {
	of := m.variables[v]
	return Slot{m.name(int32(v)), int(of.state), of.word, of.words}
}

func (s Site) String() string {
	name := fmt.Sprintf("%s %s.%s", s.term.kind, s.model.Spec.Name, s.term.name())
	if len(s.term.scope) == 0 {
		return name
	}
	return name + " on " + s.model.names(s.term.scope)
}

// IsFactor reports whether the site is part of the model's density.
func (s Site) IsFactor() bool { return s.term.kind == factorKind }

// Arity returns the number of arguments.
func (s Site) Arity() int { return len(s.term.scope) }

// Arg returns the variable at a position.
func (s Site) Arg(position int) Slot { return s.model.Slot(int(s.term.scope[position])) }

// Fields returns the sites of each field that has any.
func (m *Model) Fields() [][]Site {
	var all []*term
	for _, terms := range slices.Concat([][]term{m.factors}, m.proposals, [][]term{m.multipliers, m.lookaheads, m.sums, m.tallies}) {
		for i := range terms {
			all = append(all, &terms[i])
		}
	}
	return m.byField(all)
}

// DrawnFrom returns, field by field, the sites whose Draw the program calls.
func (p *Program) DrawnFrom() [][]Site {
	var all []*term
	for _, s := range p.steps {
		for _, d := range s.draws {
			if d.from != nil {
				all = append(all, d.from)
			}
		}
	}
	return p.byField(all)
}

func (m *Model) byField(terms []*term) (fields [][]Site) {
	for _, t := range terms {
		i := slices.IndexFunc(fields, func(sites []Site) bool { return sites[0].Function == t.Function })
		if i < 0 {
			i, fields = len(fields), append(fields, nil)
		}
		fields[i] = append(fields[i], Site{t.Function, t, m})
	}
	return fields
}

// A Probe calls the functions of one site at a time, on a block of values that
// the caller chooses. Loading and calling allocate nothing.
type Probe struct {
	Block *kernel.Block

	model     *Model
	site      Site
	stride    int
	columns   []kernel.Column
	cells     [][]float64 // of each tally
	total     kernel.Total
	terms     kernel.Terms
	buffers   [5][]float64
	urn       [2][]float64
	evaluator *Evaluator
	factorsOf graph.Lists
}

// NewProbe returns a probe for up to size particles.
func (m *Model) NewProbe(size int, key vec.Key) *Probe {
	p := &Probe{Block: kernel.NewBlock(size, m.arity, m.words), model: m, stride: vec.Whole(size), evaluator: m.NewEvaluator(), factorsOf: m.Graph.Factors()}
	(*vec.Stream)(p.Block.Rand).Seed(key)
	for range m.arity {
		p.columns = append(p.columns, kernel.Column{Data: make([]float64, m.words*p.stride), Stride: p.stride})
	}
	for _, t := range m.Spec.Tallies {
		p.cells = append(p.cells, make([]float64, t.Width*p.stride))
	}
	for i := range p.buffers {
		p.buffers[i] = make([]float64, p.stride)
	}
	return p
}

// Load gives the site a particle for each assignment, with the tally that it would see there.
func (p *Probe) Load(s Site, assignments [][]float64) {
	p.site, p.Block.Len = s, len(assignments)
	if field := s.Reads - 1; field >= 0 {
		tally := &p.model.Spec.Tallies[field]
		clear(p.cells[field])
		p.Block.SetTally(tally, p.cells[field], p.stride, 0, true)
		for i := range p.model.tallies {
			if t := &p.model.tallies[i]; int(t.field) == field && t.drawn() < s.term.drawn() {
				p.gather(t, assignments)
				tally.Add(p.bind(t), int(t.index))
			}
		}
		p.Block.SetTally(tally, p.cells[field], p.stride, 0, s.term.kind == tallyKind)
	}
	p.gather(s.term, assignments)
}

func (p *Probe) gather(t *term, assignments [][]float64) {
	for position, v := range t.scope {
		of := p.model.variable(v)
		for i, assignment := range assignments {
			p.Set(position, i, assignment[of.word:][:of.words])
		}
	}
}

func (p *Probe) bind(t *term) *kernel.Block {
	copy(p.Block.Bind(len(t.scope)), p.columns)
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

// Fault says what is wrong with the site at particle i, and at which values.
func (p *Probe) Fault(i int, what string) error {
	return p.model.badValue(p.site.term, p.bind(p.site.term), i, what)
}

// Value returns the values that the samplers use, in storage that Method and Value reuse.
func (p *Probe) Value() []float64 { return p.evaluate(p.site.Value) }

// Method returns the values of the model's own method.
func (p *Probe) Method() []float64 { return p.evaluate(p.site.term.method()) }

func (p *Probe) evaluate(f func(*kernel.Block, int, *kernel.Total)) []float64 {
	p.total.Reset(p.buffers[0][:p.Block.Len])
	f(p.bind(p.site.term), int(p.site.term.index), &p.total)
	return p.total.Values()
}

// Draw draws the last argument, and reports whether the distributions were valid.
func (p *Probe) Draw() bool { return p.site.Draw(p.bind(p.site.term), int(p.site.term.index)) }

// Terms returns the coefficients in an argument.
func (p *Probe) Terms(position int) *kernel.Terms {
	t := &p.terms
	for i, total := range [...]*kernel.Total{&t.Const, &t.Linear[0], &t.Linear[1], &t.Quadratic} {
		total.Reset(p.buffers[1+i][:p.Block.Len])
	}
	p.site.Terms[position](p.bind(p.site.term), int(p.site.term.index), t)
	return t
}

// Urn returns the coefficients of the urn, or nil if the samplers would not use them.
func (p *Probe) Urn() (slopes, offsets []float64) {
	t := p.site.term
	if t.Urn == nil || p.model.urnOf(&draw{variable: t.drawn(), product: []*term{t}}) == nil {
		return nil, nil
	}
	if domain := p.model.state(t.drawn()).Domain; len(p.urn[0]) != domain {
		p.urn = [2][]float64{make([]float64, domain), make([]float64, domain)}
	}
	t.Urn(p.bind(t), int(t.index), p.urn[0], p.urn[1])
	return p.urn[0], p.urn[1]
}

// Exercise calls each function that the site has.
func (p *Probe) Exercise() {
	t := p.site.term
	if t.kind == tallyKind {
		p.model.Spec.Tallies[t.field].Add(p.bind(t), int(t.index))
		return
	}
	p.Value()
	p.Urn()
	for position, terms := range t.Terms {
		if terms != nil {
			p.Terms(position)
		}
	}
	if t.Draw != nil {
		p.Draw()
	}
}

// Conditional returns the model's log density at an assignment, up to terms that
// do not depend on the site's last variable.
func (p *Probe) Conditional(s Site, assignment []float64) (log float64) {
	e, v := p.evaluator, s.term.drawn()
	if e.state(v).Domain > 0 && e.checkDomains(assignment) != nil {
		return math.Inf(-1)
	}
	add := func(t *term) error {
		log += e.value(t, assignment)
		return nil
	}
	for _, f := range p.factorsOf.Of(v) {
		if t := &e.factors[f]; t.Reads == 0 {
			_ = add(t)
		}
	}
	_ = e.replay(assignment, add) // only a visit can fail
	return log
}
