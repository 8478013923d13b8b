package particles

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/smcgraph/smcgraph/internal/team"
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
	for seed := range uint64(60) {
		random := rand.New(rand.NewPCG(seed, 1))
		n, most := []int{1, 9, 40, 1100}[seed%4], 1+random.IntN(12)
		workers := team.New(2, n)
		store, paths := NewStore(n, Needs{columns, []int{0, 0, most}}, workers), NewPaths(n, 10*columns, columns*words, 1<<30)
		paths.arena = make([]float64, 0, 3*n) // so that it prunes and grows
		want, live := make(eager, n), []int32{}
		for added := int32(0); added < columns; {
			switch pick := random.IntN(max(1, len(live))); random.IntN(5) {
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
				live, added = append(live, added), added+1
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
					if c := store.Column(live[pick], i); c.Data[0] != want[i][words*live[pick]] || c.Data[c.Stride] != want[i][words*live[pick]+1] {
						t.Fatalf("seed %d: column %d is wrong for particle %d", seed, live[pick], i)
					}
				}
			}
		}
		got := make([]float64, columns*words)
		for i := range n {
			if paths.Trace(i, got); !slices.Equal(got, want[i]) {
				t.Fatalf("seed %d: the path of particle %d is wrong", seed, i)
			}
		}
		if store.Clear(); len(store.lineage.unused) != epochsFor(most)-1 {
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
		store.lineage.composeJob = func(team.Block) { compositions++ }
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
			if store.Add(k, 1); k >= 2*width {
				store.Drop(k - width)
			}
		}
		if compositions > 4*steps {
			t.Errorf("width %d: %.1f compositions a step", width, float64(compositions)/float64(steps))
		}
	}
}
