package tables

import (
	"cmp"
	"context"
	"slices"
	"sync"

	"github.com/smcgraph/smcgraph/internal/graph"
)

// A Tree is a network whose variables have been numbered in the order of
// sampling, so that they are eliminated from the last to the first. That order
// goes depth first through the elimination tree, which keeps the frontier small
// and parts that are independent apart.
type Tree struct {
	Sizes     Sizes
	Variables []int32 // of the network
	Order     []int32 // that it was made from

	log     float64
	factors [][]*Table // by their last variable; the scopes are sorted
	nearest func() [][]int32
}

// eliminationTree returns the parent of each variable, and the size of its subtree, by Liu's algorithm.
// The root is an extra variable, numbered after the others.
func (n *Network) eliminationTree(order []int32) (parent []int32, weight []int) {
	count := len(order)
	root := int32(count)
	tablesOf := n.Graph().Factors()
	parent = slices.Repeat([]int32{root}, count)
	weight = slices.Repeat([]int{1}, count)
	leader := slices.Repeat([]int32{root}, count)         // a short cut towards the top of each one's subtree
	latest := slices.Repeat([]int32{root}, len(n.Tables)) // the variable of each table that was eliminated last
	for _, v := range slices.Backward(order) {
		for _, f := range tablesOf.Of(v) {
			u := latest[f]
			for u != root && u != v {
				next := leader[u]
				leader[u] = v
				if next == root {
					parent[u] = v
					weight[v] += weight[u]
				}
				u = next
			}
			latest[f] = v
		}
	}
	return parent, weight
}

// depthFirst rearranges an order without changing its elimination tree. Larger subtrees come later.
func (n *Network) depthFirst(order []int32) []int32 {
	parent, weight := n.eliminationTree(order)
	root := len(order)
	children := graph.GroupBy(root+1, parent)
	visited := make([]int32, 0, root+1)
	stack := []int32{int32(root)}
	for len(stack) > 0 {
		v := stack[len(stack)-1]
		visited = append(visited, v)
		slices.SortStableFunc(children.Of(v), func(a, b int32) int { return cmp.Compare(weight[b], weight[a]) })
		stack = append(stack[:len(stack)-1], children.Of(v)...)
	}
	return visited[1:]
}

// shape returns the tree of an order, with scopes but no entries.
func (n *Network) shape(order []int32) *Tree {
	t := &Tree{Variables: n.depthFirst(order), Order: order, log: n.Log, factors: make([][]*Table, len(order))}
	position := make([]int32, len(order))
	for i, v := range t.Variables {
		t.Sizes = append(t.Sizes, n.Sizes[v])
		position[v] = int32(i)
	}
	for _, table := range n.Tables {
		renamed := &Table{Log: table.Log}
		for _, v := range table.Scope {
			renamed.Scope = append(renamed.Scope, position[v])
		}
		last := slices.Max(renamed.Scope)
		t.factors[last] = append(t.factors[last], renamed)
	}
	return t
}

// Tree arranges a simplified network in an order to sample in.
func (n *Network) Tree(ctx context.Context, order []int32) *Tree {
	t := n.shape(order)
	t.nearest = sync.OnceValue(func() [][]int32 { return t.findNearest(ctx) })
	s := summer{Sizes: t.Sizes, ctx: ctx, workers: 1}
	for _, factors := range t.factors {
		for _, f := range factors {
			if sorted := slices.Sorted(slices.Values(f.Scope)); !slices.Equal(sorted, f.Scope) {
				*f = *s.sum([]operand{{f, 1}}, sorted, sorted)
			}
		}
	}
	return t
}

// Entries returns the total size of the tables of exact elimination, or some number above most.
func (t *Tree) Entries(most float64) (entries float64) {
	scopes := make([][]int32, len(t.Sizes))
	for v := len(scopes) - 1; v >= 0; v-- {
		scope := union(scopes[v], []int32{int32(v)})
		for _, f := range t.factors[v] {
			scope = union(scope, slices.Sorted(slices.Values(f.Scope)))
		}
		scopes[v] = nil
		entries += t.Sizes.Entries(scope)
		if entries > most {
			break
		}
		if len(scope) > 1 {
			parent := scope[len(scope)-2]
			scopes[parent] = union(scopes[parent], scope[:len(scope)-1])
		}
	}
	return entries
}
