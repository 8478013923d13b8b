package framework_test

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"iter"
	"log"
	"math"
	"os"
	"slices"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"

	"github.com/smcgraph/smcgraph/framework"
	"github.com/smcgraph/smcgraph/internal/testutil"
)

// Each unit is the likelihood of one series. With a checkpoint or a shard in the
// job's settings, the same code would be resumed or shared out.
func ExampleNewCall() {
	type score struct{ LogZ framework.Float }
	series := [][]float64{{0.5, 0.5}, {0.5, 1.5}, {0.5, 2.5}}
	units := func(yield func(framework.Unit[score], error) bool) {
		for i, y := range series {
			var result *framework.Result
			unit := framework.Unit[score]{
				Input:  fmt.Append(nil, y),
				Pieces: 1,
				Do: func(ctx context.Context, _ framework.Piece) (err error) {
					result, err = framework.Estimate(ctx, NewLevel(y...), framework.Settings{Seed: uint64(i), Workers: 1})
					return err
				},
				Value: func() score { return score{framework.Float(result.LogZ)} },
			}
			if !yield(unit, nil) {
				return
			}
		}
	}

	job, err := framework.OpenJob(framework.JobSettings{})
	if err != nil {
		log.Fatal(err)
	}
	defer job.Close()
	call, err := framework.NewCall[struct{}, score](framework.Settings{Job: job}, "series", nil)
	if err != nil {
		log.Fatal(err)
	}
	err = call.Do(context.Background(), units, func(i int, s score) error {
		_, err := fmt.Printf("series %d: log Z = %.1f\n", i, s.LogZ)
		return err
	})
	if err != nil {
		log.Fatal(err)
	}
	// Output:
	// series 0: log Z = -2.7
	// series 1: log Z = -3.0
	// series 2: log Z = -3.7
}

func ExampleStoredCalls() {
	job, err := framework.OpenJob(framework.JobSettings{}) // or one from MergeShards
	if err != nil {
		log.Fatal(err)
	}
	defer job.Close()
	call, err := framework.NewCall[string, int](framework.Settings{Job: job}, "answers", nil)
	if err != nil {
		log.Fatal(err)
	}
	call.Plan = "six times seven"
	one := func(yield func(framework.Unit[int], error) bool) {
		yield(framework.Unit[int]{Value: func() int { return 6 * 7 }}, nil)
	}
	if err := call.Do(context.Background(), one, nil); err != nil {
		log.Fatal(err)
	}

	stored, err := framework.StoredCalls[string, int](job, "answers")
	if err != nil {
		log.Fatal(err)
	}
	for value, err := range stored[0].Values {
		fmt.Println(stored[0].Plan, value, err)
	}
	// Output: six times seven 42 <nil>
}

// A powers is the value of a unit whose input is x: log x, and the first three powers of x.
type powers struct {
	Log    framework.Float
	Powers framework.Floats
}

var bases = []float64{2, 0, 3, 10, 1}

const allPowers = "0 {0.69 [1 2 4]} 1 {-Inf [1 0 0]} 2 {1.1 [1 3 9]} 3 {2.3 [1 10 100]} 4 {0 [1 1 1]} "

func (p powers) describe(index int) string {
	return fmt.Sprintf("%d {%.2g %g} ", index, p.Log, p.Powers)
}

func listOf[U any](units ...framework.Unit[U]) iter.Seq2[framework.Unit[U], error] {
	return func(yield func(framework.Unit[U], error) bool) {
		for _, u := range units {
			if !yield(u, nil) {
				return
			}
		}
	}
}

// A powersCall is one process's attempt at a job.
type powersCall struct {
	job     framework.JobSettings
	inputs  []float64
	label   string
	number  float64
	stopAt  int // the count of values after which it stops, if not zero
	workers int
}

var errStopped = errors.New("stopped")

// do describes the values that come back, and counts the units that it sets up.
func (c powersCall) do(t *testing.T) (text string, setUps int, err error) {
	job := testutil.Must(framework.OpenJob(c.job))
	defer func() { testutil.Check(t, "close", job.Close()) }()
	settings := framework.Settings{Job: job, Workers: c.workers}
	labels, numbers := map[string]string{"mode": c.label}, slices.Values([]float64{c.number})
	call, err := framework.NewCall[string, powers](settings, "numbers", labels, numbers)
	if err != nil {
		return "", 0, err
	}
	if call.Resumed != (call.Plan == "first") || call.Sharded != (c.job.Shard.Count > 0) {
		t.Errorf("the call is %+v", call)
	}
	call.Plan = "first"
	var count atomic.Int64
	var units []framework.Unit[powers]
	for _, x := range c.inputs {
		value := powers{Log: framework.Float(math.Log(x))}
		units = append(units, framework.Unit[powers]{
			Input: fmt.Appendln(nil, x),
			SetUp: func(context.Context, int) error {
				count.Add(1)
				value.Powers = make([]float64, 3)
				return nil
			},
			Pieces: 3,
			Do: func(_ context.Context, piece framework.Piece) error {
				value.Powers[piece.Index] = math.Pow(x, float64(piece.Index))
				return nil
			},
			Value: func() powers { return value },
		})
	}
	err = call.Do(t.Context(), listOf(units...), func(i int, value powers) error {
		text += value.describe(i)
		if !call.Has(i) {
			t.Errorf("unit %d comes back before it is stored", i)
		}
		if i+1 == c.stopAt {
			return errStopped
		}
		return nil
	})
	return text, int(count.Load()), err
}

func TestAResumedCallDoesOnlyWhatItLacks(t *testing.T) {
	for _, workers := range []int{1, 3} {
		c := powersCall{job: checkpoint(t), inputs: bases, stopAt: 2, workers: workers}
		if _, _, err := c.do(t); !errors.Is(err, errStopped) {
			t.Fatal(err)
		}
		c.stopAt = 0
		for _, want := range []int{3, 0} {
			if got, setUps, err := c.do(t); got != allPowers || setUps != want || err != nil {
				t.Errorf("got %s from %d set-ups, not %d: %v", got, setUps, want, err)
			}
		}
	}
}

func TestTheShardsOfACallMerge(t *testing.T) {
	var files []string
	for index, want := range []int{2, 2, 1} {
		c := powersCall{job: checkpoint(t), inputs: bases}
		c.job.Shard = framework.Shard{Index: index + 1, Count: 3}
		files = append(files, c.job.Checkpoint)
		if _, setUps, err := c.do(t); !errors.Is(err, framework.ErrShard) || setUps != want {
			t.Fatalf("shard %d set %d units up: %v", index+1, setUps, err)
		}
	}
	job := testutil.Must(framework.MergeShards(files...))
	stored := testutil.Must(framework.StoredCalls[string, powers](job, "numbers"))
	got := ""
	index := 0
	for value, err := range stored[0].Values {
		got += testutil.Must(value, err).describe(index)
		index++
	}
	if len(stored) != 1 || stored[0].Plan != "first" || got != allPowers {
		t.Errorf("got %s, with the plan %q", got, stored[0].Plan)
	}
	for _, err := range testutil.Must(framework.StoredCalls[string, int](job, "numbers"))[0].Values {
		wantError(t, err, "is damaged")
	}
}

func TestAnotherCallIsRefusedAndLeavesTheFileAlone(t *testing.T) {
	for _, c := range []struct {
		stopAt int
		second powersCall
		want   string
	}{
		{3, powersCall{inputs: bases, label: "x"}, "its value for mode is the default, not x"},
		{3, powersCall{inputs: bases, number: 1e-6}, "its model or data differ"},
		{3, powersCall{inputs: []float64{2, 5, 3, 10}}, "its numbers differ, at or before number 1"},
		{3, powersCall{inputs: bases[:2]}, "its model or data differ"},
		{0, powersCall{inputs: slices.Concat(bases, bases)}, "its numbers differ, at or before number 5"},
	} {
		c.second.job = checkpoint(t)
		first := powersCall{job: c.second.job, inputs: bases, stopAt: c.stopAt}
		if _, _, err := first.do(t); err != nil && !errors.Is(err, errStopped) {
			t.Fatal(err)
		}
		before := testutil.Must(os.ReadFile(first.job.Checkpoint))
		_, _, err := c.second.do(t)
		wantError(t, err, "is of another job: "+c.want)
		if !bytes.Equal(before, testutil.Must(os.ReadFile(first.job.Checkpoint))) {
			t.Errorf("%s: the file has changed", c.want)
		}
	}
}

func TestUnitsShareATime(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		sleeper := func(share float64) framework.Unit[time.Duration] {
			var slept atomic.Int64
			return framework.Unit[time.Duration]{
				Pieces: 10, PieceTime: time.Second, Share: share,
				Do: func(_ context.Context, piece framework.Piece) error {
					slept.Add(int64(time.Until(piece.End)))
					time.Sleep(time.Until(piece.End))
					return nil
				},
				Value: func() time.Duration { return time.Duration(slept.Load()).Round(time.Second) },
			}
		}
		do := func(s framework.Settings) (got []time.Duration, err error) {
			call := testutil.Must(framework.NewCall[struct{}, time.Duration](s, "sleepers", nil))
			err = call.Do(t.Context(), listOf(sleeper(0), sleeper(3)), func(_ int, slept time.Duration) error {
				got = append(got, slept)
				return nil
			})
			return got, err
		}
		// After 20 s of earlier work, each unit has its 10 s and then a quarter or three quarters of 80 s.
		s := framework.Settings{Workers: 1, Time: 2 * time.Minute, Start: time.Now().Add(-20 * time.Second)}
		if got, err := do(s); fmt.Sprint(got) != "[30s 1m10s]" || err != nil {
			t.Errorf("the units slept for %v: %v", got, err)
		}
		started := time.Now()
		testutil.Must(do(framework.Settings{Workers: 2, Time: time.Minute}))
		if taken := time.Since(started); (taken - time.Minute).Abs() > 3*time.Second {
			t.Errorf("two workers took %v", taken)
		}
		if _, err := do(framework.Settings{Workers: 1, Time: 16 * time.Second}); !errors.Is(err, framework.ErrTooLittleTime) {
			t.Errorf("20 s of work in 16 s gives %v", err)
		}
	})
}

func TestACallRefusesMisuse(t *testing.T) {
	type unit = framework.Unit[int]
	newJob := func(shard framework.Shard) *framework.Job {
		return testutil.Must(framework.OpenJob(framework.JobSettings{Shard: shard}))
	}
	refusal := func(s framework.Settings, kind string) error {
		_, err := framework.NewCall[int, int](s, kind, nil)
		return err
	}
	wantError(t, refusal(framework.Settings{}, ""), "it needs a name")
	wantError(t, refusal(framework.Settings{}, "runs"), "it needs a name other than")
	wantError(t, refusal(framework.Settings{Workers: -1}, "a"), "number of workers is -1")
	wantError(t, refusal(framework.Settings{Time: -1}, "a"), "the time is -1ns")
	timedShard := framework.Settings{Time: time.Second, Job: newJob(framework.Shard{Index: 1, Count: 2})}
	wantError(t, refusal(timedShard, "a"), "each shard would fit other sizes")

	open := func(job *framework.Job) *framework.Call[int, int] {
		return testutil.Must(framework.NewCall[int, int](framework.Settings{Job: job}, "a", nil))
	}
	zero := func() int { return 0 }
	for want, u := range map[string]unit{
		"unit 1 has no Value":    {},
		"unit 1 has -1 Pieces":   {Value: zero, Pieces: -1},
		"unit 1 has 2 Pieces":    {Value: zero, Pieces: 2},
		"has a Do but no Pieces": {Value: zero, Do: func(context.Context, framework.Piece) error { return nil }},
		"negative or not":        {Value: zero, Share: math.NaN()},
		"must be a struct":       {Value: zero, Input: []byte("x")},
		"panicked at .*: lost":   {Value: func() int { panic("lost") }},
	} {
		job := newJob(framework.Shard{})
		wantError(t, open(job).Do(t.Context(), listOf(unit{Value: zero}, u), nil), want)
		_, err := framework.StoredCalls[int, int](job, "a")
		wantError(t, err, "is not finished")
	}

	job := newJob(framework.Shard{})
	first, second := open(job), open(job)
	testutil.Check(t, "a plan alone", first.Do(t.Context(), nil, nil))
	wantError(t, first.Do(t.Context(), nil, nil), "does its units once")
	wantError(t, second.Do(t.Context(), nil, nil), "must come one after another")
	_, err := framework.StoredCalls[int, int](nil, "a")
	wantError(t, err, "there is no job")
}

func TestACallRefusesWhatAJobWouldNotNotice(t *testing.T) {
	for _, s := range []framework.Settings{{Seed: 1}, {Particles: 10}, {Lookahead: framework.LookaheadNone}} {
		_, err := framework.NewCall[int, int](s, "a", nil)
		wantError(t, err, "takes only Workers, Job, Time and Start")
	}
	type value struct{ LogZ framework.Float }
	file := checkpoint(t)
	do := func(input string, limit time.Duration) error {
		job := testutil.Must(framework.OpenJob(file))
		defer job.Close()
		_, err := framework.NewCall[int, struct{ logZ float64 }](framework.Settings{Job: job}, "a", nil)
		wantError(t, err, "the field logZ is not exported")
		call, err := framework.NewCall[int, value](framework.Settings{Job: job, Time: limit}, "a", nil)
		if err != nil {
			return err
		}
		unit := framework.Unit[value]{Input: []byte(input), Value: func() value { return value{} }}
		return call.Do(t.Context(), listOf(unit), func(int, value) error { return errStopped })
	}
	wantError(t, do("old", time.Hour), "stopped")
	wantError(t, do("", time.Hour), "differ, at or before unit 0")
	wantError(t, do("old", time.Minute), "its value for time is 1h0m0s")
}

func TestATimedCallFailsCleanly(t *testing.T) {
	timed := func() *framework.Call[int, int] {
		return testutil.Must(framework.NewCall[int, int](framework.Settings{Time: time.Minute}, "a", nil))
	}
	slow := framework.Unit[int]{SetUpTime: time.Hour, Value: func() int { return 0 }}
	if err := timed().Do(t.Context(), listOf(slow), nil); !errors.Is(err, framework.ErrTooLittleTime) {
		t.Errorf("a set-up of an hour gives %v", err)
	}
	broken := func(func(framework.Unit[int], error) bool) { panic("no list") }
	wantError(t, timed().Do(t.Context(), broken, nil), "panicked at .*: no list")
	wantError(t, new(framework.Call[int, int]).Do(t.Context(), listOf(slow), nil), "must come from NewCall")
}

func TestAValueThatIsNotFiniteNeedsAFloat(t *testing.T) {
	job := testutil.Must(framework.OpenJob(framework.JobSettings{}))
	call := testutil.Must(framework.NewCall[int, float64](framework.Settings{Job: job}, "a", nil))
	zero := framework.Unit[float64]{Value: func() float64 { return math.Inf(-1) }}
	wantError(t, call.Do(t.Context(), listOf(zero), nil), "unit 0 cannot be stored .* use framework.Float")
}
