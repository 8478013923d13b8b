package tables

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

// The filler updates its numbers edge by edge. Here they are counted afresh after each elimination.
func TestTheFillerKeepsItsScoresUpToDate(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	for range 20 {
		sizes := make(Sizes, 25)
		for v := range sizes {
			sizes[v] = 2 + r.IntN(4)
		}
		f := newFiller(sizes, r)
		for range 20 {
			var scope []int32
			for _, v := range r.Perm(len(sizes))[:2+r.IntN(2)] {
				scope = append(scope, int32(v))
			}
			f.connect(scope)
		}
		var left []int32
		for v := range int32(len(sizes)) {
			f.touch(v)
			left = append(left, v)
		}
		for len(left) > 0 {
			chosen := f.next()
			for _, v := range left {
				bits := math.Log2(float64(sizes[v]) * sizes.Entries(f.neighbours[v]))
				if f.fill[v] != countFill(f, v) || math.Abs(f.bits[v]-bits) > 1e-9 {
					t.Fatalf("variable %d: fill %g and %g bits, want %g and %g", v, f.fill[v], f.bits[v], countFill(f, v), bits)
				}
				if f.score(v) < f.score(chosen) {
					t.Fatalf("variable %d was chosen, but %d is better", chosen, v)
				}
			}
			f.eliminate(chosen)
			left = without(left, []int32{chosen})
		}
	}
}

func countFill(f *filler, v int32) (fill float64) {
	for i, a := range f.neighbours[v] {
		for _, b := range f.neighbours[v][:i] {
			if !slices.Contains(f.neighbours[a], b) {
				fill += f.weight[a] * f.weight[b]
			}
		}
	}
	return fill
}
