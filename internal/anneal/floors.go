package anneal

import (
	"context"
	"math"
	"slices"

	"github.com/smcgraph/smcgraph/framework/kernel"
	"github.com/smcgraph/smcgraph/internal/model"
	"github.com/smcgraph/smcgraph/internal/pilot"
	"github.com/smcgraph/smcgraph/internal/vec"
)

// A survey is what a pilot's draws from the start show of the factors.
type survey struct {
	// By Factor field.
	least   []float64
	hasZero []bool

	// By variable, what it might gain by staying on a zero: the ranges of its factors.
	rewards []float64
}

// findFloors looks for zeros in the factors. The start of an annealing would seldom
// avoid them all, so until the last temperature a zero counts as a value so far
// below the others that few samples keep one.
func (t *Tempered) findFloors(ctx context.Context, trial pilot.Pilot) error {
	factors, hard := t.tails[0].gains, t.hardFields()
	if !slices.ContainsFunc(factors, func(f *model.Term) bool { return !hard[f.Field] }) {
		return nil
	}
	s, err := t.surveyStart(ctx, trial)
	if err != nil {
		return err
	}
	margin := 6 + slices.Max(append(s.rewards, 0)) + math.Log(float64(len(factors)))
	floors := slices.Repeat([]float64{math.Inf(-1)}, len(hard))
	for field := range floors {
		if hard[field] || !s.hasZero[field] {
			continue
		}
		t.floors = floors
		if model.IsFinite(s.least[field]) {
			floors[field] = s.least[field] - margin
		}
	}
	return nil
}

func (t *Tempered) surveyStart(ctx context.Context, trial pilot.Pilot) (*survey, error) {
	a := t.newAnnealer(trial.Config())
	defer a.Close()
	a.sampler.Start(trial.Key.Child(floorsChild), nil)
	if err := a.makeStep(ctx); err != nil {
		return nil, err
	}
	fields := len(t.program.Model.Spec.Factors)
	s := &survey{
		least:   slices.Repeat([]float64{math.Inf(1)}, fields),
		hasZero: make([]bool, fields),
		rewards: make([]float64, len(t.variables)),
	}
	look := a.newTask(func(m *mover) error {
		for _, f := range a.tail.gains {
			s.add(f, m.worker.ValueOf(f), t.areFinite(f.Scope))
		}
		return nil
	})
	return s, a.apply(ctx, look, false)
}

// add takes in a factor's logs, which it overwrites. Unless its variables are finite
// the least may be far out in a tail, so the median stands for that.
func (s *survey) add(f *model.Term, logs []float64, finite bool) {
	if slices.ContainsFunc(logs, model.IsZero) {
		s.hasZero[f.Field] = true
	}
	logs = sortFinite(logs)
	if len(logs) == 0 {
		return
	}
	low, high := logs[len(logs)/2], logs[len(logs)-1]
	if finite {
		low = logs[0]
	}
	s.least[f.Field] = min(s.least[f.Field], low)
	for _, v := range f.Scope {
		s.rewards[v] += high - low
	}
}

func (t *Tempered) areFinite(scope []int32) bool {
	return !slices.ContainsFunc(scope, func(v int32) bool { return t.variables[v].family != kernel.Finite })
}

// hardFields tells which Factor fields can have no floor, because a draw from one
// of their factors, or from its coefficients, would take no notice of it.
func (t *Tempered) hardFields() []bool {
	hard := make([]bool, len(t.program.Model.Spec.Factors))
	for _, v := range t.variables {
		for _, l := range v.links {
			unnoticed := l.term == v.from || l.coefficients != nil && v.family != kernel.Finite
			if l.term.Kind == model.Factor && unnoticed {
				hard[l.term.Field] = true
			}
		}
	}
	return hard
}

func (m *mover) softens(t *model.Term) bool {
	floors := m.run.tempered.floors
	return floors != nil && t.Kind == model.Factor && floors[t.Field] > math.Inf(-1)
}

// softened returns a factor's values, with its floor in place of log 0.
func (m *mover) softened(t *model.Term) []float64 {
	log := m.worker.ValueOf(t)
	lowest := m.filled(spareVector, -math.MaxFloat64)
	floor := m.filled(secondSpareVector, m.run.tempered.floors[t.Field])
	vec.SelectLess(log, log, lowest, floor, log)
	return log
}

// onFloor reports whether particle i lives only because a zero is soft.
func (m *mover) onFloor(i int) bool {
	return slices.ContainsFunc(m.run.tail.gains, func(t *model.Term) bool {
		return m.softens(t) && model.IsZero(m.worker.ValueOf(t)[i])
	})
}
