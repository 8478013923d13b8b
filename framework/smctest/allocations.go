package smctest

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"testing"

	"github.com/smcgraph/smcgraph/framework"
	"github.com/smcgraph/smcgraph/internal/driver"
	"github.com/smcgraph/smcgraph/internal/probe"
	"github.com/smcgraph/smcgraph/internal/resample"
	"github.com/smcgraph/smcgraph/internal/smc"
	"github.com/smcgraph/smcgraph/internal/vec"
)

// NoAllocations checks that the steps of a run allocate nothing, and names the
// fields whose methods do. It counts what the whole process allocates, so it must
// not be called from a parallel test.
//
// Of the settings it uses Order, Seed, Memory, Particles, Resample and ESSThreshold.
func NoAllocations[X any](t testing.TB, model framework.Model[X], settings ...framework.Settings) {
	t.Helper()
	report(t, "NoAllocations", func() ([]string, error) {
		s, err := newSubject(model, settings...)
		if err != nil {
			return nil, err
		}
		visits, err := s.visit()
		if err != nil {
			return nil, err
		}
		count, err := s.allocationsOfRun()
		if err != nil || count == 0 {
			return nil, err
		}
		var culprits []error
		for _, terms := range probe.Fields(s.model) {
			culprits = append(culprits, s.blame(terms, visits))
		}
		cause := errors.Join(culprits...)
		if cause == nil {
			cause = errors.New("no method allocates at the likely values: look in the branches for unlikely ones")
		}
		return nil, errors.Join(fmt.Errorf("a run of %s makes %.0f allocations", s.model.Spec.Name, count), cause)
	})
}

// repeats is enough that a stray allocation of the runtime rounds down to none.
const repeats = 10

func (s *subject) allocationsOfRun() (count float64, err error) {
	sampler := smc.New(s.program, driver.Config{
		Particles: cmp.Or(s.settings.Particles, 1000),
		Workers:   1,
		Scheme:    resample.Scheme(s.settings.Resample),
		Threshold: *cmp.Or(s.settings.ESSThreshold, new(0.5)),
	})
	defer sampler.Close()
	count = testing.AllocsPerRun(repeats, func() {
		_, err = sampler.Run(context.Background(), vec.NewKey(s.settings.Seed), nil)
	})
	return count, err
}

// blame names the first of a field's scopes that allocates.
func (s *subject) blame(terms []probe.Term, visits [][]float64) error {
	count := func(terms ...probe.Term) float64 {
		return testing.AllocsPerRun(repeats, func() {
			for _, term := range terms {
				s.probe.Load(term, visits)
				s.probe.Exercise()
			}
		})
	}
	// Loading a tally calls its method, which is not the fault of those that read it.
	own := func(term probe.Term) bool {
		return count(term) > testing.AllocsPerRun(repeats, func() { s.probe.Load(term, visits) })
	}
	for some := range slices.Chunk(terms, 64) {
		if count(some...) == 0 {
			continue
		}
		if i := slices.IndexFunc(some, own); i >= 0 {
			return fmt.Errorf("%s allocates: build its slices once, in the model, "+
				"and keep values out of interfaces and closures; go build -gcflags=-m shows what escapes", some[i])
		}
	}
	return nil
}
