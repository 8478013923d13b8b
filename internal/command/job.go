package command

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"maps"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/smcgraph/smcgraph/framework"
	"github.com/smcgraph/smcgraph/internal/ledger"
	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
)

// A shardFlag is --shard.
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
	index, indexErr := strconv.Atoi(first)
	count, countErr := strconv.Atoi(second)
	if indexErr != nil || countErr != nil || index < 1 || index > count || count > ledger.MaxShards {
		return fmt.Errorf("give I/N, such as 3/10, with I from 1 to N, and N at most %d", ledger.MaxShards)
	}
	*s = shardFlag{Index: index, Count: count}
	return nil
}

// Job returns the job for the settings of each call, or nil if the work is not stored.
func (f *Flags) Job() *framework.Job { return f.job }

// Partial reports whether only a share of the job is done here, so that there is no result to write.
func (f *Flags) Partial() bool { return f.isShard() || f.OnWorker() }

func (f *Flags) isShard() bool { return f.shard.Count > 0 }

// checkJob refuses flags that clash with --checkpoint or --shard.
func (f *Flags) checkJob(cmd *cobra.Command) error {
	if err := f.checkCheckpoint(cmd); err != nil {
		return err
	}
	if !f.isShard() {
		return nil
	}
	if f.checkpoint == "" && isTerminal(cmd.OutOrStdout()) {
		return errors.New("--shard writes its work to standard output: redirect that to a file, or give --checkpoint")
	}
	return cmp.Or(
		Without(cmd, "to --shard: each would fit other sizes to it", "time"),
		Without(cmd, "to --shard: give it to "+f.host.program.Name+" merge", "plot", "output"),
	)
}

func (f *Flags) checkCheckpoint(cmd *cobra.Command) error {
	if f.checkpoint == "" {
		return NeedFiles(cmd, "checkpoint")
	}
	own, _ := filepath.Abs(f.checkpoint)
	for _, name := range given(cmd, []string{"draws", "output", "plot"}) {
		other, _ := filepath.Abs(cmd.Flags().Lookup(name).Value.String())
		if own == other || own == other+partialEnding {
			return fmt.Errorf("--checkpoint and --%s both need %s", name, f.checkpoint)
		}
	}
	return nil
}

// runJob runs an action with a checkpoint, or as a shard, or both.
func (f *Flags) runJob(cmd *cobra.Command, a Action) error {
	if err := f.openJob(cmd, a); err != nil {
		return err
	}
	err := f.View.around(cmd, func() error { return a.Run(cmd) })
	unsaved := f.job.Close()
	if err != nil && !errors.Is(err, framework.ErrShard) {
		return f.explainStop(cmd, explainOtherReading(err, inputsOf(a)), unsaved)
	}
	if out := cmd.OutOrStdout(); f.isShard() && !isTerminal(out) {
		if _, err := f.job.WriteTo(out); err != nil {
			return err
		}
	}
	return unsaved
}

func (f *Flags) openJob(cmd *cobra.Command, a Action) error {
	labels, err := jobLabels(cmd, inputsOf(a))
	if err != nil {
		return err
	}
	settings := framework.JobSettings{Checkpoint: f.checkpoint, Shard: framework.Shard(f.shard), Labels: labels}
	f.job, err = framework.OpenJob(settings)
	if err != nil {
		return err
	}
	if f.saved() {
		Note(cmd, "going on from "+f.checkpoint)
	}
	return nil
}

// explainStop adds what became of the checkpoint to the error that stopped a job.
func (f *Flags) explainStop(cmd *cobra.Command, err, unsaved error) error {
	interrupted := cmd.Context().Err() != nil
	switch {
	case unsaved == nil && interrupted && f.saved():
		return fmt.Errorf("%w\nThe work so far is in %s: repeat the command to go on", err, f.checkpoint)
	case unsaved != nil && !strings.Contains(err.Error(), unsaved.Error()):
		return errors.Join(err, unsaved)
	}
	return err
}

// otherModel matches the refusal of a checkpoint for its model, and not for its settings.
var otherModel = regexp.MustCompile(`is of another job: (its model or data differ|the content of its )`)

// explainOtherReading adds the cause to the refusal of a checkpoint whose files and flags are those of the command.
// Only a pipe can have brought other content.
func explainOtherReading(err error, inputs map[string]*string) error {
	if len(inputs) == 0 || !otherModel.MatchString(err.Error()) {
		return err
	}
	for _, path := range inputs {
		if info, statErr := os.Stat(*path); statErr != nil || !info.Mode().IsRegular() {
			return err
		}
	}
	return fmt.Errorf("%w\nThe files named are the same, so the version that stored the job "+
		"may have read another model from them: start afresh", err)
}

func (f *Flags) saved() bool {
	_, err := os.Stat(f.checkpoint)
	return err == nil
}

// inputsOf returns those of an action's inputs that were given.
func inputsOf(a Action) map[string]*string {
	inputs := a.Inputs()
	maps.DeleteFunc(inputs, func(_ string, path *string) bool { return *path == "" })
	return inputs
}

// jobLabels names the command, the content of its files, and each flag that bears
// on the result and is not at its default. So a new flag spoils no checkpoint.
func jobLabels(cmd *cobra.Command, inputs map[string]*string) (ledger.Labels, error) {
	labels := ledger.Labels{ledger.CommandLabel: cmd.CommandPath()}
	// The samplers have a label for the memory, in bytes.
	free := []string{"checkpoint", "shard", "workers", "json", "trace", "plot", "output", "draws", "memory"}
	cmd.Flags().VisitAll(func(f *pflag.Flag) {
		if value := f.Value.String(); value != f.DefValue && !slices.Contains(free, f.Name) {
			labels["--"+f.Name] = value
		}
	})
	for name, path := range inputs {
		digest, err := digestFile(cmd.Context(), *path)
		if err != nil {
			return nil, err
		}
		labels[name] = digest
	}
	return labels, nil
}

// digestFile leaves a pipe unread. The samplers check what comes through it.
func digestFile(ctx context.Context, path string) (string, error) {
	info, err := os.Stat(path)
	if err != nil {
		return "", err
	}
	if !info.Mode().IsRegular() {
		return "a stream", nil
	}
	return ReadUntil(ctx, path, func(r io.Reader) (string, error) {
		d := ledger.NewDigest()
		_, err := io.Copy(d, r)
		return d.String(), err
	})
}
