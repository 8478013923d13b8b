package anneal

import (
	"cmp"
	"slices"

	"github.com/smcgraph/smcgraph/framework/kernel"
	"github.com/smcgraph/smcgraph/internal/team"
	"github.com/smcgraph/smcgraph/internal/vec"
)

// A queue holds Gibbs moves of angles that read none of each other, so that they
// are drawn as one. Annealing does best with few particles and many temperatures,
// and a short von Mises draw spends most of its time on its last few rejections.
type queue struct {
	variables     []int32
	colour        int32
	x, y, scratch []float64 // x and y have the coefficients of each variable in turn
}

const queueSize = team.BlockSize

func newQueue() queue {
	return queue{
		variables: make([]int32, 0, queueSize),
		x:         make([]float64, queueSize),
		y:         make([]float64, queueSize),
		scratch:   make([]float64, vec.VonMisesScratch(queueSize)),
	}
}

// colour gives each angle the least colour that none of its neighbours has, from 1 up.
func (t *Tempered) colour() {
	nextTo := make([]*variable, len(t.variables)+2) // by colour: the last angle that had a neighbour of it
	for _, v := range t.program.Plan.Order {
		angle := &t.variables[v]
		if angle.family != kernel.VonMises {
			continue
		}
		for _, l := range angle.links {
			if l.coefficients == nil {
				continue
			}
			for _, neighbour := range l.term.Scope {
				nextTo[t.variables[neighbour].colour] = angle
			}
		}
		angle.colour = 1
		for nextTo[angle.colour] == angle {
			angle.colour++
		}
	}
}

// byColour returns the variables with those of each colour together.
func (t *Tempered) byColour(variables []int32) []int32 {
	return slices.SortedStableFunc(slices.Values(variables), func(u, v int32) int {
		return cmp.Compare(t.variables[u].colour, t.variables[v].colour)
	})
}

// enqueue adds the move of an angle whose links have been sorted.
func (m *mover) enqueue(v int32) {
	q, n := &m.queue, m.worker.Len()
	colour := m.run.tempered.variables[v].colour
	if colour != q.colour || (len(q.variables)+1)*n > queueSize {
		m.flush()
	}
	at := len(q.variables) * n
	m.angleCoefficients(q.x[at:][:n], q.y[at:][:n])
	q.variables = append(q.variables, v)
	q.colour = colour
}

// flush makes the moves in the queue. That must come before any other kind of move.
func (m *mover) flush() {
	q, w := &m.queue, m.worker
	if len(q.variables) == 0 {
		return
	}
	n := w.Len()
	w.Stream().VonMises(q.x[:len(q.variables)*n], q.y, q.scratch)
	for i, v := range q.variables {
		copy(w.Floats(v, 0), q.x[i*n:])
		copy(w.Floats(v, 1), q.y[i*n:])
	}
	q.variables = q.variables[:0]
}
