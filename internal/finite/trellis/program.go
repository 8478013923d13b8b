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
	adds        [8]int32
}

// New returns the program that has some messages as its look-ahead.
func New(m *tables.Messages) *Program {
	p := &Program{Messages: m}
	f := frontier{lastRead: lastReads(m), places: make([]place, len(m.Layout.Sizes)), used: []uint64{0}}
	for v, sampled := range m.Layout.Sampled {
		if sampled {
			p.addStep(int32(v), &f)
		}
	}
	p.words = len(f.used)
	for k := range p.steps {
		p.steps[k].stays = append(p.steps[k].stays, make([]uint64, p.words-len(p.steps[k].stays))...)
	}
	return p
}

// lastReads returns, for each sampled variable, the last one whose step reads it, or else itself.
func lastReads(m *tables.Messages) []int32 {
	lastRead := make([]int32, len(m.Layout.Sizes))
	for v := range int32(len(m.Layout.Sizes)) {
		if !m.Layout.Sampled[v] {
			continue
		}
		lastRead[v] = v
		_, messages := m.Bucket(v)
		for _, message := range messages {
			for _, u := range message.Scope {
				lastRead[u] = v
			}
		}
	}
	return lastRead
}

// A frontier says where the variables lie in a particle, while a program is being made.
type frontier struct {
	lastRead []int32
	places   []place
	used     []uint64 // by word, the bits that are taken
}

func (p *Program) addStep(v int32, f *frontier) {
	s := step{variable: v, size: p.Layout.Sizes[v]}
	inputs, messages := p.Bucket(v)
	for _, t := range inputs {
		s.inputs = append(s.inputs, p.newLookup(t, t.Scope[:len(t.Scope)-1], f.places))
	}
	for _, t := range messages {
		s.messages = append(s.messages, p.newLookup(t, t.Scope, f.places))
		for _, u := range t.Scope {
			if f.lastRead[u] == v {
				f.used[f.places[u].word] &^= f.places[u].mask()
				s.merges = true
			}
		}
	}
	s.stays = slices.Clone(f.used)
	if f.lastRead[v] > v {
		s.place = f.claim(bits.Len(uint(s.size - 1)))
	}
	f.places[v] = s.place
	p.steps = append(p.steps, s)
	p.cost += 5 * float64(s.size)
	p.widest = max(p.widest, s.size)
}

// claim finds room for some bits.
func (f *frontier) claim(bits int) place {
	for word := 0; ; word++ {
		if word == len(f.used) {
			f.used = append(f.used, 0)
		}
		if ^f.used[word] == 0 {
			continue
		}
		for shift := 0; shift+bits <= 64; shift++ {
			if p := (place{word, shift, bits}); f.used[word]&p.mask() == 0 {
				f.used[word] |= p.mask()
				return p
			}
		}
	}
}

// newLookup returns the lookup of a table by the given variables, and adds its cost to the program's.
func (p *Program) newLookup(t *tables.Table, given []int32, places []place) lookup {
	const perTable, perPiece = 6, 1
	l := lookup{log: t.Log}
	for _, v := range given {
		at := places[v]
		stride := p.Layout.Sizes.Stride(t.Scope, v)
		for bit := range at.bits {
			shift := (at.shift + bit) &^ 7
			i := slices.IndexFunc(l.pieces, func(c piece) bool { return c.word == at.word && c.shift == shift })
			if i < 0 {
				i = len(l.pieces)
				l.pieces = append(l.pieces, piece{word: at.word, shift: shift})
			}
			within := at.shift + bit - shift
			l.pieces[i].mask |= 1 << within
			l.pieces[i].adds[within] = int32(stride << bit)
		}
	}
	p.cost += perTable + perPiece*float64(len(l.pieces))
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
			mask := c[k].mask
			for b := -mask & mask; b != 0; b = (b - mask) & mask { // each subset of the mask, in rising order
				parts[k][b] = parts[k][b&(b-1)] + c[k].adds[bits.TrailingZeros8(b)]
			}
		}
		addParts(index, &parts, c[0].bytes(frontier, from), c[1].bytes(frontier, from), c[0].mask, c[1].mask)
	}
}

// bytes returns the memory of a word of the frontier, from the piece of one particle on.
func (c *piece) bytes(frontier [][]uint64, from int) []uint8 {
	words := frontier[c.word][from:]
	within := c.shift / 8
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
