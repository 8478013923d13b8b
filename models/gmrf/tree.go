package gmrf

import (
	"context"
	"errors"
	"math"

	"github.com/smcgraph/smcgraph/framework"
	"github.com/smcgraph/smcgraph/framework/dist"
)

// SampleTrees is the tree sampler of Hamze and de Freitas (2004). It draws each
// block of [framework.Lattice.TwoChains] exactly, given the other, by filtering
// forwards and sampling backwards. Blocked PGAS approximates it.
func (m *Field) SampleTrees(
	ctx context.Context, settings framework.ChainSettings, hooks framework.Hooks[FieldValues],
) (*framework.Posterior, error) {
	if m.lattice.Periodic {
		return nil, errors.New("the tree sampler needs a free boundary")
	}
	blocks, err := framework.ListBlocks(m, m.lattice.TwoChains())
	if err != nil {
		return nil, err
	}
	neighbours := make([][]int, m.lattice.Sites())
	for _, e := range m.lattice.Edges() {
		neighbours[e[0]] = append(neighbours[e[0]], e[1])
		neighbours[e[1]] = append(neighbours[e[1]], e[0])
	}
	var paths []path
	for _, block := range blocks {
		paths = append(paths, m.newPath(block, neighbours))
	}
	sweep := func(_ int, x *FieldValues, r *dist.Rand) error {
		for _, p := range paths {
			m.drawPath(p, x.X, r)
		}
		return nil
	}
	return framework.Iterate(ctx, m, sweep, settings, hooks)
}

// A path lists sites such that only consecutive ones may be neighbours.
type path []stop

type stop struct {
	site      int
	outside   []int   // its neighbours in other blocks
	onward    float64 // the precision of its edge to the next stop, or 0
	precision float64 // given the later stops, with the earlier ones integrated out
}

func (m *Field) newPath(sites []int, neighbours [][]int) (p path) {
	carried := 0.0 // the precision that the earlier stops lend the next; nothing is subtracted, so nothing cancels
	for k, site := range sites {
		s := stop{site: site}
		for _, u := range neighbours[site] {
			switch {
			case k+1 < len(sites) && u == sites[k+1]:
				s.onward = m.edgePrecision
			case k == 0 || u != sites[k-1]:
				s.outside = append(s.outside, u)
			}
		}
		own := m.precisions[site] + m.edgePrecision*float64(len(s.outside)) + carried
		s.precision = own + s.onward
		p = append(p, s)
		carried = own * s.onward / s.precision
	}
	return p
}

func (m *Field) drawPath(p path, x []float64, r *dist.Rand) {
	// On the way forwards, x holds each site's mean without the pull of the next.
	pull := 0.0
	for _, s := range p {
		pull += m.precisions[s.site] * m.y[s.site]
		for _, u := range s.outside {
			pull += m.edgePrecision * x[u]
		}
		x[s.site] = pull / s.precision
		pull = s.onward * x[s.site]
	}
	next := 0.0
	for k := len(p) - 1; k >= 0; k-- {
		s := &p[k]
		x[s.site] += s.onward*next/s.precision + r.NormFloat64()/math.Sqrt(s.precision)
		next = x[s.site]
	}
}
