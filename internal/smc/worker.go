package smc

import (
	"github.com/smcgraph/smcgraph/framework/kernel"
	"github.com/smcgraph/smcgraph/internal/model"
	"github.com/smcgraph/smcgraph/internal/team"
	"github.com/smcgraph/smcgraph/internal/vec"
)

// A Worker evaluates terms on one particle block at a time.
type Worker struct {
	sampler *Sampler
	model   *model.Model // of the present run
	block   team.Block
	args    *kernel.Block
	stream  *vec.Stream
	term    *model.Term // the one being evaluated

	remembered int // the step for which it has kept what is the same for all particle blocks, as in everBegun

	gain, loss, other kernel.Total
	buffers           [bufferCount][]float64

	// For adapted draws.
	coefficients kernel.Terms
	spread       spread
	choices      choices
	lookup       lookup
	scratch      []float64
	soon         [12]*float64

	future   int32     // the variables of this step and later are read from the reference
	repeated []float64 // holds those, and the fixed ones, as columns

	err         error
	failedBlock int
}

// The uses of a worker's buffers.
const (
	gainBuffer = iota
	lossBuffer
	otherBuffer    // what ValueOf returns
	constantBuffer // of an adapted draw
	shapeBuffer    // its spreads, or the scales of its choices
	spareBuffer
	secondSpareBuffer
	bufferCount
)

func (s *Sampler) newWorker(size Size) *Worker {
	n := min(s.config.Particles, team.BlockSize)
	w := &Worker{
		sampler: s,
		args:    kernel.NewBlock(n, size.arity, size.words),
		choices: newChoices(size.domain, size.planes*n),
		scratch: make([]float64, vec.VonMisesScratch(n)),
	}
	w.stream = (*vec.Stream)(w.args.Rand)
	if size.planes > 0 {
		w.lookup = newLookup(s.config.Particles)
	}
	if size.conditional {
		w.repeated = make([]float64, size.arity*size.words*vec.Whole(n))
	}
	for i := range w.buffers {
		w.buffers[i] = make([]float64, vec.Whole(n))
	}
	return w
}

// start readies the worker for a run.
func (w *Worker) start() {
	w.model = w.sampler.program.Model
	w.err = nil
	w.future = noFuture
	w.choices.urn.term = nil
}

// forget drops what was worked out once for all the particle blocks of a step.
func (w *Worker) forget() {
	w.lookup.draw = nil
	if !w.sampler.oneBlock() {
		w.args.Remember()
	}
}

func (w *Worker) setBlock(b team.Block) {
	w.block = b
	w.args.Len = b.Len()
}

// seed gives the particle block its stream under a key, unless one stream serves the whole run.
func (w *Worker) seed(key vec.Key) {
	if !w.sampler.oneBlock() {
		w.stream.Seed(key.Child(w.block.Index))
	}
}

func (w *Worker) buffer(use int) []float64 { return w.buffers[use][:w.Len()] }

// wholeBuffer is buffer with the padding that a random stream fills.
func (w *Worker) wholeBuffer(use int) []float64 { return w.buffers[use][:vec.Whole(w.Len())] }

// Block returns the present particle block.
func (w *Worker) Block() team.Block { return w.block }

// Len returns the number of its particles.
func (w *Worker) Len() int { return w.args.Len }

// Stream returns its random numbers.
func (w *Worker) Stream() *vec.Stream { return w.stream }

// Floats returns one word of a variable, or of another column, for each particle.
func (w *Worker) Floats(column int32, word int) []float64 {
	c := w.sampler.store.Column(column, w.block.From)
	return c.Data[word*c.Stride:][:w.Len()]
}

// set gives particle i a value of a variable.
func (w *Worker) set(v int32, i int, words []float64) {
	for word, value := range words {
		w.Floats(v, word)[i] = value
	}
}

// Alive reports whether particle i of the block has any weight.
func (w *Worker) Alive(i int) bool { return w.sampler.weights.Positive(w.block.From + i) }

// Multiply multiplies the weights by exp(log), which must have passed [Worker.Check].
func (w *Worker) Multiply(log []float64) { w.sampler.weights.Multiply(w.block, log) }
