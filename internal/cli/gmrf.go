package cli

import (
	"errors"

	"github.com/smcgraph/smcgraph/framework"
	"github.com/smcgraph/smcgraph/internal/command"
	"github.com/spf13/cobra"
)

func gmrfCommand(h *command.Host) *cobra.Command {
	cmd := &cobra.Command{
		Use:   "gmrf",
		Short: "Gaussian Markov random fields: the paper's lattice, and disease maps",
		Long: `Gaussian Markov random fields: the paper's lattice, and disease maps.

With no files, each command uses sudden infant deaths in North Carolina, 1974-78
(Cressie and Read 1985; files from spData).`,
		Example: `  smc gmrf evidence
  smc gmrf fit --graph scotland.graph --data lip.csv`,
		Args: cobra.NoArgs,
		RunE: func(*cobra.Command, []string) error { return errors.New("choose evidence, sample or fit") },
	}
	cmd.AddCommand(evidenceCommand(h), sampleCommand(h), fitCommand(h))
	return cmd
}

// An evidenceAction is smc gmrf evidence.
type evidenceAction struct {
	model gmrfFlags
	flags command.EstimateFlags
}

func evidenceCommand(h *command.Host) *cobra.Command {
	var a evidenceAction
	cmd := &cobra.Command{
		Use:   "evidence",
		Short: "Estimate log Z",
		Example: `  smc gmrf evidence --graph scotland.graph --data lip.csv --mean 0.1 --tau 2 --rho 0.9
  smc gmrf evidence --lattice 10x10 --data y.txt`,
		Args: cobra.NoArgs,
	}
	a.model.add(cmd)
	a.flags.Attach(cmd, h, &a)
	return cmd
}

func (a *evidenceAction) Check(cmd *cobra.Command) error {
	if err := a.model.check(cmd); err != nil {
		return err
	}
	return a.flags.Check(cmd)
}

func (a *evidenceAction) Inputs() map[string]*string { return a.model.inputs() }

func (a *evidenceAction) Run(cmd *cobra.Command) error {
	m, err := a.model.load(cmd, a.flags.Shown(a.model.files.Data))
	if err != nil {
		return err
	}
	return a.flags.Estimate(cmd, m.title, func(s framework.Settings) (*framework.Result, error) {
		if a.model.onLattice() {
			s.Order = a.model.lattice.Snake()
			return framework.Estimate(cmd.Context(), m.field, s)
		}
		return framework.Estimate(cmd.Context(), m.leroux, s)
	})
}
