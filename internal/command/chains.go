package command

import (
	"cmp"
	"errors"
	"fmt"

	"github.com/smcgraph/smcgraph/framework"
	"github.com/spf13/cobra"
)

// ChainFlags are those of Markov chains.
type ChainFlags struct {
	Flags

	settings framework.ChainSettings
	burnIn   int
	draws    string
}

// Attach adds the flags after those that the command has, and makes the action its body.
func (f *ChainFlags) Attach(cmd *cobra.Command, h *Host, a Action) {
	flags := cmd.Flags()
	flags.IntVar(&f.settings.Chains, "chains", 4, "independent chains")
	flags.IntVar(&f.settings.Sweeps, "sweeps", 2000, "sweeps of each chain, after the burn-in")
	flags.IntVar(&f.burnIn, "burn-in", 0, "sweeps to discard first (default a fifth of --sweeps)")
	flags.IntVar(&f.settings.Thin, "thin", 1, "keep one sweep in this many")
	flags.StringVar(&f.draws, "draws", "", "write every draw to this CSV `file`")
	f.Flags.Attach(cmd, h, a, 50)
}

// Check refuses wrong usage, and completes the settings.
func (f *ChainFlags) Check(cmd *cobra.Command) error {
	common, err := f.Parse(cmd)
	if err != nil {
		return err
	}
	s := &f.settings
	s.Particles = common.Particles
	s.Seed = common.Seed
	s.Workers = common.Workers
	s.Resample = common.Resample
	s.ESSThreshold = common.ESSThreshold
	s.Memory = common.Memory
	s.Lookahead = common.Lookahead
	if cmd.Flags().Changed("burn-in") {
		s.BurnIn = &f.burnIn
	}
	return cmp.Or(Positive(cmd, "chains", "sweeps", "thin"), s.Check())
}

// A Target is a posterior to draw from.
type Target struct {
	Title      string
	Lattice    framework.Lattice // whose sites are the nodes; it has no rows if the model is on a graph
	Parameters []string          // the names of those that are drawn
	Nodes      []string          // their ids
	Inputs     []string          // paths that the draws must not replace

	// Sample runs the chains, with the hooks that [Watch] makes of the draws.
	Sample func(framework.ChainSettings, *Draws) (*framework.Posterior, error)
}

// Draws says which nodes a chain's draws are of, and where they go.
type Draws struct {
	ids  []string
	file *drawsFile // nil without --draws
}

// Watch returns hooks that summarise every node, and write the draws if there is a file.
func Watch[X any](draws *Draws, nodes func(*X) []float64) framework.Hooks[X] {
	hooks := framework.Hooks[X]{
		Names:   draws.ids,
		Measure: func(x *X, values []float64) { copy(values, nodes(x)) },
	}
	if file := draws.file; file != nil {
		hooks.Draw = func(d framework.Draw[X]) error { return file.write(d.Chain, d.Index, d.Parameters, nodes(d.X)) }
		hooks.Mark = file.mark
		hooks.Rewind = file.rewind
	}
	return hooks
}

// Sample runs the chains, and writes their draws and summaries. If it is interrupted, it writes what is finished.
func (f *ChainFlags) Sample(cmd *cobra.Command, t Target) error {
	report := &posteriorReport{Title: t.Title, Rows: t.Lattice.Rows, Columns: t.Lattice.Columns}
	if err := f.Describe(posteriorKey, report); err != nil {
		return err
	}
	file, err := f.createDraws(t)
	if err != nil {
		return err
	}
	progress, erase := ProgressBar(cmd, "sweeps")
	settings := f.settings
	settings.Progress = progress
	settings.Job = f.job
	posterior, err := t.Sample(settings, &Draws{ids: t.Nodes, file: file})
	erase()
	switch {
	case errors.Is(err, framework.ErrShard):
		return file.finish()
	case err != nil:
		err = errors.Join(err, file.abandon())
	default:
		err = file.finish()
	}
	if posterior == nil {
		return err
	}
	unwritten := report.write(cmd, &f.View, posterior)
	return cmp.Or(err, unwritten)
}

// createDraws returns nil without --draws.
func (f *ChainFlags) createDraws(t Target) (*drawsFile, error) {
	if f.draws == "" {
		return nil, nil
	}
	if err := notAnInput("draws", f.draws, t.Inputs); err != nil {
		return nil, err
	}
	perChain := f.settings.Sweeps / f.settings.Thin
	file, err := openDraws(f.draws, perChain, drawsHeader(t.Parameters, t.Nodes))
	if err != nil {
		return nil, err
	}
	if file.isStream() && f.checkpoint != "" {
		err := fmt.Errorf("with --checkpoint, the draws need a plain file, and %s is not one", f.draws)
		return nil, errors.Join(err, file.abandon())
	}
	return file, nil
}
