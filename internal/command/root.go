// Package command gives any model a command line: its common flags, output, plots, checkpoints, shards and merging.
//
// A [Program] lists its commands and the [Reports] that they write. Each command is an [Action], which is attached
// to [EstimateFlags], [ChainFlags] or plain [Flags]. Those decide whether it runs at once, under a checkpoint, as a
// shard or on a cluster.
package command

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"syscall"

	"github.com/smcgraph/smcgraph/internal/version"
	"github.com/spf13/cobra"
)

// A Program is a set of commands whose work can be stored, shared out and merged.
type Program struct {
	Name, Short string

	// Commands returns new commands that do their work on the host.
	Commands func(*Host) []*cobra.Command

	// Reports has every kind of report that the commands store.
	Reports Reports

	// MergeExample is the example in the help of merge.
	MergeExample string

	// AnswerCommand names the command whose report is an [AnswerReport]. If there is none, merge has no --output.
	AnswerCommand string
}

// Root returns the program's commands, and merge, to be run in this process.
func (p Program) Root() *cobra.Command {
	root := newRoot(&Host{program: p})
	root.AddCommand(p.mergeCommand())
	return root
}

func newRoot(h *Host) *cobra.Command {
	root := &cobra.Command{Use: h.program.Name, Short: h.program.Short}
	root.AddCommand(h.program.Commands(h)...)
	return root
}

// Main runs a command with the arguments of the process, and exits.
func Main(root *cobra.Command) {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	context.AfterFunc(ctx, stop) // so that a second signal kills
	os.Exit(Run(ctx, root, os.Args[1:], os.Stdout, os.Stderr))
}

// Run runs a command line, and returns its exit status: 0 for a result, 1 for a failure and 2 for wrong usage.
func Run(ctx context.Context, root *cobra.Command, args []string, stdout, stderr io.Writer) int {
	root.Version = version.String()
	cmd, err := execute(ctx, root, args, stdout, stderr)
	if err == nil {
		return 0
	}
	fmt.Fprintf(stderr, "%s: %v\n", root.Name(), err)
	if _, failed := errors.AsType[failure](err); failed {
		return 1
	}
	fmt.Fprintf(stderr, "Run '%s --help' for usage.\n", cmd.CommandPath())
	return 2
}

// execute returns the command that the arguments chose, and its error.
func execute(
	ctx context.Context, root *cobra.Command, args []string, stdout, stderr io.Writer,
) (*cobra.Command, error) {
	root.SilenceErrors = true
	root.SilenceUsage = true
	root.SetFlagErrorFunc(explainNumber)
	root.SetArgs(append([]string{}, args...)) // never nil, which would stand for those of the process
	root.SetOut(stdout)
	root.SetErr(stderr)
	root.InitDefaultCompletionCmd(args...)
	if completion, _, err := root.Find([]string{"completion"}); err == nil && completion != root {
		// Without a shell's name it would write its help, which would pass for a script.
		completion.RunE = func(*cobra.Command, []string) error {
			return errors.New("choose bash, zsh, fish or powershell")
		}
	}
	return root.ExecuteContextC(ctx)
}

// A failure is an error that is not wrong usage.
type failure struct{ error }

func (f failure) Unwrap() error { return f.error }

// CheckThen returns the body of a command. An error from check is wrong usage, and one from work is a failure.
func CheckThen(check, work func(*cobra.Command) error) func(*cobra.Command, []string) error {
	return func(cmd *cobra.Command, _ []string) error {
		if err := checkChoices(cmd); err != nil {
			return err
		}
		if err := check(cmd); err != nil {
			return err
		}
		if err := work(cmd); err != nil {
			return failure{err}
		}
		return nil
	}
}
