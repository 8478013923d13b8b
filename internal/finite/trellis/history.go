package trellis

import (
	"slices"
	"sort"

	"github.com/smcgraph/smcgraph/internal/particles"
)

// historyBytes is the room for a particle at a step: a start, and an edge and a half.
const historyBytes = 28

// A history holds all the ways to each particle of each step, since merging gives it several parents.
type history struct {
	layers   []layer
	unmerged []float64 // the present step's children
	survivor []int32   // that each merged child became, or −1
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
		make([]layer, len(p.steps)), make([]float64, children), make([]int32, children),
		c.Growth + historyBytes*float64(len(p.steps))*float64(c.Particles+1),
	}
}

func (h *history) note(children []float64) {
	if h.layers != nil {
		h.unmerged = append(h.unmerged[:0], children...)
	}
}

// remember adds step k to the history, once its merged children have been thinned.
func (s *Sampler) remember(k, children, branches int) error {
	h, step := &s.history, &s.steps[k]
	if h.layers == nil {
		return nil
	}
	for i := range children {
		h.survivor[i] = -1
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
				if survivor := h.survivor[group*branches+min(value, branches-1)]; survivor >= 0 && w > 0 {
					visit(survivor, edge{int32(parent), int32(value), w})
				}
			}
		}
	}
	l := &h.layers[k]
	l.starts = resize(l.starts, len(s.weights)+2, &h.room, 4)
	clear(l.starts)
	each(func(survivor int32, _ edge) { l.starts[survivor+2]++ })
	for i := range s.weights {
		l.starts[i+2] += l.starts[i+1]
	}
	if l.edges = resize(l.edges, int(l.starts[len(s.weights)+1]), &h.room, 16); h.room < 0 {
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
