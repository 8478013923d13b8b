package graph

import (
	"container/heap"
	"slices"
)

// A search is the state of one pass of an orderer.
type search struct {
	*orderer
	rule   rule
	queue  queue
	nodes  []node
	open   []int32 // how many variables each factor still lacks
	needed []int32 // likewise for each way
	clock  int32
}

type node struct {
	turn, touched int32 // its place in the starting order; when it first had a placed neighbour
	ready, placed bool
	pending       int32 // its factors that lack some other variable
	closes        int32 // how many variables would leave the frontier with it
	credited      bool  // it is counted in another variable's closes
}

// newSearch returns the state before any variable is placed.
func (o *orderer) newSearch(turns []int32, rule rule) *search {
	s := &search{
		orderer: o,
		rule:    rule,
		nodes:   make([]node, o.Variables),
		open:    make([]int32, len(o.Scopes)),
		needed:  make([]int32, len(o.ways)),
	}
	for turn, v := range turns {
		s.nodes[v] = node{turn: int32(turn), ready: true}
	}
	for f, scope := range o.Scopes {
		s.open[f] = int32(len(scope))
		if len(scope) > 1 {
			for _, v := range scope {
				s.nodes[v].pending++
			}
		}
	}
	for w, way := range o.ways {
		s.needed[w] = int32(len(way.Given))
		s.nodes[way.Variable].ready = false
	}
	for _, way := range o.ways {
		if len(way.Given) == 0 {
			s.nodes[way.Variable].ready = true
		}
	}
	return s
}

// order places the variables by a rule. turns breaks the remaining ties.
func (o *orderer) order(turns []int32, rule rule) []int {
	s := o.newSearch(turns, rule)
	order := make([]int, 0, o.Variables)
	for _, v := range turns {
		s.offer(v)
		for len(s.queue) > 0 {
			if next := heap.Pop(&s.queue).(candidate).variable; !s.nodes[next].placed {
				order = append(order, int(next))
				s.place(next, s.nodes[v].turn)
			}
		}
	}
	for _, v := range turns { // those that no order can draw; compiling the plan says why
		if !s.nodes[v].placed {
			order = append(order, int(v))
		}
	}
	return order
}

// place adds v. Variables up to the given turn have had theirs.
func (s *search) place(v, turn int32) {
	s.nodes[v].placed = true
	for _, w := range s.waiting.Of(v) {
		s.needed[w]--
		if s.needed[w] > 0 {
			continue
		}
		u := &s.nodes[s.ways[w].Variable]
		u.ready = true
		if u.turn <= turn || u.touched > 0 {
			s.offer(s.ways[w].Variable)
		}
	}
	if s.rule == inTurn {
		return
	}
	for _, f := range s.factors.Of(v) {
		s.open[f]--
		started := int(s.open[f]) == len(s.Scopes[f])-1
		if len(s.Scopes[f]) > 1 && (started || s.open[f] <= 1) {
			s.update(f, v)
		}
	}
	for _, f := range s.factors.Of(v) {
		if s.open[f] <= 1 {
			for _, u := range s.Scopes[f] {
				s.credit(u)
			}
		}
	}
}

// update rescores the variables of a factor that the last variable has started,
// left one short, or completed.
func (s *search) update(f, last int32) {
	for _, v := range s.Scopes[f] {
		n := &s.nodes[v]
		if n.placed {
			if s.open[f] == 0 && v != last {
				n.pending--
			}
			continue
		}
		if n.touched == 0 || s.rule == newestFirst {
			s.clock++
			n.touched = s.clock
		}
		if s.open[f] == 1 {
			n.pending-- // placing v completes it
		}
		s.offer(v)
	}
}

// credit notes when a placed variable waits for just one other.
func (s *search) credit(v int32) {
	const most = 4 // parallel factors; beyond that, looking costs more than it gains
	n := &s.nodes[v]
	if !n.placed || n.credited || n.pending == 0 || n.pending > most {
		return
	}
	awaited := int32(none)
	for _, f := range s.factors.Of(v) {
		if s.open[f] > 1 {
			return
		}
		if s.open[f] == 1 {
			u := s.Scopes[f][slices.IndexFunc(s.Scopes[f], func(u int32) bool { return !s.nodes[u].placed })]
			if awaited != none && u != awaited {
				return
			}
			awaited = u
		}
	}
	if awaited != none {
		n.credited = true
		s.nodes[awaited].closes++
		s.offer(awaited)
	}
}

// offer queues v at its present score. Scores only improve, so its best entry
// comes out first, and the others are skipped.
func (s *search) offer(v int32) {
	n := &s.nodes[v]
	if !n.ready || n.placed {
		return
	}
	c := candidate{variable: v, growth: min(n.pending, 1) - n.closes, tie: n.touched}
	switch s.rule {
	case inTurn:
		c.growth = 0
		c.tie = n.turn
	case newestFirst:
		c.tie = -n.touched
	}
	heap.Push(&s.queue, c)
}

type candidate struct{ variable, growth, tie int32 }

// A queue is a heap of candidates, best first.
type queue []candidate

func (q queue) Len() int      { return len(q) }
func (q queue) Swap(i, j int) { q[i], q[j] = q[j], q[i] }
func (q queue) Less(i, j int) bool {
	return q[i].growth < q[j].growth || q[i].growth == q[j].growth && q[i].tie < q[j].tie
}
func (q *queue) Push(c any) { *q = append(*q, c.(candidate)) }
func (q *queue) Pop() any {
	last := (*q)[len(*q)-1]
	*q = (*q)[:len(*q)-1]
	return last
}
