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
	sizes      Sizes
	weight     []float64
	neighbours [][]int32
	fill       []float64 // the weight of the edges that each variable's neighbours lack
	bits       []float64 // of the table over each variable and its neighbours
	luck       []float64 // a uniform draw for each variable, which varies the search
	noise      float64   // how much luck counts
	marked     []int     // with the present value of mark
	mark       int
	changed    []int32 // the variables whose scores are out of date
	stale      []bool
	scores     []float64 // a tournament: the variables are the second half, and each match is won by the lowest
	work       float64
}

// newFiller returns a graph with no edges, and draws the settings of one search.
func newFiller(sizes Sizes, r *rand.Rand) *filler {
	count := len(sizes)
	f := &filler{
		sizes:      sizes,
		neighbours: make([][]int32, count),
		fill:       make([]float64, count),
		marked:     make([]int, count),
		stale:      make([]bool, count),
		scores:     make([]float64, 2*count),
	}
	f.noise = r.Float64() * r.Float64()
	power := r.Float64()
	for _, size := range sizes {
		bits := math.Log2(float64(size))
		f.bits = append(f.bits, bits)
		f.weight = append(f.weight, math.Round(8*math.Pow(bits, 2*power)))
		f.luck = append(f.luck, r.Float64())
	}
	return f
}

// minFill returns an order to sample in, which is that of elimination reversed,
// and its work. It gives up, and returns nil, once the order's tables add up to
// more than most entries, or it has worked for longer than allowed.
func (n *Network) minFill(
	ctx context.Context, r *rand.Rand, most, allowed float64,
) (order []int32, entries, work float64) {
	f := newFiller(n.Sizes, r)
	for _, t := range n.Tables {
		f.connect(t.Scope)
		if f.work > allowed {
			return nil, 0, f.work
		}
	}
	for v := range n.Sizes {
		f.touch(int32(v))
	}
	for range n.Sizes {
		v := f.next()
		entries += math.Exp2(min(f.bits[v], 1000))
		if entries > most || f.work > allowed || ctx.Err() != nil {
			return nil, 0, f.work
		}
		order = append(order, v)
		f.eliminate(v)
	}
	slices.Reverse(order)
	return order, entries, f.work
}

// touch notes that v's score is out of date.
func (f *filler) touch(v int32) {
	if !f.stale[v] {
		f.stale[v] = true
		f.changed = append(f.changed, v)
	}
}

func (f *filler) score(v int32) float64 { return f.fill[v]*(1+f.noise*f.luck[v]) + f.luck[v] }

func (f *filler) setScore(v int32, score float64) {
	i := len(f.fill) + int(v)
	f.scores[i] = score
	for ; i > 1; i /= 2 {
		f.scores[i/2] = min(f.scores[i], f.scores[i^1])
		f.work += 2
	}
}

// next takes the best variable out of the tournament.
func (f *filler) next() int32 {
	for _, v := range f.changed {
		f.stale[v] = false
		f.setScore(v, f.score(v))
	}
	f.changed = f.changed[:0]
	i := 1
	for i < len(f.fill) {
		i *= 2
		if f.scores[i+1] < f.scores[i] {
			i++
		}
	}
	v := int32(i - len(f.fill))
	f.setScore(v, math.Inf(1))
	f.stale[v] = true // for good
	return v
}

// markAround marks the neighbours of v, and returns their total weight.
func (f *filler) markAround(v int32) (weight float64) {
	f.mark++
	f.work += float64(len(f.neighbours[v]))
	for _, u := range f.neighbours[v] {
		f.marked[u] = f.mark
		weight += f.weight[u]
	}
	return weight
}

// connect joins each pair of some variables.
func (f *filler) connect(clique []int32) {
	for i, a := range clique {
		aroundA := f.markAround(a)
		for _, b := range clique[:i] {
			if f.marked[b] == f.mark {
				continue
			}
			var common, aroundB float64
			for _, c := range f.neighbours[b] {
				aroundB += f.weight[c]
				if f.marked[c] == f.mark {
					f.fill[c] -= f.weight[a] * f.weight[b]
					common += f.weight[c]
					f.touch(c)
				}
			}
			f.work += float64(len(f.neighbours[b]))
			f.fill[a] += f.weight[b] * (aroundA - common)
			f.fill[b] += f.weight[a] * (aroundB - common)
			f.addNeighbour(a, b)
			f.addNeighbour(b, a)
			f.marked[b] = f.mark
			aroundA += f.weight[b]
		}
	}
}

func (f *filler) addNeighbour(v, neighbour int32) {
	f.neighbours[v] = append(f.neighbours[v], neighbour)
	f.bits[v] += math.Log2(float64(f.sizes[neighbour]))
}

// eliminate joins up the neighbours of v, and removes it.
func (f *filler) eliminate(v int32) {
	clique := f.neighbours[v]
	f.connect(clique)
	f.markAround(v)
	for _, a := range clique {
		f.neighbours[a] = slices.DeleteFunc(f.neighbours[a], func(u int32) bool { return u == v })
		for _, u := range f.neighbours[a] {
			if f.marked[u] != f.mark {
				f.fill[a] -= f.weight[v] * f.weight[u]
			}
		}
		f.bits[a] -= math.Log2(float64(f.sizes[v]))
		f.work += float64(len(f.neighbours[a]))
		f.touch(a)
	}
	f.neighbours[v] = nil
}
