package command

import (
	"cmp"

	"github.com/smcgraph/smcgraph/framework"
	"github.com/spf13/cobra"
)

// MethodFlags choose between SMC and annealing.
type MethodFlags struct {
	Name     string // smc, ais or asir
	Schedule string

	temperatures int
}

// Add adds the flags after those that the command has.
func (f *MethodFlags) Add(cmd *cobra.Command) {
	flags := cmd.Flags()
	flags.StringVar(&f.Name, "method", "smc",
		"smc, or the annealing methods ais and asir, which default to 128 particles")
	flags.IntVar(&f.temperatures, "temperatures", 1000, "number of steps of the annealing")
	flags.StringVar(&f.Schedule, "schedule", "adaptive", "their spacing: adaptive, linear or geometric")
	Restrict(cmd, "method", "smc", "ais", "asir")
	Restrict(cmd, "schedule", "adaptive", "linear", "geometric")
}

// Apply refuses wrong usage, and puts the method in the settings.
func (f *MethodFlags) Apply(cmd *cobra.Command, s *framework.Settings) error {
	reason := "to --method " + f.Name
	if f.Name == "smc" {
		return Without(cmd, reason, "temperatures", "schedule")
	}
	if err := cmp.Or(Positive(cmd, "temperatures"), Without(cmd, reason, "lookahead")); err != nil {
		return err
	}
	if !cmd.Flags().Changed("particles") {
		s.Particles = 0 // annealing has a default of its own
	}
	if f.Name == "asir" {
		s.Method = framework.ASIR(f.schedule())
		return s.Check()
	}
	s.Method = framework.AIS(f.schedule())
	s.ESSThreshold = nil
	return cmp.Or(Without(cmd, reason, "ess", "resample"), s.Check())
}

func (f *MethodFlags) schedule() framework.Schedule {
	switch f.Schedule {
	case "linear":
		return framework.Linear(f.temperatures)
	case "geometric":
		return framework.Geometric(f.temperatures, 0.01)
	}
	return framework.Adaptive(f.temperatures)
}
