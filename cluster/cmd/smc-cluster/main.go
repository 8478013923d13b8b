// Smc-cluster runs the commands of smc on Temporal. docs/cluster.md describes it.
package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/smcgraph/smcgraph/cluster"
	"github.com/smcgraph/smcgraph/framework"
	"github.com/smcgraph/smcgraph/internal/cli"
	"github.com/spf13/cobra"
	_ "gocloud.dev/blob/s3blob"
)

func main() {
	root := &cobra.Command{
		Use:   "smc-cluster",
		Short: "Run the commands of smc on Temporal",
		Long:  "Run the commands of smc on Temporal.\n\nIts address, namespace and TLS come from its usual settings, such as TEMPORAL_ADDRESS.",
		Example: `  smc-cluster worker --store /shared/smc
  smc-cluster submit --store /shared/smc xy --size 64 --runs 100`,
	}
	root.AddCommand(workerCommand(), submitCommand())
	cli.Main(root)
}

// place is where the two commands meet.
type place struct{ store, queue string }

func (p *place) add(command *cobra.Command) {
	flags := command.Flags()
	flags.SortFlags = false
	flags.StringVar(&p.store, "store", "", "a `folder` or s3:// bucket that every machine can reach")
	flags.StringVar(&p.queue, "queue", "smc", "Temporal's task queue")
}

func (p *place) check() error {
	if p.store == "" || p.queue == "" {
		return errors.New("--store and --queue each need a name, and come before any command of smc")
	}
	return nil
}

func workerCommand() *cobra.Command {
	var p place
	var slots int
	check := func(command *cobra.Command) error { return cmp.Or(p.check(), cli.Positive(command, "slots")) }
	serve := func(command *cobra.Command) error {
		c, err := cluster.Connect(command.Context(), p.store)
		if err != nil {
			return err
		}
		defer c.Close()
		fmt.Fprintf(command.ErrOrStderr(), "note: serving the queue %s\n", p.queue)
		return c.Serve(command.Context(), cluster.Service{Queue: p.queue, Slots: slots, Program: func(ctx context.Context, in cluster.Input, job *framework.Job) error {
			return cli.Work(ctx, in.Args, in.Files, job)
		}})
	}
	command := &cobra.Command{
		Use: "worker", Short: "Do the shards of jobs until stopped", Example: "  smc-cluster worker --store /shared/smc",
		Args: cobra.NoArgs, RunE: cli.Stages(check, serve),
	}
	p.add(command)
	command.Flags().IntVar(&slots, "slots", 1, "shards to do at once")
	return command
}

func submitCommand() *cobra.Command {
	var p place
	var r cluster.Request
	command := &cobra.Command{
		Use:     "submit [flags] xy|gmrf|lda|discrete ...",
		Short:   "Have the workers do a command of smc, and write its results",
		Example: "  smc-cluster submit --store /shared/smc xy --size 64 --beta 0.5,1.1,1.7 --runs 100",
		RunE: func(command *cobra.Command, args []string) error {
			if r.Queue, r.Args = p.queue, args; len(args) == 0 {
				return errors.New("give a command of smc, after the flags of submit")
			}
			if r.Silence == 0 { // which a Request takes for the default
				return errors.New("the silence is 0s: it must be at least 1s")
			}
			if err := cmp.Or(p.check(), cli.Positive(command, "shards"), r.Check()); err != nil {
				return err
			}
			return cli.Submit(command, args, func(inputs []string) (*framework.Job, error) {
				r.Files = inputs
				return submit(command, p.store, r)
			})
		},
	}
	p.add(command)
	flags := command.Flags()
	flags.SetInterspersed(false)
	flags.IntVar(&r.Shards, "shards", 1000, "the most activities to share the units among")
	flags.DurationVar(&r.Silence, "silence", 30*time.Second, "how long a worker may be silent before its shard goes to another")
	return command
}

func submit(command *cobra.Command, store string, r cluster.Request) (*framework.Job, error) {
	c, err := cluster.Connect(command.Context(), store)
	if err != nil {
		return nil, err
	}
	defer c.Close()
	r.Started = func(id string, served bool) {
		if fmt.Fprintln(command.ErrOrStderr(), "note: the workflow is", id); !served {
			fmt.Fprintf(command.ErrOrStderr(), "note: no worker serves the queue %s yet\n", r.Queue)
		}
	}
	progress, erase := cli.ProgressBar(command, "shards")
	defer erase()
	r.Progress = progress
	return c.Submit(command.Context(), r)
}
