package cluster

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"sync"
	"time"

	"github.com/smcgraph/smcgraph/framework"
	"github.com/smcgraph/smcgraph/internal/ledger"
	"go.temporal.io/sdk/activity"
	"go.temporal.io/sdk/temporal"
	sdkworker "go.temporal.io/sdk/worker"
	"go.temporal.io/sdk/workflow"
)

// A Service is a program, and how to serve it.
type Service struct {
	Queue   string // as in [Request]; it must be this program's alone
	Program Program
	Slots   int // shards to do at once; default 1, since a shard uses every core
}

// Serve is a worker until ctx ends. It then hands on the work under way, and returns nil.
func (c *Cluster) Serve(ctx context.Context, s Service) error {
	if s.Program == nil || s.Slots < 0 {
		return errors.New("a service needs a program, and its slots cannot be negative")
	}
	if err := checkQueue(s.Queue); err != nil {
		return err
	}
	folder, err := os.MkdirTemp("", "smcgraph-worker")
	if err != nil {
		return err
	}
	defer os.RemoveAll(folder)
	w := &worker{program: s.Program, inputs: &inputs{store: c.store, folder: folder, copies: map[ref]*inputCopy{}}}
	server := sdkworker.New(c.client, s.Queue, sdkworker.Options{
		MaxConcurrentActivityExecutionSize: cmp.Or(s.Slots, 1),
		WorkerStopTimeout:                  time.Minute,

		// Without this limit, each heartbeat is held back until it is nearly too late.
		MaxHeartbeatThrottleInterval: 100 * time.Millisecond,
	})
	server.RegisterWorkflowWithOptions(runJob, workflow.RegisterOptions{Name: jobWorkflow})
	server.RegisterActivityWithOptions(w.survey, activity.RegisterOptions{Name: surveyActivity})
	server.RegisterActivityWithOptions(w.shard, activity.RegisterOptions{Name: shardActivity})
	server.RegisterActivityWithOptions(w.list, activity.RegisterOptions{Name: listActivity})
	stop := make(chan any)
	release := context.AfterFunc(ctx, func() { close(stop) })
	defer release()
	return server.Run(stop)
}

// A worker does the activities of a program's jobs.
type worker struct {
	program Program
	*inputs
}

// survey returns the number of units. It runs the program as a shard that has
// none, so bad input fails here, and only once.
func (w *worker) survey(ctx context.Context, r ref) (int, error) {
	ctx, stop := attend(ctx, func() {})
	defer stop()
	empty := framework.Shard{Index: ledger.MaxShards, Count: ledger.MaxShards}
	job, err := framework.OpenJob(framework.JobSettings{Shard: empty})
	if err != nil {
		return 0, err
	}
	if err := w.run(ctx, r, job); err != nil {
		return 0, err
	}
	calls, units := (*ledger.Ledger)(job).Size()
	if calls == 0 {
		return 0, badInput("the program made no call with the job in its settings")
	}
	return units, nil
}

// shard does one, and stores its file. Its checkpoint goes to the store now and
// then, so that another attempt can go on from there.
func (w *worker) shard(ctx context.Context, o shardOrder) (ref, error) {
	folder, err := os.MkdirTemp(w.folder, "shard")
	if err != nil {
		return "", err
	}
	defer os.RemoveAll(folder)
	// The key names the workflow's run, since another queue may give the same request to another program.
	key := fmt.Sprintf("checkpoints/%s/%d-of-%d", activity.GetInfo(ctx).WorkflowExecution.RunID, o.Index, o.Count)
	c := &checkpoint{store: w.store, path: filepath.Join(folder, "shard.json"), key: key}
	working, stop := attend(ctx, func() { c.upload(ctx) })
	defer stop()
	job, err := c.open(working, framework.Shard{Index: o.Index, Count: o.Count})
	if err != nil {
		return "", err
	}
	err = w.run(working, o.Request, job)
	if unsaved := job.Close(); unsaved != nil { // a fault of this machine's disk is no fault of the input
		return "", fmt.Errorf("in a worker's temporary folder: %w", unsaved)
	}
	if err != nil {
		if working.Err() != nil {
			c.upload(ctx)
		}
		return "", err
	}
	result, err := w.store.putFile(ctx, c.path)
	stop() // so that no upload follows the removal
	if err == nil {
		c.remove(ctx)
	}
	return result, err
}

// list stores a list of results.
func (w *worker) list(ctx context.Context, l list) (ref, error) {
	ctx, stop := attend(ctx, func() {})
	defer stop()
	return putJSON(ctx, w.store, l)
}

// run calls the program on a request. It marks the errors that another attempt would only repeat.
func (w *worker) run(ctx context.Context, r ref, job *framework.Job) error {
	const patience = 4 // attempts, since a shared folder may be slow to show a new file
	in, err := w.borrow(ctx, r)
	if errors.Is(err, errDamaged) || errors.Is(err, errMissing) && activity.GetInfo(ctx).Attempt >= patience {
		return badInput(err.Error())
	}
	if err != nil {
		return err
	}
	defer w.giveBack(in)
	err = w.program(ctx, Input{Args: slices.Clone(in.Args), Files: maps.Clone(in.Files)}, job)
	switch {
	case err == nil || errors.Is(err, framework.ErrShard):
		return nil
	case ctx.Err() != nil:
		return context.Cause(ctx)
	default:
		return badInput(in.asSubmitted(err.Error()))
	}
}

const badInputType = "BadInput"

func badInput(message string) error {
	return temporal.NewNonRetryableApplicationError(fmt.Sprintf("%.4000s", message), badInputType, nil)
}

// attend sends an activity's heartbeats, and calls often once in every two of their
// timeouts. The context ends when the worker stops. stop waits for any call of often.
func attend(ctx context.Context, often func()) (_ context.Context, stop func()) {
	ctx, cancel := context.WithCancelCause(ctx)
	timeout := activity.GetInfo(ctx).HeartbeatTimeout
	var all sync.WaitGroup
	every := func(period time.Duration, do func()) {
		tick := time.Tick(period)
		for ctx.Err() == nil {
			select {
			case <-tick:
				do()
			case <-activity.GetWorkerStopChannel(ctx):
				cancel(errors.New("the worker was stopped"))
			case <-ctx.Done():
			}
		}
	}
	all.Go(func() { every(timeout/4, func() { activity.RecordHeartbeat(ctx) }) })
	all.Go(func() { every(2*timeout, often) })
	return ctx, func() {
		cancel(nil)
		all.Wait()
	}
}
