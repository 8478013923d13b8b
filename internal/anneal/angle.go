package anneal

import "github.com/smcgraph/smcgraph/internal/model"

// angleMove is for an angle, some of whose terms have logarithms that are linear in its cosine and sine.
type angleMove struct{}

func (angleMove) covers(*variable) (adapts bool, drawnFrom *model.Term) { return true, nil }

func (a angleMove) make(m *mover, v int32) error {
	if len(m.rest) > 0 {
		return m.metropolis(v, a)
	}
	m.enqueue(v)
	return nil
}

func (angleMove) propose(m *mover, v int32, _ []float64, _ float64) (divisor *model.Term, err error) {
	x, y := m.worker.Floats(v, 0), m.worker.Floats(v, 1)
	m.angleCoefficients(x, y)
	m.worker.Stream().VonMises(x, y, m.queue.scratch)
	return nil, nil
}

// angleCoefficients sets x and y to those of the cosine and sine in the adapted terms.
func (m *mover) angleCoefficients(x, y []float64) {
	cosine, sine := &m.sum.Linear[0], &m.sum.Linear[1]
	cosine.Reset(x)
	sine.Reset(y)
	for p := range spent {
		if c, power := m.coefficientsOf(p); c != nil {
			addTimes(cosine, power, &c.Linear[0])
			addTimes(sine, power, &c.Linear[1])
		}
	}
	cosine.Values() // writes them out
	sine.Values()
}
