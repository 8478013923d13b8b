package smc

import (
	"math"

	"github.com/smcgraph/smcgraph/framework/kernel"
	"github.com/smcgraph/smcgraph/internal/model"
	"github.com/smcgraph/smcgraph/internal/vec"
)

// noFuture is a worker's future while it reads every variable from the particles.
const noFuture = math.MaxInt32

// Add adds the values of some terms to out.
func (w *Worker) Add(out *kernel.Total, terms ...*model.Term) {
	for _, t := range terms {
		t.Add(w.Bind(t), out)
	}
}

// ValueOf returns one term's values, in storage that the next call reuses.
func (w *Worker) ValueOf(t *model.Term) []float64 {
	w.other.Reset(w.buffer(otherBuffer))
	t.Add(w.Bind(t), &w.other)
	return w.other.Values()
}

// Bind returns the particle block with a term's variables as its arguments.
func (w *Worker) Bind(t *model.Term) *kernel.Block {
	w.term = t
	if field, reads := t.TallyRead(); reads {
		w.sampler.bindTally(w.args, field, w.block.From, t.Kind == model.Tally)
	}
	args, store := w.args.Bind(len(t.Scope)), w.sampler.store
	for position, v := range t.Scope {
		if w.model.IsHeld(v) || w.future != noFuture && w.sampler.program.Plan.Added[v] >= w.future {
			args[position] = w.repeat(v, position)
		} else {
			args[position] = store.Column(v, w.block.From)
		}
	}
	return w.args
}

// repeat returns a column in which every particle has the given value of a variable.
func (w *Worker) repeat(v int32, position int) kernel.Column {
	variable, stride := w.model.Variable(v), vec.Whole(w.Len())
	c := kernel.Column{Data: w.repeated[position*w.model.MostWords*stride:], Stride: stride}
	for word := range variable.Words {
		vec.Fill(c.Data[word*stride:][:stride], w.sampler.given[variable.Word+word])
	}
	return c
}
