// Package tablestest makes networks of tables for tests, and finds their answers by enumeration.
package tablestest

import (
	"context"
	"math"
	"math/rand/v2"
	"runtime"
	"slices"

	"github.com/smcgraph/smcgraph/internal/finite/tables"
	"github.com/smcgraph/smcgraph/internal/testutil"
	"pgregory.net/rapid"
)

// NewNetwork returns a network with variables of the given sizes, and no tables.
func NewNetwork(sizes ...int) *tables.Network {
	n := &tables.Network{Sizes: slices.Clone(sizes)}
	for _, size := range sizes {
		n.Values = append(n.Values, upTo(size))
	}
	return n
}

func upTo(n int) []int32 {
	numbers := make([]int32, n)
	for i := range numbers {
		numbers[i] = int32(i)
	}
	return numbers
}

// InTurn returns the order 0, 1, 2, ….
func InTurn(n *tables.Network) []int32 { return upTo(len(n.Sizes)) }

// AddTable adds one whose entries are within a factor of e, apart from a share of zeros.
func AddTable(n *tables.Network, r *rand.Rand, zeros float64, scope ...int) {
	t := new(tables.Table)
	for _, v := range scope {
		t.Scope = append(t.Scope, int32(v))
	}
	for range int(n.Sizes.Entries(t.Scope)) {
		log := r.Float64()
		if r.Float64() < zeros {
			log = math.Inf(-1)
		}
		t.Log = append(t.Log, log)
	}
	n.Tables = append(n.Tables, t)
}

// Grid returns a lattice of binary variables, numbered row by row, with the same tables at every call.
func Grid(rows, columns int) *tables.Network {
	n := NewNetwork(slices.Repeat([]int{2}, rows*columns)...)
	r := rand.New(rand.NewPCG(1, 1))
	for v := range n.Sizes {
		if v%columns > 0 {
			AddTable(n, r, 0, v-1, v)
		}
		if v >= columns {
			AddTable(n, r, 0, v-columns, v)
		}
	}
	return n
}

// LogAt returns the logarithm of the product of some tables at an assignment of all the variables.
func LogAt(sizes, x []int, factors ...*tables.Table) (log float64) {
	for _, t := range factors {
		i := 0
		for _, v := range t.Scope {
			i = i*sizes[v] + x[v]
		}
		log += t.Log[i]
	}
	return log
}

// A Puzzle is a simplified network, and the answers of the original.
type Puzzle struct {
	*tables.Network
	Domains       []int // the original sizes
	LogZ          float64
	Probabilities []float64 // of each of testutil.Assignments(Domains)
}

// Solve enumerates a network, and then simplifies it.
func Solve(n *tables.Network) Puzzle {
	p := Puzzle{Network: n, Domains: slices.Clone(n.Sizes)}
	logDensity := func(x []int) float64 { return LogAt(p.Domains, x, n.Tables...) }
	p.LogZ, p.Probabilities = testutil.Enumerate(p.Domains, logDensity)
	n.Simplify(context.Background())
	return p
}

// Marginal returns the distribution of a variable over its original values.
func (p Puzzle) Marginal(v int32) []float64 {
	marginal := make([]float64, p.Domains[v])
	i := 0
	for x := range testutil.Assignments(p.Domains) {
		marginal[x[v]] += p.Probabilities[i]
		i++
	}
	return marginal
}

// RandomPuzzle returns a small puzzle, most often with zeros, and its tree in a good or a random order.
func RandomPuzzle(t *rapid.T) (Puzzle, *tables.Tree) {
	r := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 1))
	var sizes []int
	for range 4 + r.IntN(4) {
		sizes = append(sizes, oneOf(r, 2, 2, 3, 2, 3, 1, 5))
	}
	n := NewNetwork(sizes...)
	zeros := oneOf(r, 0, 0.03, 0.06, 0.12)
	for range 8 + r.IntN(10) {
		variables := r.Perm(len(sizes))
		AddTable(n, r, zeros, variables[:oneOf(r, 2, 2, 2, 3, 3, 1, 0)]...)
	}
	p := Solve(n)
	var shuffled []int32
	for _, v := range r.Perm(len(sizes)) {
		shuffled = append(shuffled, int32(v))
	}
	orders := append(n.Orders(context.Background(), 1e9, 1e9), shuffled)
	return p, n.Tree(context.Background(), oneOf(r, orders...))
}

func oneOf[T any](r *rand.Rand, choices ...T) T { return choices[r.IntN(len(choices))] }

// Eliminate lays out a tree, and eliminates it on two workers.
func Eliminate(tree *tables.Tree, limit float64, purpose tables.Purpose, boost float64) *tables.Messages {
	return testutil.Must(tree.LayOut(limit, purpose).Eliminate(context.Background(), 2, boost))
}

// Same checks that two numbers differ only by rounding.
func Same(got, want float64) error { return testutil.Close(got, want, 1e-11) }

// Allocated returns the bytes that are allocated during a call.
func Allocated(do func()) float64 {
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	do()
	runtime.ReadMemStats(&after)
	return float64(after.TotalAlloc - before.TotalAlloc)
}
