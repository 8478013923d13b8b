package engine

import (
	"math"

	"github.com/smcgraph/smcgraph/framework/kernel"
	"github.com/smcgraph/smcgraph/internal/vec"
)

func (w *worker) evaluate(terms []*term, out *kernel.Total) {
	for _, t := range terms {
		t.Value(w.bind(t), int(t.index), out)
	}
}

// valueOf returns one term's values, in storage that the next call reuses.
func (w *worker) valueOf(t *term) []float64 {
	w.other.Reset(w.buffer(otherBuffer))
	t.Value(w.bind(t), int(t.index), &w.other)
	return w.other.Values()
}

// bind makes a term's variables the arguments of the block.
func (w *worker) bind(t *term) *kernel.Block {
	if w.term = t; t.Reads > 0 {
		w.bindTally(w.args, t.Reads-1, w.From, t.kind == tallyKind)
	}
	args := w.args.Bind(len(t.scope))
	for i, v := range t.scope {
		if v >= 0 && (w.future == math.MaxInt32 || w.Plan.Added[v] < w.future) {
			args[i] = w.store.Column(v, w.From)
		} else {
			args[i] = w.repeat(v, i)
		}
	}
	return w.args
}

// repeat returns a column in which every particle has the reference's value.
func (w *worker) repeat(v int32, position int) kernel.Column {
	stride, at := vec.Whole(w.Len()), w.variable(v).word
	c := kernel.Column{Data: w.repeated[position*w.words*stride:], Stride: stride}
	for word := range w.variable(v).words {
		vec.Fill(c.Data[word*stride:][:stride], w.reference[at+word])
	}
	return c
}

func (w *worker) floats(column int32, word int) []float64 {
	c := w.store.Column(column, w.From)
	return c.Data[word*c.Stride:][:w.Len()]
}
