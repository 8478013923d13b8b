package cluster

import (
	"time"

	"go.temporal.io/sdk/temporal"
	"go.temporal.io/sdk/workflow"
)

// Running jobs hold these names, and replay the workflow. So a change to what it
// schedules needs a new name, with the old one still served.
const (
	jobWorkflow    = "smcgraph.job.1"
	surveyActivity = "smcgraph.survey.1"
	shardActivity  = "smcgraph.shard.1"
	listActivity   = "smcgraph.list.1"
	progressQuery  = "progress"
)

// Temporal allows a workflow 2000 activities under way, and a history of 51,200
// events. An activity makes three, and its workflow task up to three more.
const (
	mostUnderWay = 1500
	perHistory   = 4000 // shards
	mostAttempts = 20
)

// An order is the input of a workflow, and what it carries into its next history.
type order struct {
	Request    ref
	Shards     int // the most, until the survey
	Silence    time.Duration
	PerHistory int

	Done    int
	Results ref // of those shards
}

// A shardOrder is the input of an activity.
type shardOrder struct {
	Request      ref
	Index, Count int
}

// A list names the results of the shards of one history.
type list struct {
	Earlier ref   `json:"earlier,omitempty"`
	Shards  []ref `json:"shards"`
}

// runJob returns the last list of results.
func runJob(ctx workflow.Context, o order) (ref, error) {
	ctx = workflow.WithActivityOptions(ctx, workflow.ActivityOptions{
		StartToCloseTimeout: 365 * 24 * time.Hour,
		HeartbeatTimeout:    o.Silence,
		RetryPolicy: &temporal.RetryPolicy{
			MaximumAttempts:        mostAttempts,
			MaximumInterval:        time.Minute,
			NonRetryableErrorTypes: []string{"PanicError"},
		},
	})
	done := o.Done
	progress := func() (float64, error) { return float64(done) / float64(o.Shards), nil }
	if err := workflow.SetQueryHandler(ctx, progressQuery, progress); err != nil {
		return "", err
	}
	if o.Done == 0 {
		var units int
		if err := workflow.ExecuteActivity(ctx, surveyActivity, o.Request).Get(ctx, &units); err != nil {
			return "", err
		}
		o.Shards = max(1, min(o.Shards, units))
	}
	results, err := runShards(ctx, o, &done)
	if err != nil {
		return "", err
	}
	listing := workflow.ExecuteActivity(ctx, listActivity, list{Earlier: o.Results, Shards: results})
	if err := listing.Get(ctx, &o.Results); err != nil {
		return "", err
	}
	if done == o.Shards {
		return o.Results, nil
	}
	o.Done = done
	return "", workflow.NewContinueAsNewError(ctx, jobWorkflow, o)
}

// runShards does those of one history, and counts them as they end.
func runShards(ctx workflow.Context, o order, done *int) ([]ref, error) {
	results := make([]ref, min(o.PerHistory, o.Shards-o.Done))
	selector := workflow.NewSelector(ctx)
	var failed error
	start := func(i int) {
		shard := shardOrder{Request: o.Request, Index: o.Done + i + 1, Count: o.Shards}
		future := workflow.ExecuteActivity(ctx, shardActivity, shard)
		selector.AddFuture(future, func(f workflow.Future) { failed = f.Get(ctx, &results[i]) })
	}
	started := 0
	for ended := range results {
		for started < min(len(results), ended+mostUnderWay) {
			start(started)
			started++
		}
		selector.Select(ctx) // waits for one shard to end
		*done++
		if failed != nil {
			return nil, failed
		}
	}
	return results, nil
}
