package cli

import (
	"cmp"
	"errors"

	"github.com/smcgraph/smcgraph/framework"
	"github.com/spf13/cobra"
)

func mergeCommand() *cobra.Command {
	var v view
	command := &cobra.Command{
		Use:   "merge FILE...",
		Short: "Give the result of a job from its shards",
		Long:  "Give the result of a job from its shards, in any order. It is that of one unbroken run.\n\nA finished checkpoint will do as well. The job's own input files are not needed.",
		Example: `  for i in 1 2 3; do smc xy --runs 30 --shard $i/3 > shard-$i.json; done
  smc merge shard-*.json`,
		RunE: Stages(checkMerge, func(c *cobra.Command) error { return merge(c, &v) }),
	}
	flags := command.Flags()
	flags.SortFlags = false
	flags.BoolVar(&v.json, "json", false, "write one JSON object for each result (default as shard 1 was told)")
	flags.BoolVar(&v.trace, "trace", false, "with --json, add each step's log Z and ESS")
	flags.Var(&v.plot, "plot", plotUsage)
	flags.StringVar(&v.output, "output", "", "for smc discrete, also write the answer to this `file`")
	return command
}

func checkMerge(command *cobra.Command) error {
	if command.Flags().NArg() == 0 {
		return errors.New("give the file of each shard")
	}
	return needFiles(command, "output")
}

func merge(command *cobra.Command, v *view) error {
	return v.around(command, func() error {
		job, err := until(command.Context(), func() (*framework.Job, error) { return framework.MergeShards(command.Flags().Args()...) })
		if err != nil {
			return err
		}
		note, err := noteOf(job)
		if err != nil {
			return err
		}
		if !command.Flags().Changed("json") {
			v.json = note.JSON
		}
		if !command.Flags().Changed("trace") {
			v.trace = note.Trace && v.json
		}
		if err := note.check(command, v); err != nil {
			return err
		}
		return note.write(command, v, job)
	})
}

// check refuses flags that do not apply to the job.
func (n jobNote) check(command *cobra.Command, v *view) (err error) {
	if n.Discrete == nil {
		err = without(command, "to this job, which is not of smc discrete", "output")
	} else {
		err = checkEnding(v.output, n.Discrete.Task)
	}
	if n.Posterior != nil || n.LDA != nil {
		err = cmp.Or(err, without(command, "to this job", "trace"))
	}
	return cmp.Or(err, v.checkTrace())
}
