package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"regexp"
	"runtime/debug"
	"strings"

	"github.com/smcgraph/smcgraph/framework"
	"github.com/smcgraph/smcgraph/internal/command"
	"github.com/smcgraph/smcgraph/internal/formats/netfile"
	"github.com/smcgraph/smcgraph/models/discrete"
	"github.com/spf13/cobra"
)

// A discreteAction is smc discrete.
type discreteAction struct {
	flags          command.EstimateFlags
	evidence, task string
	observe        []string
	reading        discrete.ReadSettings

	path  string
	named []namedState // from --observe
}

type namedState struct{ variable, state string }

func discreteCommand(h *command.Host) *cobra.Command {
	var a discreteAction
	cmd := &cobra.Command{
		Use:   "discrete FILE",
		Short: "Give log Z or the marginals of a Markov or Bayesian network in a UAI or BIF file",
		Example: `  smc discrete asia.bif --observe xray=no,dysp=yes --task mar
  smc discrete grid.uai.gz --evidence grid.uai.evid --time 10s --output grid.uai.PR`,
	}
	flags := cmd.Flags()
	flags.StringVar(&a.evidence, "evidence", "", "a UAI evidence `file`")
	flags.StringArrayVar(&a.observe, "observe", nil,
		"evidence, as `name=state,...`; put a name that holds a comma in double quotes")
	flags.StringVar(&a.task, "task", "pr", "pr for log Z, or mar for the marginals too")
	flags.StringVar(&a.flags.View.Output, "output", "",
		"also write the answer to this `file`, in the UAI competitions' form")
	flags.StringVar(&a.reading.TableOrder, "table-order", "",
		"of a UAI file: last-fastest (default), first-fastest (pgmpy) or first-parent-fastest (aGrUM)")
	flags.StringVar(&a.reading.Encoding, "encoding", "",
		"the `name` of the file's encoding, such as gbk (default detected)")
	a.flags.Attach(cmd, h, &a)
	command.Restrict(cmd, "task", "pr", "mar")
	command.Restrict(cmd, "table-order", netfile.TableOrders...)
	command.MarkWord(cmd, "task")
	return cmd
}

func (a *discreteAction) Check(cmd *cobra.Command) error {
	flags := cmd.Flags()
	if flags.NArg() != 1 || flags.Arg(0) == "" {
		return errors.New("give one UAI or BIF file, and any evidence by --evidence or --observe")
	}
	a.path = flags.Arg(0)
	if err := cmp.Or(command.NeedFiles(cmd, "evidence", "output"), a.checkUnused(cmd)); err != nil {
		return err
	}
	for _, list := range a.observe {
		named, err := parseObservations(list)
		if err != nil {
			return err
		}
		a.named = append(a.named, named...)
	}
	if err := a.flags.Check(cmd); err != nil {
		return err
	}
	return checkEnding(a.flags.View.Output, a.task)
}

// checkUnused refuses the flags that others leave no use for.
func (a *discreteAction) checkUnused(cmd *cobra.Command) error {
	if a.evidence != "" {
		if err := command.Without(cmd, "with --evidence", "observe"); err != nil {
			return err
		}
	}
	if cmd.Flag("lookahead").Value.String() == "none" {
		return nil
	}
	const reason = "to the look-ahead, which thins the particles instead; add --lookahead none"
	return command.Without(cmd, reason, "resample", "ess")
}

// checkEnding refuses an output whose name is that of the other task's answer.
func checkEnding(output, task string) error {
	ending := strings.ToLower(strings.TrimPrefix(filepath.Ext(output), "."))
	if (ending == "pr" || ending == "mar") && ending != task {
		return fmt.Errorf("--output is %q, but the task is %s: give --task %s, or another name", output, task, ending)
	}
	return nil
}

// observation matches name=state at the start of a list. A state may hold "=", as >=7.5 does.
var observation = regexp.MustCompile(`^\s*("[^"]+"|[^",=\s][^",=]*?)\s*=\s*("[^"]+"|[^",\s][^",]*?)\s*(,|$)`)

func parseObservations(list string) (named []namedState, err error) {
	for {
		match := observation.FindStringSubmatch(list)
		if match == nil {
			return nil, fmt.Errorf("--observe has %q where name=state should be: write it like xray=no,dysp=yes", list)
		}
		named = append(named, namedState{variable: strings.Trim(match[1], `"`), state: strings.Trim(match[2], `"`)})
		list = list[len(match[0]):]
		if list == "" {
			return named, nil
		}
	}
}

func (a *discreteAction) Inputs() map[string]*string {
	return map[string]*string{"network": &a.path, "--evidence": &a.evidence}
}

func (a *discreteAction) Run(cmd *cobra.Command) error {
	if !a.flags.OnWorker() { // a worker's process has other jobs
		old := limitHeap(a.flags.Settings.Memory)
		defer debug.SetMemoryLimit(old)
	}
	in, err := a.load(cmd.Context())
	if err != nil {
		return err
	}
	model, err := discrete.New(in.network, in.evidence...)
	if err != nil {
		return fmt.Errorf("%s: %w", a.path, err)
	}
	report := &discreteReport{
		Path:      a.flags.Shown(a.path),
		Task:      a.task,
		Variables: len(in.network.Variables),
		Factors:   len(in.network.Factors),
		Observed:  in.observed(),
		Doubts:    in.doubts,
	}
	if err := a.flags.Describe(discreteKey, report); err != nil {
		return err
	}
	settings, erase := a.flags.WithProgress(cmd, filepath.Base(a.path))
	query := framework.Query[discrete.ModelValues]{Marginals: a.task == "mar"}
	result, err := model.Infer(cmd.Context(), settings, query)
	erase()
	if result == nil {
		return err
	}
	unwritten := report.write(cmd, &a.flags.View, result)
	return cmp.Or(err, unwritten)
}

// limitHeap keeps garbage from taking a job past its memory, and returns the collector's old limit.
func limitHeap(memory int64) (old int64) {
	const uncounted = 12 << 20 // bytes of the process that the collector does not count
	old = debug.SetMemoryLimit(-1)
	return debug.SetMemoryLimit(min(old, max(memory-uncounted, uncounted)))
}

type discreteInput struct {
	network  *discrete.Network
	evidence []discrete.Observation
	doubts   []string // about the file
}

// observed returns how many variables the evidence is of.
func (in discreteInput) observed() int {
	variables := map[int]bool{}
	for _, o := range in.evidence {
		variables[o.Variable] = true
	}
	return len(variables)
}

// load reads the network and the evidence. It stops when the time is up.
func (a *discreteAction) load(ctx context.Context) (discreteInput, error) {
	if limit := a.flags.Settings.Time; limit > 0 {
		late := fmt.Errorf("%w: reading takes more than %v; allow more time", framework.ErrTooLittleTime, limit)
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeoutCause(ctx, limit, late)
		defer cancel()
	}
	// Half the memory is left for the slices of the tables, and for inference.
	reading := a.reading
	reading.Memory = max(1, a.flags.Settings.Memory/2)
	reading.OwnEvidence = a.evidence != "" || len(a.named) > 0
	in, err := command.ReadUntil(ctx, a.path, func(r io.Reader) (in discreteInput, err error) {
		in.network, in.doubts, err = reading.Read(a.path, r)
		return in, err
	})
	if err != nil {
		return in, err
	}
	in.evidence, err = a.loadEvidence(ctx, in.network)
	return in, err
}

func (a *discreteAction) loadEvidence(ctx context.Context, network *discrete.Network) ([]discrete.Observation, error) {
	if a.evidence != "" {
		return command.ReadUntil(ctx, a.evidence, func(r io.Reader) ([]discrete.Observation, error) {
			return network.ReadEvidence(a.evidence, r)
		})
	}
	var evidence []discrete.Observation
	for _, named := range a.named {
		o, err := network.Observe(named.variable, named.state)
		if err != nil {
			return nil, fmt.Errorf("--observe: in %s, %w", a.path, err)
		}
		evidence = append(evidence, o)
	}
	return evidence, nil
}
