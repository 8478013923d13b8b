package smc

import (
	"github.com/smcgraph/smcgraph/framework/kernel"
	"github.com/smcgraph/smcgraph/internal/driver"
	"github.com/smcgraph/smcgraph/internal/particles"
	"github.com/smcgraph/smcgraph/internal/program"
	"github.com/smcgraph/smcgraph/internal/resample"
	"github.com/smcgraph/smcgraph/internal/team"
)

// A Size is what a sampler must have room for, to run some programs.
type Size struct {
	store          particles.Needs
	steps          int
	pathWords      int // of all the variables
	arity, words   int // the most of a scope, and of a variable
	terms          int // of an ancestry
	domain, planes int // the most values of a finite draw, and of one that is enumerated

	movable     bool // the columns hold every variable, so there is no tree of paths
	exact       bool // some program is
	conditional bool
}

// SizeOf returns the size of one program.
func SizeOf(p *program.Program) Size {
	m := p.Model
	s := Size{
		store:   p.Needs,
		steps:   len(p.Steps),
		arity:   m.MostArity,
		words:   m.MostWords,
		terms:   len(m.Factors) + len(m.Lookaheads),
		movable: p.Movable,
		exact:   p.IsExact(),
	}
	for _, v := range m.Variables {
		if !v.Hidden {
			s.pathWords += v.Words
		}
	}
	for d := range p.Draws {
		if d.Family != kernel.Finite {
			continue
		}
		domain := m.State(d.Variable).Domain
		s.domain = max(s.domain, domain)
		if p.UrnOf(d) == nil {
			s.planes = max(s.planes, domain)
		}
	}
	return s
}

// Join returns a size that covers two sets of programs, none of them movable.
func (s Size) Join(t Size) Size {
	return Size{
		store:     s.store.Join(t.store),
		steps:     max(s.steps, t.steps),
		pathWords: max(s.pathWords, t.pathWords),
		arity:     max(s.arity, t.arity),
		words:     max(s.words, t.words),
		terms:     max(s.terms, t.terms),
		domain:    max(s.domain, t.domain),
		planes:    max(s.planes, t.planes),
		exact:     s.exact || t.exact,
	}
}

// UpdaterBytes returns the memory of an [Updater], before its paths grow.
func (s Size) UpdaterBytes(c driver.Config) float64 {
	s.conditional = true
	c.Paths = true
	return s.bytes(c)
}

func (s Size) bytes(c driver.Config) float64 {
	n := float64(c.Particles)
	bytes := s.store.Bytes(c.Particles) + resample.BytesPerParticle*n
	if c.Paths && !s.movable {
		bytes += particles.PathsBytes(c.Particles, s.steps, s.pathWords) + 16*float64(s.pathWords)
	}
	vectors := 48 + s.planes // of each worker
	if s.planes > 0 {
		vectors += maxGiven + 3 // for a lookup
	}
	if s.conditional {
		bytes += 24*n + 12*float64(s.terms)
		vectors += s.arity * s.words
	}
	return bytes + float64(c.Workers)*float64(vectors)*8*min(n+16, team.BlockSize)
}

// LeastBytes bounds the memory of a sampler from below, for any model with a frontier of the given width.
func LeastBytes(particles, width int) float64 {
	return float64(particles) * (resample.BytesPerParticle + 16*float64(width))
}
