package cluster

import (
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/smcgraph/smcgraph/framework"
	"github.com/smcgraph/smcgraph/internal/bench"
	"github.com/smcgraph/smcgraph/internal/testutil"
	"github.com/smcgraph/smcgraph/models/xy"
	"go.temporal.io/api/enums/v1"
	"go.temporal.io/api/failure/v1"
	"go.temporal.io/api/history/v1"
	"go.temporal.io/sdk/temporal"
)

// A fixture is a cluster with a queue and a store of its own.
type fixture struct {
	testing.TB
	*Cluster
	queue, folder string
	calls         atomic.Int64 // of the program
}

func newFixture(t testing.TB) *fixture {
	f := &fixture{TB: t, queue: rand.Text(), folder: t.TempDir()}
	f.Cluster = testutil.Must(Connect(t.Context(), f.folder))
	t.Cleanup(func() { f.Close() })
	return f
}

func (f *fixture) serve(program Program, slots int) (stop func()) {
	ctx, cancel := context.WithCancel(f.Context())
	counted := func(ctx context.Context, in Input, job *framework.Job) error {
		f.calls.Add(1)
		return program(ctx, in, job)
	}
	var worker sync.WaitGroup
	worker.Go(func() {
		if err := f.Serve(ctx, Service{Queue: f.queue, Slots: slots, Program: counted}); err != nil {
			f.Error(err)
		}
	})
	stop = func() {
		cancel()
		worker.Wait()
	}
	f.Cleanup(stop)
	return stop
}

func (f *fixture) submit(r Request) (*framework.Job, error) {
	ctx, cancel := context.WithTimeout(f.Context(), 5*time.Minute)
	defer cancel()
	r.Queue = f.queue
	return f.Submit(ctx, r)
}

func square() *xy.Model {
	return testutil.Must(xy.New(testutil.Must(xy.OnLattice(framework.Lattice{Rows: 2, Columns: 2})), 1))
}

// smallRuns makes an estimate for each argument, with that many runs.
func smallRuns(ctx context.Context, in Input, job *framework.Job) error {
	for seed, arg := range in.Args {
		runs, err := strconv.Atoi(arg)
		if err != nil {
			return err
		}
		_, err = framework.Estimate(ctx, square(), framework.Settings{
			Runs: runs, Particles: 16, Seed: uint64(seed), Lookahead: framework.LookaheadNone, Job: job,
		})
		if err != nil && !errors.Is(err, framework.ErrShard) {
			return err
		}
	}
	return nil
}

func describe(job *framework.Job) (text string) {
	for _, r := range testutil.Must(job.Results()) {
		r.Elapsed = 0
		text += fmt.Sprintf("%+v\n", *r)
	}
	return text
}

// checkRuns submits a request for smallRuns, and compares the answer with a local one.
func (f *fixture) checkRuns(r Request) {
	f.Helper()
	local := testutil.Must(framework.OpenJob(framework.JobSettings{}))
	testutil.Check(f, "local", smallRuns(f.Context(), Input{Args: r.Args}, local))
	job, err := f.submit(r)
	if err != nil {
		f.Fatal(err)
	}
	if got, want := describe(job), describe(local); got != want || want == "" {
		f.Errorf("got  %.300s\nwant %.300s", got, want)
	}
}

// events returns the last history of a workflow.
func events(t testing.TB, id string) (all []*history.HistoryEvent) {
	it := server.GetWorkflowHistory(t.Context(), id, "", false, enums.HISTORY_EVENT_FILTER_TYPE_ALL_EVENT)
	for it.HasNext() {
		all = append(all, testutil.Must(it.Next()))
	}
	return all
}

func TestTenThousandUnits(t *testing.T) {
	t.Parallel()
	f := newFixture(t)
	f.serve(smallRuns, 2)
	f.serve(smallRuns, 2)
	f.checkRuns(Request{Args: []string{"7000", "3000"}})
	if calls := f.calls.Load(); calls != 1001 {
		t.Errorf("the program was called %d times, for a survey and 1000 shards", calls)
	}
}

func TestAJobGoesOnInNewHistories(t *testing.T) {
	t.Parallel()
	f := newFixture(t)
	var id string
	f.serve(smallRuns, 2)
	f.checkRuns(Request{Args: []string{"9", "14"}, perHistory: 5, Started: func(started string, _ bool) { id = started }})
	scheduled := 0
	for _, event := range events(t, id) {
		if event.GetActivityTaskScheduledEventAttributes().GetActivityType().GetName() == shardActivity {
			scheduled++
		}
	}
	if scheduled != 23%5 {
		t.Errorf("the last history has %d shards", scheduled)
	}
}

func TestARepeatedRequestDoesNoWorkAgain(t *testing.T) {
	t.Parallel()
	f := newFixture(t)
	r := Request{Args: []string{"4"}}
	ctx, cancel := context.WithCancel(t.Context())
	_, err := f.Submit(ctx, Request{Queue: f.queue, Args: r.Args, Started: func(_ string, served bool) {
		cancel()
		if served {
			t.Error("a queue with no worker is said to be served")
		}
	}})
	if !errors.Is(err, context.Canceled) || !strings.Contains(err.Error(), "the job goes on") {
		t.Fatal(err)
	}
	f.serve(smallRuns, 1)
	for range 2 { // first it waits, and then the job is over
		f.checkRuns(r)
		if f.calls.Load() != 5 {
			t.Fatalf("the program was called %d times, for a survey and 4 shards", f.calls.Load())
		}
	}

	testutil.Check(t, "empty the store", os.RemoveAll(filepath.Join(f.folder, "sha256")))
	f.checkRuns(r)
	if f.calls.Load() != 10 {
		t.Errorf("with its results lost, the job made %d calls in all", f.calls.Load())
	}
}

func TestAJobThatWasEndedStartsAfresh(t *testing.T) {
	t.Parallel()
	for _, end := range []func(id string) error{
		func(id string) error { return server.CancelWorkflow(t.Context(), id, "") },
		func(id string) error { return server.TerminateWorkflow(t.Context(), id, "", "") },
	} {
		f := newFixture(t)
		args := []string{"3"}
		_, err := f.submit(Request{Args: args, Started: func(id string, _ bool) {
			testutil.Check(t, "end", end(id))
			f.serve(smallRuns, 1)
		}})
		if err == nil || !strings.Contains(err.Error(), "was cancelled or terminated") {
			t.Error(err)
		}
		f.checkRuns(Request{Args: args})
	}
}

func TestArgumentsMustBeText(t *testing.T) {
	t.Parallel()
	for _, r := range []Request{{Args: []string{"caf\xe9"}}, {Files: []string{"caf\xe9"}}} {
		if _, err := newFixture(t).submit(r); err == nil || !strings.Contains(err.Error(), "not UTF-8") {
			t.Error(err)
		}
	}
}

func TestAQueueThatTemporalWouldRefuse(t *testing.T) {
	t.Parallel()
	f := newFixture(t)
	for _, f.queue = range []string{"", "größe", "caf\xe9", "a\n", strings.Repeat("q", 201)} {
		ctx, cancel := context.WithTimeout(t.Context(), time.Second)
		_, submitted := f.submit(Request{})
		for _, err := range []error{submitted, f.Serve(ctx, Service{Queue: f.queue, Program: smallRuns})} {
			if err == nil || !strings.Contains(err.Error(), "from 1 to 200 printable ASCII") {
				t.Errorf("%q: %v", f.queue, err)
			}
		}
		cancel()
	}
	f.queue = strings.Repeat("q ~/", 50)
	f.serve(smallRuns, 1)
	f.checkRuns(Request{Args: []string{"1"}})
}

// The attempts would take a quarter of an hour, so this starts from what Temporal then reports.
func TestTheLastAttemptIsExplained(t *testing.T) {
	converter := temporal.GetDefaultFailureConverter()
	for want, last := range map[string]error{
		"failed 20 times, at last since its worker fell silent": temporal.NewHeartbeatTimeoutError(),
		"failed 20 times, at last with: the store is full":      errors.New("the store is full"),
	} {
		reported := &failure.Failure{
			FailureInfo: &failure.Failure_ActivityFailureInfo{ActivityFailureInfo: &failure.ActivityFailureInfo{}},
			Cause:       converter.ErrorToFailure(last),
		}
		if err := explain(converter.FailureToError(reported), "id"); !strings.Contains(err.Error(), want) {
			t.Error(err)
		}
	}
}

func TestBadInputIsNotRetried(t *testing.T) {
	t.Parallel()
	file := filepath.Join(t.TempDir(), "data.txt")
	testutil.Check(t, "write", os.WriteFile(file, []byte("many"), 0o600))
	for want, program := range map[string]Program{
		file + ": many is no number": func(_ context.Context, in Input, _ *framework.Job) error {
			return fmt.Errorf("%s: %s is no number", in.Files[file], testutil.Must(os.ReadFile(in.Files[file])))
		},
		"made no call": func(context.Context, Input, *framework.Job) error { return nil },
		"panicked on a worker: out of bounds!": func(context.Context, Input, *framework.Job) error {
			panic("out of bounds!")
		},
	} {
		f := newFixture(t)
		f.serve(program, 1)
		_, err := f.submit(Request{Files: []string{file}})
		if err == nil || !strings.Contains(err.Error(), want) || f.calls.Load() != 1 {
			t.Errorf("after %d calls: %v, and not %s", f.calls.Load(), err, want)
		}
	}
}

func TestADamagedInputIsNamed(t *testing.T) {
	t.Parallel()
	f := newFixture(t)
	file := filepath.Join(t.TempDir(), "data.txt")
	testutil.Check(t, "write", os.WriteFile(file, []byte("1"), 0o600))
	_, err := f.submit(Request{Args: []string{"2"}, Files: []string{file}, Started: func(string, bool) {
		key := testutil.Must(hashOf(strings.NewReader("1"))).key()
		testutil.Check(t, "damage", os.WriteFile(filepath.Join(f.folder, key), []byte("2"), 0o600))
		f.serve(smallRuns, 1)
	}})
	message := fmt.Sprint(err)
	if !strings.Contains(message, file) || !strings.Contains(message, "another hash") || f.calls.Load() != 0 {
		t.Error(err)
	}
}

func TestAStoppedWorkerHandsOnItsRuns(t *testing.T) {
	t.Parallel()
	const runs = 6
	var done atomic.Int64
	var stopFirst func()
	f := newFixture(t)
	program := func(first bool) Program {
		return func(ctx context.Context, _ Input, job *framework.Job) error {
			count := func(*xy.ModelValues) float64 {
				if done.Add(1) == 4 && first { // each run has one particle
					go stopFirst()
					<-ctx.Done()
				}
				return 0
			}
			settings := framework.Settings{Runs: runs, Particles: 1, Workers: 1, Job: job}
			query := framework.Query[xy.ModelValues]{Expect: []func(*xy.ModelValues) float64{count}}
			_, err := framework.Infer(ctx, square(), settings, query)
			return err
		}
	}
	stop := f.serve(program(true), 1)
	stopFirst = func() {
		stop()
		f.serve(program(false), 1)
	}
	job, err := f.submit(Request{Shards: 1})
	if err != nil {
		t.Fatal(err)
	}
	result := testutil.Must(job.Results())[0]
	if len(result.Runs) != runs || done.Load() > runs+1 || f.calls.Load() != 3 {
		t.Errorf("%d runs took %d tries, in %d calls", len(result.Runs), done.Load(), f.calls.Load())
	}
	if left, _ := filepath.Glob(filepath.Join(f.folder, "checkpoints", "*", "*")); left != nil {
		t.Error("the store still has", left)
	}
}

// The two jobs have one request and one store, but other programs.
func TestAShardNeverResumesThatOfAnotherJob(t *testing.T) {
	t.Parallel()
	f := newFixture(t)
	estimate := func(ctx context.Context, job *framework.Job, seed uint64) error {
		_, err := framework.Estimate(ctx, square(), framework.Settings{Runs: 2, Particles: 16, Seed: seed, Job: job})
		return err
	}
	// interrupt serves a queue until its shard has begun, and returns the workflow's id.
	interrupt := func(program Program) (id string) {
		ctx, leave := context.WithCancel(t.Context())
		f.calls.Store(0)
		stop := f.serve(func(ctx context.Context, in Input, job *framework.Job) error {
			if f.calls.Load() == 1 { // the survey
				return estimate(ctx, job, 0)
			}
			program(ctx, in, job)
			leave()
			<-ctx.Done()
			return ctx.Err()
		}, 1)
		f.Submit(ctx, Request{Queue: f.queue, Shards: 1, Started: func(started string, _ bool) { id = started }})
		stop()
		return id
	}
	id := interrupt(func(ctx context.Context, _ Input, job *framework.Job) error { return estimate(ctx, job, 1) })
	testutil.Check(t, "end", server.TerminateWorkflow(t.Context(), id, "", ""))

	f.queue = rand.Text()
	interrupt(func(context.Context, Input, *framework.Job) error { return nil })
	f.serve(func(ctx context.Context, _ Input, job *framework.Job) error { return estimate(ctx, job, 2) }, 1)
	if _, err := f.submit(Request{Shards: 1}); err != nil {
		t.Error(err)
	}
}

// BenchmarkOverhead reports the wall time that a job of tiny units takes beyond a local one.
func BenchmarkOverhead(b *testing.B) {
	n := bench.Size(10000, 100)
	for _, size := range []struct{ units, shards int }{{n, n / 100}, {n, n / 10}, {n, n}} {
		b.Run(fmt.Sprintf("%d units in %d shards", size.units, size.shards), func(b *testing.B) {
			for b.Loop() {
				f := newFixture(b)
				args := []string{fmt.Sprint(size.units)}
				var id string
				noteID := func(started string, _ bool) { id = started }
				f.serve(smallRuns, 4)
				f.serve(smallRuns, 4)
				began := time.Now()
				testutil.Check(b, "local", smallRuns(b.Context(), Input{Args: args}, nil))
				local := time.Since(began)
				testutil.Must(f.submit(Request{Args: args, Shards: size.shards, Started: noteID}))
				extra := 1e3 * (time.Since(began) - 2*local).Seconds()
				b.ReportMetric(extra/float64(size.units), "ms/unit")
				b.ReportMetric(extra/float64(size.shards), "ms/shard")
				b.ReportMetric(float64(len(events(b, id))), "events")
			}
		})
	}
}
