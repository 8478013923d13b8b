package smctest

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/smcgraph/smcgraph/framework"
	"github.com/smcgraph/smcgraph/internal/driver"
	"github.com/smcgraph/smcgraph/internal/model"
	"github.com/smcgraph/smcgraph/internal/probe"
)

// InvariantSettings control [Invariant]. The zero value of each field selects its default.
type InvariantSettings struct {
	Draws  int // that are compared before and after their sweeps; default 3000 to 16000, by the size of the model
	Sweeps int // from each draw; default 3

	// These are as in [framework.ChainSettings], but that the defaults are
	// 3 Particles, an ESSThreshold of 1 and one worker.
	Particles          int
	Blocks             framework.Blocks
	NoAncestorSampling bool
	Lookahead          framework.LookaheadMode
	Seed               uint64
	Workers            int
	Order              framework.Order
	Resample           framework.Scheme
	ESSThreshold       *float64
	Memory             int64
}

func (s InvariantSettings) chain() (framework.ChainSettings, error) {
	c := framework.ChainSettings{
		Sweeps:             cmp.Or(s.Sweeps, 3),
		Particles:          cmp.Or(s.Particles, 3),
		Blocks:             s.Blocks,
		NoAncestorSampling: s.NoAncestorSampling,
		Lookahead:          s.Lookahead,
		Seed:               s.Seed,
		Workers:            cmp.Or(s.Workers, 1),
		Order:              s.Order,
		Resample:           s.Resample,
		ESSThreshold:       cmp.Or(s.ESSThreshold, new(1.0)),
		Memory:             s.Memory,
	}
	if s.Draws < 0 {
		return c, fmt.Errorf("the number of draws is %d: it cannot be negative", s.Draws)
	}
	return c, c.Check()
}

// Invariant checks that the sweeps of [framework.Sample] leave the posterior as it
// is. It needs no known answer: a draw from a run of SMC, weighted by the run's
// estimate of Z, has the posterior's distribution, and must still have it after
// some sweeps. It compares the two in the variables and in the factors.
func Invariant[X any](t testing.TB, model framework.Model[X], settings ...InvariantSettings) {
	t.Helper()
	report(t, "Invariant", func() ([]string, error) {
		given, err := optional(settings)
		if err != nil {
			return nil, err
		}
		c, err := given.chain()
		if err != nil {
			return nil, err
		}
		s, err := newSubject(model, framework.Settings{Order: c.Order, Seed: c.Seed, Memory: c.Memory})
		if err != nil {
			return nil, err
		}
		return s.checkInvariance(given.Draws, c.Sweeps*(c.Particles+60), func(states [][]float64) error {
			c.Seed++
			return sweep(model, s.model, c, states)
		})
	})
}

// sweep replaces each state by the end of a chain that starts there.
func sweep[X any](own framework.Model[X], m *model.Model, c framework.ChainSettings, states [][]float64) error {
	view := own.SMCKernel().View
	c.Chains = len(states)
	c.BurnIn = new(c.Sweeps - 1) // so that only the last sweep gives a draw
	c.Sweeps = 1
	_, err := framework.Sample(context.Background(), own, c, framework.Hooks[X]{
		Start: func(chain int, x *X) { m.Decode(view(x), states[chain]) },
		Draw: func(d framework.Draw[X]) error {
			rest := states[d.Chain]
			for i, slice := range view(d.X).States {
				slice.Encode(rest)
				rest = rest[slice.Len()*m.Spec.States[i].Words:]
			}
			return nil
		},
	})
	return err
}

// A statistic is a function of the state, and what the sweeps did to its distribution.
type statistic struct {
	name    string
	measure func(states [][]float64) []float64
	events  []event
}

// An event is that a statistic is at most some level.
type event struct {
	level  float64
	before float64 // the weight of the draws in which it held before their sweeps
	change series
}

// checkInvariance compares weighted draws before and after sweep, which costs as much as the given particles.
func (s *subject) checkInvariance(draws, cost int, sweep func(states [][]float64) error) (notes []string, err error) {
	particles, unit, err := s.enoughParticles(0.5)
	if err != nil {
		return nil, err
	}
	visits, err := s.visit()
	if err != nil {
		return nil, err
	}
	statistics := s.statistics(visits)
	var total, largest float64 // of the weights
	if draws == 0 {
		draws = s.affordable(particles+cost, 3000, 16000)
	}
	config := driver.Config{Particles: particles, Threshold: 0.5, Paths: true}
	for left := draws; left > 0; left -= width {
		logZ, starts, err := s.sample(config, min(left, width))
		if err != nil {
			return nil, err
		}
		weights := make([]float64, len(starts))
		ends := make([][]float64, len(starts))
		for i := range starts {
			if starts[i] == nil { // its weight is zero, so any state will do
				starts[i] = visits[0]
			}
			weights[i] = math.Exp(logZ[i] - unit)
			ends[i] = slices.Clone(starts[i])
			total += weights[i]
			largest = max(largest, weights[i])
		}
		if err := sweep(ends); err != nil {
			return nil, err
		}
		for _, f := range statistics {
			f.add(weights, starts, ends)
		}
	}
	return s.judge(statistics, total, largest)
}

func (f statistic) add(weights []float64, starts, ends [][]float64) {
	before := f.measure(starts)
	after := f.measure(ends)
	for k := range f.events {
		e := &f.events[k]
		for i, weight := range weights {
			change := 0.0
			if before[i] <= e.level {
				change = -weight
				e.before += weight
			}
			if after[i] <= e.level {
				change += weight
			}
			e.change.add(change)
		}
	}
}

// judge reports the event whose probability changed the most, if that is beyond chance.
func (s *subject) judge(statistics []statistic, total, largest float64) (notes []string, err error) {
	alarm := falseAlarm / float64(2*len(levels)*len(statistics))
	worst := 1.0
	widest := 0.0
	for _, f := range statistics {
		for _, e := range f.events {
			margin := e.change.margin(ceiling(largest), alarm)
			widest = max(widest, margin*e.change.n/total)
			if excess := math.Abs(e.change.mean()) / margin; excess > worst {
				worst = excess
				err = fmt.Errorf("the sweeps do not keep the posterior of %s: "+
					"the probability that %s is at most %.4g went from %.3f to %.3f: "+
					"call Proposals and Generated, and see that the methods have no side effects",
					s.model.Spec.Name, f.name, e.level, e.before/total, (e.before+e.change.sum)/total)
			}
		}
	}
	if err == nil {
		note := fmt.Sprintf("the distributions of %d statistics are kept to within %.2g", len(statistics), widest)
		notes = append(notes, note)
	}
	return notes, err
}

// levels are the quantiles at which a statistic is compared.
var levels = [...]float64{0.1, 0.3, 0.5, 0.7, 0.9}

// statistics returns the numbers of some variables, and for each factor field some scopes and their sum.
func (s *subject) statistics(visits [][]float64) (all []statistic) {
	add := func(name string, measure func(states [][]float64) []float64) {
		f := statistic{name: name, measure: measure}
		values := slices.Sorted(slices.Values(measure(visits)))
		for _, p := range levels {
			f.events = append(f.events, event{level: values[int(p*width)]})
		}
		f.events = slices.Compact(f.events)
		all = append(all, f)
	}
	for _, v := range spread(s.program.Plan.Order, 24) {
		slot := probe.SlotOf(s.model, v)
		l := s.layouts[slot.State]
		for _, n := range spread(l, 8) {
			add(l.name(n, slot.Name), func(states [][]float64) (values []float64) {
				for _, x := range states {
					values = append(values, n.get(slot.Of(x)))
				}
				return values
			})
		}
	}
	for _, terms := range probe.Fields(s.model) {
		if !terms[0].IsFactor() {
			continue
		}
		for _, term := range spread(terms, 8) {
			add(fmt.Sprint("the log of ", term), s.logProduct(term))
		}
		if len(terms) > 1 {
			add(fmt.Sprintf("the log of a product of factors %s", terms[0].Name), s.logProduct(spread(terms, 32)...))
		}
	}
	return all
}

func (s *subject) logProduct(terms ...probe.Term) func(states [][]float64) []float64 {
	return func(states [][]float64) []float64 {
		sums := make([]float64, len(states))
		for _, term := range terms {
			s.probe.Load(term, states)
			for i, log := range s.probe.Value() {
				sums[i] += log
			}
		}
		return sums
	}
}
