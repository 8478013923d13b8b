package anneal

import (
	"github.com/smcgraph/smcgraph/framework/kernel"
	"github.com/smcgraph/smcgraph/internal/model"
	"github.com/smcgraph/smcgraph/internal/smc"
	"github.com/smcgraph/smcgraph/internal/team"
	"github.com/smcgraph/smcgraph/internal/vec"
)

// A mover makes Markov moves on one worker's particle blocks.
type mover struct {
	run    *annealer
	model  *model.Model
	worker *smc.Worker

	// The terms of the variable under way: with coefficients, by phase, and without.
	adapted [spent][]*link
	rest    []*model.Term
	powers  []float64 // of the rest

	queue         queue
	part, sum     kernel.Terms // the coefficients of one phase, and of all
	total, losses kernel.Total
	vectors       [vectorCount][]float64
	saved         []float64 // the old and proposed values of a Metropolis move
}

// The uses of a mover's vectors.
const (
	linearVector = iota
	quadraticVector
	beforeVector
	afterVector
	randomVector
	spareVector
	secondSpareVector
	partVectors // the first of four
	vectorCount = partVectors + 4
)

func vectorSize(particles int) int { return vec.Whole(min(particles, team.BlockSize)) }

func (t *Tempered) moverBytes(particles int) float64 {
	vectors := vectorCount + 2*t.program.Model.MostWords
	return 8 * float64(vectors*vectorSize(particles)+3*queueSize+vec.VonMisesScratch(queueSize))
}

func (a *annealer) newMover(particles int) *mover {
	links := 0
	for _, v := range a.tempered.variables {
		links = max(links, len(v.links))
	}
	m := &mover{
		run:    a,
		model:  a.tempered.program.Model,
		rest:   make([]*model.Term, 0, links),
		powers: make([]float64, 0, links),
		queue:  newQueue(),
	}
	m.saved = make([]float64, 2*m.model.MostWords*vectorSize(particles))
	for i := range m.vectors {
		m.vectors[i] = make([]float64, vectorSize(particles))
	}
	for i := range m.adapted {
		m.adapted[i] = make([]*link, 0, links)
	}
	return m
}

func (m *mover) vector(use int) []float64 { return m.vectors[use][:m.worker.Len()] }

func (m *mover) filled(use int, c float64) []float64 {
	vec.Fill(m.vector(use), c)
	return m.vector(use)
}

func (m *mover) uniforms() []float64 {
	m.worker.Stream().Uniform(m.vectors[randomVector][:vec.Whole(m.worker.Len())])
	return m.vector(randomVector)
}

func (m *mover) energies() []float64 {
	block := m.worker.Block()
	return m.run.energy[block.From:block.To]
}

// sweep moves each of the tail's variables in turn.
func (m *mover) sweep() error {
	m.queue.variables = m.queue.variables[:0]
	for _, v := range m.run.tail.moved {
		variable := &m.run.tempered.variables[v]
		move := moves[variable.family]
		m.sortLinks(variable, move)
		if err := move.make(m, v); err != nil {
			return err
		}
	}
	m.flush()
	return nil
}

// measure sets the energy to log W.
func (m *mover) measure() error {
	w, tail := m.worker, m.run.tail
	m.total.Reset(m.energies())
	for _, t := range tail.gains {
		if m.run.next < 1 && m.softens(t) {
			m.total.AddScaled(1, m.softened(t))
		} else {
			t.Add(w.Bind(t), &m.total)
		}
	}
	if len(tail.losses) > 0 {
		m.losses.Reset(m.vector(spareVector))
		w.Add(&m.losses, tail.losses...)
		m.total.AddScaled(-1, m.losses.Values())
	}
	return m.check(m.total.Values(), tail.gains, tail.losses)
}

// heat multiplies the weights by what takes the target to the next temperature.
func (m *mover) heat() error {
	log := m.vector(afterVector)
	vec.Affine(log, max(m.run.next-m.run.b, onlyZeros), m.energies(), 0)
	m.worker.Multiply(log)
	return nil
}

// sortLinks divides the terms of a variable's target into those that its move
// takes care of, and the rest.
func (m *mover) sortLinks(v *variable, move move) {
	m.rest, m.powers = m.rest[:0], m.powers[:0]
	for p := range m.adapted {
		m.adapted[p] = m.adapted[p][:0]
	}
	adapts, drawnFrom := move.covers(v)
	for i := range v.links {
		l := &v.links[i]
		switch p := l.phase(m.run.step); {
		case p == absent: // not yet in the target
		case p == spent && l.coefficients != nil: // it has no zero to keep a move away from
		case l.term == drawnFrom: // it cancels
		case adapts && l.coefficients != nil:
			m.adapted[p] = append(m.adapted[p], l)
		default:
			m.addToRest(l.term, p.power(m.run.b))
		}
	}
}

func (m *mover) addToRest(t *model.Term, power float64) {
	m.rest = append(m.rest, t)
	m.powers = append(m.powers, power)
}

// logRest sets log to the sum of the rest, each times its power.
func (m *mover) logRest(log []float64) error {
	m.total.Reset(log)
	for i, t := range m.rest {
		switch {
		case m.softens(t):
			m.total.AddScaled(m.powers[i], m.softened(t))
		case m.powers[i] == 1:
			t.Add(m.worker.Bind(t), &m.total)
		default:
			m.total.AddScaled(m.powers[i], m.worker.ValueOf(t))
		}
	}
	return m.check(m.total.Values(), m.rest, nil)
}

// check is the worker's, but where zeros are soft a living particle may be on that of any factor.
func (m *mover) check(log []float64, gains, losses []*model.Term) error {
	if m.run.tempered.floors != nil {
		m.worker.Excuse(log, m.run.tail.gains...)
	}
	return m.worker.Check(log, gains, losses)
}
