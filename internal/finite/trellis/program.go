// Package trellis is sequential Monte Carlo for finite models, after Fearnhead
// and Clifford (2003). A step gives every particle every value of the new
// variable, merges those whose frontiers are equal, and thins the rest without
// bias. The messages of mini-bucket elimination are the look-ahead.
package trellis

import (
	"math/bits"
	"slices"
	"unsafe"

	"github.com/smcgraph/smcgraph/internal/finite/tables"
	"golang.org/x/sys/cpu"
)

// A Program has a step for each variable that elimination could not sum out exactly.
//
// A particle is its frontier, packed into a few words. The target after a step is
// the product of the factors so far and of the messages into their buckets.
type Program struct {
	*tables.Messages
	steps  []step
	words  int
	widest int     // domain of a step
	cost   float64 // of a particle, roughly in nanoseconds
}

type step struct {
	variable         int32
	size             int
	inputs, messages []lookup
	stays            []uint64 // by word, the bits that later steps read
	merges           bool     // some variable leaves the frontier
	place            place    // of the new variable; of no bits if none reads it
}

// A place is some bits of one word.
type place struct{ word, shift, bits int }

func (p place) mask() uint64 { return (1<<p.bits - 1) << p.shift }

// A lookup finds a particle's entry of a table, which is linear in its bits.
type lookup struct {
	log    []float64
	pieces []piece
}

// A piece is up to a byte of the frontier, with what each of its bits adds to the index.
type piece struct {
	word, shift int
	mask        uint8
	steps       [8]int32
}

// New returns the program that has some messages as its look-ahead.
func New(l *tables.Messages) *Program {
	p := &Program{Messages: l}
	lastRead := make([]int32, len(l.Sizes))
	for v := range int32(len(l.Sizes)) {
		if _, messages := l.Bucket(v); l.Sampled[v] {
			lastRead[v] = v
			for _, m := range messages {
				for _, u := range m.Scope {
					lastRead[u] = v
				}
			}
		}
	}
	places, used := make([]place, len(l.Sizes)), []uint64{0}
	for v := range int32(len(l.Sizes)) {
		if !l.Sampled[v] {
			continue
		}
		s := step{variable: v, size: l.Sizes[v]}
		inputs, messages := l.Bucket(v)
		for _, t := range inputs {
			s.inputs = append(s.inputs, p.newLookup(t, t.Scope[:len(t.Scope)-1], places))
		}
		for _, t := range messages {
			s.messages = append(s.messages, p.newLookup(t, t.Scope, places))
			for _, u := range t.Scope {
				if lastRead[u] == v {
					used[places[u].word] &^= places[u].mask()
					s.merges = true
				}
			}
		}
		if s.stays = slices.Clone(used); lastRead[v] > v {
			s.place, used = claim(used, bits.Len(uint(s.size-1)))
		}
		p.cost += 5 * float64(s.size)
		places[v], p.steps, p.widest = s.place, append(p.steps, s), max(p.widest, s.size)
	}
	p.words = len(used)
	for k := range p.steps {
		p.steps[k].stays = append(p.steps[k].stays, make([]uint64, p.words-len(p.steps[k].stays))...)
	}
	return p
}

// claim finds room for some bits.
func claim(used []uint64, bits int) (place, []uint64) {
	for word := 0; ; word++ {
		if word == len(used) {
			used = append(used, 0)
		}
		for shift := 0; shift+bits <= 64 && ^used[word] != 0; shift++ {
			if p := (place{word, shift, bits}); used[word]&p.mask() == 0 {
				used[word] |= p.mask()
				return p, used
			}
		}
	}
}

func (p *Program) newLookup(t *tables.Table, given []int32, places []place) lookup {
	const perTable, perPiece = 6, 1
	l := lookup{log: t.Log}
	defer func() { p.cost += perTable + perPiece*float64(len(l.pieces)) }()
	for _, v := range given {
		at, stride := places[v], p.Sizes.Stride(t.Scope, v)
		for bit := range at.bits {
			shift := (at.shift + bit) &^ 7
			i := slices.IndexFunc(l.pieces, func(c piece) bool { return c.word == at.word && c.shift == shift })
			if i < 0 {
				i, l.pieces = len(l.pieces), append(l.pieces, piece{word: at.word, shift: shift})
			}
			within := at.shift + bit - shift
			l.pieces[i].mask |= 1 << within
			l.pieces[i].steps[within] = int32(stride << bit)
		}
	}
	return l
}

// Steps returns the number of variables that are sampled.
func (p *Program) Steps() int { return len(p.steps) }

// Width returns the number of bits that hold a frontier.
func (p *Program) Width() int { return 64 * p.words }

// find sets index to the entries of some particles. With a table of the new
// variable, those are for its first value.
func (l *lookup) find(index []int32, frontier [][]uint64, from int) {
	clear(index)
	var parts [2][256]int32
	for pair := range slices.Chunk(l.pieces, 2) { // in one pass, which is quicker
		var c [2]piece
		copy(c[:], pair)
		for k := range c {
			for mask, b := c[k].mask, -c[k].mask&c[k].mask; b != 0; b = (b - mask) & mask { // each subset of the mask, in rising order
				parts[k][b] = parts[k][b&(b-1)] + c[k].steps[bits.TrailingZeros8(b)]
			}
		}
		addParts(index, &parts, c[0].bytes(frontier, from), c[1].bytes(frontier, from), c[0].mask, c[1].mask)
	}
}

// bytes returns the memory of a word of the frontier, from the piece of one particle on.
func (c *piece) bytes(frontier [][]uint64, from int) []uint8 {
	words, within := frontier[c.word][from:], c.shift/8
	if cpu.IsBigEndian {
		within = 7 - within
	}
	return unsafe.Slice((*uint8)(unsafe.Pointer(&words[0])), 8*len(words))[within:]
}

func addParts(index []int32, parts *[2][256]int32, x, y []uint8, xMask, yMask uint8) {
	for i := range index {
		index[i] += parts[0][x[8*i]&xMask] + parts[1][y[8*i]&yMask]
	}
}
