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

// group puts inputs together, as long as the product of each group has at most
// limit entries or is no larger than its first.
func (s Sizes) group(inputs []input, limit float64) (groups []part) {
	const mostTried = 32
	inputs = slices.Clone(inputs)
	slices.SortStableFunc(inputs, func(a, b input) int { return cmp.Compare(s.Entries(b.scope), s.Entries(a.scope)) })
	for _, in := range inputs {
		best, least := len(groups), limit+2
		for i := max(0, len(groups)-mostTried); i < len(groups); i++ {
			growth := s.Entries(without(in.scope, groups[i].scope))
			if growth < least && (growth == 1 || growth*s.Entries(groups[i].scope) <= limit) {
				best, least = i, growth
			}
		}
		if best == len(groups) {
			groups = append(groups, part{})
		}
		g := &groups[best]
		g.scope, g.inputs = union(g.scope, in.scope), append(g.inputs, in)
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
	l := &Layout{Tree: t, Limit: limit, Sampled: make([]bool, len(t.Sizes)), Exact: true, buckets: make([][]part, len(t.Sizes)), purpose: purpose}
	incoming := make([][]input, len(t.Sizes))
	for v := int32(len(t.Sizes)) - 1; v >= 0; v-- {
		for _, f := range t.factors[v] {
			incoming[v] = append(incoming[v], input{scope: f.Scope, factor: f})
		}
		parts := t.Sizes.group(incoming[v], limit)
		if incoming[v] = nil; parts == nil {
			parts = []part{{scope: []int32{v}}}
		}
		if len(parts) > 1 {
			if l.Sampled[v], l.Exact = true, false; purpose != Bound {
				parts = append(parts, t.hub(v, parts, limit/4))
			}
		}
		for i, p := range parts {
			if rest := p.scope[:len(p.scope)-1]; len(rest) > 0 {
				parent := rest[len(rest)-1]
				incoming[parent], l.Sampled[parent] = append(incoming[parent], input{scope: rest, sender: l.parts}), l.Sampled[parent] || l.Sampled[v]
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

func (l *Layout) measure() {
	const perPart, perEntry, perFreshByte, partBytes, entryBytes = 3000, 3, 0.25, 600, 9
	stored, peak := 0.0, 0.0
	for v, parts := range slices.Backward(l.buckets) {
		temporary, passes := 0.0, float64(min(len(parts), 3))
		for _, p := range parts {
			entries := l.Sizes.Entries(p.scope)
			l.Work += passes * (perPart + perEntry*entries)
			stored, temporary = stored+entries/float64(l.Sizes[v]), temporary+entries*passes/4
		}
		peak = max(peak, stored+temporary)
		for _, p := range parts {
			for _, in := range p.inputs {
				if in.factor == nil && !l.keeps(v) {
					stored -= l.Sizes.Entries(in.scope)
				}
			}
		}
	}
	l.Bytes = partBytes*float64(l.parts) + entryBytes*(peak+min(peak, 2*mostIdle))
	if l.purpose == Marginals && l.Exact {
		l.Work, l.Bytes = 2.5*l.Work, 2*l.Bytes
	}
	l.Work += perFreshByte * l.Bytes
}
