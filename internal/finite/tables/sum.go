package tables

import (
	"context"
	"math"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/smcgraph/smcgraph/internal/vec"
)

const (
	chunkSize = 1024 // entries that are worked on at once, unless one variable has more
	enough    = 16   // tasks, to keep the workers busy
)

// A summer multiplies tables and sums variables out, a chunk at a time, without
// storing the product. Its results do not depend on the number of workers. Once
// its context has ended they are meaningless.
type summer struct {
	Sizes
	ctx     context.Context
	workers int
	pool
}

// An operand is a table, raised to a positive power.
type operand struct {
	*Table
	power float64
}

func raise(operands []operand, power float64) (raised []operand) {
	for _, t := range operands {
		raised = append(raised, operand{t.Table, t.power * power})
	}
	return raised
}

// sum returns the product of the operands over a sorted scope, summed over the variables that are not kept.
func (s *summer) sum(operands []operand, scope, kept []int32) *Table {
	outer, inner := s.splitScope(scope)
	j := summation{
		summer:      s,
		operands:    operands,
		outerKept:   intersection(outer, kept),
		outerSummed: without(outer, kept),
		out:         &Table{Scope: kept},
	}
	if s.Entries(j.outerKept) < enough && s.Entries(j.outerSummed) > 4*enough {
		// Keeping one more variable at first makes more tasks.
		wider := union(kept, j.outerSummed[:1])
		partial := s.sum(operands, scope, wider)
		defer s.release(partial)
		return s.sum([]operand{{partial, 1}}, wider, kept)
	}
	innerKept := intersection(inner, kept)
	layout := slices.Concat(without(inner, kept), innerKept)
	j.width = int(s.Entries(innerKept))
	j.size = int(s.Entries(layout))
	workers := int(max(1, min(float64(s.workers), s.Entries(j.outerKept), s.Entries(scope)/(2*enough*chunkSize))))

	// One allocation holds the space of each worker, and then the offsets of each operand within a chunk.
	each := 2*j.size + 2*j.width
	space := &Table{Log: s.allocate(workers*each + (len(operands)*j.size+1)/2)}
	defer s.release(space)
	for i, t := range operands {
		r := reader{
			inner:  vec.Halves[int32](space.Log[workers*each:])[i*j.size:][:j.size],
			kept:   s.strides(t.Scope, j.outerKept),
			summed: s.strides(t.Scope, j.outerSummed),
		}
		s.offsets(r.inner, t.Scope, layout)
		j.readers = append(j.readers, r)
	}
	j.out.Log = s.allocate(int(s.Entries(kept)))
	var others sync.WaitGroup
	for w := 1; w < workers; w++ {
		others.Go(func() { j.work(space.Log[w*each:][:each]) })
	}
	j.work(space.Log[:each])
	others.Wait()
	return j.out
}

// splitScope cuts off the variables that vary within a chunk: the last, and as many before it as fit.
func (s Sizes) splitScope(scope []int32) (outer, inner []int32) {
	cut := max(0, len(scope)-1)
	for cut > 0 && s.Entries(scope[cut-1:]) <= chunkSize {
		cut--
	}
	return scope[:cut], scope[cut:]
}

// A summation has a task for each assignment of the outer kept variables, and in
// each a round for each assignment of the others. In a chunk, the kept variables are fastest.
type summation struct {
	*summer
	operands               []operand
	readers                []reader
	outerKept, outerSummed []int32
	width, size            int // of a task's output, and of a chunk
	out                    *Table
	started                atomic.Int64 // tasks
}

// A reader finds a operand's entries.
type reader struct {
	inner        []int32
	kept, summed []stride
}

// A stride takes one digit of a number, and turns it into part of an index.
type stride struct{ place, size, factor int }

func (s Sizes) strides(scope, variables []int32) (strides []stride) {
	for _, v := range intersection(variables, scope) {
		strides = append(strides, stride{place: s.Stride(variables, v), size: s[v], factor: s.Stride(scope, v)})
	}
	return strides
}

func offset(strides []stride, number int) (offset int) {
	for _, s := range strides {
		offset += number / s.place % s.size * s.factor
	}
	return offset
}

// work takes tasks until none is left. Each sum of exponentials is held as exp(top)·total, so that none overflows.
func (j *summation) work(space []float64) {
	chunk := space[:j.size]
	spare := space[j.size : 2*j.size]
	top := space[2*j.size:][:j.width]
	total := space[2*j.size+j.width:]
	rounds := int(j.Entries(j.outerSummed))
	for {
		task := int(j.started.Add(1) - 1)
		if task*j.width >= len(j.out.Log) || j.ctx.Err() != nil {
			return
		}
		out := j.out.Log[task*j.width:][:j.width]
		if rounds == 1 && j.width == j.size {
			j.gather(out, spare, task, 0)
			continue
		}
		vec.Fill(top, -math.MaxFloat64)
		for round := range rounds {
			j.gather(chunk, spare, task, round)

			// Every row of spare becomes the new top: the largest so far of each column.
			copy(spare, chunk)
			fold(spare, j.width, vec.Larger)
			vec.Larger(spare[:j.width], spare, top)
			for n := j.width; n < j.size; n *= 2 {
				copy(spare[n:], spare[:n])
			}

			// The first row of chunk becomes the new total.
			vec.AddScaled(chunk, -1, spare, chunk)
			vec.Exp(chunk, chunk, 0)
			fold(chunk, j.width, add)
			if round > 0 {
				vec.AddScaled(top, -1, spare, top)
				vec.Exp(top, top, 0)
				vec.AddProduct(chunk[:j.width], 1, top, total, chunk)
			}
			copy(top, spare)
			copy(total, chunk)
		}
		vec.Log(total, total)
		add(out, top, total)
	}
}

// gather sets a chunk to the product of the operands.
func (j *summation) gather(chunk, spare []float64, task, round int) {
	if len(j.operands) == 0 {
		clear(chunk)
	}
	for i, r := range j.readers {
		entries := j.operands[i].Log[offset(r.kept, task)+offset(r.summed, round):]
		power := j.operands[i].power
		if i > 0 {
			vec.Gather(spare[:len(chunk)], entries, r.inner)
			vec.AddScaled(chunk, power, spare, chunk)
			continue
		}
		vec.Gather(chunk, entries, r.inner)
		if power != 1 {
			vec.Scale(chunk, power, chunk)
		}
	}
}

func add(dst, x, y []float64) { vec.AddScaled(dst, 1, x, y) }

// fold combines all the rows of x into the first.
func fold(x []float64, width int, combine func(dst, x, y []float64)) {
	for rows := len(x) / width; rows > 1; rows -= rows / 2 {
		combine(x[:rows/2*width], x, x[(rows-rows/2)*width:])
	}
}
