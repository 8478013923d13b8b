package tables

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/smcgraph/smcgraph/internal/testutil"
	"gonum.org/v1/gonum/floats"
)

func indexOf(sizes Sizes, scope []int32, x []int) (i int) {
	for _, v := range scope {
		i = i*sizes[v] + x[v]
	}
	return i
}

// sumByEnumeration is summer.sum over all the variables, one assignment at a time.
func sumByEnumeration(sizes Sizes, operands []operand, kept []int32) (logs []float64) {
	products := make([][]float64, int(sizes.Entries(kept)))
	for x := range testutil.Assignments(sizes) {
		log := 0.0
		for _, o := range operands {
			log += o.power * o.Log[indexOf(sizes, o.Scope, x)]
		}
		i := indexOf(sizes, kept, x)
		products[i] = append(products[i], log)
	}
	for _, product := range products {
		logs = append(logs, floats.LogSumExp(product))
	}
	return logs
}

// The entries span far more than a float64's exponent does, and a fifth are zero.
func TestSumAgainstEnumeration(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	for name, c := range map[string]struct {
		sizes Sizes
		kept  []int32
	}{
		"one chunk":                   {Sizes{2, 3, 5}, []int32{0, 2}},
		"nothing summed":              {Sizes{7, 20, 11}, []int32{0, 1, 2}},
		"nothing kept":                {Sizes{7, 20, 11}, nil},
		"a variable beyond a chunk":   {Sizes{2, 3, 1100}, []int32{1}},
		"too few tasks":               {Sizes{9, 9, 600}, []int32{2}},
		"several rounds, and workers": {Sizes{21, 4, 29, 31}, []int32{0, 3}},
	} {
		var all []int32
		for v := range c.sizes {
			all = append(all, int32(v))
		}
		var operands []operand
		for i, scope := range [][]int32{all, {2, 0}, {1}} {
			table := &Table{Scope: scope, Log: make([]float64, int(c.sizes.Entries(scope)))}
			for k := range table.Log {
				table.Log[k] = r.Float64() + 900*float64(r.IntN(3)-1)
				if r.IntN(5) == 0 && len(scope) > 1 {
					table.Log[k] = never
				}
			}
			operands = append(operands, operand{table, 0.5 + float64(i)})
		}
		one := summer{Sizes: c.sizes, ctx: t.Context(), workers: 1}
		three := summer{Sizes: c.sizes, ctx: t.Context(), workers: 3}
		got := one.sum(operands, all, c.kept).Log
		if !slices.Equal(got, three.sum(operands, all, c.kept).Log) {
			t.Errorf("%s: the workers change the result", name)
		}
		for i, want := range sumByEnumeration(c.sizes, operands, c.kept) {
			if got[i] != want && !(math.Abs(got[i]-want) < 1e-10) {
				t.Fatalf("%s: entry %d is %v, want %v", name, i, got[i], want)
			}
		}
	}
}

func TestThePoolReusesButNeverShares(t *testing.T) {
	var p pool
	var live []*Table // each filled with a number of its own
	r := rand.New(rand.NewPCG(1, 1))
	handedOut := 0
	for number := range 2000 {
		table := &Table{Log: p.allocate(1 + r.IntN(100))}
		handedOut += len(table.Log)
		for i := range table.Log {
			table.Log[i] = float64(number)
		}
		table.Scope = []int32{int32(number)}
		live = append(live, table)
		if len(live) < 20 {
			continue
		}
		i := r.IntN(len(live))
		if own := float64(live[i].Scope[0]); slices.Min(live[i].Log) != own || slices.Max(live[i].Log) != own {
			t.Fatalf("table %g was overwritten", own)
		}
		p.release(live[i])
		live = slices.Delete(live, i, i+1)
	}
	if p.carved > handedOut/5 {
		t.Errorf("%d of %d entries were fresh", p.carved, handedOut)
	}
}
