package cli

import (
	"regexp"
	"strings"
	"testing"

	"github.com/smcgraph/smcgraph/internal/command"
	"github.com/spf13/cobra"
)

func eachCommand(cmd *cobra.Command, visit func(*cobra.Command)) {
	visit(cmd)
	for _, below := range cmd.Commands() {
		eachCommand(below, visit)
	}
}

// parse checks the names of a command line's flags, and their values as far as that needs no files.
func parse(args []string) error {
	cmd, flags, err := Command().Find(args)
	if err != nil {
		return err
	}
	if err := cmd.ParseFlags(flags); err != nil {
		return err
	}
	nothing := func(*cobra.Command) error { return nil }
	return command.CheckThen(nothing, nothing)(cmd, nil)
}

func TestEveryCommandHasAnExampleThatParses(t *testing.T) {
	line := regexp.MustCompile(`smc ([^>;|\n]*)`)
	eachCommand(Command(), func(cmd *cobra.Command) {
		if !strings.Contains(cmd.Example, cmd.CommandPath()) {
			t.Errorf("%s has no example", cmd.CommandPath())
		}
		for _, match := range line.FindAllStringSubmatch(strings.ReplaceAll(cmd.Example, "$i", "1"), -1) {
			if err := parse(strings.Fields(match[1])); err != nil {
				t.Errorf("%s: %v", match[0], err)
			}
		}
	})
}

func TestVersionAndCompletion(t *testing.T) {
	for line, want := range map[string]string{
		"--version":                         "smc version (devel) go1.",
		"completion bash":                   "__start_smc",
		"__complete gm":                     "gmrf\t",
		"__complete xy --order s":           "snake\n",
		"__complete lda --method e":         "exact\n",
		"__complete gmrf fit --lookahead n": "none\n",
	} {
		if got, _ := smc(t, strings.Fields(line)...); !strings.Contains(got, want) {
			t.Errorf("smc %s gives %.200s", line, got)
		}
	}
}
