package cli

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/smcgraph/smcgraph/framework"
	"github.com/smcgraph/smcgraph/internal/command"
	"github.com/smcgraph/smcgraph/models/gmrf"
	"github.com/spf13/cobra"
)

// A sampleAction is smc gmrf sample or smc gmrf fit.
type sampleAction struct {
	model           gmrfFlags
	flags           command.ChainFlags
	sampler, blocks string
	blockSize       int
	priors          gmrf.Priors
}

// The first of each is the default.
var (
	mapSamplers     = []string{"blocked", "pgas", "gibbs"}
	latticeSamplers = slices.Concat(mapSamplers, []string{"tree"})
	mapBlocks       = []string{"chains", "trees"}
	latticeBlocks   = slices.Concat([]string{"two-chains", "tiles"}, mapBlocks)
)

func sampleCommand(h *command.Host) *cobra.Command {
	var a sampleAction
	cmd := &cobra.Command{
		Use:   "sample",
		Short: "Draw the field from its posterior",
		Example: `  smc gmrf sample --graph germany.graph --data oral.csv --tau 15 --rho 0.95 --draws draws.csv
  smc gmrf sample --lattice 10x10 --data y.txt --sampler pgas`,
		Args: cobra.NoArgs,
	}
	a.attach(cmd, h)
	return cmd
}

func fitCommand(h *command.Host) *cobra.Command {
	a := sampleAction{model: gmrfFlags{fitting: true}}
	cmd := &cobra.Command{
		Use:     "fit",
		Short:   "Draw the field, its mean and coefficients, tau and rho",
		Example: "  smc gmrf fit --graph scotland.graph --data lip.csv --covariates aff",
		Args:    cobra.NoArgs,
	}
	a.attach(cmd, h)
	flags := cmd.Flags()
	flags.Float64Var(&a.priors.SD, "prior-sd", 1000, "the sd of the normal priors of the mean and the coefficients")
	flags.Float64Var(&a.priors.TauShape, "tau-shape", 1, "the shape of tau's gamma prior")
	flags.Float64Var(&a.priors.TauRate, "tau-rate", 0.01, "the rate of tau's gamma prior")
	return cmd
}

func (a *sampleAction) attach(cmd *cobra.Command, h *command.Host) {
	a.model.add(cmd)
	flags := cmd.Flags()
	flags.StringVar(&a.sampler, "sampler", "blocked", "blocked, pgas or gibbs, or with --lattice, tree")
	flags.StringVar(&a.blocks, "blocks", "",
		"chains (default) or trees; with --lattice also tiles and two-chains (default)")
	flags.IntVar(&a.blockSize, "block-size", 100, "the most nodes in a chain, tree or tile")
	a.flags.Attach(cmd, h, a)
	command.Offer(cmd, "sampler", latticeSamplers...)
	command.Offer(cmd, "blocks", latticeBlocks...)
}

func (a *sampleAction) Check(cmd *cobra.Command) error {
	if err := a.model.check(cmd); err != nil {
		return err
	}
	if err := a.flags.Check(cmd); err != nil {
		return err
	}
	samplers, blocks := mapSamplers, mapBlocks
	if a.model.onLattice() {
		samplers, blocks = latticeSamplers, latticeBlocks
	}
	a.blocks = cmp.Or(a.blocks, blocks[0])
	return cmp.Or(
		command.OneOf("sampler", a.sampler, samplers...),
		command.OneOf("blocks", a.blocks, blocks...),
		a.checkUnused(cmd),
		command.Positive(cmd, "block-size"),
		command.PositiveNumbers(cmd, "prior-sd", "tau-shape", "tau-rate"),
	)
}

// checkUnused refuses the flags that the sampler has no use for.
func (a *sampleAction) checkUnused(cmd *cobra.Command) error {
	switch {
	case a.sampler == "tree":
		return command.Without(cmd, "to --sampler tree", "blocks", "block-size", "resample", "ess")
	case a.sampler != "blocked":
		return command.Without(cmd, "to --sampler "+a.sampler, "blocks", "block-size")
	case a.blocks == "two-chains":
		return command.Without(cmd, "to --blocks two-chains", "block-size")
	}
	return nil
}

func (a *sampleAction) Inputs() map[string]*string { return a.model.inputs() }

func (a *sampleAction) Run(cmd *cobra.Command) error {
	files := a.model.files
	m, err := a.model.load(cmd, a.flags.Shown(files.Data))
	if err != nil {
		return err
	}
	target := command.Target{
		Title:   fmt.Sprintf("%s, %s sampler", m.title, a.sampler),
		Lattice: a.model.lattice,
		Nodes:   m.ids,
		Inputs:  []string{files.Data, files.Graph},
		Sample: func(s framework.ChainSettings, draws *command.Draws) (*framework.Posterior, error) {
			return a.sample(cmd, m, s, draws)
		},
	}
	if a.model.fitting {
		target.Parameters = gmrf.ParameterNames(m.data)
	}
	return a.flags.Sample(cmd, target)
}

func (a *sampleAction) sample(
	cmd *cobra.Command, m gmrfModel, s framework.ChainSettings, draws *command.Draws,
) (*framework.Posterior, error) {
	ctx := cmd.Context()
	s.Blocks = a.partition()
	if a.model.onLattice() {
		s.Order = a.model.lattice.Snake()
		hooks := command.Watch(draws, func(x *gmrf.FieldValues) []float64 { return x.X })
		if a.sampler == "tree" {
			return m.field.SampleTrees(ctx, s, hooks)
		}
		return framework.Sample(ctx, m.field, s, hooks)
	}
	hooks := command.Watch(draws, func(x *gmrf.LerouxValues) []float64 { return x.X })
	if a.model.fitting {
		return gmrf.Fit(ctx, m.data, a.start(cmd, m.data), a.priors, s, hooks)
	}
	return framework.Sample(ctx, m.leroux, s, hooks)
}

func (a *sampleAction) partition() framework.Blocks {
	switch {
	case a.sampler == "gibbs":
		return framework.SingleSites()
	case a.sampler != "blocked":
		return framework.Blocks{} // one block of all the variables
	case a.blocks == "two-chains":
		return a.model.lattice.TwoChains()
	case a.blocks == "tiles":
		side := int(math.Sqrt(float64(a.blockSize)))
		return a.model.lattice.Tiles(side, side)
	case a.blocks == "chains":
		return framework.ChainBlocks(a.blockSize)
	}
	return framework.TreeBlocks(a.blockSize)
}

// start returns the parameters that a fit starts from: those of the flags, and otherwise a guess from the data.
func (a *sampleAction) start(cmd *cobra.Command, data *gmrf.Data) gmrf.Parameters {
	given := a.model.parameters
	start := gmrf.Guess(data)
	start.Tau = cmp.Or(given.Tau, start.Tau)
	start.Rho = given.Rho
	if cmd.Flags().Changed("mean") {
		start.Mean = given.Mean
	}
	copy(start.Coefficients, given.Coefficients)
	return start
}
