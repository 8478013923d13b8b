package command

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/dustin/go-humanize"
	"github.com/smcgraph/smcgraph/framework"
	"github.com/spf13/cobra"
)

// An Action is what a command does. Its work can be checkpointed, or shared out.
type Action interface {
	// Check refuses wrong usage, and reads no file.
	Check(*cobra.Command) error

	// Inputs points to the path of each file that Run may read, by its flag. An empty path is no file.
	// A worker changes each path to that of its own copy.
	Inputs() map[string]*string

	// Run does the work, with [Flags.Job] in its settings.
	Run(*cobra.Command) error
}

// Flags are those that every sampler takes.
type Flags struct {
	View View

	particles, workers          int
	seed                        uint64
	ess                         float64
	resample, memory, lookahead string
	checkpoint                  string
	shard                       shardFlag

	host *Host
	job  *framework.Job // nil unless there is need of one
}

// schemes returns each scheme of resampling under its name.
func schemes() map[string]framework.Scheme {
	all := []framework.Scheme{framework.Systematic, framework.Stratified, framework.Multinomial, framework.Residual}
	named := map[string]framework.Scheme{}
	for _, scheme := range all {
		named[scheme.String()] = scheme
	}
	return named
}

// Attach adds the flags after those that the command has, and makes the action its body.
func (f *Flags) Attach(cmd *cobra.Command, h *Host, a Action, defaultParticles int) {
	f.host = h
	cmd.RunE = f.body(a)

	flags := cmd.Flags()
	flags.SortFlags = false
	flags.IntVar(&f.particles, "particles", defaultParticles, "number of particles")
	flags.Uint64Var(&f.seed, "seed", 1, "random seed")
	flags.IntVar(&f.workers, "workers", 0, "cores to use (default all)")
	flags.StringVar(&f.resample, "resample", "systematic", "multinomial, stratified, systematic or residual")
	flags.Float64Var(&f.ess, "ess", 0.5, "resample when ESS is below this fraction: 0 is never, 1 is at every step")
	flags.StringVar(&f.memory, "memory", "4GiB", "the most memory to use")
	flags.StringVar(&f.lookahead, "lookahead", "auto", "auto, or none for the paper's method")
	flags.BoolVar(&f.View.JSON, "json", false, "write one JSON object for each result")
	flags.Var(&f.View.plot, "plot", plotUsage)
	flags.StringVar(&f.checkpoint, "checkpoint", "", "save the work in this `file`, and go on from it if it is there")
	flags.Var(&f.shard, "shard", "do part I of N, and write it out for "+h.program.Name+" merge")
	Restrict(cmd, "resample", slices.Sorted(maps.Keys(schemes()))...)
	Restrict(cmd, "lookahead", "auto", "none")
}

// body runs an action in the way that the host and the flags ask for.
func (f *Flags) body(a Action) func(*cobra.Command, []string) error {
	check := func(cmd *cobra.Command) error {
		if err := a.Check(cmd); err != nil {
			return err
		}
		if err := f.host.check(cmd); err != nil {
			return err
		}
		return f.checkJob(cmd)
	}
	work := func(cmd *cobra.Command) error {
		switch {
		case f.host.place == onWorker:
			return f.runOnWorker(cmd, a)
		case f.host.place == onSubmitter:
			return f.View.around(cmd, func() error { return f.submit(cmd, a) })
		case f.checkpoint != "" || f.isShard():
			return f.runJob(cmd, a)
		}
		return f.View.around(cmd, func() error { return a.Run(cmd) })
	}
	return CheckThen(check, work)
}

// Parse checks the flags, and returns the settings that they give. Any time limit counts from now.
func (f *Flags) Parse(cmd *cobra.Command) (framework.Settings, error) {
	memory, err := parseMemory(f.memory)
	if err != nil {
		return framework.Settings{}, err
	}
	s := framework.Settings{
		Particles:    f.particles,
		Seed:         f.seed,
		Workers:      f.workers,
		Resample:     schemes()[f.resample],
		ESSThreshold: &f.ess,
		Memory:       memory,
		Start:        time.Now(),
	}
	if f.lookahead == "none" {
		s.Lookahead = framework.LookaheadNone
	}
	return s, Positive(cmd, "particles", "workers")
}

func parseMemory(size string) (int64, error) {
	bytes, err := humanize.ParseBytes(size)
	if err != nil || bytes == 0 || bytes > math.MaxInt64 || strings.Contains(size, ",") {
		return 0, fmt.Errorf("--memory is %q: give a size such as 500MB or 4GiB, from 1 byte to below 8EiB", size)
	}
	return int64(bytes), nil
}
