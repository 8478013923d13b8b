// Package cluster runs jobs on Temporal.
//
// A [Program] makes the calls of a job. Workers [Cluster.Serve] it, and
// [Cluster.Submit] has them do its units, a shard to each activity. What comes
// back is the whole job, with the bits of one local run.
//
// Files and results pass through a store that every machine can reach, under the
// SHA-256 of their content. Temporal sees only those hashes.
package cluster

import (
	"context"
	"fmt"
	"log/slog"
	"os"
	"strings"

	"github.com/smcgraph/smcgraph/framework"
	"go.temporal.io/sdk/client"
	"go.temporal.io/sdk/contrib/envconfig"
	"go.temporal.io/sdk/log"
)

// A Program makes a job's calls, with the job in their settings. It must make the
// same ones whenever it has the same input.
//
// On a worker each call returns [framework.ErrShard], after which a program with
// more calls must go on. Any other error is taken for bad input: it ends the job,
// and is not retried.
type Program func(ctx context.Context, in Input, job *framework.Job) error

// An Input is what was submitted.
type Input struct {
	Args []string

	// Files has the path on this machine of each file, by the path that was
	// submitted. Files keep their names, and those of one folder stay together.
	Files map[string]string
}

// A Cluster is a connection to Temporal and to a store.
type Cluster struct {
	client client.Client
	store  store
}

// Connect opens a store: a folder, or the URL of a bucket whose gocloud.dev/blob
// driver the program imports. The address, namespace and TLS of Temporal come from
// its usual settings, such as TEMPORAL_ADDRESS and temporal.toml. The caller must Close it.
func Connect(ctx context.Context, store string) (*Cluster, error) {
	options, err := envconfig.LoadDefaultClientOptions()
	if err != nil {
		return nil, fmt.Errorf("in Temporal's settings: %w", err)
	}
	warnings := slog.NewTextHandler(os.Stderr, &slog.HandlerOptions{Level: slog.LevelWarn})
	options.Logger = log.NewStructuredLogger(slog.New(warnings))
	opened, err := openStore(ctx, store)
	if err != nil {
		return nil, err
	}
	connection, err := client.DialContext(ctx, options)
	if err != nil {
		opened.bucket.Close()
		return nil, fmt.Errorf("cannot reach Temporal: start it, or set TEMPORAL_ADDRESS: %w", err)
	}
	return &Cluster{client: connection, store: opened}, nil
}

// Close ends the connections. Jobs that were submitted go on.
func (c *Cluster) Close() error {
	c.client.Close()
	return c.store.bucket.Close()
}

// checkQueue refuses a name that Temporal might, since a worker would poll that queue for ever.
// The name goes into a gRPC header, and into a workflow's id, which may be limited to 255 bytes.
func checkQueue(name string) error {
	const longest = 200
	unprintable := func(r rune) bool { return r < ' ' || r > '~' }
	if name == "" || len(name) > longest || strings.ContainsFunc(name, unprintable) {
		return fmt.Errorf("the queue is %.40q: its name must be from 1 to %d printable ASCII characters", name, longest)
	}
	return nil
}
