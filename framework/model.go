package framework

import (
	"github.com/smcgraph/smcgraph/framework/kernel"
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

// kernelOf asks a model for its kernel, which fails if the model is nil.
func kernelOf[X any](model Model[X]) (k kernel.Model[X], err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = team.Panicked("the model", cause)
		}
	}()
	return model.SMCKernel(), nil
}
