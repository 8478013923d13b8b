package pace

import (
	"context"
	"fmt"
	"math/bits"
	"testing"
	"testing/synctest"
	"time"

	"github.com/smcgraph/smcgraph/internal/dispatch"
	"github.com/smcgraph/smcgraph/internal/testutil"
)

// Each run's Z is 0 or 1, and those of 1 take three times as long. Over every
// way that this can fall out, the mean of the kept runs must average exactly ½.
func TestClockLeavesTheMeanUnbiased(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		sizes := []struct{ samplers, planned, most int }{{1, 1, 7}, {1, 3, 7}, {1, 7, 7}, {2, 2, 4}, {2, 3, 4}}
		for _, size := range sizes {
			outcomes := uint(1) << (size.samplers * size.most)
			sum := 0.0
			counts := map[int]bool{}
			for z := range outcomes {
				now := time.Now()
				c := &Clock{
					early: now.Add(4500 * time.Millisecond), late: now.Add(6500 * time.Millisecond),
					planned: size.planned, most: size.most, kept: make([]int, size.samplers),
				}
				run := func(_ context.Context, i int) error {
					time.Sleep(time.Duration(1+2*(z>>i&1)) * time.Second)
					return nil
				}
				follow := func(ctx context.Context, _, sampler int) error { return c.Follow(ctx, sampler, run) }
				samplers := dispatch.Unit{Pieces: size.samplers, Do: follow}
				testutil.Check(t, "the runs", dispatch.RunOne(t.Context(), size.samplers, samplers))
				sum += float64(bits.OnesCount(z&(1<<c.Runs()-1))) / float64(c.Runs())
				counts[c.Runs()] = true
			}
			testutil.Check(t, fmt.Sprint(size), testutil.Close(sum/float64(outcomes), 0.5, 1e-13))
			if len(counts) < 3 {
				t.Errorf("%v: the clock kept only %v runs", size, counts)
			}
		}
	})
}
