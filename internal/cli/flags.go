package cli

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/dustin/go-humanize"
	"github.com/smcgraph/smcgraph/framework"
	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
)

// commonFlags are those that every sampler takes.
type commonFlags struct {
	common                      framework.Settings
	ess                         float64
	resample, memory, lookahead string
	view
	jobFlags
}

// schemes has each scheme under its name.
var schemes = func() map[string]framework.Scheme {
	named := map[string]framework.Scheme{}
	for _, s := range []framework.Scheme{framework.Systematic, framework.Stratified, framework.Multinomial, framework.Residual} {
		named[s.String()] = s
	}
	return named
}()

func (f *commonFlags) add(command *cobra.Command, particles int) {
	flags := command.Flags()
	flags.SortFlags = false
	flags.IntVar(&f.common.Particles, "particles", particles, "number of particles")
	flags.Uint64Var(&f.common.Seed, "seed", 1, "random seed")
	flags.IntVar(&f.common.Workers, "workers", 0, "cores to use (default all)")
	flags.StringVar(&f.resample, "resample", "systematic", "multinomial, stratified, systematic or residual")
	flags.Float64Var(&f.ess, "ess", 0.5, "resample when ESS is below this fraction: 0 is never, 1 is at every step")
	flags.StringVar(&f.memory, "memory", "4GiB", "the most memory to use")
	flags.StringVar(&f.lookahead, "lookahead", "auto", "auto, or none for the paper's method")
	flags.BoolVar(&f.json, "json", false, "write one JSON object for each result")
	flags.Var(&f.plot, "plot", plotUsage)
	f.jobFlags.add(flags)
	restrict(command, "resample", slices.Sorted(maps.Keys(schemes))...)
	restrict(command, "lookahead", "auto", "none")
}

// check completes the settings.
func (f *commonFlags) check(command *cobra.Command) error {
	s := &f.common
	s.ESSThreshold, s.Resample, s.Start = &f.ess, schemes[f.resample], time.Now()
	bytes, err := humanize.ParseBytes(f.memory)
	if s.Memory = int64(bytes); err != nil || bytes == 0 || bytes > math.MaxInt64 || strings.Contains(f.memory, ",") {
		return fmt.Errorf("--memory is %q: give a size such as 500MB or 4GiB, from 1 byte to below 8EiB", f.memory)
	}
	if f.lookahead == "none" {
		s.Lookahead = framework.LookaheadNone
	}
	return Positive(command, "particles", "workers")
}

// samplerFlags are those of an estimate.
type samplerFlags struct {
	commonFlags
	settings framework.Settings
}

func (f *samplerFlags) add(command *cobra.Command) {
	command.Flags().IntVar(&f.common.Runs, "runs", 10, "independent runs")
	f.commonFlags.add(command, 10000)
	addTime(command, &f.common)
	command.Flags().BoolVar(&f.trace, "trace", false, "with --json, add each step's log Z and ESS")
}

func (f *samplerFlags) check(command *cobra.Command) error {
	err := f.commonFlags.check(command)
	f.settings = f.common
	return cmp.Or(f.checkTrace(), err, Positive(command, "runs"), checkTime(command, &f.settings), f.settings.Check())
}

// chainFlags are those of Markov chains.
type chainFlags struct {
	commonFlags
	settings framework.ChainSettings
	burnIn   int
	draws    string
}

func (f *chainFlags) add(command *cobra.Command) {
	flags := command.Flags()
	flags.IntVar(&f.settings.Chains, "chains", 4, "independent chains")
	flags.IntVar(&f.settings.Sweeps, "sweeps", 2000, "sweeps of each chain, after the burn-in")
	flags.IntVar(&f.burnIn, "burn-in", 0, "sweeps to discard first (default a fifth of --sweeps)")
	flags.IntVar(&f.settings.Thin, "thin", 1, "keep one sweep in this many")
	flags.StringVar(&f.draws, "draws", "", "write every draw to this CSV `file`")
	f.commonFlags.add(command, 50)
}

func (f *chainFlags) check(command *cobra.Command) error {
	err, s, c := f.commonFlags.check(command), &f.settings, &f.common
	s.Particles, s.Seed, s.Workers, s.Resample, s.ESSThreshold, s.Memory = c.Particles, c.Seed, c.Workers, c.Resample, c.ESSThreshold, c.Memory
	s.Lookahead = c.Lookahead
	if command.Flags().Changed("burn-in") {
		s.BurnIn = &f.burnIn
	}
	return cmp.Or(err, Positive(command, "chains", "sweeps", "thin"), s.Check())
}

// A numberList is a flag of numbers that shows all their digits.
type numberList struct {
	pflag.Value
	numbers *[]float64
}

func addNumbers(flags *pflag.FlagSet, numbers *[]float64, name string, value []float64, usage string) {
	flags.Float64SliceVar(numbers, name, value, usage)
	f := flags.Lookup(name)
	f.Value = numberList{f.Value, numbers}
	f.DefValue = f.Value.String()
}

func (l numberList) String() string {
	var all []string
	for _, x := range *l.numbers {
		all = append(all, strconv.FormatFloat(x, 'g', -1, 64))
	}
	return strings.Join(all, ",")
}
