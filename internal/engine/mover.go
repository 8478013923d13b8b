package engine

import (
	"math"

	"github.com/smcgraph/smcgraph/framework/kernel"
	"github.com/smcgraph/smcgraph/internal/team"
	"github.com/smcgraph/smcgraph/internal/vec"
)

// A mover is a worker that also makes Markov moves.
type mover struct {
	*worker
	run *annealer

	// The terms of the site under way: with coefficients, by phase, and without.
	adapted [spent][]*link
	rest    []*term
	powers  []float64 // of the rest

	queue   queue
	sum     kernel.Terms
	total   kernel.Total
	vectors [moverVectors][]float64
	saved   []float64 // the old and proposed values of a Metropolis move
}

// The uses of a mover's vectors.
const (
	linearVector = iota // and the next
	_
	quadraticVector
	beforeVector
	afterVector
	randomVector
	spareVector // and the next
	_
	moverVectors
)

func (t *Tempered) moverBytes(particles int) float64 {
	return 8 * float64((moverVectors+2*t.words)*vec.Whole(min(particles, team.BlockSize))+3*queueSize+vec.VonMisesScratch(queueSize))
}

func (a *annealer) newMover(w *worker) *mover {
	size, links := vec.Whole(min(a.config.Particles, team.BlockSize)), 0
	for _, s := range a.tempered.sites {
		links = max(links, len(s.links))
	}
	m := &mover{worker: w, run: a, queue: newQueue(), saved: make([]float64, 2*a.words*size), rest: make([]*term, 0, links), powers: make([]float64, 0, links)}
	for i := range m.vectors {
		m.vectors[i] = make([]float64, size)
	}
	for i := range m.adapted {
		m.adapted[i] = make([]*link, 0, links)
	}
	return m
}

func (m *mover) vector(use int) []float64 { return m.vectors[use][:m.Len()] }

func (m *mover) filled(use int, c float64) []float64 {
	vec.Fill(m.vector(use), c)
	return m.vector(use)
}

// drawOnly is move for a step whose gains and losses are left to a bridge.
// The normalisers of its adapted draws still go into the weights at once.
func (m *mover) drawOnly() error {
	if err := m.drawAll(); err != nil {
		return err
	}
	if m.step.weighs() {
		m.weights.Multiply(m.Block, m.gain.Values())
	}
	return nil
}

// sweep updates each of the stage's variables in turn.
func (m *mover) sweep() error {
	if !m.oneBlock() {
		m.stream.Seed(m.key.Child(m.Index))
	}
	m.queue.variables = m.queue.variables[:0]
	for _, v := range m.run.stage.moved {
		if err := m.update(v); err != nil {
			return err
		}
	}
	m.flush()
	return nil
}

// measure sets the energy to log W.
func (m *mover) measure() error {
	s := m.run.stage
	m.total.Reset(m.run.energy[m.From:m.To])
	for _, t := range s.gains {
		if m.run.next < 1 && m.softens(t) {
			m.total.AddScaled(1, m.softened(t))
		} else {
			t.Value(m.bind(t), int(t.index), &m.total)
		}
	}
	if len(s.losses) > 0 {
		m.loss.Reset(m.vector(spareVector))
		m.evaluate(s.losses, &m.loss)
		m.total.AddScaled(-1, m.loss.Values())
	}
	return m.checkEach(m.total.Values(), s.gains, s.losses)
}

// heat multiplies the weights by what takes the target to the next temperature.
func (m *mover) heat() error {
	log := m.vector(afterVector)
	vec.Affine(log, max(m.run.next-m.run.b, onlyZeros), m.run.energy[m.From:m.To], 0)
	m.weights.Multiply(m.Block, log)
	return nil
}

// addUp evaluates the model's sums.
func (m *mover) addUp() error {
	for _, t := range m.run.tempered.sums {
		m.total.Resume(m.floats(m.sumColumn(int(t.field)), 0))
		t.Value(m.bind(t), int(t.index), &m.total)
		m.total.Values()
	}
	return nil
}

// onlyZeros stands for the power 0. It leaves log 0 as it is, and rounds any other value away.
const onlyZeros = 1e-300

func (m *mover) power(p phase) float64 {
	switch p {
	case rising:
		return m.run.b
	case falling:
		return max(1-m.run.b, onlyZeros)
	case spent:
		return onlyZeros
	}
	return 1
}

// sortLinks divides the terms of a site's target into those that its proposal
// takes care of, and the rest.
func (m *mover) sortLinks(s *site) {
	m.rest, m.powers = m.rest[:0], m.powers[:0]
	for p := range m.adapted {
		m.adapted[p] = m.adapted[p][:0]
	}
	continuous := s.family == kernel.Normal || s.family == kernel.VonMises
	for i := range s.links {
		l := &s.links[i]
		switch p := l.phase(m.k); {
		case p == absent, p == spent && l.coefficients != nil:
		case continuous && l.coefficients != nil:
			m.adapted[p] = append(m.adapted[p], l)
		case s.family != 0 || l.term != s.from || l.kind != factorKind:
			m.rest, m.powers = append(m.rest, l.term), append(m.powers, m.power(p))
		}
	}
}

// logRest sets log to the sum of the rest, each times its power.
func (m *mover) logRest(log []float64) error {
	m.total.Reset(log)
	for i, t := range m.rest {
		switch {
		case m.softens(t):
			m.total.AddScaled(m.powers[i], m.softened(t))
		case m.powers[i] == 1:
			t.Value(m.bind(t), int(t.index), &m.total)
		default:
			m.total.AddScaled(m.powers[i], m.valueOf(t))
		}
	}
	return m.checkEach(m.total.Values(), m.rest, nil)
}

// checkEach allows NaN and +Inf in a log target only where a factor is zero, and
// there the target is zero. Unlike check it leaves the other particles alone,
// since their zeros may be soft, and a particle's target must not depend on the rest.
func (m *mover) checkEach(log []float64, gains, losses []*term) error {
	m.excuse(log, gains)
	if m.run.tempered.floors != nil { // a living particle may be on a zero of any factor
		m.excuse(log, m.run.stage.gains)
	}
	if i := m.firstBad(log); i >= 0 {
		return m.explain(i, nil, gains, losses)
	}
	return nil
}

// excuse replaces NaN and +Inf by −Inf where one of the terms is zero.
func (m *mover) excuse(log []float64, terms []*term) {
	for ; len(terms) > 0 && m.firstBad(log) >= 0; terms = terms[1:] {
		for i, value := range m.valueOf(terms[0]) {
			if math.IsInf(value, -1) && !(log[i] < math.Inf(1)) {
				log[i] = value
			}
		}
	}
}
