package trellis

import (
	"context"
	"math"
	"runtime"
	"slices"
	"sort"
	"time"

	"github.com/smcgraph/smcgraph/internal/finite/tables"
	"github.com/smcgraph/smcgraph/internal/vec"
)

// A Budget is what compiling may take.
type Budget struct {
	Bytes   float64
	Workers int

	// If End is zero, Work is that of the call's runs, roughly in nanoseconds. Then
	// no choice depends on a clock, or on the number of workers.
	Work float64
	End  time.Time // of the call
}

// A compiler keeps track of what is left of a budget.
type compiler struct {
	Budget
	purpose tables.Purpose
	key     vec.Key
	spent   float64 // work
	speed   float64 // the work of a nanosecond, as last measured
	pilots  int     // particles
	bound   float64 // the least so far
}

// timed reports whether the budget is a time, and not an amount of work.
func (c *compiler) timed() bool { return !c.End.IsZero() }

// left returns the work that the rest of the call has room for.
func (c *compiler) left() float64 {
	if !c.timed() {
		return max(c.Work, 1e8) - c.spent
	}
	return c.speed * float64(time.Until(c.End))
}

// reach returns the most work that an exact answer is worth.
func (c *compiler) reach() float64 {
	if !c.timed() {
		return max(c.Work, 1e10)
	}
	return 0.7 * c.left()
}

// within returns a context that ends after a fraction of the time that is left, if the budget is a time.
func (c *compiler) within(ctx context.Context, fraction float64) (context.Context, context.CancelFunc) {
	if !c.timed() {
		return context.WithCancel(ctx)
	}
	return context.WithTimeout(ctx, time.Duration(fraction*float64(time.Until(c.End))))
}

// Compile simplifies a network, and returns its program and an upper bound on log Z.
// The program has no steps if the budget covers exact elimination, and is nil if it
// covers not even small tables. An order to sample in may be given.
//
// The choices are made by pilots that are thrown away, so they bias nothing.
func Compile(
	ctx context.Context, n *tables.Network, order []int32, purpose tables.Purpose, key vec.Key, b Budget,
) (p *Program, bound float64) {
	c := &compiler{Budget: b, purpose: purpose, key: key, bound: math.Inf(1), speed: math.Pow(float64(b.Workers), 0.8)}
	n.Simplify(ctx)
	trees := c.trees(ctx, n, order)
	if ctx.Err() != nil {
		return nil, 0
	}
	exact := c.exactLayout(trees)
	var first []trial
	if exact != nil && c.timed() && exact.Work > c.reach()/5 {
		// This measures the speed, and leaves something to fall back on if time runs out.
		first = c.tryOrders(ctx, trees)
	}
	if exact != nil && exact.Work <= c.reach() {
		if slices.ContainsFunc(first, func(t trial) bool { return exact.Bytes+2*t.layout.Bytes > c.Bytes }) {
			first = nil
			runtime.GC()
		}
		allowed, cancel := c.within(ctx, 0.9)
		defer cancel()
		if messages, err := exact.Eliminate(allowed, c.Workers, 1); err == nil {
			return New(messages), messages.LogZ
		}
	}
	if first == nil {
		first = c.tryOrders(ctx, trees)
	}
	if first == nil {
		return nil, 0
	}
	p = c.refine(ctx, best(first))
	return p, c.bound
}

// trees arranges a network in the given order or, if that is nil, in the best that a search finds.
func (c *compiler) trees(ctx context.Context, n *tables.Network, given []int32) (trees []*tables.Tree) {
	orders := [][]int32{given}
	if given == nil && ctx.Err() == nil {
		search, cancel := c.within(ctx, 0.08)
		orders = n.Orders(search, c.reach(), c.left())
		cancel()
	}
	for _, order := range orders {
		if ctx.Err() != nil {
			break
		}
		trees = append(trees, n.Tree(ctx, order))
	}
	return trees
}

// exactLayout returns the cheapest that fits the memory and is anywhere near reach, or nil.
func (c *compiler) exactLayout(trees []*tables.Tree) (cheapest *tables.Layout) {
	for _, t := range trees {
		if most := c.reach(); t.Entries(most) > most {
			continue
		}
		l := t.LayOut(tables.MaxEntries, c.purpose)
		if l.Exact && l.Bytes <= c.Bytes && (cheapest == nil || l.Work < cheapest.Work) {
			cheapest = l
		}
	}
	return cheapest
}

const leastBits, mostBits = 6, 30 // of a table; smaller ones leave no room for a hub

// largest returns the layout with the largest tables that some work and a quarter of the
// memory allow. It takes the work that the smallest useful ones need, unless that is much
// of what is left. It returns nil if nothing fits.
func (c *compiler) largest(ctx context.Context, t *tables.Tree, purpose tables.Purpose, work float64) *tables.Layout {
	if ctx.Err() != nil {
		return nil
	}
	const slight = 5e7 // work that is worth it in any call that has room
	l := t.LayOut(1<<leastBits, purpose)
	if l.Work > max(c.left()/10, min(c.left()/2, slight)) || l.Bytes > c.Bytes/4 {
		return nil
	}
	work = max(work, l.Work)
	// The search leaves in l the last layout that fitted, which is the largest.
	sort.Search(mostBits-leastBits, func(more int) bool {
		if ctx.Err() != nil {
			return true
		}
		larger := t.LayOut(math.Exp2(float64(leastBits+1+more)), purpose)
		if larger.Work > work || larger.Bytes > c.Bytes/4 {
			return true
		}
		l = larger
		return false
	})
	return l
}

// tryOrders compares the trees by small tables, and works out a first bound.
func (c *compiler) tryOrders(ctx context.Context, trees []*tables.Tree) []trial {
	ctx, cancel := c.within(ctx, 0.5)
	defer cancel()
	var trials []trial
	work := 0.02 * c.left()
	for _, t := range trees {
		if l := c.largest(ctx, t, c.purpose, work); l != nil {
			trials = append(trials, trial{layout: l, boost: 1})
		}
	}
	if trials == nil {
		return nil
	}
	bounding := trial{layout: trials[0].layout.LayOut(1<<leastBits, tables.Bound), isBound: true}
	return c.try(ctx, append(trials, bounding)...)
}

// refine tries larger tables on the same tree, with and without a boost, and tightens the bound.
func (c *compiler) refine(ctx context.Context, first trial) *Program {
	work := 0.07 * c.left()
	if first.layout.Work > 2*work {
		return first.program
	}
	ctx, cancel := c.within(ctx, 0.5)
	defer cancel()
	l := c.largest(ctx, first.layout.Tree, c.purpose, work)
	if l == nil {
		l = first.layout
	}
	winner := first
	if !first.lossless {
		trials := []trial{{layout: l, boost: 1.3}}
		if l.Work > first.layout.Work {
			trials = append(trials, trial{layout: l, boost: 1})
		}
		winner = best(append(c.try(ctx, trials...), first))
	}
	var last []trial
	if bounding := c.largest(ctx, first.layout.Tree, tables.Bound, work); bounding != nil {
		last = append(last, trial{layout: bounding, isBound: true})
	}
	if !winner.lossless {
		last = append(last, trial{layout: l, boost: winner.boost + 0.15})
	}
	return best(append(c.try(ctx, last...), winner)).program
}
