// Smc estimates partition functions and marginal likelihoods of the bundled
// models. Run "smc help" for its commands.
package main

import (
	"github.com/smcgraph/smcgraph/internal/cli"
	"github.com/smcgraph/smcgraph/internal/command"
)

func main() { command.Main(cli.Command()) }
