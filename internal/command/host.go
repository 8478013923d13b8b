package command

import (
	"context"
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/smcgraph/smcgraph/framework"
	"github.com/spf13/cobra"
)

// A Host is where the commands of a program do their work.
type Host struct {
	program Program
	place   place

	remote Remote // of the submitter

	// On a worker, these are its shard, and where it has each of the submitter's files.
	job   *framework.Job
	paths map[string]string
}

// A place is the part that a process has in a command line.
type place int

const (
	alone       place = iota // it does everything
	onSubmitter              // it checks the flags, and writes the results
	onWorker                 // it does one shard
)

// A Remote has a job done elsewhere, given the files that it reads.
type Remote func(inputs []string) (*framework.Job, error)

// A CompanionReader is an action that also reads files which no flag names.
type CompanionReader interface {
	Action

	// Companions returns their paths. Each is in the folder of one of the inputs.
	Companions() []string
}

// Submit runs a command line of the program as part of a parent command. It checks the
// flags and writes the results here, and leaves the work to remote.
func (p Program) Submit(parent *cobra.Command, args []string, remote Remote) error {
	root := newRoot(&Host{program: p, place: onSubmitter, remote: remote})
	_, err := execute(parent.Context(), root, args, parent.OutOrStdout(), parent.ErrOrStderr())
	return err
}

// Work does one shard of a command line that was submitted. It reads only the
// files in paths, and writes none.
func (p Program) Work(ctx context.Context, args []string, paths map[string]string, job *framework.Job) error {
	root := newRoot(&Host{program: p, place: onWorker, job: job, paths: paths})
	_, err := execute(ctx, root, args, io.Discard, io.Discard)
	return err
}

func (h *Host) check(cmd *cobra.Command) error {
	if h.place == alone {
		return nil
	}
	return Without(cmd, "on a cluster", "checkpoint", "shard", "time", "draws", "plan")
}

// OnWorker reports whether the command is one shard on a cluster, in a process that may have other jobs.
func (f *Flags) OnWorker() bool { return f.host.place == onWorker }

// Shown returns the name of an input as the user gave it. A worker has the file under another.
func (f *Flags) Shown(path string) string {
	for submitted, local := range f.host.paths {
		if local == path {
			return submitted
		}
	}
	return path
}

// submit has the work done elsewhere, and writes its results.
func (f *Flags) submit(cmd *cobra.Command, a Action) error {
	var inputs []string
	for _, path := range inputsOf(a) {
		inputs = append(inputs, *path)
	}
	if reader, ok := a.(CompanionReader); ok {
		inputs = append(inputs, reader.Companions()...)
	}
	slices.Sort(inputs)
	job, err := f.host.remote(slices.Compact(inputs))
	if err != nil {
		return err
	}
	note, err := f.host.program.noteOf(job)
	if err != nil {
		return err
	}
	return note.report.WriteStored(cmd, &f.View, job)
}

// runOnWorker runs an action on the worker's shard, and on its copies of the files.
func (f *Flags) runOnWorker(cmd *cobra.Command, a Action) error {
	for _, path := range inputsOf(a) {
		local, sent := f.host.paths[*path]
		if !sent {
			return fmt.Errorf("%s was not sent with the job", *path)
		}
		*path = local
	}
	f.job = f.host.job
	if err := a.Run(cmd); !errors.Is(err, framework.ErrShard) {
		return err
	}
	return nil
}
