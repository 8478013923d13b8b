package framework

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/smcgraph/smcgraph/framework/kernel"
	"github.com/smcgraph/smcgraph/internal/driver"
	"github.com/smcgraph/smcgraph/internal/mcmc"
	"github.com/smcgraph/smcgraph/internal/model"
	"github.com/smcgraph/smcgraph/internal/vec"
)

// A target is a model made ready for chains. They share one if it has no parameters.
type target[X any] struct {
	own    Model[X]              // as the user wrote it
	set    func(theta []float64) // gives that its parameters
	view   func(*X) kernel.View
	model  *model.Model
	choice choice
}

func (c *chains[X]) newTarget(ctx context.Context) (*target[X], error) {
	t := new(target[X])
	t.own, t.set = c.parameters.newModel()
	t.set(slices.Clone(c.parameters.start))
	var err error
	if t.model, t.view, err = bind(t.own, c.settings.sampler()); err != nil {
		return nil, err
	}
	if t.model.Graph.Variables == 0 {
		return nil, errors.New("the model has no variables to draw")
	}
	t.choice, err = c.settings.chooseSweep(ctx, t.model, chainNeed{
		runs:       c.hooks.Start == nil,
		sweeps:     c.sampler.describe().sweeps,
		parameters: c.parameters.exist(),
	})
	return t, err
}

// A chain is one Markov chain. Its random numbers are keyed by the sweep,
// so only its state carries over from one sweep to the next.
type chain[X any] struct {
	target     *target[X]
	number     int
	key        vec.Key
	state      mcmc.State
	restored   bool // the state came from a job
	transition mcmc.Transition

	x         *X // the state's variables, whenever the caller is shown them
	view      kernel.View
	evaluator *model.Evaluator
	measured  []float64 // θ, and then the values of Hooks.Measure
	queue     []float64 // the draws of this round, each as θ and an assignment
}

func (c *chains[X]) newChain(t *target[X], number int) *chain[X] {
	theta, words := slices.Clone(c.parameters.start), t.model.Words()
	one := &chain[X]{
		target:    t,
		number:    number,
		key:       vec.NewKey(c.settings.Seed).Child(number),
		state:     mcmc.State{Assignment: make([]float64, words), Theta: theta},
		x:         new(X),
		evaluator: t.model.NewEvaluator(),
		measured:  make([]float64, len(theta)+len(c.hooks.Names)),
	}
	one.view = t.view(one.x)
	if c.parameters.scatter != nil {
		c.parameters.scatter(number, theta)
		t.set(theta)
	}
	if c.hooks.Draw != nil {
		one.queue = make([]float64, 0, c.round*(len(theta)+words))
	}
	return one
}

// findVariables gives a chain the first values of its variables, and checks that they are possible.
func (c *chains[X]) findVariables(ctx context.Context, one *chain[X]) error {
	assignment := one.state.Assignment
	if !one.restored && c.hooks.Start == nil {
		runner := one.target.choice.driver.NewRunner(c.config)
		defer driver.Close(runner)
		if _, err := mcmc.FindStart(ctx, runner, one.key); err != nil {
			return err
		}
		runner.(driver.PathDrawer).DrawPath(assignment)
		return nil
	}
	one.target.model.Decode(one.view, assignment)
	if one.restored {
		return one.evaluator.Read(one.view, assignment)
	}
	c.hooks.Start(one.number, one.x)
	if err := one.evaluator.Read(one.view, assignment); err != nil {
		return err
	}
	return one.evaluator.CheckFresh(assignment)
}

// keep records a chain's present state as a draw.
func (c *chains[X]) keep(one *chain[X]) error {
	theta := one.state.Theta
	copy(one.measured, theta)
	if c.hooks.Measure != nil {
		one.evaluator.Write(one.view, one.state.Assignment)
		c.hooks.Measure(one.x, one.measured[len(theta):])
	}
	for i, value := range one.measured {
		if !model.IsFinite(value) {
			return fmt.Errorf("%s is %g", c.plan.names()[i], value)
		}
	}
	c.recorder.Add(one.number, one.measured)
	if c.hooks.Draw != nil {
		one.queue = append(one.queue, theta...)
		one.queue = append(one.queue, one.state.Assignment...)
	}
	return nil
}

// queued returns the draw at a place in the queue, in memory that the next call reuses.
func (one *chain[X]) queued(place int) (x *X, theta []float64) {
	dimension := len(one.state.Theta)
	size := dimension + len(one.state.Assignment)
	draw := one.queue[place*size:][:size]
	theta = draw[:dimension:dimension]
	one.target.set(theta) // the sums may depend on it
	one.evaluator.Write(one.view, draw[dimension:])
	one.target.set(one.state.Theta)
	return one.x, theta
}
