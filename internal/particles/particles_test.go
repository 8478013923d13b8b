package particles

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/smcgraph/smcgraph/framework/kernel"
	"github.com/smcgraph/smcgraph/internal/team"
	"github.com/smcgraph/smcgraph/internal/vec"
)

// eager is the obvious particle system: each particle holds its whole path.
type eager [][]float64

func (e eager) resample(ancestors []int32) (next eager) {
	for _, a := range ancestors {
		next = append(next, slices.Clone(e[a]))
	}
	return next
}

func TestStoreAndPathsMatchEagerCopies(t *testing.T) {
	const columns, words = 200, 2
	seeds := uint64(60)
	if testing.Short() {
		seeds = 7 // of which one has several particle blocks
	}
	for seed := range seeds {
		random := rand.New(rand.NewPCG(seed, 1))
		n := []int{1, 9, 40, 1100}[seed%4]
		most := 1 + random.IntN(12)
		workers := team.New(2, n)
		store := NewStore(n, Needs{Columns: columns, ByWords: []int{0, 0, most}}, workers)
		paths := NewPaths(n, 10*columns, columns*words, 1<<30)
		paths.arena = make([]float64, 0, 3*n) // so that it prunes and grows
		want := make(eager, n)
		var live []int32
		for added := int32(0); added < columns; {
			pick := random.IntN(max(1, len(live)))
			switch random.IntN(5) {
			case 0, 1:
				if len(live) == most {
					store.Drop(live[pick])
					live = slices.Delete(live, pick, pick+1)
				}
				store.Add(added, words)
				c := store.Column(added, 0)
				for i := range n * words {
					c.Data[i/n*c.Stride+i%n] = random.Float64()
					want[i%n] = append(want[i%n], c.Data[i/n*c.Stride+i%n])
				}
				if err := paths.Add(c, int(added)*words, words); err != nil {
					t.Fatal(err)
				}
				live = append(live, added)
				added++
			case 2, 3:
				ancestors := store.Ancestors()
				for i := range ancestors {
					ancestors[i] = int32(i+random.IntN(3)) % int32(n)
				}
				if err := paths.Resample(ancestors); err != nil {
					t.Fatal(err)
				}
				want = want.resample(ancestors)
				store.Resample()
			default:
				if len(live) == 0 {
					continue
				}
				store.Refresh(live[pick])
				for i := range n {
					c := store.Column(live[pick], i)
					if own := want[i][words*live[pick]:]; c.Data[0] != own[0] || c.Data[c.Stride] != own[1] {
						t.Fatalf("seed %d: column %d is wrong for particle %d", seed, live[pick], i)
					}
				}
			}
		}
		got := make([]float64, columns*words)
		for i := range n {
			paths.Trace(i, got)
			if !slices.Equal(got, want[i]) {
				t.Fatalf("seed %d: the path of particle %d is wrong", seed, i)
			}
		}
		store.Clear()
		if len(store.lineage.unused) != epochsFor(most)-1 {
			t.Fatalf("seed %d: epochs have leaked", seed)
		}
		workers.Close()
		store.Close()
	}
}

// This is the pattern of a torus swept row by row, with resampling at every step.
func TestCompositionsPerStepDoNotGrowWithWidth(t *testing.T) {
	for _, width := range []int32{16, 256} {
		workers, steps, compositions := team.New(1, 1), width*width, int32(0)
		store := NewStore(1, Needs{int(steps), []int{0, 2*int(width) + 1}}, workers)
		store.lineage.composeTask = func(team.Block) { compositions++ }
		for k := range steps {
			if k > 0 {
				store.Refresh(k - 1)
			}
			if k >= width {
				store.Refresh(k - width)
			}
			if k >= steps-width {
				store.Refresh(k % width)
			}
			store.Resample()
			store.Add(k, 1)
			if k >= 2*width {
				store.Drop(k - width)
			}
		}
		if compositions > 4*steps {
			t.Errorf("width %d: %.1f compositions a step", width, float64(compositions)/float64(steps))
		}
	}
}

func TestHalvedColumnsAreReorderedByHalves(t *testing.T) {
	const n = team.BlockSize + 9
	workers := team.New(1, n)
	defer workers.Close()
	store := NewStore(n, Needs{Columns: 1, ByWords: []int{0, 1}}, workers)
	defer store.Close()
	store.Add(0, 1)
	store.Halve(0)
	at := func(plane, i int) *int32 {
		c := store.Column(0, 0)
		return &vec.Halves[int32](c.Data)[plane*c.Stride+i]
	}
	for i := range n {
		*at(0, i), *at(1, i) = int32(i), int32(-i)
	}
	for round := 1; round <= 2; round++ {
		for i := range n {
			store.Ancestors()[i] = int32((i + 1) % n)
		}
		store.Resample()
		store.Refresh(0)
		for i := range n {
			if want := int32((i + round) % n); *at(0, i) != want || *at(1, i) != -want {
				t.Fatalf("round %d: particle %d has %d and %d", round, i, *at(0, i), *at(1, i))
			}
		}
	}
}

func TestOnlyPathsThatCoalesceFitInLittleMemory(t *testing.T) {
	const n, steps = 100, 200
	column := kernel.Column{Data: make([]float64, n), Stride: n}
	for divisor, want := range map[int]error{1: ErrPathsTooLarge, 2: nil} {
		paths := NewPaths(n, steps, steps, 0)
		paths.limit = 20 * n
		paths.arena = make([]float64, 0, paths.limit)
		ancestors := make([]int32, n)
		for i := range ancestors {
			ancestors[i] = int32(i / divisor)
		}
		grow := func() error {
			for step := range steps {
				if err := paths.Add(column, step, 1); err != nil {
					return err
				}
				if err := paths.Resample(ancestors); err != nil {
					return err
				}
			}
			return nil
		}
		if err := grow(); err != want || cap(paths.arena) > paths.limit {
			t.Errorf("%d children each: got %v, with %d numbers", divisor, err, cap(paths.arena))
		}
	}
}
