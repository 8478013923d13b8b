// Package paper repeats the experiments of Naesseth, Lindsten and Schön (2014),
// each with the look-ahead beside the paper's samplers.
package paper

import (
	"context"
	"fmt"
	"runtime"
	"slices"
	"time"

	"github.com/smcgraph/smcgraph/framework"
)

// A Study is a choice of experiments, and their inputs.
type Study struct {
	Scale   Scale
	Names   []string // of the experiments, from [Names]
	Seed    uint64
	Workers int // default GOMAXPROCS

	Corpus *Corpus   // the real documents, which only the experiment [Real] needs
	Field  []float64 // the observations of the [Lattice]; default simulated

	// Progress, if not nil, is told what fraction of an experiment is done.
	Progress func(name string, done float64)
}

// Real names the experiment on real documents.
const Real = "lda-real"

type experiment struct {
	name string
	run  func(*lab) (Section, error)
	work func(*lab) float64 // roughly, in particle-steps of the XY model
}

var experiments = []experiment{
	{"xy-orders", (*lab).orders, (*lab).ordersWork},
	{"xy-rivals", (*lab).rivals, (*lab).rivalsWork},
	{"lda-small", (*lab).smallModel, (*lab).smallModelWork},
	{"lda-synthetic", (*lab).syntheticModels, (*lab).syntheticWork},
	{Real, (*lab).realDocuments, (*lab).realWork},
	{"field", (*lab).field, (*lab).fieldWork},
}

// Names lists the experiments.
func Names() (names []string) {
	for _, e := range experiments {
		names = append(names, e.name)
	}
	return names
}

// Run does the experiments, one after another. It reads the CPU time of the
// process, so nothing else in the process should be at work.
func (s Study) Run(ctx context.Context) (*Report, error) {
	report := &Report{study: s}
	started := cpuSeconds()
	for i, e := range experiments {
		if !slices.Contains(s.Names, e.name) {
			continue
		}
		l := s.newLab(ctx, i)
		l.advance(0)
		section, err := e.run(l)
		if err != nil {
			return nil, fmt.Errorf("%s: %w", e.name, err)
		}
		l.advance(1)
		section.Name = e.name
		report.Sections = append(report.Sections, section)
	}
	report.seconds = cpuSeconds() - started
	return report, nil
}

// Expect returns about how long Run will take if the cores are free, from a trial of a fraction of a second.
func (s Study) Expect(ctx context.Context) (time.Duration, error) {
	const side, particles, runs = 16, 10000, 4
	l := s.newLab(ctx, 0)
	torus, err := newTorus(side, critical)
	if err != nil {
		return 0, err
	}
	trial, err := l.measure(torus.smc(torus.LeftRight(), framework.LookaheadNone), particles, runs)
	if err != nil {
		return 0, err
	}
	work := 0.0
	for _, e := range experiments {
		if slices.Contains(s.Names, e.name) {
			work += e.work(l)
		}
	}
	cores := min(l.workers(rivalRuns), runtime.GOMAXPROCS(0))
	seconds := work * trial.seconds / (side * side * particles) / float64(cores)
	return time.Duration(seconds * float64(time.Second)), nil
}
