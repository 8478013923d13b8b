package tables

import (
	"cmp"
	"slices"
)

// A Purpose says what elimination is for.
type Purpose int

// The purposes.
const (
	Bound     Purpose = iota // an upper bound on Z; no message is kept
	Estimate                 // a look-ahead; the messages that a sampler of Z reads are kept
	Draw                     // the same, and all are kept
	Marginals                // the same, with room for a pass back
)

// A Layout splits the bucket of each variable into parts of a limited size.
type Layout struct {
	*Tree
	Limit float64 // on the entries of a part

	// Sampled marks the variables of the buckets that are split, and all that
	// those depend on. Summing over any other is exact.
	Sampled []bool
	Exact   bool // no bucket is split

	Work  float64 // of elimination, roughly in nanoseconds
	Bytes float64 // the most that it holds at once

	purpose Purpose
	buckets [][]part
	parts   int
}

// A part is a mini-bucket. Unless the purpose is a bound, a bucket that is split
// ends with one more, the hub, which has no inputs.
type part struct {
	number int
	scope  []int32 // the bucket's variable is last
	inputs []input
}

// An input is a factor, or else the message of a part.
type input struct {
	scope  []int32
	factor *Table
	sender int
}

func (in input) isMessage() bool { return in.factor == nil }

// group puts inputs together, as long as the product of each group has at most
// limit entries or is no larger than its first.
func (s Sizes) group(inputs []input, limit float64) (groups []part) {
	const mostTried = 32
	inputs = slices.Clone(inputs)
	slices.SortStableFunc(inputs, func(a, b input) int { return cmp.Compare(s.Entries(b.scope), s.Entries(a.scope)) })
	for _, in := range inputs {
		best := len(groups) // a new one, unless another grows by less
		least := limit + 2
		for i := max(0, len(groups)-mostTried); i < len(groups); i++ {
			growth := s.Entries(without(in.scope, groups[i].scope))
			if growth < least && (growth == 1 || growth*s.Entries(groups[i].scope) <= limit) {
				best = i
				least = growth
			}
		}
		if best == len(groups) {
			groups = append(groups, part{})
		}
		g := &groups[best]
		g.scope = union(g.scope, in.scope)
		g.inputs = append(g.inputs, in)
	}
	return groups
}

func common(parts []part) []int32 {
	shared := parts[0].scope
	for _, p := range parts[1:] {
		shared = intersection(shared, p.scope)
	}
	return shared
}

// hub returns a part with v and as many of the others' variables as fit, the nearest to v first.
func (t *Tree) hub(v int32, parts []part, limit float64) part {
	scope := []int32{v}
	for _, u := range t.nearest()[v] {
		inSome := slices.ContainsFunc(parts, func(p part) bool { return slices.Contains(p.scope, u) })
		if inSome && t.Sizes.Entries(scope)*float64(t.Sizes[u]) <= limit {
			scope = append(scope, u)
		}
	}
	slices.Sort(scope)
	return part{scope: scope}
}

// LayOut works out parts of at most limit entries each, apart from those of a larger factor.
func (t *Tree) LayOut(limit float64, purpose Purpose) *Layout {
	l := &Layout{
		Tree:    t,
		Limit:   limit,
		Sampled: make([]bool, len(t.Sizes)),
		Exact:   true,
		purpose: purpose,
		buckets: make([][]part, len(t.Sizes)),
	}
	incoming := make([][]input, len(t.Sizes))
	for v := int32(len(t.Sizes)) - 1; v >= 0; v-- {
		for _, f := range t.factors[v] {
			incoming[v] = append(incoming[v], input{scope: f.Scope, factor: f})
		}
		parts := t.Sizes.group(incoming[v], limit)
		incoming[v] = nil
		if len(parts) == 0 {
			parts = []part{{scope: []int32{v}}}
		}
		if len(parts) > 1 {
			l.Sampled[v] = true
			l.Exact = false
			if purpose != Bound {
				parts = append(parts, t.hub(v, parts, limit/4))
			}
		}
		for i, p := range parts {
			if rest := p.scope[:len(p.scope)-1]; len(rest) > 0 {
				parent := rest[len(rest)-1]
				incoming[parent] = append(incoming[parent], input{scope: rest, sender: l.parts})
				l.Sampled[parent] = l.Sampled[parent] || l.Sampled[v]
			}
			parts[i].number = l.parts
			l.parts++
		}
		l.buckets[v] = parts
	}
	l.measure()
	return l
}

// keeps reports whether a bucket's inputs outlive its elimination.
func (l *Layout) keeps(v int) bool { return l.purpose >= Draw || l.purpose == Estimate && l.Sampled[v] }

// measure sets Work and Bytes, by going through the buckets as elimination will.
func (l *Layout) measure() {
	const (
		perPart      = 3000 // nanoseconds
		perEntry     = 3
		perFreshByte = 0.25
		partBytes    = 600
		entryBytes   = 9
	)
	var stored, peak float64 // entries
	for v, parts := range slices.Backward(l.buckets) {
		passes := float64(min(len(parts), 3))
		temporary := 0.0
		for _, p := range parts {
			entries := l.Sizes.Entries(p.scope)
			l.Work += passes * (perPart + perEntry*entries)
			stored += entries / float64(l.Sizes[v])
			temporary += entries * passes / 4
		}
		peak = max(peak, stored+temporary)
		for _, p := range parts {
			for _, in := range p.inputs {
				if in.isMessage() && !l.keeps(v) {
					stored -= l.Sizes.Entries(in.scope)
				}
			}
		}
	}
	l.Bytes = partBytes*float64(l.parts) + entryBytes*(peak+min(peak, 2*mostIdle))
	if l.purpose == Marginals && l.Exact {
		l.Work *= 2.5
		l.Bytes *= 2
	}
	l.Work += perFreshByte * l.Bytes
}
