package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/smcgraph/smcgraph/framework"
	"github.com/smcgraph/smcgraph/internal/ledger"
	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
)

// A task is a command whose work can be checkpointed, or shared out.
type task interface {
	check(*cobra.Command) error
	run(*cobra.Command) error
	inputs() map[string]*string // the paths of the files that it may read, by flag
}

func inputsOf(t task) map[string]*string {
	inputs := t.inputs()
	maps.DeleteFunc(inputs, func(_ string, path *string) bool { return *path == "" })
	return inputs
}

// jobFlags are --checkpoint and --shard.
type jobFlags struct {
	checkpoint string
	shard      shardFlag

	host *host
	job  *framework.Job // nil unless there is need of one
}

type shardFlag framework.Shard

func (*shardFlag) Type() string { return "I/N" }

func (s *shardFlag) String() string {
	if s.Count == 0 {
		return ""
	}
	return fmt.Sprintf("%d/%d", s.Index, s.Count)
}

func (s *shardFlag) Set(value string) error {
	first, second, _ := strings.Cut(value, "/")
	index, noIndex := strconv.Atoi(first)
	count, noCount := strconv.Atoi(second)
	if noIndex != nil || noCount != nil || index < 1 || index > count || count > ledger.MaxShards {
		return fmt.Errorf("give I/N, such as 3/10, with I from 1 to N, and N at most %d", ledger.MaxShards)
	}
	*s = shardFlag{index, count}
	return nil
}

func (f *jobFlags) add(flags *pflag.FlagSet) {
	flags.StringVar(&f.checkpoint, "checkpoint", "", "save the work in this `file`, and go on from it if it is there")
	flags.Var(&f.shard, "shard", "do part I of N, and write it out for smc merge")
}

// runE returns the body of a task's command.
func (f *commonFlags) runE(h *host, t task) func(*cobra.Command, []string) error {
	f.host = h
	check := func(c *cobra.Command) error { return cmp.Or(t.check(c), h.check(c), f.checkJob(c)) }
	return Stages(check, func(c *cobra.Command) error {
		switch {
		case h.job != nil:
			return f.work(c, t)
		case h.remote != nil:
			return f.view.around(c, func() error { return f.submit(c, t) })
		case f.checkpoint == "" && f.shard.Count == 0:
			return f.view.around(c, func() error { return t.run(c) })
		}
		return f.runJob(c, t)
	})
}

func (f *jobFlags) checkJob(command *cobra.Command) (err error) {
	flags := command.Flags()
	if flags.Changed("checkpoint") && f.checkpoint == "" {
		return errors.New("--checkpoint needs the name of a file")
	}
	own, _ := filepath.Abs(f.checkpoint)
	for _, name := range []string{"draws", "output", "plot"} {
		if flags.Changed(name) && f.checkpoint != "" {
			if other, _ := filepath.Abs(flags.Lookup(name).Value.String()); own == other || own == other+".partial" {
				return fmt.Errorf("--checkpoint and --%s both need %s", name, f.checkpoint)
			}
		}
	}
	switch {
	case f.shard.Count == 0:
		return nil
	case f.checkpoint == "" && isTerminal(command.OutOrStdout()):
		return errors.New("--shard writes its work to standard output: redirect that to a file, or give --checkpoint")
	}
	return cmp.Or(without(command, "to --shard: each would fit other sizes to it", "time"), without(command, "to --shard: give it to smc merge", "plot", "output"))
}

// runJob runs a task with a checkpoint, or as a shard, or both.
func (f *commonFlags) runJob(command *cobra.Command, t task) error {
	labels, err := jobLabels(command, inputsOf(t))
	if err != nil {
		return err
	}
	if f.job, err = framework.OpenJob(framework.JobSettings{Checkpoint: f.checkpoint, Shard: framework.Shard(f.shard), Labels: labels}); err != nil {
		return err
	}
	if f.saved() {
		note(command, "going on from "+f.checkpoint)
	}
	if err = f.view.around(command, func() error { return t.run(command) }); errors.Is(err, framework.ErrShard) {
		err = nil
	}
	unsaved := f.job.Close()
	switch out := command.OutOrStdout(); {
	case err != nil && command.Context().Err() != nil && unsaved == nil && f.saved():
		return fmt.Errorf("%w\nThe work so far is in %s: repeat the command to go on", err, f.checkpoint)
	case err != nil && unsaved != nil && !strings.Contains(err.Error(), unsaved.Error()):
		return errors.Join(err, unsaved)
	case err == nil && f.shard.Count > 0 && !isTerminal(out):
		_, err = f.job.WriteTo(out)
	}
	return cmp.Or(err, unsaved)
}

func (f *jobFlags) saved() bool {
	_, err := os.Stat(f.checkpoint)
	return err == nil
}

// jobLabels names the command, the content of its files, and each flag that bears
// on the result and is not at its default. So a new flag spoils no checkpoint.
func jobLabels(command *cobra.Command, inputs map[string]*string) (labels ledger.Labels, err error) {
	labels = ledger.Labels{ledger.CommandLabel: command.CommandPath()}
	// The samplers have a label for the memory, in bytes.
	free := []string{"checkpoint", "shard", "workers", "json", "trace", "plot", "output", "draws", "memory"}
	command.Flags().VisitAll(func(f *pflag.Flag) {
		if value := f.Value.String(); value != f.DefValue && !slices.Contains(free, f.Name) {
			labels["--"+f.Name] = value
		}
	})
	for name, path := range inputs {
		if labels[name], err = digestFile(command.Context(), *path); err != nil {
			return nil, err
		}
	}
	return labels, nil
}

// digestFile leaves a pipe unread. The samplers check what comes through it.
func digestFile(ctx context.Context, path string) (string, error) {
	if info, err := os.Stat(path); err != nil {
		return "", err
	} else if !info.Mode().IsRegular() {
		return "a stream", nil
	}
	return readUntil(ctx, path, func(r io.Reader) (string, error) {
		d := ledger.NewDigest()
		_, err := io.Copy(d, r)
		return d.String(), err
	})
}
