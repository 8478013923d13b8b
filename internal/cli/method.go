package cli

import (
	"cmp"

	"github.com/smcgraph/smcgraph/framework"
	"github.com/spf13/cobra"
)

// methodFlags choose between SMC and annealing.
type methodFlags struct {
	method, schedule string
	temperatures     int
}

func (f *methodFlags) add(command *cobra.Command) {
	flags := command.Flags()
	flags.StringVar(&f.method, "method", "smc", "smc, or the annealing methods ais and asir, which default to 128 particles")
	flags.IntVar(&f.temperatures, "temperatures", 1000, "number of steps of the annealing")
	flags.StringVar(&f.schedule, "schedule", "adaptive", "their spacing: adaptive, linear or geometric")
	restrict(command, "method", "smc", "ais", "asir")
	restrict(command, "schedule", "adaptive", "linear", "geometric")
}

// check puts the method in the settings.
func (f *methodFlags) check(command *cobra.Command, s *framework.Settings) error {
	reason := "to --method " + f.method
	if f.method == "smc" {
		return without(command, reason, "temperatures", "schedule")
	}
	err := cmp.Or(Positive(command, "temperatures"), without(command, reason, "lookahead"))
	if err != nil {
		return err
	}
	schedule := framework.Adaptive(f.temperatures)
	switch f.schedule {
	case "linear":
		schedule = framework.Linear(f.temperatures)
	case "geometric":
		schedule = framework.Geometric(f.temperatures, 0.01)
	}
	if !command.Flags().Changed("particles") {
		s.Particles = 0
	}
	if s.Method = framework.ASIR(schedule); f.method == "ais" {
		s.Method, s.ESSThreshold, err = framework.AIS(schedule), nil, without(command, reason, "ess", "resample")
	}
	return cmp.Or(err, s.Check())
}
