package engine

import (
	"math"

	"github.com/smcgraph/smcgraph/framework/kernel"
	"github.com/smcgraph/smcgraph/internal/team"
	"github.com/smcgraph/smcgraph/internal/vec"
)

// A worker evaluates the present step on one block at a time.
type worker struct {
	*Sampler
	team.Block
	args   *kernel.Block
	stream *vec.Stream
	term   *term // the one being evaluated

	gain, loss, other kernel.Total
	terms             kernel.Terms
	buffers           [7][]float64 // of the totals above
	scratch           []float64
	soon [12]*float64

	err         error
	failedBlock int
}

const workerBytes = 48 * 8 * team.BlockSize

func (s *Sampler) newWorker() *worker {
	size := min(s.config.Particles, team.BlockSize)
	w := &worker{Sampler: s, args: kernel.NewBlock(size, s.arity, s.words), scratch: make([]float64, vec.VonMisesScratch(size))}
	w.stream = (*vec.Stream)(w.args.Rand)
	for i := range w.buffers {
		w.buffers[i] = make([]float64, vec.Whole(size))
	}
	return w
}

// do runs one half of a step on a block, and records how it failed, if it did.
func (w *worker) do(b team.Block, half func(*worker) error) {
	w.Block, w.args.Len = b, b.Len()
	w.gain.Reset(w.buffers[0][:b.Len()])
	returned := false
	defer func() {
		if !returned {
			w.fail(w.panicked(recover()))
		}
	}()
	if err := half(w); err != nil {
		w.fail(err)
	}
	returned = true
}

func (w *worker) fail(err error) {
	if w.err == nil || w.Index < w.failedBlock {
		w.err, w.failedBlock = err, w.Index
	}
}

// adjust multiplies the weights by ν.
func (w *worker) adjust() error {
	var first []draw
	if w.step.adapted() {
		first = w.step.draws[:1]
		if spread := w.prepare(&first[0], true); w.Index == 0 {
			w.spread = spread
		}
	}
	w.evaluate(w.step.multipliers, &w.gain)
	log := w.gain.Values()
	if i := w.firstBad(log); i >= 0 {
		return w.explain(i, first, w.step.multipliers, nil)
	}
	w.weights.Multiply(w.Block, log)
	return nil
}

// move draws the new variables, and multiplies the weights by W.
func (w *worker) move() error {
	s := w.step
	if len(s.draws) > 0 {
		w.stream.Seed(w.key.Child(2 * int(w.k)).Child(w.Index))
	}
	for i := range s.draws {
		switch d := &s.draws[i]; {
		case d.from != nil:
			if err := w.drawFrom(d.from); err != nil {
				return err
			}
		case i == 0:
			w.drawAdapted(d, w.spread, true)
		default:
			spread := w.prepare(d, false)
			if i := w.firstBad(w.gain.Values()); i >= 0 {
				return w.explain(i, []draw{*d}, nil, nil)
			}
			w.drawAdapted(d, spread, false)
		}
	}
	if w.Index == 0 && len(s.checks) > 0 {
		if err := w.checkFresh(); err != nil {
			return err
		}
	}
	for _, t := range s.sums {
		w.other.Resume(w.floats(w.sumColumn(int(t.field)), 0))
		t.Value(w.bind(t), int(t.index), &w.other)
		w.other.Values()
	}
	if !s.weighs() {
		return nil
	}
	return w.weigh()
}

func (w *worker) weigh() error {
	w.evaluate(w.step.gains, &w.gain)
	if len(w.step.losses) > 0 {
		w.loss.Reset(w.buffers[1][:w.Len()])
		w.evaluate(w.step.losses, &w.loss)
		loss := w.loss.Values()
		if i := w.firstBad(loss); i >= 0 {
			return w.explain(i, nil, nil, w.step.losses)
		}
		w.gain.AddScaled(-1, loss)
	}
	log := w.gain.Values()
	if i := w.firstBad(log); i >= 0 {
		return w.explain(i, nil, w.step.gains, w.step.losses)
	}
	w.weights.Multiply(w.Block, log)
	return nil
}

func (w *worker) drawFrom(t *term) error {
	if t.Draw(w.bind(t), int(t.index)) {
		return nil
	}
	for i, log := range w.valueOf(t) {
		if math.IsNaN(log) && w.alive(i) {
			return w.badValue(t, i, "has invalid parameters")
		}
	}
	return nil
}

// firstBad returns the first particle for which log is NaN or +Inf, or -1.
// A particle of weight zero may be anywhere, so there it clears the value instead.
func (w *worker) firstBad(log []float64) int {
	if vec.Max(log) < math.Inf(1) {
		return -1
	}
	for i, v := range log {
		if !(v < math.Inf(1)) {
			if w.alive(i) {
				return i
			}
			log[i] = 0
		}
	}
	return -1
}

func (w *worker) alive(i int) bool { return w.weights.Log[w.From+i] > math.Inf(-1) }

func (w *worker) evaluate(terms []*term, out *kernel.Total) {
	for _, t := range terms {
		t.Value(w.bind(t), int(t.index), out)
	}
}

// valueOf returns one term's values, in storage that the next call reuses.
func (w *worker) valueOf(t *term) []float64 {
	w.other.Reset(w.buffers[2][:w.Len()])
	t.Value(w.bind(t), int(t.index), &w.other)
	return w.other.Values()
}

// bind makes a term's variables the arguments of the block.
func (w *worker) bind(t *term) *kernel.Block {
	w.term = t
	args := w.args.Bind(len(t.scope))
	for i, v := range t.scope {
		args[i] = w.store.Column(v, w.From)
	}
	return w.args
}

func (w *worker) floats(column int32, word int) []float64 {
	c := w.store.Column(column, w.From)
	return c.Data[word*c.Stride:][:w.Len()]
}
