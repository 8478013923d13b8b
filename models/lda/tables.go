package lda

import (
	"cmp"
	"math"
	"slices"

	"github.com/smcgraph/smcgraph/framework/kernel"
	"gonum.org/v1/gonum/floats"
)

// The tables hold the look-ahead of belief propagation. Each topic takes each
// word to come by itself, at odds ρ that the mean field gives. So the prior's
// factor Γ(α+n) for a topic with n words becomes h(n), where going back over a word
//
//	h(n) ← h(n) + ρ·h(n+1).
//
// A row holds u(n) = h(n+1)/h(n), which stands where α+n did. A step draws a
// topic in proportion to φ·u, and its multiplier is ν = Σφ·u / Π(1+ρ·u). That
// hardly varies between particles, even where a topic may have many words or none.
type tables struct {
	steps  []step
	urn    []float64 // the mean field's
	widths []int     // of each topic's rows; a larger count is taken as the last
	starts []int32   // by word and topic, where in u the row is
	u      []float64
}

// A step lists the likely topics of a word. The rest have ρ = 0, and are
// proposed with the mean field's urn in place of u.
type step struct {
	likely   []option
	rest     float64 // their total weight
	top      float64 // the largest φ, which is the unit of all weights
	logScale float64 // the constant in log ν
}

type option struct {
	topic     int
	phi, odds float64
	row       []float64
}

func (o *option) u(count int) float64 { return o.row[min(count, len(o.row)-1)] }

const (
	spareWidth = 30  // a row reaches this far beyond twice the mean field's count
	mostOdds   = 1e3 // of a topic for a word, even if no other topic has the word
)

// tabulate returns nil if the tables would take more room than limit numbers.
// They grow as the square of the length.
func (m *Model) tabulate(words []int32, f *meanField, limit int) *tables {
	topics := len(m.alpha)
	limit -= len(words) * topics
	if limit < 0 {
		return nil
	}
	t := &tables{steps: make([]step, len(words)), urn: f.urn}
	size := 0 // of the rows
	for k, count := range f.counts {
		t.widths = append(t.widths, min(len(words), int(2*count+spareWidth)))
		size += t.widths[k]
	}
	for i, word := range words {
		t.steps[i] = t.newStep(m.phi(word), f.shares[word])
		for _, o := range t.steps[i].likely {
			size += t.widths[o.topic]
			limit -= 6 // for the option itself
		}
		if size > limit {
			return nil
		}
	}
	t.starts = make([]int32, len(words)*topics)
	t.u = make([]float64, 0, size)
	t.fill(m)
	return t
}

func (t *tables) newStep(phi, shares []float64) step {
	s := step{top: floats.Max(phi)}
	total := 0.0
	others := func(k int) float64 { return max(t.urn[k]-shares[k], leastAlpha) }
	for k := range phi {
		total += phi[k] / s.top * others(k)
	}
	for k := range phi {
		// A topic is unlikely if it would be so even at the end of its row.
		if p := phi[k] / s.top; p*(t.urn[k]+float64(t.widths[k]))*float64(len(phi)) < total/2 {
			s.rest += p * t.urn[k]
		} else {
			s.likely = append(s.likely, option{topic: k, phi: p, odds: p / (total*(1+1/mostOdds) - p*others(k))})
		}
	}
	// The likeliest go first, so that a draw ends early.
	slices.SortFunc(s.likely, func(a, b option) int { return cmp.Compare(shares[b.topic], shares[a.topic]) })
	return s
}

// fill works out the rows, from the last word back.
func (t *tables) fill(m *Model) {
	starts := make([]int32, len(m.alpha))
	for k, alpha := range m.alpha {
		starts[k] = int32(len(t.u))
		for n := range t.widths[k] {
			t.u = append(t.u, alpha+float64(n))
		}
	}
	for i := len(t.steps) - 1; i >= 0; i-- {
		s := &t.steps[i]
		copy(t.starts[i*len(starts):], starts)
		for j := range s.likely {
			o := &s.likely[j]
			o.row = t.u[starts[o.topic]:][:t.widths[o.topic]]
			starts[o.topic] = int32(len(t.u))
			for n, u := range o.row {
				t.u = append(t.u, u*((1+o.odds*o.u(n+1))/(1+o.odds*u)))
			}
			s.logScale += math.Log1p(o.odds * o.row[0]) // these add up to log h(0) at the start
		}
		s.logScale += kernel.DistLog(s.top) - math.Log(m.alphaSum+float64(i))
	}
}

func (m *Model) tabled(words []int32, t *tables) *Assignments {
	a := m.unplaced(words)
	a.tables = t
	a.choices.Each(len(words))
	a.aheads.Each(len(words))
	return a
}
