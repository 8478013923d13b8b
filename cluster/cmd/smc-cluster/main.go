// Smc-cluster runs the commands of smc on Temporal.
package main

import (
	"cmp"
	"context"
	"errors"
	"time"

	"github.com/smcgraph/smcgraph/cluster"
	"github.com/smcgraph/smcgraph/framework"
	"github.com/smcgraph/smcgraph/internal/cli"
	"github.com/smcgraph/smcgraph/internal/command"
	"github.com/spf13/cobra"
	_ "gocloud.dev/blob/s3blob"
)

func main() {
	root := &cobra.Command{
		Use:   "smc-cluster",
		Short: "Run the commands of smc on Temporal",
		Long: `Run the commands of smc on Temporal.

Its address, namespace and TLS come from its usual settings, such as TEMPORAL_ADDRESS.`,
		Example: `  smc-cluster worker --store /shared/smc
  smc-cluster submit --store /shared/smc xy --size 64 --runs 100`,
	}
	smc := cli.Program()
	root.AddCommand(workerCommand(smc), submitCommand(smc))
	command.Main(root)
}

// place is where the two commands meet.
type place struct{ store, queue string }

func (p *place) add(cmd *cobra.Command) {
	flags := cmd.Flags()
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

func workerCommand(smc command.Program) *cobra.Command {
	var p place
	var slots int
	check := func(cmd *cobra.Command) error { return cmp.Or(p.check(), command.Positive(cmd, "slots")) }
	work := func(ctx context.Context, in cluster.Input, job *framework.Job) error {
		return smc.Work(ctx, in.Args, in.Files, job)
	}
	serve := func(cmd *cobra.Command) error {
		c, err := cluster.Connect(cmd.Context(), p.store)
		if err != nil {
			return err
		}
		defer c.Close()
		command.Note(cmd, "serving the queue "+p.queue)
		return c.Serve(cmd.Context(), cluster.Service{Queue: p.queue, Slots: slots, Program: work})
	}
	cmd := &cobra.Command{
		Use:     "worker",
		Short:   "Do the shards of jobs until stopped",
		Example: "  smc-cluster worker --store /shared/smc",
		Args:    cobra.NoArgs,
		RunE:    command.CheckThen(check, serve),
	}
	p.add(cmd)
	cmd.Flags().IntVar(&slots, "slots", 1, "shards to do at once")
	return cmd
}

func submitCommand(smc command.Program) *cobra.Command {
	var p place
	var r cluster.Request
	run := func(cmd *cobra.Command, args []string) error {
		if len(args) == 0 {
			return errors.New("give a command of smc, after the flags of submit")
		}
		if r.Silence == 0 { // which a Request takes for the default
			return errors.New("the silence is 0s: it must be at least 1s")
		}
		r.Queue = p.queue
		r.Args = args
		if err := cmp.Or(p.check(), command.Positive(cmd, "shards"), r.Check()); err != nil {
			return err
		}
		return smc.Submit(cmd, args, func(inputs []string) (*framework.Job, error) {
			r.Files = inputs
			return submit(cmd, p.store, r)
		})
	}
	cmd := &cobra.Command{
		Use:     "submit [flags] xy|gmrf|lda|discrete ...",
		Short:   "Have the workers do a command of smc, and write its results",
		Example: "  smc-cluster submit --store /shared/smc xy --size 64 --beta 0.5,1.1,1.7 --runs 100",
		RunE:    run,
	}
	p.add(cmd)
	flags := cmd.Flags()
	flags.SetInterspersed(false)
	flags.IntVar(&r.Shards, "shards", 1000, "the most activities to share the units among")
	flags.DurationVar(&r.Silence, "silence", 30*time.Second,
		"how long a worker may be silent before its shard goes to another")
	return cmd
}

func submit(cmd *cobra.Command, store string, r cluster.Request) (*framework.Job, error) {
	c, err := cluster.Connect(cmd.Context(), store)
	if err != nil {
		return nil, err
	}
	defer c.Close()
	r.Started = func(id string, served bool) {
		command.Note(cmd, "the workflow is "+id)
		if !served {
			command.Note(cmd, "no worker serves the queue "+r.Queue+" yet")
		}
	}
	progress, erase := command.ProgressBar(cmd, "shards")
	defer erase()
	r.Progress = progress
	return c.Submit(cmd.Context(), r)
}
