package framework

import (
	"cmp"
	"context"
	"fmt"

	"github.com/smcgraph/smcgraph/framework/kernel"
	"github.com/smcgraph/smcgraph/internal/engine"
	"github.com/smcgraph/smcgraph/internal/team"
)

// A Model is a pointer to a struct for which smcgen has written code. X is the
// generated type of its values.
//
// Its methods are called from several goroutines at once, so they must not
// change it, and nothing else may while it runs.
type Model[X any] interface {
	SMCKernel() kernel.Model[X]
}

// bind checks a model and the settings, and numbers the model's variables.
func bind[X any](model Model[X], s Settings) (m *engine.Model, view func(*X) kernel.View, err error) {
	k, err := kernelOf(model)
	if err := cmp.Or(err, s.Check(), engine.Check(&k.Spec)); err != nil {
		return nil, nil, err
	}
	if need := engine.ModelBytes(&k.Spec); need > s.limit() {
		return nil, nil, s.tooLarge("the model's plan", need, "")
	}
	mayBeExact := s.Lookahead == LookaheadAuto && k.States[0].Domain > 0
	if need := engine.LeastBytes(s.Particles, 0); need > s.limit() && !mayBeExact {
		return nil, nil, s.tooLarge(fmt.Sprintf("a run of %d particles", s.Particles), need, "use fewer, or ")
	}
	m, err = engine.NewModel(&k.Spec)
	return m, k.View, err
}

// compile works out the program of the settings' order. That takes seconds for
// the largest models, so what is sure to be too large is refused first.
func (s Settings) compile(ctx context.Context, m *engine.Model, sums bool) (*engine.Program, error) {
	plan, err := s.Order.plan(m)
	if err := cmp.Or(err, context.Cause(ctx)); err != nil {
		return nil, err
	}
	width, _ := plan.Frontier().Size()
	if err := s.roomFor(width, engine.ModelBytes(m.Spec)+engine.LeastBytes(s.Particles, width)); err != nil {
		return nil, err
	}
	return m.Compile(plan, sums)
}

// kernelOf asks a model for its kernel, which fails if the model is nil.
func kernelOf[X any](model Model[X]) (k kernel.Model[X], err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = team.Panicked("the model", cause)
		}
	}()
	return model.SMCKernel(), nil
}
