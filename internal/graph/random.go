package graph

import "math/rand/v2"

// RandomNeighbour starts at a random variable, and goes on with a random one of
// those that share a factor with a variable already placed.
func (g *Graph) RandomNeighbour(seed uint64) []int {
	random := rand.New(rand.NewPCG(seed, 0))
	walk, seen := g.walker(g.Factors()), make([]bool, g.Variables)
	var order []int
	var candidates []int32
	offer := func(v int32) {
		if !seen[v] {
			seen[v], candidates = true, append(candidates, v)
		}
	}
	for _, start := range random.Perm(g.Variables) {
		for offer(int32(start)); len(candidates) > 0; {
			i, last := random.IntN(len(candidates)), len(candidates)-1
			v := candidates[i]
			candidates[i], candidates = candidates[last], candidates[:last]
			order = append(order, int(v))
			walk.reach(v, offer)
		}
	}
	return order
}
