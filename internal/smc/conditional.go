package smc

import (
	"context"
	"errors"
	"fmt"

	"github.com/smcgraph/smcgraph/internal/driver"
	"github.com/smcgraph/smcgraph/internal/program"
	"github.com/smcgraph/smcgraph/internal/vec"
)

// An Updater makes conditional runs of any program that fits its size.
type Updater struct {
	conditional *Sampler
	single      *Sampler // of one particle, if some program is exact
}

// A reference is what conditional SMC adds to a sampler.
type reference struct {
	particle  int // the one that follows the given path
	ancestors ancestorWeights
}

// The children of a run's key that are not for its steps.
const (
	referenceChild = -1 // the particle that starts as the reference
	pickChild      = -2 // a particle that is drawn by weight
)

// NewUpdater allocates all that updates need. The caller must Close it.
func NewUpdater(size Size, c driver.Config) *Updater {
	size.conditional = true
	c.Paths = true
	u := &Updater{conditional: newSampler(size, c)}
	u.conditional.reference = new(reference)
	u.conditional.allocateAncestorWeights(size.terms)
	if size.exact {
		u.single = newSampler(size, driver.Config{Particles: 1, Workers: 1, Paths: true})
	}
	return u
}

// Close ends the updater's goroutines, and gives its memory back.
func (u *Updater) Close() {
	u.conditional.Close()
	if u.single != nil {
		u.single.Close()
	}
}

// Update is conditional SMC. It runs p with one particle held to assignment,
// which also gives the variables that p holds fixed, and then replaces p's
// variables there by a path drawn by weight. That leaves their distribution
// invariant. If p has an ancestry, the reference gets a new past whenever the
// particles are resampled, which is PGAS. If p is exact, one draw does instead.
func (u *Updater) Update(ctx context.Context, p *program.Program, key vec.Key, assignment []float64) error {
	s := u.conditional
	if p.IsExact() {
		s = u.single
	}
	s.program = p
	s.given = assignment
	s.Start(key, nil)
	if s.reference != nil {
		s.reference.particle = int(key.Child(referenceChild).Float64() * float64(s.config.Particles))
		s.startAncestorWeights()
	}
	for !s.Done() {
		if err := s.Step(ctx); err != nil {
			return err
		}
	}
	if !s.DrawPath(assignment) {
		return errors.New("the present state has no weight")
	}
	return nil
}

// drawAncestorsGivenReference draws the reference's ancestor first, and then the others given it.
func (s *Sampler) drawAncestorsGivenReference() ([]int32, error) {
	r, key := s.reference, s.resampleKey()
	ancestor := r.particle
	if s.samplesAncestors() {
		weights, err := s.weighAncestors()
		if err != nil {
			return nil, err
		}
		ancestor = weights.Pick(key.Child(pickChild).Float64())
	}
	ancestors := s.store.Ancestors()
	r.particle = s.resampler.ResampleGiven(ancestors, ancestor, key)
	return ancestors, nil
}

// checkReference ends a step of a conditional run.
func (s *Sampler) checkReference() error {
	s.reference.ancestors.dropSpoiltTotals()
	if !s.weights.Positive(s.reference.particle) {
		return fmt.Errorf("step %d: the present state has weight zero: "+
			"a multiplier or look-ahead must be positive wherever the model is", s.k)
	}
	return nil
}

// pin gives the reference's particle its value of a new variable, if it is in this block.
func (w *Worker) pin(v int32) {
	s := w.sampler
	particle := s.reference.particle
	if particle < w.block.From || particle >= w.block.To {
		return
	}
	c, variable := s.store.Column(v, particle), &w.model.Variables[v]
	for word := range variable.Words {
		c.Data[word*c.Stride] = s.given[variable.Word+word]
	}
}
