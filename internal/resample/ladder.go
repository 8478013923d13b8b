package resample

import (
	"math"

	"github.com/smcgraph/smcgraph/internal/team"
	"github.com/smcgraph/smcgraph/internal/vec"
)

// masses are non-negative numbers: values, times the scale of their block.
type masses struct {
	values       []float64
	sums, scales []float64 // of each block's values
}

func newMasses(n int) masses {
	m := masses{
		values: make([]float64, n, vec.Whole(n)),
		sums:   make([]float64, team.Blocks(n)),
		scales: make([]float64, team.Blocks(n)),
	}
	vec.Fill(m.scales, 1)
	return m
}

// A ladder lays masses end to end, and maps a point to the one that covers it.
// No point maps to a mass of zero, whatever the rounding.
type ladder struct {
	masses *masses
	starts []float64 // of each block, and then the total
	edges  []float64 // the upper end of each mass
}

func newLadder(n int) ladder {
	edges := make([]float64, max(few, n+vec.SearchPadding))
	vec.Fill(edges[n:], math.Inf(1))
	return ladder{starts: make([]float64, team.Blocks(n)+1), edges: edges}
}

// start places the blocks. Each must then be built.
func (l *ladder) start(m *masses) {
	l.masses = m
	for i, sum := range m.sums {
		l.starts[i+1] = l.starts[i] + sum*m.scales[i]
	}
}

func (l *ladder) total() float64 { return l.starts[len(l.starts)-1] }

func (l *ladder) build(b team.Block) {
	values, edges := l.masses.values[b.From:b.To], l.edges[b.From:b.To]
	cumulate(edges, values)
	if len(l.masses.sums) > 1 {
		vec.Affine(edges, l.masses.scales[b.Index], edges, l.starts[b.Index])
	}

	// The running sum may round to either side of the block's end. Give the
	// difference to the last positive mass.
	end := l.starts[b.Index+1]
	i := len(edges) - 1
	for i > 0 && values[i] == 0 {
		edges[i] = end
		i--
	}
	edges[i] = end
	for i > 0 && edges[i-1] > end {
		i--
		edges[i] = end
	}
}

// find maps sorted points in [0, total] to their masses. It may change points.
func (l *ladder) find(dst []int32, points []float64) {
	for i := len(points) - 1; i >= 0 && points[i] >= l.total(); i-- {
		points[i] = math.Nextafter(l.total(), 0)
	}
	vec.Search(dst, l.edges, points)
}

// cumulate sets dst to the running sum of x.
func cumulate(dst, x []float64) {
	sum := 0.0
	for i, v := range x[:len(dst)] {
		sum += v
		dst[i] = sum
	}
}
