package benchmarks

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"sort"
	"testing"

	"github.com/smcgraph/smcgraph/framework"
	"github.com/smcgraph/smcgraph/internal/testutil"
)

// scalarPGAS is the paper's sampler for its field, written the straightforward
// way: fully adapted, row by row, with multinomial resampling at every step.
// A particle is its last row of values, and a path is traced back at the end.
type scalarPGAS struct {
	side      int
	y, x      []float64 // x is the reference
	edge      float64   // the precision of an edge; that of an observation is 1
	random    *rand.Rand
	rows      [2][][]float64
	values    [][]float64 // by step and particle
	ancestors [][]int

	means, weights, ancestorWeights []float64
}

func newScalarPGAS(side, n int, y []float64, sigmaEdge float64) *scalarPGAS {
	s := &scalarPGAS{
		side:            side,
		y:               y,
		x:               make([]float64, len(y)),
		edge:            1 / (sigmaEdge * sigmaEdge),
		random:          rand.New(rand.NewPCG(1, 1)),
		means:           make([]float64, n),
		weights:         make([]float64, n),
		ancestorWeights: make([]float64, n),
	}
	for range n {
		s.rows[0] = append(s.rows[0], make([]float64, side))
		s.rows[1] = append(s.rows[1], make([]float64, side))
	}
	for range y {
		s.values = append(s.values, make([]float64, n))
		s.ancestors = append(s.ancestors, make([]int, n))
	}
	return s
}

// accumulate turns log weights into running sums of weights.
func accumulate(w []float64) {
	top := slices.Max(w)
	sum := 0.0
	for i := range w {
		sum += math.Exp(w[i] - top)
		w[i] = sum
	}
}

func (s *scalarPGAS) pick(sums []float64) int {
	return sort.SearchFloat64s(sums, s.random.Float64()*sums[len(sums)-1])
}

func (s *scalarPGAS) sweep() {
	reference := len(s.means) - 1
	for k := range s.y {
		column := k % s.side
		precision := 1 + s.edge*float64(min(k%s.side, 1)+min(k/s.side, 1))
		for i, row := range s.rows[0] {
			pull, squares := s.y[k], 0.0
			if column > 0 {
				pull += s.edge * row[column-1]
				squares += row[column-1] * row[column-1]
			}
			if k >= s.side {
				pull += s.edge * row[column]
				squares += row[column] * row[column]
			}
			s.means[i] = pull / precision
			s.weights[i] = (pull*s.means[i] - s.edge*squares) / 2
			s.ancestorWeights[i] = -s.edge / 2 * s.gap(k, row)
		}
		accumulate(s.weights)
		accumulate(s.ancestorWeights)
		sd := 1 / math.Sqrt(precision)
		for i, row := range s.rows[1] {
			a, value := 0, s.x[k]
			if i == reference {
				a = s.pick(s.ancestorWeights)
			} else {
				a = s.pick(s.weights)
				value = s.means[a] + sd*s.random.NormFloat64()
			}
			copy(row, s.rows[0][a])
			row[column] = value
			s.values[k][i] = value
			s.ancestors[k][i] = a
		}
		s.rows[0], s.rows[1] = s.rows[1], s.rows[0]
	}
	i := s.random.IntN(reference + 1)
	for k := len(s.y) - 1; k >= 0; k-- {
		s.x[k] = s.values[k][i]
		i = s.ancestors[k][i]
	}
}

// gap sums the squared differences along the edges from a particle's past to the reference's future.
func (s *scalarPGAS) gap(k int, row []float64) (sum float64) {
	column := k % s.side
	if column > 0 {
		sum = (row[column-1] - s.x[k]) * (row[column-1] - s.x[k])
	}
	for site := k; site < min(k+s.side, len(s.y)); site++ {
		if site >= s.side {
			sum += (row[column] - s.x[site]) * (row[column] - s.x[site])
		}
		column++
		if column == s.side {
			column = 0
		}
	}
	return sum
}

func observations(sites int) (y []float64) {
	r := rand.New(rand.NewPCG(2, 2))
	for range sites {
		y = append(y, r.NormFloat64())
	}
	return y
}

func TestScalarPGASIsRight(t *testing.T) {
	y := observations(9)
	exact := testutil.NewGaussian(9)
	for site := range y {
		exact.Add(1, y[site], map[int]float64{site: 1})
	}
	for _, e := range (framework.Lattice{Rows: 3, Columns: 3}).Edges() {
		exact.Add(1, 0, map[int]float64{e[0]: 1, e[1]: -1})
	}
	_, mean, covariance := exact.Solve()
	s := newScalarPGAS(3, 4, y, 1)
	batch := testutil.Repeats(1000, 200) // sweeps
	var squares [9][100]float64          // the mean square of each site in each batch
	for sweep := range 100 * batch {
		s.sweep()
		for site, x := range s.x {
			squares[site][sweep/batch] += x * x / float64(batch)
		}
	}
	for site := range squares {
		want := mean[site]*mean[site] + covariance.At(site, site)
		testutil.Check(t, fmt.Sprint("site ", site), testutil.Mean(squares[site][:], want))
	}
}
