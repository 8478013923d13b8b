package graph

import "math/rand/v2"

// RandomNeighbour starts at a random variable, and goes on with a random one of
// those that share a factor with a variable already placed.
func (g *Graph) RandomNeighbour(seed uint64) []int {
	random := rand.New(rand.NewPCG(seed, 0))
	walk := g.walker(g.Factors())
	seen := make([]bool, g.Variables)
	var order []int
	var candidates []int32
	offer := func(v int32) {
		if !seen[v] {
			seen[v] = true
			candidates = append(candidates, v)
		}
	}
	for _, start := range random.Perm(g.Variables) {
		offer(int32(start))
		for len(candidates) > 0 {
			i := random.IntN(len(candidates))
			v := candidates[i]
			last := len(candidates) - 1
			candidates[i] = candidates[last]
			candidates = candidates[:last]
			order = append(order, int(v))
			walk.reach(v, offer)
		}
	}
	return order
}
