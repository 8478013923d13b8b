// Package particles stores the variables of a particle system by column.
package particles

import (
	"github.com/smcgraph/smcgraph/framework/kernel"
	"github.com/smcgraph/smcgraph/internal/team"
	"github.com/smcgraph/smcgraph/internal/vec"
)

// A Store holds the frontier: the columns that are still to be read.
//
// Resampling moves no column. A column stays in the order of the epoch in which
// it was written, and is reordered only when it is next read.
type Store struct {
	n, stride int
	columns   []column
	live      int           // of them
	spare     [][][]float64 // by number of words
	lineage   lineage
	team      *team.Team
	frees     []func()

	// The reordering under way.
	from, to   []float64
	order      []int32
	halves     bool
	gatherTask func(team.Block)
}

type column struct {
	data         []float64 // nil when the column is not in use
	words, epoch int32
	halves       bool // it has twice as many planes, of 4-byte values
}

// Needs is the most that a Store must hold at once.
type Needs struct {
	Columns int   // that are ever used
	ByWords []int // ByWords[w] counts those of w words
}

// Join returns needs that cover both.
func (n Needs) Join(other Needs) Needs {
	both := Needs{
		Columns: max(n.Columns, other.Columns),
		ByWords: make([]int, max(len(n.ByWords), len(other.ByWords))),
	}
	copy(both.ByWords, n.ByWords)
	for words, count := range other.ByWords {
		both.ByWords[words] = max(both.ByWords[words], count)
	}
	return both
}

// Live returns how many columns may be in use together.
func (n Needs) Live() int {
	live := 0
	for _, count := range n.ByWords {
		live += count
	}
	return live
}

// Bytes returns the memory of a Store for the given number of particles.
func (n Needs) Bytes(particles int) float64 {
	words := 0.0
	for w, count := range n.ByWords {
		if count > 0 {
			words += float64(w) * float64(count+1)
		}
	}
	return (8*words+4*float64(epochsFor(n.Live())))*float64(strideFor(particles)) + 32*float64(n.Columns)
}

// strideFor keeps columns aligned to cache lines, and off each other's cache sets.
func strideFor(n int) int { return (n+7)&^7 | 8 }

// NewStore returns an empty store for n particles. The caller must Close it.
func NewStore(n int, needs Needs, t *team.Team) *Store {
	s := &Store{n: n, stride: strideFor(n), columns: make([]column, needs.Columns), team: t}
	s.frees = append(s.frees, s.lineage.init(n, needs.Live(), t))
	s.spare = make([][][]float64, len(needs.ByWords))
	for words, count := range needs.ByWords {
		if count == 0 {
			continue
		}
		size := words * s.stride
		pool, free := allocate[float64]((count + 1) * size) // one more to reorder into
		s.frees = append(s.frees, free)
		touch(pool, n, t)
		for i := range count + 1 {
			s.spare[words] = append(s.spare[words], pool[i*size:][:size:size])
		}
	}
	s.gatherTask = s.gather
	return s
}

// touch has the system map a pool's pages on all workers at once. Otherwise
// they would meet each new page together, and all wait for it.
func touch(pool []float64, n int, t *team.Team) {
	const page = 512 // elements
	share := len(pool)/team.Blocks(n) + 1
	t.Each(func(b team.Block) {
		for i := b.Index * share; i < min(len(pool), (b.Index+1)*share); i += page {
			pool[i] = 0
		}
	})
}

// Close gives the memory back. No column may be used afterwards.
func (s *Store) Close() {
	for _, free := range s.frees {
		free()
	}
}

// Add starts column c, with arbitrary contents.
func (s *Store) Add(c int32, words int) {
	s.columns[c] = column{data: s.take(int32(words)), words: int32(words), epoch: s.lineage.hold()}
	s.live++
}

// Halve says that column c has twice as many planes as words, of 4-byte values.
func (s *Store) Halve(c int32) { s.columns[c].halves = true }

// Drop ends column c.
func (s *Store) Drop(c int32) {
	s.give(s.columns[c])
	s.lineage.release(s.columns[c].epoch)
	s.columns[c].data = nil
	s.live--
}

// Clear drops every column.
func (s *Store) Clear() {
	for c := len(s.columns) - 1; s.live > 0; c-- { // those in use are mostly the last
		if s.columns[c].data != nil {
			s.Drop(int32(c))
		}
	}
}

// Column returns column c from the given particle on. It must have been added
// or refreshed since the last resampling.
func (s *Store) Column(c int32, particle int) kernel.Column {
	return kernel.Column{Data: s.columns[c].data[particle:], Stride: s.stride}
}

// Ancestors returns the slice to fill before a call of Resample.
func (s *Store) Ancestors() []int32 { return s.lineage.next() }

// Resample makes each particle a copy of its ancestor.
func (s *Store) Resample() { s.lineage.advance() }

// Refresh puts column c in the order of the present particles.
func (s *Store) Refresh(c int32) {
	if s.columns[c].epoch != s.lineage.present {
		s.reorder(c)
	}
}

func (s *Store) reorder(c int32) {
	old := s.columns[c]
	s.from = old.data
	s.to = s.take(old.words)
	s.order = s.lineage.resolve(old.epoch)
	s.halves = old.halves
	s.team.Each(s.gatherTask)
	s.columns[c] = column{data: s.to, words: old.words, epoch: s.lineage.hold(), halves: old.halves}
	s.give(old)
	s.lineage.release(old.epoch)
}

func (s *Store) gather(b team.Block) {
	if s.halves {
		from, to := vec.Halves[int32](s.from), vec.Halves[int32](s.to)
		for at := 0; at < len(from); at += s.stride {
			vec.GatherInts(to[at+b.From:at+b.To], from[at:at+s.stride], s.order[b.From:])
		}
		return
	}
	for at := 0; at < len(s.from); at += s.stride {
		vec.Gather(s.to[at+b.From:at+b.To], s.from[at:at+s.stride], s.order[b.From:])
	}
}

// take returns the buffer that was given back last, which is the likeliest to be in cache.
func (s *Store) take(words int32) []float64 { return pop(&s.spare[words]) }

func (s *Store) give(c column) { s.spare[c.words] = append(s.spare[c.words], c.data) }

func pop[T any](stack *[]T) T {
	last := (*stack)[len(*stack)-1]
	*stack = (*stack)[:len(*stack)-1]
	return last
}
