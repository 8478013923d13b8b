package command

import (
	"errors"
	"fmt"

	"github.com/smcgraph/smcgraph/framework"
	"github.com/spf13/cobra"
)

func (p Program) mergeCommand() *cobra.Command {
	var v View
	work := func(cmd *cobra.Command) error {
		return v.around(cmd, func() error { return p.merge(cmd, &v) })
	}
	cmd := &cobra.Command{
		Use:   "merge FILE...",
		Short: "Give the result of a job from its shards",
		Long: `Give the result of a job from its shards, in any order. It is that of one unbroken run.

A finished checkpoint will do as well. The job's own input files are not needed.`,
		Example: p.MergeExample,
		RunE:    CheckThen(checkMerge, work),
	}
	flags := cmd.Flags()
	flags.SortFlags = false
	flags.BoolVar(&v.JSON, "json", false, "write one JSON object for each result (default as shard 1 was told)")
	flags.BoolVar(&v.Trace, "trace", false, traceUsage)
	flags.Var(&v.plot, "plot", plotUsage)
	if p.AnswerCommand != "" {
		usage := fmt.Sprintf("for %s %s, also write the answer to this `file`", p.Name, p.AnswerCommand)
		flags.StringVar(&v.Output, "output", "", usage)
	}
	return cmd
}

func checkMerge(cmd *cobra.Command) error {
	if cmd.Flags().NArg() == 0 {
		return errors.New("give the file of each shard")
	}
	return NeedFiles(cmd, "output")
}

func (p Program) merge(cmd *cobra.Command, v *View) error {
	flags := cmd.Flags()
	job, err := Until(cmd.Context(), func() (*framework.Job, error) { return framework.MergeShards(flags.Args()...) })
	if err != nil {
		return err
	}
	note, err := p.noteOf(job)
	if err != nil {
		return err
	}
	if !flags.Changed("json") {
		v.JSON = note.json
	}
	if !flags.Changed("trace") {
		v.Trace = note.trace && v.JSON
	}
	if err := p.checkView(cmd, v, note.report); err != nil {
		return err
	}
	return note.report.WriteStored(cmd, v, job)
}

// checkView refuses the flags of merge that do not apply to a report.
func (p Program) checkView(cmd *cobra.Command, v *View, r Report) error {
	if err := p.checkOutput(cmd, v, r); err != nil {
		return err
	}
	if !r.HasTrace() {
		if err := Without(cmd, "to this job", "trace"); err != nil {
			return err
		}
	}
	return v.checkTrace()
}

func (p Program) checkOutput(cmd *cobra.Command, v *View, r Report) error {
	if answers, ok := r.(AnswerReport); ok {
		return answers.CheckOutput(v.Output)
	}
	return Without(cmd, fmt.Sprintf("to this job, which is not of %s %s", p.Name, p.AnswerCommand), "output")
}
