package trellis

import (
	"slices"
	"sort"

	"github.com/smcgraph/smcgraph/internal/particles"
)

const (
	startBytes   = 4
	edgeBytes    = 16
	historyBytes = startBytes + edgeBytes*3/2 // for a particle at a step

	dropped = -1 // in place of a particle
)

// A history holds all the ways to each particle of each step, since merging gives it several parents.
type history struct {
	kept     bool // only draws need it
	layers   []layer
	unmerged []float64 // the present step's children
	survivor []int32   // that each merged child became, or dropped
	room     float64   // bytes
}

// A layer has the edges into particle i from starts[i] up to starts[i+1].
type layer struct {
	starts []int32
	edges  []edge
}

type edge struct {
	parent, value int32
	reach         float64 // the weight of this edge and the particle's earlier ones
}

func newHistory(p *Program, c Config) history {
	children := c.Particles * p.widest
	return history{
		kept:     true,
		layers:   make([]layer, len(p.steps)),
		unmerged: make([]float64, children),
		survivor: make([]int32, children),
		room:     c.Growth + historyBytes*float64(len(p.steps))*float64(c.Particles+1),
	}
}

// note keeps the weights of a step's children, which merging will overwrite.
func (h *history) note(children []float64) {
	if h.kept {
		h.unmerged = append(h.unmerged[:0], children...)
	}
}

// remember adds step k to the history, once its merged children have been thinned.
func (s *Sampler) remember(k, children, branches int) error {
	h := &s.history
	if !h.kept {
		return nil
	}
	step := &s.program.steps[k]
	for i := range children {
		h.survivor[i] = dropped
	}
	for i, child := range s.chosen[:len(s.weights)] {
		h.survivor[child] = int32(i)
	}
	each := func(visit func(survivor int32, e edge)) {
		for parent := range len(h.unmerged) / step.size {
			group := parent
			if step.merges {
				group = int(s.merger.groups[parent])
			}
			for value, w := range h.unmerged[parent*step.size:][:step.size] {
				survivor := h.survivor[group*branches+min(value, branches-1)]
				if survivor != dropped && w > 0 {
					visit(survivor, edge{parent: int32(parent), value: int32(value), reach: w})
				}
			}
		}
	}
	// A counting sort. The counts lie two places on, so that filling in the edges leaves each start in its own place.
	l := &h.layers[k]
	l.starts = resize(l.starts, len(s.weights)+2, &h.room, startBytes)
	clear(l.starts)
	each(func(survivor int32, _ edge) { l.starts[survivor+2]++ })
	for i := range s.weights {
		l.starts[i+2] += l.starts[i+1]
	}
	l.edges = resize(l.edges, int(l.starts[len(s.weights)+1]), &h.room, edgeBytes)
	if h.room < 0 {
		return particles.ErrPathsTooLarge
	}
	each(func(survivor int32, e edge) {
		l.edges[l.starts[survivor+1]] = e
		l.starts[survivor+1]++
	})
	for i := range s.weights {
		for j := l.starts[i] + 1; j < l.starts[i+1]; j++ {
			l.edges[j].reach += l.edges[j-1].reach
		}
	}
	return nil
}

// resize sets the length of a slice, and takes what it grows by out of some room.
func resize[T int32 | edge](x []T, n int, room *float64, each float64) []T {
	if before := cap(x); n > before {
		x = slices.Grow([]T(nil), n+n/16)
		*room -= each * float64(cap(x)-before)
	}
	return x[:n]
}

// back picks an edge into a particle, by a uniform draw.
func (l *layer) back(particle int32, uniform float64) edge {
	edges := l.edges[l.starts[particle]:l.starts[particle+1]]
	last := len(edges) - 1
	return edges[sort.Search(last, func(i int) bool { return edges[i].reach > uniform*edges[last].reach })]
}
