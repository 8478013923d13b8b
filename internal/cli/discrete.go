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
	"github.com/smcgraph/smcgraph/models/discrete"
	"github.com/spf13/cobra"
)

type discreteJob struct {
	samplerFlags
	evidence, task string
	observe        []string

	path  string
	named [][2]string // a variable and its state, from --observe
}

func discreteCommand(h *host) *cobra.Command {
	var j discreteJob
	command := &cobra.Command{
		Use:   "discrete FILE",
		Short: "Give log Z or the marginals of a Markov or Bayesian network in a UAI or BIF file",
		Example: `  smc discrete asia.bif --observe xray=no,dysp=yes --task mar
  smc discrete grid.uai.gz --evidence grid.uai.evid --time 10s --output grid.uai.PR`,
		RunE: j.runE(h, &j),
	}
	flags := command.Flags()
	flags.StringVar(&j.evidence, "evidence", "", "a UAI evidence `file`")
	flags.StringArrayVar(&j.observe, "observe", nil, "evidence, as `name=state,...`; put a name that holds a comma in double quotes")
	flags.StringVar(&j.task, "task", "pr", "pr for log Z, or mar for the marginals too")
	flags.StringVar(&j.output, "output", "", "also write the answer to this `file`, in the UAI competitions' form")
	j.add(command)
	restrict(command, "task", "pr", "mar")
	return command
}

func (j *discreteJob) check(command *cobra.Command) (err error) {
	flags := command.Flags()
	if flags.NArg() != 1 || flags.Arg(0) == "" {
		return errors.New("give one UAI or BIF file, and any evidence by --evidence or --observe")
	}
	j.path = flags.Arg(0)
	if err := needFiles(command, "evidence", "output"); err != nil {
		return err
	}
	if j.evidence != "" {
		err = without(command, "with --evidence", "observe")
	}
	if j.lookahead != "none" {
		err = cmp.Or(err, without(command, "to the look-ahead, which thins the particles instead; add --lookahead none", "resample", "ess"))
	}
	for _, list := range j.observe {
		err = cmp.Or(err, j.parseObservations(list))
	}
	return cmp.Or(err, j.samplerFlags.check(command), checkEnding(j.output, j.task))
}

func checkEnding(output, task string) error {
	if ending := strings.ToLower(filepath.Ext(output)); (ending == ".pr" || ending == ".mar") && ending[1:] != task {
		return fmt.Errorf("--output is %q, but the task is %s: give --task %s, or another name", output, task, ending[1:])
	}
	return nil
}

func (j *discreteJob) inputs() map[string]*string {
	return map[string]*string{"network": &j.path, "--evidence": &j.evidence}
}

// observation matches name=state at the start of a list. A state may hold "=", as >=7.5 does.
var observation = regexp.MustCompile(`^\s*("[^"]+"|[^",=\s][^",=]*?)\s*=\s*("[^"]+"|[^",\s][^",]*?)\s*(,|$)`)

func (j *discreteJob) parseObservations(list string) error {
	for {
		match := observation.FindStringSubmatch(list)
		if match == nil {
			return fmt.Errorf("--observe has %q where name=state should be: write it like xray=no,dysp=yes", list)
		}
		j.named = append(j.named, [2]string{strings.Trim(match[1], `"`), strings.Trim(match[2], `"`)})
		if list = list[len(match[0]):]; list == "" {
			return nil
		}
	}
}

func (j *discreteJob) run(command *cobra.Command) error {
	if j.host.job == nil { // a worker's process has other jobs
		defer debug.SetMemoryLimit(limitHeap(j.settings.Memory))
	}
	input, err := j.load(command.Context())
	if err != nil {
		return err
	}
	model, err := discrete.New(input.network, input.evidence...)
	if err != nil {
		return fmt.Errorf("%s: %w", j.path, err)
	}
	report := &discreteReport{j.host.shown(j.path), j.task, len(input.network.Variables), len(input.network.Factors), input.observed(), input.doubts}
	if err := j.describe(jobNote{Discrete: report}); err != nil {
		return err
	}
	progress, erase := ProgressBar(command, filepath.Base(j.path))
	j.settings.Progress, j.settings.Job = progress, j.job
	result, err := model.Infer(command.Context(), j.settings, framework.Query[discrete.ModelValues]{Marginals: j.task == "mar"})
	if erase(); result == nil {
		return err
	}
	return cmp.Or(err, report.write(command, &j.view, result))
}

// limitHeap keeps garbage from taking a job past its memory, and returns the collector's old limit.
func limitHeap(memory int64) (old int64) {
	const program = 12 << 20 // bytes that the collector does not count
	old = debug.SetMemoryLimit(-1)
	return debug.SetMemoryLimit(min(old, max(memory-program, program)))
}

type discreteInput struct {
	network  *discrete.Network
	evidence []discrete.Observation
	doubts   []string // about the file
}

func (in discreteInput) observed() int {
	variables := map[int]bool{}
	for _, o := range in.evidence {
		variables[o.Variable] = true
	}
	return len(variables)
}

// load reads the network and the evidence. It stops when the time is up.
func (j *discreteJob) load(ctx context.Context) (a discreteInput, err error) {
	if limit := j.settings.Time; limit > 0 {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeoutCause(ctx, limit, fmt.Errorf("%w: reading takes more than %v; allow more time", framework.ErrTooLittleTime, limit))
		defer cancel()
	}
	a, err = readUntil(ctx, j.path, func(r io.Reader) (in discreteInput, err error) {
		// Half the memory is left for the slices of the tables, and for inference.
		in.network, in.doubts, err = discrete.Read(j.path, r, max(1, j.settings.Memory/2))
		return in, err
	})
	if err != nil {
		return a, err
	}
	for _, pair := range j.named {
		o, err := a.network.Observe(pair[0], pair[1])
		if err != nil {
			return a, fmt.Errorf("--observe: in %s, %w", j.path, err)
		}
		a.evidence = append(a.evidence, o)
	}
	if j.evidence != "" {
		network := a.network
		a.evidence, err = readUntil(ctx, j.evidence, func(r io.Reader) ([]discrete.Observation, error) {
			return network.ReadEvidence(j.evidence, r)
		})
	}
	return a, err
}
