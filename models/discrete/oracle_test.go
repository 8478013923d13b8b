package discrete

import (
	"maps"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/smcgraph/smcgraph/internal/testutil"
)

// valueAt looks a factor up at an assignment of all the variables.
func valueAt(f Factor, sizes, x []int) float64 {
	i, stride := 0, 1
	for _, v := range slices.Backward(f.Scope) {
		i, stride = i+stride*x[v], stride*sizes[v]
	}
	return f.Table[i]
}

// enumerate returns log Z, and the probability of each assignment in the order of testutil.Assignments.
func enumerate(n *Network, evidence []Observation) (float64, []float64) {
	sizes := n.sizes()
	return testutil.Enumerate(sizes, func(x []int) (log float64) {
		for _, o := range evidence {
			if x[o.Variable] != o.State {
				return math.Inf(-1)
			}
		}
		for _, f := range n.Factors {
			log += math.Log(valueAt(f, sizes, x))
		}
		return log
	})
}

// An elimination sums out variables in a fixed order, with none of the code under test.
type elimination struct {
	sizes   []int
	factors []Factor
	order   []int
}

// newElimination takes next the variable that adds the fewest links.
func newElimination(n *Network, evidence []Observation) *elimination {
	e := &elimination{sizes: n.sizes(), factors: slices.Clone(n.Factors)}
	for _, o := range evidence {
		e.factors = append(e.factors, Factor{[]int{o.Variable}, make([]float64, e.sizes[o.Variable])})
		e.factors[len(e.factors)-1].Table[o.State] = 1
	}
	neighbours := make([]map[int]bool, len(e.sizes))
	for v := range neighbours {
		neighbours[v] = map[int]bool{v: true}
	}
	link := func(scope []int) {
		for _, v := range scope {
			for _, w := range scope {
				neighbours[v][w] = true
			}
		}
	}
	for _, f := range e.factors {
		link(f.Scope)
	}
	for range e.sizes {
		best, least := 0, math.MaxInt
		for v, around := range neighbours {
			links := 0
			for a := range around {
				if links >= least {
					break
				}
				for b := range around {
					if !neighbours[a][b] {
						links++
					}
				}
			}
			if around != nil && links < least {
				best, least = v, links
			}
		}
		scope := slices.Collect(maps.Keys(neighbours[best]))
		link(scope)
		for _, v := range scope {
			delete(neighbours[v], best)
		}
		neighbours[best], e.order = nil, append(e.order, best)
	}
	return e
}

// sumOnto multiplies factors, and sums out all but the kept variables.
func (e *elimination) sumOnto(kept []int, factors []Factor) Factor {
	scope := slices.Clone(kept)
	for _, f := range factors {
		for _, v := range f.Scope {
			if !slices.Contains(scope, v) {
				scope = append(scope, v)
			}
		}
	}
	var sizes []int
	size := 1
	for k, v := range scope {
		sizes = append(sizes, e.sizes[v])
		if k < len(kept) {
			size *= e.sizes[v]
		}
	}
	sum, x := Factor{kept, make([]float64, size)}, make([]int, len(e.sizes))
	for values := range testutil.Assignments(sizes) {
		i, product := 0, 1.0
		for k, v := range scope {
			x[v] = values[k]
			if k < len(kept) {
				i = i*sizes[k] + values[k]
			}
		}
		for _, f := range factors {
			product *= valueAt(f, e.sizes, x)
		}
		sum.Table[i] += product
	}
	return sum
}

// marginals passes messages up the tree of buckets and down again. Every variable must be in a factor.
func (e *elimination) marginals() [][]float64 {
	type message struct{ from, at int } // at is its place in the bucket that it goes to
	buckets, received := make([][]Factor, len(e.sizes)), make([][]message, len(e.sizes))
	place := func(f Factor, from int) {
		if k := slices.IndexFunc(e.order, func(v int) bool { return slices.Contains(f.Scope, v) }); k >= 0 {
			v := e.order[k]
			buckets[v] = append(buckets[v], f)
			if from >= 0 {
				received[v] = append(received[v], message{from, len(buckets[v]) - 1})
			}
		}
	}
	for _, f := range e.factors {
		place(f, -1)
	}
	for _, v := range e.order {
		var rest []int
		for _, f := range buckets[v] {
			rest = append(rest, f.Scope...)
		}
		slices.Sort(rest)
		place(e.sumOnto(slices.DeleteFunc(slices.Compact(rest), func(w int) bool { return w == v }), buckets[v]), v)
	}
	marginals := make([][]float64, len(e.sizes))
	for _, v := range slices.Backward(e.order) {
		for _, m := range received[v] {
			others := slices.Delete(slices.Clone(buckets[v]), m.at, m.at+1)
			buckets[m.from] = append(buckets[m.from], e.sumOnto(buckets[v][m.at].Scope, others))
		}
		marginals[v] = e.sumOnto([]int{v}, buckets[v]).Table
		total := 0.0
		for _, p := range marginals[v] {
			total += p
		}
		for s := range marginals[v] {
			marginals[v][s] /= total
		}
	}
	return marginals
}

// randomNetwork has unequal domains, factors of 0 to 3 variables, the given share of zeros, and some evidence.
func randomNetwork(random *rand.Rand, zeros float64) (*Network, []Observation) {
	n := new(Network)
	for range 1 + random.IntN(6) {
		n.Variables = append(n.Variables, Variable{Size: 1 + random.IntN(4)})
	}
	for range random.IntN(8) {
		f, size := Factor{Scope: random.Perm(len(n.Variables))[:min(random.IntN(4), len(n.Variables))]}, 1
		for _, v := range f.Scope {
			size *= n.Variables[v].Size
		}
		for range size {
			entry := 0.2 + 2*random.Float64()
			if random.Float64() < zeros {
				entry = 0
			}
			f.Table = append(f.Table, entry)
		}
		n.Factors = append(n.Factors, f)
	}
	var evidence []Observation
	for range random.IntN(3) {
		v := random.IntN(len(n.Variables))
		evidence = append(evidence, Observation{v, random.IntN(n.Variables[v].Size)})
	}
	return n, evidence
}

// marginalsOf adds up the probabilities that enumerate returns.
func marginalsOf(sizes []int, probabilities []float64) [][]float64 {
	var marginals [][]float64
	for _, size := range sizes {
		marginals = append(marginals, make([]float64, size))
	}
	i := 0
	for x := range testutil.Assignments(sizes) {
		for v, s := range x {
			marginals[v][s] += probabilities[i]
		}
		i++
	}
	return marginals
}
