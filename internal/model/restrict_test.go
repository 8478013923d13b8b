package model_test

import (
	"math"
	"slices"
	"testing"

	"github.com/smcgraph/smcgraph/internal/testmodels"
	"github.com/smcgraph/smcgraph/internal/testutil"
	"pgregory.net/rapid"
)

// A block's density must change with its own variables just as the whole model's does.
func TestABlockIsTheConditionalDistribution(t *testing.T) {
	testutil.Property(t, func(t *rapid.T) {
		tables := testmodels.RandomTables(t)
		whole := testmodels.Bind(tables)
		restrictor := whole.NewRestrictor()
		for range 3 { // so that one block would show what another left behind
			shuffled := rapid.Permutation(whole.Numbers()).Draw(t, "variables")
			block := shuffled[:rapid.IntRange(1, len(shuffled)).Draw(t, "size")]
			m, held := restrictor.Restrict(block)
			for i, v := range slices.Concat(block, held) {
				if m.Name(int32(i)) != whole.Name(v) || m.IsHeld(int32(i)) == slices.Contains(block, v) {
					t.Fatalf("%s has become %s", whole.Name(v), m.Name(int32(i)))
				}
			}
			for _, f := range m.Factors {
				if free := slices.DeleteFunc(slices.Clone(f.Scope), m.IsHeld); !slices.Equal(f.Free, free) {
					t.Fatalf("%s draws %v of %v", f.Label(), f.Free, f.Scope)
				}
			}
			for x := range testutil.Assignments(tables.Domains) {
				moved := slices.Clone(x)
				for _, v := range block {
					moved[v] = 0
				}
				got := logDensity(m, x) - logDensity(m, moved)
				want := tables.Exact(x) - tables.Exact(moved)
				if !math.IsNaN(want) && testutil.Close(got, want, 1e-12) != nil {
					t.Fatalf("from %v to %v it changes by %g, and the model by %g", moved, x, got, want)
				}
			}
		}
	})
}
