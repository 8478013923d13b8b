package framework

import (
	"cmp"
	"context"
	"fmt"

	"github.com/smcgraph/smcgraph/framework/kernel"
	"github.com/smcgraph/smcgraph/internal/model"
	"github.com/smcgraph/smcgraph/internal/program"
	"github.com/smcgraph/smcgraph/internal/smc"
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
func bind[X any](own Model[X], s Settings) (m *model.Model, view func(*X) kernel.View, err error) {
	k, err := kernelOf(own)
	if err != nil {
		return nil, nil, err
	}
	if err := cmp.Or(s.Check(), model.Check(&k.Spec)); err != nil {
		return nil, nil, err
	}
	if bytes := model.Bytes(&k.Spec); bytes > s.limit() {
		return nil, nil, s.tooLarge("the model's plan", bytes, "")
	}
	mayBeExact := s.Lookahead == LookaheadAuto && k.States[0].Domain > 0
	if bytes := smc.LeastBytes(s.Particles, 0); bytes > s.limit() && !mayBeExact {
		return nil, nil, s.tooLarge(fmt.Sprintf("a run of %d particles", s.Particles), bytes, "use fewer, or ")
	}
	m, err = model.New(&k.Spec)
	return m, k.View, err
}

// compile works out the program of the settings' order. That takes seconds for
// the largest models, so what is sure to be too large is refused first.
func (s Settings) compile(ctx context.Context, m *model.Model, sums bool) (*program.Program, error) {
	plan, err := s.Order.plan(m)
	if err := cmp.Or(err, context.Cause(ctx)); err != nil {
		return nil, err
	}
	width, _ := plan.Frontier().Size()
	if err := s.roomFor(width, model.Bytes(m.Spec)+smc.LeastBytes(s.Particles, width)); err != nil {
		return nil, err
	}
	return program.Compile(m, plan, sums)
}

// kernelOf asks a model for its kernel, which fails if the model is nil.
func kernelOf[X any](own Model[X]) (k kernel.Model[X], err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = team.Panicked("the model", cause)
		}
	}()
	return own.SMCKernel(), nil
}
