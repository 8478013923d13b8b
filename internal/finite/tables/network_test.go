package tables_test

import (
	"math"
	"reflect"
	"slices"
	"testing"

	"github.com/smcgraph/smcgraph/internal/finite/tables"
	"github.com/smcgraph/smcgraph/internal/finite/tables/tablestest"
	"github.com/smcgraph/smcgraph/internal/testutil"
	"pgregory.net/rapid"
)

var never = math.Inf(-1)

func TestSimplifyKeepsTheProductEverywhere(t *testing.T) {
	testutil.Property(t, func(t *rapid.T) {
		p, _ := tablestest.RandomPuzzle(t)
		if p.Log == never {
			if p.LogZ != never {
				t.Fatalf("log Z is %v, but was found to be −Inf", p.LogZ)
			}
			return
		}
		left := make([]int, len(p.Domains)) // the places of x's values among those that are left
		i := 0
		for x := range testutil.Assignments(p.Domains) {
			for v, value := range x {
				left[v] = slices.Index(p.Values[v], int32(value))
			}
			got, want := never, never
			if !slices.Contains(left, -1) {
				got = p.Log + tablestest.LogAt(p.Sizes, left, p.Tables...)
			}
			if p.Probabilities[i] > 0 {
				want = p.LogZ + math.Log(p.Probabilities[i])
			}
			if err := tablestest.Same(got, want); err != nil {
				t.Fatalf("at %v: %v", x, err)
			}
			i++
		}
	})
}

func TestWhatSimplifyRemoves(t *testing.T) {
	table := func(scope []int32, log ...float64) *tables.Table { return &tables.Table{Scope: scope, Log: log} }
	equal := func(a, b int32) *tables.Table { return table([]int32{a, b}, 1, never, never, 2) }
	for name, c := range map[string]struct {
		tables, want []*tables.Table
		sizes        tables.Sizes
		log          float64
	}{
		"values, by a zero that spreads against the order of the tables": {
			tables: []*tables.Table{equal(0, 1), equal(1, 2), table([]int32{2}, never, 3)},
			sizes:  tables.Sizes{1, 1, 1},
			log:    7,
		},
		"a variable that a table ignores": {
			tables: []*tables.Table{table([]int32{2, 0, 1}, 1, 2, 1, 2, 3, 5, 3, 5)},
			want:   []*tables.Table{table([]int32{2, 1}, 1, 2, 3, 5)},
			sizes:  tables.Sizes{2, 2, 2},
		},
		"a table that fits in another, unless it has one variable": {
			tables: []*tables.Table{
				table([]int32{0, 1}, 1, 2, 3, 5), table([]int32{1, 0}, 10, 20, 30, 50), table([]int32{0}, 1, 2),
			},
			want:  []*tables.Table{table([]int32{0}, 1, 2), table([]int32{1, 0}, 11, 23, 32, 55)},
			sizes: tables.Sizes{2, 2, 2},
		},
		"everything, after a contradiction": {
			tables: []*tables.Table{table([]int32{0}, 0, never), equal(0, 1), table([]int32{1}, never, 0)},
			sizes:  tables.Sizes{1, 1, 1},
			log:    never,
		},
	} {
		n := tablestest.NewNetwork(2, 2, 2)
		n.Tables = c.tables
		n.Simplify(t.Context())
		sameTables := slices.EqualFunc(n.Tables, c.want, func(a, b *tables.Table) bool { return reflect.DeepEqual(a, b) })
		if !sameTables || !slices.Equal(n.Sizes, c.sizes) || n.Log != c.log {
			t.Errorf("%s: %d tables over sizes %v, and the constant %v", name, len(n.Tables), n.Sizes, n.Log)
		}
	}
}
