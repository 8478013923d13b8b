package main

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/dustin/go-humanize"
	"github.com/smcgraph/smcgraph/framework"
	"github.com/spf13/cobra"
)

// samplerFlags are the flags that every estimate takes.
type samplerFlags struct {
	settings                    framework.Settings
	ess                         float64
	resample, lookahead, memory string
	json, trace                 bool
}

func (f *samplerFlags) add(command *cobra.Command) {
	flags := command.Flags()
	flags.SortFlags = false
	flags.IntVar(&f.settings.Particles, "particles", 10000, "particles in each run")
	flags.IntVar(&f.settings.Runs, "runs", 10, "independent runs")
	flags.Uint64Var(&f.settings.Seed, "seed", 1, "random seed")
	flags.IntVar(&f.settings.Workers, "workers", 0, "cores to use (default all)")
	flags.StringVar(&f.resample, "resample", "systematic", "multinomial, stratified, systematic or residual")
	flags.Float64Var(&f.ess, "ess", 0.5, "resample when ESS is below this fraction: 0 is never, 1 is at every step")
	flags.StringVar(&f.lookahead, "lookahead", "none", "none: the paper's method")
	flags.StringVar(&f.memory, "memory", "4GiB", "the most memory to use")
	flags.BoolVar(&f.json, "json", false, "write one JSON object for each result")
	flags.BoolVar(&f.trace, "trace", false, "with --json, add each step's log Z and ESS")
}

// check completes the settings.
func (f *samplerFlags) check(command *cobra.Command) (err error) {
	s := &f.settings
	s.ESS = &f.ess
	if s.Resample, err = framework.ParseScheme(f.resample); err != nil {
		return fmt.Errorf("--resample: %w", err)
	}
	bytes, err := humanize.ParseBytes(f.memory)
	if s.Memory = int64(bytes); err != nil || bytes == 0 || bytes > math.MaxInt64 || strings.Contains(f.memory, ",") {
		return fmt.Errorf("--memory is %q: give a size such as 500MB or 4GiB", f.memory)
	}
	if f.trace && !f.json {
		return fmt.Errorf("--trace needs --json")
	}
	return cmp.Or(positive(command, "particles", "runs", "workers"), oneOf("lookahead", f.lookahead, "none"), s.Check())
}

// positive refuses a count below 1, which the library would take for its default.
func positive(command *cobra.Command, names ...string) error {
	for _, name := range names {
		if n, err := command.Flags().GetInt(name); err == nil && n < 1 && command.Flags().Changed(name) {
			return fmt.Errorf("--%s is %d: it must be at least 1", name, n)
		}
	}
	return nil
}

func oneOf(flag, value string, choices ...string) error {
	if slices.Contains(choices, value) {
		return nil
	}
	return fmt.Errorf("--%s is %q: choose from %s", flag, value, strings.Join(choices, ", "))
}

// without refuses flags that cannot apply.
func without(command *cobra.Command, reason string, names ...string) error {
	for _, name := range names {
		if command.Flags().Changed(name) {
			return fmt.Errorf("--%s does not apply %s", name, reason)
		}
	}
	return nil
}

// parseLattice reads 16 or 16x32.
func parseLattice(flag, size string) (framework.Lattice, error) {
	first, second, two := strings.Cut(strings.ToLower(size), "x")
	if !two {
		second = first
	}
	rows, rowsErr := strconv.Atoi(first)
	columns, columnsErr := strconv.Atoi(second)
	if rowsErr != nil || columnsErr != nil {
		return framework.Lattice{}, fmt.Errorf("--%s is %q: give a side, or rows and columns, such as 16 or 16x32", flag, size)
	}
	l := framework.Lattice{Rows: rows, Columns: columns}
	if err := l.Check(); err != nil {
		return l, fmt.Errorf("--%s: %w", flag, err)
	}
	return l, nil
}
