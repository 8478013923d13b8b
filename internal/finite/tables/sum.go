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

// A term is a table, raised to a positive power.
type term struct {
	*Table
	power float64
}

func raise(terms []term, power float64) (raised []term) {
	for _, t := range terms {
		raised = append(raised, term{t.Table, t.power * power})
	}
	return raised
}

// sum returns the product of the terms over a sorted scope, summed over the variables that are not kept.
func (s *summer) sum(terms []term, scope, kept []int32) *Table {
	inner := len(scope)
	for inner > 0 && (inner == len(scope) || s.Entries(scope[inner-1:]) <= chunkSize) {
		inner--
	}
	j := sumJob{
		summer: s, terms: terms, out: &Table{Scope: kept},
		outerKept: intersection(scope[:inner], kept), outerSummed: without(scope[:inner], kept),
	}
	if s.Entries(j.outerKept) < enough && s.Entries(j.outerSummed) > 4*enough {
		wider := union(kept, j.outerSummed[:1])
		partial := s.sum(terms, scope, wider)
		defer s.release(partial)
		return s.sum([]term{{partial, 1}}, wider, kept)
	}
	innerKept := intersection(scope[inner:], kept)
	layout := slices.Concat(without(scope[inner:], kept), innerKept)
	j.width, j.size = int(s.Entries(innerKept)), int(s.Entries(layout))
	workers := int(max(1, min(float64(s.workers), s.Entries(j.outerKept), s.Entries(scope)/(2*enough*chunkSize))))
	each := 2*j.size + 2*j.width
	space := &Table{Log: s.allocate(workers*each + (len(terms)*j.size+1)/2)}
	defer s.release(space)
	for i, t := range terms {
		inner := vec.Halves[int32](space.Log[workers*each:])[i*j.size:][:j.size]
		s.offsets(inner, t.Scope, layout)
		j.readers = append(j.readers, reader{inner, s.strides(t.Scope, j.outerKept), s.strides(t.Scope, j.outerSummed)})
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

// A sumJob has a task for each assignment of the outer kept variables. In a
// chunk, the kept variables are fastest.
type sumJob struct {
	*summer
	terms                  []term
	readers                []reader
	outerKept, outerSummed []int32
	width, size            int // of a task's output, and of a chunk
	out                    *Table
	started                atomic.Int64 // tasks
}

// A reader finds a term's entries.
type reader struct {
	inner        []int32
	kept, summed []stride
}

// A stride takes one digit of a number, and turns it into part of an index.
type stride struct{ place, size, step int }

func (s Sizes) strides(scope, variables []int32) (strides []stride) {
	for _, v := range intersection(variables, scope) {
		strides = append(strides, stride{s.Stride(variables, v), s[v], s.Stride(scope, v)})
	}
	return strides
}

func offset(strides []stride, number int) (offset int) {
	for _, s := range strides {
		offset += number / s.place % s.size * s.step
	}
	return offset
}

func (j *sumJob) work(space []float64) {
	chunk, spare, top, total := space[:j.size], space[j.size:2*j.size], space[2*j.size:][:j.width], space[2*j.size+j.width:]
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
			copy(spare, chunk)
			fold(spare, j.width, vec.Larger)
			vec.Larger(spare[:j.width], spare, top)
			for n := j.width; n < j.size; n *= 2 {
				copy(spare[n:], spare[:n])
			}
			vec.AddScaled(chunk, -1, spare, chunk)
			vec.Exp(chunk, chunk, 0)
			if fold(chunk, j.width, add); round > 0 {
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

// gather sets a chunk to the product of the terms.
func (j *sumJob) gather(chunk, spare []float64, task, round int) {
	if len(j.terms) == 0 {
		clear(chunk)
	}
	for i, r := range j.readers {
		entries, power := j.terms[i].Log[offset(r.kept, task)+offset(r.summed, round):], j.terms[i].power
		if i > 0 {
			vec.Gather(spare[:len(chunk)], entries, r.inner)
			vec.AddScaled(chunk, power, spare, chunk)
		} else if vec.Gather(chunk, entries, r.inner); power != 1 {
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
