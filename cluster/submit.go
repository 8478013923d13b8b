package cluster

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"sync"
	"time"
	"unicode/utf8"

	"github.com/smcgraph/smcgraph/framework"
	"github.com/smcgraph/smcgraph/internal/ledger"
	"go.temporal.io/api/enums/v1"
	"go.temporal.io/sdk/client"
	"go.temporal.io/sdk/temporal"
)

// A Request is a job for the workers of a queue.
type Request struct {
	Queue string // Temporal's task queue: up to 200 printable ASCII characters
	Args  []string
	Files []string // the paths of those that the program reads

	// Shards is the most activities to share the units among. Each repeats the
	// program's set-up. The default is 1000, and the limit 2^20.
	Shards int

	// Silence is how long a worker may send no heartbeat before its shard goes to
	// another. The default is 30 s, and the least 1 s.
	Silence time.Duration

	// Started, if not nil, is told the workflow's id, and whether any worker serves the queue.
	Started func(id string, served bool)

	// Progress, if not nil, is told now and then what fraction of the shards is done.
	Progress func(done float64)

	perHistory int // for tests
}

// Check reports a request that no cluster could take.
func (r Request) Check() error {
	const mostShards = 1 << 20
	switch {
	case r.Shards < 0 || r.Shards > mostShards:
		return fmt.Errorf("the number of shards is %d: it must be from 1 to %d", r.Shards, mostShards)
	case r.Silence != 0 && r.Silence < time.Second:
		return fmt.Errorf("the silence is %v: it must be at least 1s", r.Silence)
	}
	for _, text := range slices.Concat(r.Args, r.Files) {
		if !utf8.ValidString(text) { // JSON would change it
			return fmt.Errorf("%.100q cannot be sent to a worker, since it is not UTF-8 text", text)
		}
	}
	return checkQueue(r.Queue)
}

// Submit runs a job, and returns it with every unit done. Call the program with
// that, or use [framework.Job.Results].
//
// If ctx ends, the job goes on. The same request from the same build of the program
// waits for that job again, or takes its results while Temporal and the store have them.
func (c *Cluster) Submit(ctx context.Context, r Request) (*framework.Job, error) {
	if err := r.Check(); err != nil {
		return nil, err
	}
	sent, err := c.store.send(ctx, r.Args, r.Files)
	if err != nil {
		return nil, err
	}
	o := order{
		Request:    sent,
		Shards:     cmp.Or(r.Shards, 1000),
		Silence:    cmp.Or(r.Silence, 30*time.Second),
		PerHistory: cmp.Or(r.perHistory, perHistory),
	}
	results, err := c.await(ctx, r, o, enums.WORKFLOW_ID_REUSE_POLICY_ALLOW_DUPLICATE_FAILED_ONLY)
	if err != nil {
		return nil, err
	}
	job, err := c.store.merge(ctx, results)
	if !errors.Is(err, errMissing) && !errors.Is(err, errDamaged) {
		return job, err
	}

	// The store has lost the results of an earlier workflow, so start another.
	results, err = c.await(ctx, r, o, enums.WORKFLOW_ID_REUSE_POLICY_ALLOW_DUPLICATE)
	if err != nil {
		return nil, err
	}
	return c.store.merge(ctx, results)
}

// await starts the job's workflow or joins it, and returns the last list of its results.
func (c *Cluster) await(ctx context.Context, r Request, o order, reuse enums.WorkflowIdReusePolicy) (ref, error) {
	options := client.StartWorkflowOptions{
		ID:                       fmt.Sprintf("%s-%.24s-%d", r.Queue, o.Request, o.Shards),
		TaskQueue:                r.Queue,
		WorkflowTaskTimeout:      max(10*time.Second, min(o.Silence, time.Minute)),
		WorkflowIDReusePolicy:    reuse,
		WorkflowIDConflictPolicy: enums.WORKFLOW_ID_CONFLICT_POLICY_USE_EXISTING,
	}
	run, err := c.client.ExecuteWorkflow(ctx, options, jobWorkflow, o)
	if err != nil {
		return "", fmt.Errorf("cannot start the job: %w", err)
	}
	id := run.GetID()
	if r.Started != nil {
		r.Started(id, c.mayBeServed(ctx, r.Queue))
	}
	if r.Progress != nil {
		stop := c.watch(ctx, id, r.Progress)
		defer stop()
	}
	var results ref
	err = run.Get(ctx, &results)
	if err != nil && ctx.Err() != nil {
		return "", fmt.Errorf("%w: the job goes on, as the workflow %s, and can be waited for again",
			context.Cause(ctx), id)
	}
	return results, explain(err, id)
}

// mayBeServed is false only if Temporal says that no worker polls the queue.
func (c *Cluster) mayBeServed(ctx context.Context, queue string) bool {
	described, err := c.client.DescribeTaskQueue(ctx, queue, enums.TASK_QUEUE_TYPE_WORKFLOW)
	return err != nil || len(described.GetPollers()) > 0
}

// explain rewords the error of a workflow, which Temporal gives wrapped in its own ids.
func explain(err error, id string) error {
	if temporal.IsCanceledError(err) || temporal.IsTerminatedError(err) {
		return fmt.Errorf("the workflow %s was cancelled or terminated: submit the job again to start it afresh", id)
	}
	if panicked, ok := errors.AsType[*temporal.PanicError](err); ok {
		return fmt.Errorf("the program panicked on a worker: %.4000s\n%s", panicked.Error(), panicked.StackTrace())
	}
	activity, ok := errors.AsType[*temporal.ActivityError](err)
	if !ok {
		return err
	}
	switch last := activity.Unwrap().(type) {
	case *temporal.TimeoutError:
		return fmt.Errorf("a part of the job failed %d times, at last since its worker fell silent: "+
			"see whether the workers run out of memory, or allow a longer silence", mostAttempts)
	case *temporal.ApplicationError:
		if last.Type() == badInputType {
			return errors.New(last.Message())
		}
		return fmt.Errorf("a part of the job failed %d times, at last with: %s", mostAttempts, last.Message())
	}
	return err
}

// watch reports a workflow's progress until it is stopped.
func (c *Cluster) watch(ctx context.Context, id string, report func(float64)) (stop func()) {
	ctx, cancel := context.WithCancel(ctx)
	var watcher sync.WaitGroup
	watcher.Go(func() {
		tick := time.Tick(2 * time.Second)
		for ctx.Err() == nil {
			select {
			case <-tick:
				if done, err := c.progress(ctx, id); err == nil {
					report(done)
				}
			case <-ctx.Done():
			}
		}
	})
	return func() {
		cancel()
		watcher.Wait()
	}
}

// progress asks a workflow what fraction of its shards is done.
func (c *Cluster) progress(ctx context.Context, id string) (done float64, err error) {
	answer, err := c.client.QueryWorkflow(ctx, id, "", progressQuery)
	if err != nil {
		return 0, err
	}
	err = answer.Get(&done)
	return done, err
}

// merge follows the lists of results back from the last.
func (s store) merge(ctx context.Context, last ref) (*framework.Job, error) {
	var shards []ref
	for last != "" {
		l, err := getJSON[list](ctx, s, last)
		if err != nil {
			return nil, err
		}
		shards = slices.Concat(l.Shards, shards)
		last = l.Earlier
	}
	var sources []ledger.Source
	for i, shard := range shards {
		open := func() (io.ReadCloser, error) {
			var content bytes.Buffer
			err := s.get(ctx, shard, &content)
			return io.NopCloser(&content), err
		}
		sources = append(sources, ledger.Source{Name: fmt.Sprint("the result of shard ", i+1), Open: open})
	}
	merged, err := ledger.Merge(sources...)
	return (*framework.Job)(merged), err
}
