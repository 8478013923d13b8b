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
	term   *term  // the one being evaluated
	moment moment // for which it has kept what is the same for all blocks

	gain, loss, other kernel.Total
	terms             kernel.Terms
	finite            finite
	buffers           [workerBuffers][]float64
	scratch           []float64
	soon              [12]*float64

	future   int32     // the variables of this step and later are read from the reference
	repeated []float64 // holds them, and the fixed ones, as columns

	err         error
	failedBlock int
}

// The uses of a worker's buffers.
const (
	gainBuffer = iota
	lossBuffer
	otherBuffer
	constantBuffer // of an adapted draw
	shapeBuffer    // its spreads, or the scales of its choices
	spareBuffer    // and the next
	_
	workerBuffers
)

func (w *worker) buffer(use int) []float64 { return w.buffers[use][:w.Len()] }

// A moment is one step of one run.
type moment struct {
	run  vec.Key
	step int32
}

func (s *Sampler) newWorker(need size) *worker {
	size := min(s.config.Particles, team.BlockSize)
	w := &worker{Sampler: s, args: kernel.NewBlock(size, need.arity, need.words), scratch: make([]float64, vec.VonMisesScratch(size))}
	if s.config.conditional || size == 1 {
		w.repeated = make([]float64, need.arity*need.words*vec.Whole(size))
	}
	w.finite = newFinite(need.domain, need.planes*size, tableEntries(s.config.Particles)*oneIf(need.planes > 0))
	w.stream = (*vec.Stream)(w.args.Rand)
	for i := range w.buffers {
		w.buffers[i] = make([]float64, vec.Whole(size))
	}
	return w
}

// do runs one half of a step on a block, and records how it failed, if it did.
func (w *worker) do(b team.Block, half func(*worker) error) {
	if now := (moment{w.key, w.k}); now != w.moment {
		w.moment, w.finite.table.draw = now, nil
		if !w.oneBlock() {
			w.args.Remember()
		}
	}
	w.Block, w.args.Len = b, b.Len()
	w.gain.Reset(w.buffer(gainBuffer))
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
	if w.samplesAncestors() {
		if w.noteWeights(); !w.step.adjusts() {
			return nil
		}
	}
	var first []draw
	if w.step.adapted() {
		first = w.step.draws[:1]
		spread, err := w.prepare(&first[0], true)
		if err != nil {
			return err
		}
		if w.Index == 0 {
			w.spread = spread
		}
	}
	w.evaluate(w.step.multipliers, &w.gain)
	if log, ok := w.gain.Shared(); ok && w.weights.Shift(w.Block, log) {
		return nil
	}
	log := w.gain.Values()
	if i := w.firstBad(log); i >= 0 {
		if first != nil {
			w.excuseProduct(&first[0], log)
		}
		if i = w.firstBad(log); i >= 0 {
			return w.explain(i, first, w.step.multipliers, nil)
		}
	}
	w.weights.Multiply(w.Block, log)
	return nil
}

// move draws the new variables, and multiplies the weights by W.
func (w *worker) move() error {
	s := w.step
	if err := w.drawAll(); err != nil {
		return err
	}
	for _, t := range s.sums {
		w.other.Resume(w.floats(w.sumColumn(int(t.field)), 0))
		t.Value(w.bind(t), int(t.index), &w.other)
		w.other.Values()
	}
	if s.weighs() {
		if err := w.weigh(); err != nil {
			return err
		}
	}
	if w.carriesTotals() {
		w.updateTotal()
	}
	for _, t := range s.tallies {
		w.Spec.Tallies[t.field].Add(w.bind(t), int(t.index))
	}
	return nil
}

func (w *worker) weigh() error {
	w.evaluate(w.step.gains, &w.gain)
	if len(w.step.losses) > 0 {
		w.loss.Reset(w.buffer(lossBuffer))
		w.evaluate(w.step.losses, &w.loss)
		loss := w.loss.Values()
		if i := w.firstBad(loss); i >= 0 {
			return w.explain(i, nil, nil, w.step.losses)
		}
		w.gain.AddScaled(-1, loss)
	}
	log := w.gain.Values()
	if err := w.check(log, w.step.gains, w.step.losses); err != nil {
		return err
	}
	w.weights.Multiply(w.Block, log)
	return nil
}

// check allows NaN and +Inf in a log weight only where the weight is zero in any case.
func (w *worker) check(log []float64, gains, losses []*term) error {
	if vec.Max(log) < math.Inf(1) {
		return nil
	}
	for _, t := range gains {
		for i, value := range w.valueOf(t) {
			if math.IsInf(value, -1) {
				log[i] = value
			}
		}
	}
	if i := w.firstBad(log); i >= 0 {
		return w.explain(i, nil, gains, losses)
	}
	return nil
}

// firstBad returns the first particle for which log is NaN or +Inf, or -1.
// A particle of weight zero may be anywhere, so there it sets −Inf instead.
func (w *worker) firstBad(log []float64) int {
	if vec.Max(log) < math.Inf(1) {
		return -1
	}
	for i, v := range log {
		if !(v < math.Inf(1)) {
			if w.alive(i) {
				return i
			}
			log[i] = math.Inf(-1)
		}
	}
	return -1
}

func (w *worker) alive(i int) bool { return w.weights.Positive(w.From + i) }
