// Package cli has the commands of smc, which run the bundled models.
package cli

import (
	"github.com/smcgraph/smcgraph/internal/command"
	"github.com/spf13/cobra"
)

// The keys under which jobs store the reports. Stored files have them, so they must never change.
const (
	xyKey       = "xy"
	ldaKey      = "lda"
	discreteKey = "discrete"
)

// Program returns those commands of smc whose work can be shared out. The cluster's command runs them too.
func Program() command.Program {
	reports := command.NewReports()
	reports[xyKey] = func() command.Report { return new(xyReport) }
	reports[ldaKey] = func() command.Report { return new(ldaReport) }
	reports[discreteKey] = func() command.Report { return new(discreteReport) }
	return command.Program{
		Name:  "smc",
		Short: "Sequential Monte Carlo for graphical models",
		Commands: func(h *command.Host) []*cobra.Command {
			return []*cobra.Command{xyCommand(h), gmrfCommand(h), ldaCommand(h), discreteCommand(h)}
		},
		Reports: reports,
		MergeExample: `  for i in 1 2 3; do smc xy --runs 30 --shard $i/3 > shard-$i.json; done
  smc merge shard-*.json`,
		AnswerCommand: "discrete",
	}
}

// Command returns the root of smc.
func Command() *cobra.Command {
	root := Program().Root()
	root.AddCommand(paperCommand())
	root.Example = `  smc xy --size 16 --beta 1.1
  smc discrete asia.bif --observe xray=no --task mar`
	return root
}
