package smctest

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"testing"

	"github.com/smcgraph/smcgraph/framework"
	"github.com/smcgraph/smcgraph/framework/dist"
	"github.com/smcgraph/smcgraph/internal/driver"
	"github.com/smcgraph/smcgraph/internal/graph"
	"github.com/smcgraph/smcgraph/internal/lookahead"
	"github.com/smcgraph/smcgraph/internal/model"
	"github.com/smcgraph/smcgraph/internal/probe"
	"github.com/smcgraph/smcgraph/internal/program"
	"github.com/smcgraph/smcgraph/internal/smc"
	"github.com/smcgraph/smcgraph/internal/team"
	"github.com/smcgraph/smcgraph/internal/vec"
)

// width is the number of particles in a probe. It is no multiple of a vector's
// length, so that the code for remainders runs too.
const width = 101

// A subject is a model under test.
type subject struct {
	model    *model.Model     // as the user wrote it
	program  *program.Program // of the model, or of its look-ahead
	settings framework.Settings
	layouts  []layout // of each state
	probe    *probe.Probe
	random   *dist.Rand
	runs     int // so far; each has its own key
}

// report runs a check, and reports its error or panic.
func report(t testing.TB, name string, check func() (notes []string, err error)) {
	t.Helper()
	var notes []string
	err := guard("a method", func() (err error) {
		notes, err = check()
		return err
	})
	for _, note := range notes {
		t.Logf("smctest.%s: %s", name, note)
	}
	if err != nil {
		t.Errorf("smctest.%s: %v", name, err)
	}
}

// guard turns a panic into an error.
func guard(who string, f func() error) (err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = team.Panicked(who, cause)
		}
	}()
	return f()
}

// completes reports whether f returns without a panic.
func completes(f func()) (ok bool) {
	defer func() { _ = recover() }()
	f()
	return true
}

// optional returns the settings that were given, or else the zero ones.
func optional[S any](settings []S) (s S, err error) {
	if len(settings) > 1 {
		return s, fmt.Errorf("got %d settings: give one at most", len(settings))
	}
	if len(settings) == 1 {
		s = settings[0]
	}
	return s, nil
}

func newSubject[X any](own framework.Model[X], settings ...framework.Settings) (*subject, error) {
	s, err := optional(settings)
	if err != nil {
		return nil, err
	}
	if err := s.Check(); err != nil {
		return nil, err
	}
	plan, err := framework.NewPlan(own, s)
	if err != nil {
		return nil, err
	}
	k := own.SMCKernel()
	m, err := model.New(&k.Spec)
	if err != nil {
		return nil, err
	}
	p, err := compile(m, plan)
	if err != nil {
		return nil, err
	}
	sub := &subject{
		model:    m,
		program:  p,
		settings: s,
		probe:    probe.New(m, width, vec.NewKey(s.Seed).Child(-1)),
		random:   dist.NewRand(s.Seed),
	}
	for i, state := range k.States {
		x := new(X)
		slice := k.View(x).States[i]
		sub.layouts = append(sub.layouts, layoutOf(state.Words, func(v value) string {
			slice.Decode(v)
			return fmt.Sprintf("%#v", *x)
		}))
	}
	return sub, nil
}

// compile returns the program that follows a plan, with the model's sums.
func compile(m *model.Model, plan *framework.Plan) (*program.Program, error) {
	var s graph.Schedule
	for k := range plan.Len() {
		step := plan.Step(k)
		s.Order = append(s.Order, step.Variables...)
		s.Ends = append(s.Ends, len(s.Order))
		s.Factors = append(s.Factors, step.Factors)
	}
	decomposed, err := m.Graph.Decompose(s)
	if err != nil {
		return nil, err
	}
	return program.Compile(m, decomposed, true)
}

// lookAhead switches to the look-ahead that an estimate would build, if the settings
// ask for one. The terms and the probe are then no longer the program's.
func (s *subject) lookAhead() {
	if s.settings.Lookahead != framework.LookaheadAuto {
		return
	}
	room := lookahead.Room{Bytes: s.memory() / 4}
	twisted, err := lookahead.Build(context.Background(), s.program, vec.NewKey(s.settings.Seed), room)
	if err == nil {
		s.program = twisted
	}
}

// hasDomain reports whether a variable's values are listed.
func (s *subject) hasDomain(slot probe.Slot) bool { return s.model.Spec.States[slot.State].Domain != 0 }

func (s *subject) memory() float64 { return float64(cmp.Or(s.settings.Memory, 4<<30)) }

// sample makes independent runs. It returns the log Z of each, and if paths are
// kept a draw from each, which is nil where the estimate is zero.
func (s *subject) sample(c driver.Config, runs int) (logZ []float64, draws [][]float64, err error) {
	c.Workers = 1
	c.PathBytes = s.memory() - smc.Driver{Program: s.program}.Bytes(c)
	if c.PathBytes < 0 {
		return nil, nil, fmt.Errorf("a run of %d particles needs more than the memory limit: "+
			"use fewer, or a smaller model", c.Particles)
	}
	sampler := smc.New(s.program, c)
	defer sampler.Close()
	logZ = make([]float64, runs)
	draws = make([][]float64, runs)
	for i := range runs {
		s.runs++
		outcome, err := sampler.Run(context.Background(), vec.NewKey(s.settings.Seed).Child(s.runs), nil)
		if err != nil {
			return nil, nil, err
		}
		logZ[i] = outcome.LogZ
		if c.Paths {
			x := make([]float64, s.program.Model.Words())
			if sampler.DrawPath(x) {
				draws[i] = x
			}
		}
	}
	return logZ, draws, nil
}

// visit returns width assignments of positive density, each from a run of SMC.
func (s *subject) visit() (visits [][]float64, err error) {
	particles := cmp.Or(s.settings.Particles, 16)
	for attempt := range 3 {
		if len(visits) >= width/4 {
			break
		}
		config := driver.Config{Particles: particles << (4 * attempt), Threshold: 0.5, Paths: true}
		_, draws, err := s.sample(config, width)
		if err != nil {
			return nil, err
		}
		visits = append(visits, slices.DeleteFunc(draws, func(x []float64) bool { return x == nil })...)
	}
	if len(visits) == 0 {
		return nil, errors.New("every weight was zero in every run: " +
			"see that the proposals reach the model's support, or set more Particles")
	}
	return slices.Repeat(visits, width/len(visits)+1)[:width], nil
}

// valuesOf returns a variable's value in each assignment.
func valuesOf(slot probe.Slot, assignments [][]float64) (values []value) {
	for _, x := range assignments {
		values = append(values, slot.Of(x))
	}
	return values
}

// valuesByState returns the values of all the variables of each state, or of many.
func (s *subject) valuesByState(assignments [][]float64) [][]value {
	values := make([][]value, len(s.layouts))
	for v := range s.model.Graph.Variables {
		if slot := probe.SlotOf(s.model, int32(v)); len(values[slot.State]) < 100*width {
			values[slot.State] = append(values[slot.State], valuesOf(slot, assignments)...)
		}
	}
	return values
}

// spread returns up to n ≥ 2 evenly spaced items, with the first and the last.
func spread[T any](items []T, n int) (chosen []T) {
	if len(items) <= n {
		return items
	}
	for i := range n {
		chosen = append(chosen, items[i*(len(items)-1)/(n-1)])
	}
	return chosen
}

func pick[T any](items []T, r *dist.Rand) T { return items[int(r.Float64()*float64(len(items)))] }
