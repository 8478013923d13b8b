package smc

import (
	"context"
	"fmt"
	"math"

	"github.com/smcgraph/smcgraph/internal/program"
)

// Step makes the next step of Algorithm 1, with adaptive resampling.
func (s *Sampler) Step(ctx context.Context) error {
	select {
	case <-ctx.Done():
		return context.Cause(ctx)
	default:
	}
	s.k = int32(s.begun)
	s.step = &s.program.Steps[s.k]
	s.begun++
	s.everBegun++

	if err := s.adjust(); err != nil { // w ← ν·w
		return err
	}
	// There is no point in resampling before the first step, or before one that draws nothing.
	if s.k > 0 && len(s.step.Draws) > 0 {
		if _, err := s.ResampleIfUneven(); err != nil { // a ~ w, and w ← 1
			return err
		}
	}
	if err := s.move(); err != nil { // ξ ~ r, and w ← W·w
		return err
	}
	return s.endStep()
}

// adjust multiplies the weights by the step's adjustment multiplier. A draw that is prepared
// here leaves its parameters in columns, so that they are resampled with the particles.
func (s *Sampler) adjust() error {
	if !s.step.Adjusts && !s.samplesAncestors() {
		return nil
	}
	if s.carriesTotals() {
		s.refreshPast(s.program.Ancestry.Leaving[s.k])
	}
	s.Refresh(s.step.Before)
	s.refreshTallies()
	if s.step.PreparesEarly {
		s.addColumns(s.step.Draws[:1])
		familyOf(&s.step.Draws[0]).reserve(s)
	}
	return s.each(s.adjustTask, s.step.Adjusts)
}

// Uneven reports whether the weights call for resampling.
func (s *Sampler) Uneven() bool {
	threshold := s.config.Threshold
	return s.Alive() && (threshold >= 1 || s.weights.ESS() < threshold*float64(s.config.Particles))
}

// ResampleIfUneven also notes the ESS, and what it did, in the latest record,
// unless that has been resampled already.
func (s *Sampler) ResampleIfUneven() (resampled bool, err error) {
	uneven := s.Uneven()
	if last := len(s.records) - 1; last >= 0 && !s.records[last].Resampled {
		s.records[last].ESS = s.weights.ESS()
		s.records[last].Resampled = uneven
	}
	if !uneven {
		return false, nil
	}
	return true, s.Resample()
}

// Resample replaces each particle by a copy of one that is drawn by weight.
func (s *Sampler) Resample() error {
	s.nextKey()
	ancestors, err := s.drawAncestors()
	if err != nil {
		return err
	}
	if s.paths != nil {
		if err := s.paths.Resample(ancestors); err != nil {
			return err
		}
	}
	s.store.Resample()
	return nil
}

func (s *Sampler) drawAncestors() ([]int32, error) {
	if s.reference != nil {
		return s.drawAncestorsGivenReference()
	}
	ancestors := s.store.Ancestors()
	s.logPast += s.weights.LogMean()
	if s.families != nil {
		s.families.Resample(ancestors, s.resampleKey())
	} else {
		s.resampler.Resample(ancestors, s.resampleKey())
	}
	return ancestors, nil
}

// move draws the step's variables and weighs them.
func (s *Sampler) move() error {
	s.nextKey()
	s.Refresh(s.step.After)
	s.refreshTallies()
	for _, t := range s.step.Sums {
		s.store.Refresh(s.program.SumColumn(int(t.Field)))
	}
	if s.carriesTotals() {
		s.store.Refresh(s.program.AncestryColumn())
		s.refreshPast(s.program.Ancestry.Entering[s.k])
	}
	if !s.step.PreparesEarly {
		s.addColumns(s.step.Draws)
		return s.each(s.moveTask, s.step.Weighs)
	}
	first := &s.step.Draws[0]
	s.store.Refresh(first.Variable)
	familyOf(first).refresh(s)
	s.addColumns(s.step.Draws[1:])
	err := s.each(s.moveTask, s.step.Weighs)
	familyOf(first).release(s)
	return err
}

// endStep adds the new variables to the paths, and drops those that no later step reads.
func (s *Sampler) endStep() error {
	if s.paths != nil {
		if err := s.extendPaths(); err != nil {
			return err
		}
	}
	for _, v := range s.program.Dropped.Of(s.k) {
		s.store.Drop(v)
	}
	if s.begun == len(s.program.Steps) {
		s.checked = true
	}
	if s.reference != nil {
		return s.checkReference()
	}
	return nil
}

func (s *Sampler) extendPaths() error {
	for i := range s.step.Draws {
		v := s.step.Draws[i].Variable
		variable := &s.program.Model.Variables[v]
		if variable.Hidden {
			continue
		}
		if err := s.paths.Add(s.store.Column(v, 0), variable.Word, variable.Words); err != nil {
			return err
		}
	}
	return nil
}

// Refresh puts the columns of some variables in the order of the present particles.
// A column must be refreshed after resampling, before it is read.
func (s *Sampler) Refresh(variables []int32) {
	for _, v := range variables {
		s.store.Refresh(v)
	}
}

func (s *Sampler) addColumns(draws []program.Draw) {
	for i := range draws {
		v := draws[i].Variable
		s.store.Add(v, s.program.Model.Variables[v].Words)
	}
}

func (s *Sampler) checkOverflow(log float64) error {
	if log < math.Inf(1) {
		return nil
	}
	return fmt.Errorf("step %d: the log weights add up to more than a float64 can hold", s.k)
}
