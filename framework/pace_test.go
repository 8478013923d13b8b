package framework_test

import (
	"errors"
	"fmt"
	"math"
	"reflect"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/smcgraph/smcgraph/framework"
	"github.com/smcgraph/smcgraph/framework/kernel"
	"github.com/smcgraph/smcgraph/internal/testmodels"
	"github.com/smcgraph/smcgraph/internal/testutil"
)

// These tests run on synctest's clock, which moves only when a model sleeps.

// A cost is what a model takes on that clock.
type cost struct {
	setUp, step, particle time.Duration
	scale                 func() float64 // multiplies that of a step, if not nil
}

func (c cost) of(m *testmodels.Walk) framework.Model[testmodels.WalkValues] {
	return altered[testmodels.WalkValues]{m, func(s *kernel.Spec) {
		time.Sleep(c.setUp)
		seen := &s.Factors[len(s.Factors)-1]
		value := seen.Value
		seen.Value = func(b *kernel.Block, i int, out *kernel.Total) {
			d := c.step + time.Duration(b.Len)*c.particle
			if c.scale != nil {
				d = time.Duration(c.scale() * float64(d))
			}
			time.Sleep(d)
			value(b, i, out)
		}
	}}
}

// timed asks for the paper's sampler, whose costs are all those of the model.
func timed(d time.Duration, workers int) framework.Settings {
	return framework.Settings{Time: d, Workers: workers, Seed: 3, Lookahead: framework.LookaheadNone}
}

func checkTime(t *testing.T, label string, r *framework.Result, want time.Duration) {
	t.Helper()
	if (r.Elapsed - want).Abs() > want/5 {
		t.Errorf("%s: %d runs of %d particles took %v, not %v", label, len(r.Runs), r.Particles, r.Elapsed, want)
	}
}

func TestTimeIsKept(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		costs := []cost{
			{particle: time.Microsecond},
			{step: 100 * time.Microsecond, particle: time.Microsecond},
			{setUp: time.Second, particle: time.Microsecond},
		}
		for _, steps := range []int{10, 200} {
			for _, c := range costs {
				m := c.of(testmodels.NewWalk(steps, seenAtOne))
				least := timed(0, 1)
				least.Particles, least.Runs = 32, 1
				smallest := testutil.Must(framework.Estimate(t.Context(), m, least)).Elapsed - c.setUp
				for _, rounds := range []float64{1.7, 2.5, 3.5, 9, 25, 60, 300} {
					if testing.Short() && rounds*float64(steps) > 5000 {
						break
					}
					for workers := 1; workers <= 2; workers++ {
						budget := c.setUp + time.Duration(rounds*float64(smallest))
						r := testutil.Must(framework.Estimate(t.Context(), m, timed(budget, workers)))
						checkTime(t, fmt.Sprint(steps, c), r, budget)
						if rounds == 300 && len(r.Runs) > 30*workers {
							t.Errorf("%v went on %d runs of only %d particles", budget, len(r.Runs), r.Particles)
						}
					}
				}
			}
		}
	})
}

// The pilot leaves no trace: so the estimate is that of fixed sizes, which is unbiased.
func TestTimedJobRepeatsFromItsSizes(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		m := testmodels.NewWalk(10, seenAtOne)
		draws := 0
		third := func(x *testmodels.WalkValues) float64 { return x.X[2] }
		query := walkQuery{
			Expect: []func(*testmodels.WalkValues) float64{third},
			Draw: func(int, *testmodels.WalkValues, float64) error {
				draws++
				return nil
			},
		}
		s := timed(100*time.Millisecond, 2)
		first := testutil.Must(framework.Infer(t.Context(), cost{particle: time.Microsecond}.of(m), s, query))
		if draws != first.Particles*len(first.Runs) {
			t.Errorf("%d draws from %d runs of %d particles", draws, len(first.Runs), first.Particles)
		}
		s.Time, s.Particles, s.Runs = 0, first.Particles, len(first.Runs)
		again := testutil.Must(framework.Infer(t.Context(), m, s, query))
		again.Elapsed = first.Elapsed
		if !reflect.DeepEqual(first, again) {
			t.Errorf("log Z was %v, and then %v", first.LogZ, again.LogZ)
		}
	})
}

func TestTooLittleTime(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		const ms = time.Millisecond
		for want, c := range map[string]cost{
			"the set-up takes more than 1s":                           {setUp: 1201 * ms},
			"500ms of set-up, a pilot and a run of 32 particles take": {setUp: 500 * ms, step: 40 * ms},
			"a pilot and a run of 32 particles take more than 1s":     {step: 500 * ms},
		} {
			started := time.Now()
			_, err := framework.Estimate(t.Context(), c.of(testmodels.NewWalk(10, seenAtOne)), timed(time.Second, 1))
			wantError(t, err, want)
			if !errors.Is(err, framework.ErrTooLittleTime) || time.Since(started) > 1201*ms {
				t.Errorf("after %v got %v, want %s", time.Since(started), err, want)
			}
		}
	})
}

func changeAfter(d time.Duration, scale float64) func() float64 {
	started := time.Now()
	return func() float64 {
		if time.Since(started) < d {
			return 1
		}
		return scale
	}
}

func TestTimeIsKeptWhenTheSpeedChanges(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		m := testmodels.NewWalk(10, seenAtOne)
		for _, scale := range []float64{0.2, 0.7, 1.4, 5} {
			for workers := 1; workers <= 2; workers++ {
				s := timed(100*time.Millisecond, workers)
				c := cost{particle: time.Microsecond, scale: changeAfter(s.Time/5, scale)}
				r := testutil.Must(framework.Estimate(t.Context(), c.of(m), s))
				checkTime(t, fmt.Sprint("scale ", scale), r, s.Time)
				s.Time, s.Particles, s.Runs = 0, r.Particles, len(r.Runs)
				if again := testutil.Must(framework.Estimate(t.Context(), m, s)); !reflect.DeepEqual(r.Runs, again.Runs) {
					t.Errorf("scale %g: log Z was %v, and then %v", scale, r.LogZ, again.LogZ)
				}
			}
		}
	})
}

// No run is dropped once draws are handed out, so such a job can be late.
func TestMissedTimeWarns(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		c := cost{particle: time.Microsecond, scale: changeAfter(30*time.Millisecond, 2)}
		s := timed(100*time.Millisecond, 1)
		r := testutil.Must(framework.Infer(t.Context(), c.of(testmodels.NewWalk(10, seenAtOne)), s, walkQuery{
			Draw: func(int, *testmodels.WalkValues, float64) error { return nil },
		}))
		if len(r.Warnings) != 1 || !strings.Contains(r.Warnings[0], "not 100ms: the runs were slower") {
			t.Errorf("after %v, warnings %q", r.Elapsed, r.Warnings)
		}
	})
}

func TestTimeWithinMemory(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		// Without resampling, no path is ever pruned.
		m := testmodels.NewWalk(100, func(int, float64) float64 { return 0 })
		ignore := func(int, *testmodels.WalkValues, float64) error { return nil }
		for name, query := range map[string]walkQuery{"no paths": {}, "paths": {Draw: ignore}} {
			s := timed(2*time.Second, 2)
			s.Memory = 4 << 20
			r := testutil.Must(framework.Infer(t.Context(), cost{particle: time.Microsecond}.of(m), s, query))
			checkTime(t, name, r, s.Time)
			s.Time, s.Particles, s.Runs = 0, r.Particles, len(r.Runs)
			if _, err := framework.Infer(t.Context(), m, s, query); err != nil {
				t.Errorf("%s: %v", name, err)
			}
		}
	})
}

func TestTimeWhenEveryRunDies(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		m := testmodels.NewWalk(10, func(t int, _ float64) float64 { return math.Log(math.Abs(float64(t - 1))) })
		slow := cost{particle: time.Microsecond}.of(m)
		r := testutil.Must(framework.Estimate(t.Context(), slow, timed(100*time.Millisecond, 1)))
		if r.Elapsed > 120*time.Millisecond || !math.IsInf(r.LogZ, -1) ||
			!strings.Contains(r.Warnings[0], "allow more time, unless Z is zero") {
			t.Errorf("after %v, log Z is %v, with warnings %q", r.Elapsed, r.LogZ, r.Warnings)
		}
	})
}

func TestImpossibleTimes(t *testing.T) {
	for want, s := range map[string]framework.Settings{
		"the time is -1s":        {Time: -time.Second},
		"give either it or them": {Time: time.Second, Runs: 3},
	} {
		wantError(t, failure(t, testmodels.Pair(), s), want)
	}
}
