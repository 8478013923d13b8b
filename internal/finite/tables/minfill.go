package tables

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
)

// A filler eliminates the variables of a graph greedily: next is the one whose
// neighbours lack the fewest edges between them. An edge counts as the product
// of its ends' weights.
type filler struct {
	weight     []float64
	neighbours [][]int32
	fill       []float64
	bits       []float64 // of the table over each variable and its neighbours
	luck       []float64
	noise      float64
	marked     []int // with the present value of mark
	mark       int
	changed    []int32 // the variables whose scores are out of date
	stale      []bool
	scores     []float64 // a tournament: the variables are the second half, and each match is won by the lowest
	work       float64
}

// minFill returns an order to sample in, which is that of elimination reversed,
// and its work. It gives up, and returns nil, once the order's tables add up to
// more than most entries, or it has worked for longer than allowed.
func (n *Network) minFill(ctx context.Context, r *rand.Rand, most, allowed float64) (order []int32, entries, work float64) {
	count := len(n.Sizes)
	f := &filler{
		neighbours: make([][]int32, count), fill: make([]float64, count), marked: make([]int, count), stale: make([]bool, count),
		scores: make([]float64, 2*count), noise: r.Float64() * r.Float64(),
	}
	power := r.Float64()
	for _, size := range n.Sizes {
		bits := math.Log2(float64(size))
		f.bits, f.weight, f.luck = append(f.bits, bits), append(f.weight, math.Round(8*math.Pow(bits, 2*power))), append(f.luck, r.Float64())
	}
	for _, t := range n.Tables {
		if f.connect(t.Scope, n.Sizes); f.work > allowed {
			return nil, 0, f.work
		}
	}
	for v := range int32(count) {
		f.touch(v)
	}
	for len(order) < count {
		v := f.next()
		if entries += math.Exp2(min(f.bits[v], 1000)); entries > most || f.work > allowed || ctx.Err() != nil {
			return nil, 0, f.work
		}
		order = append(order, v)
		f.eliminate(v, n.Sizes)
	}
	slices.Reverse(order)
	return order, entries, f.work
}

func (f *filler) touch(v int32) {
	if !f.stale[v] {
		f.stale[v], f.changed = true, append(f.changed, v)
	}
}

func (f *filler) setScore(v int32, score float64) {
	i := len(f.fill) + int(v)
	for f.scores[i] = score; i > 1; i /= 2 {
		f.scores[i/2] = min(f.scores[i], f.scores[i^1])
		f.work += 2
	}
}

// next takes the best variable out of the tournament.
func (f *filler) next() int32 {
	for _, v := range f.changed {
		f.stale[v] = false
		f.setScore(v, f.fill[v]*(1+f.noise*f.luck[v])+f.luck[v])
	}
	f.changed = f.changed[:0]
	i := 1
	for i < len(f.fill) {
		if i *= 2; f.scores[i+1] < f.scores[i] {
			i++
		}
	}
	v := int32(i - len(f.fill))
	f.setScore(v, math.Inf(1))
	f.stale[v] = true // for good
	return v
}

func (f *filler) markAround(v int32) (weight float64) {
	f.mark++
	f.work += float64(len(f.neighbours[v]))
	for _, u := range f.neighbours[v] {
		f.marked[u], weight = f.mark, weight+f.weight[u]
	}
	return weight
}

// connect joins each pair of some variables.
func (f *filler) connect(clique []int32, sizes Sizes) {
	for i, a := range clique {
		aroundA := f.markAround(a)
		for _, b := range clique[:i] {
			if f.marked[b] == f.mark {
				continue
			}
			common, aroundB := 0.0, 0.0
			for _, c := range f.neighbours[b] {
				if aroundB += f.weight[c]; f.marked[c] == f.mark {
					f.fill[c] -= f.weight[a] * f.weight[b]
					common += f.weight[c]
					f.touch(c)
				}
			}
			f.work += float64(len(f.neighbours[b]))
			f.fill[a] += f.weight[b] * (aroundA - common)
			f.fill[b] += f.weight[a] * (aroundB - common)
			f.neighbours[a], f.neighbours[b] = append(f.neighbours[a], b), append(f.neighbours[b], a)
			f.bits[a], f.bits[b] = f.bits[a]+math.Log2(float64(sizes[b])), f.bits[b]+math.Log2(float64(sizes[a]))
			f.marked[b], aroundA = f.mark, aroundA+f.weight[b]
		}
	}
}

func (f *filler) eliminate(v int32, sizes Sizes) {
	clique := f.neighbours[v]
	f.connect(clique, sizes)
	f.markAround(v)
	for _, a := range clique {
		f.neighbours[a] = slices.DeleteFunc(f.neighbours[a], func(u int32) bool { return u == v })
		for _, u := range f.neighbours[a] {
			if f.marked[u] != f.mark {
				f.fill[a] -= f.weight[v] * f.weight[u]
			}
		}
		f.bits[a] -= math.Log2(float64(sizes[v]))
		f.work += float64(len(f.neighbours[a]))
		f.touch(a)
	}
	f.neighbours[v] = nil
}
